"""Puts mutants to the prover, and compares its verdicts with the fuzzer's."""

import tempfile
from collections import Counter
from pathlib import Path

from mutation.mutants import Mutant
from mutation.report import is_caught
from mutation.study import Result, Study
from mutation.subjects import digest
from mutation.trials import Worker
from project import ROOT
from prove.faults import SeededProver


def prove_all(study: Study, sample: list[Mutant], timeout: int, out: Path) -> dict[str, str]:
    """By mutant: the first goal that it leaves unproved, or nothing if it still proves."""
    with tempfile.TemporaryDirectory(prefix="bootproof-") as scratch:
        prover = SeededProver(Path(scratch), out / "proof-cache", timeout)
        contracts = sorted([*ROOT.glob("spec/acsl/**/*.[ch]"), *ROOT.glob("proofs/solve*"),
                            *ROOT.glob("ci/lib/prove/*.py")])
        key = digest(study.code, prover.versions, str(timeout),
                     *(path.read_bytes() for path in contracts))[:16]

        def prove(_: Worker, mutant: Mutant) -> None:
            source = mutant.apply(study.subject.sources[mutant.file])
            goal = prover.first_unproved(f"alloc/{mutant.file}", mutant.function, source)
            study.journal.put(goal, "proof", key, mutant.name)
            print(f"  {goal or 'PROVES'}  {mutant}", flush=True)

        study.each([m for m in sample if study.journal.get("proof", key, m.name) is None], 0, prove)
    return {mutant.name: study.journal.get("proof", key, mutant.name) for mutant in sample}


def objections(results: list[Result], goals: dict[str, str]) -> list[str]:
    return [f"{result.mutant.name} ({result.mutant}) is a bug, yet it proves: a contract is weak"
            for result in results if is_caught(result) and not goals[result.mutant.name]]


def summary(results: list[Result], goals: dict[str, str]) -> list[str]:
    columns = {(True, True): "both", (True, False): "fuzzers", (False, True): "prover",
               (False, False): "neither"}
    caught_by = {r.mutant.name: columns[is_caught(r), bool(goals[r.mutant.name])] for r in results}
    counts = Counter((kind, caught_by[result.mutant.name])
                     for result in results for kind in (result.mutant.kind, "all"))
    lines = [f"{'Caught by':20}" + "".join(f"{name:>9}" for name in columns.values())]
    for kind in [*sorted({result.mutant.kind for result in results}), "all"]:
        lines.append(f"{kind:20}" + "".join(f"{counts[kind, name]:9}" for name in columns.values()))
    return lines + [f"Caught by neither: {result.mutant.name} ({result.mutant})"
                    for result in results if caught_by[result.mutant.name] == "neither"]
