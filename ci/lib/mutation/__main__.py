"""Seeds one-token bugs into a copy of alloc/, or of Linux's memblock.c, and reports which are
caught, by which invariant and how fast. A run that is stopped goes on where it left off.

Exit status: 0 each mutant is caught or has its reason in ci/mutation/, 1 one has not, 2 bad input
or set-up, or stopped early. With --proofs: 1 if a mutant that the fuzzers catch still proves."""

import argparse
import json
import math
import time
from pathlib import Path

from fuzzing.arguments import folder, whole_number
from fuzzing.targets import cores, workspace
from mutation import misdeeds, proofs, report
from mutation.mutants import Mutant, shuffled, slips
from mutation.reasons import Reasons, read_reasons
from mutation.study import FIRST_SECONDS, OutOfTime, Study
from mutation.subjects import Subject, linux_subject, own_subject
from project import ROOT, SetupError, build_folder, run_main
from prove.faults import DEFAULT_TIMEOUT
from prove.versions import check_versions

# With --proofs, each kind of misdeed adds one mutant for so many of the usual sample.
SLIPS_PER_MISDEED = 8


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="ci/mutate", description=__doc__, allow_abbrev=False,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("only", nargs="*", metavar="FUNCTION|MUTANT", help="draw the sample from these alone")
    add("--linux", type=folder, metavar="TREE",
        help="mutate the mm/memblock.c of this kernel tree, and run its own tests beside ours")
    add("--no-kernel-tests", action="store_true", help="leave those out")
    add("--proofs", action="store_true",
        help="put the sample to the prover too, and half as many again of four more kinds")
    add("--timeout", type=whole_number(1, 10**4), default=DEFAULT_TIMEOUT, metavar="N",
        help=f"with --proofs: seconds for each solver and goal; default: {DEFAULT_TIMEOUT}")
    add("--count", type=whole_number(1, 10**6), metavar="N",
        help="mutants in the sample; default: 200, or 100 of Linux")
    add("--seed", type=whole_number(0, 2**31 - 1), default=1, metavar="N",
        help="of the sample and the fuzzer; default: 1")
    add("--seconds", type=whole_number(1, 10**6), default=60, metavar="N",
        help="of processor time for a mutant; default: 60")
    add("--thorough", action="store_true",
        help=f"give that also to those with a recorded reason, which otherwise get {FIRST_SECONDS}")
    add("--jobs", type=whole_number(1, 1024), default=cores(), metavar="N",
        help="mutants at a time; default: one a core")
    add("--stop-after", type=whole_number(1, 10**8), metavar="SECONDS",
        help="start no work that would end much later than this")
    add("--out", type=Path, metavar="FOLDER",
        help="for the build, the journal and report.json; default: build/mutation/alloc or /linux")
    arguments = parser.parse_args()
    if arguments.proofs and arguments.linux:
        parser.error("--proofs is for alloc/: Linux has no contracts")
    return arguments


def candidates(subject: Subject, reasons: Reasons, arguments: argparse.Namespace) -> list[Mutant]:
    only = arguments.only
    every = subject.mutants(slips)
    if arguments.proofs:
        every += subject.mutants(misdeeds.misdeeds)
    for word in only:
        if not any(word in (mutant.function, mutant.name) for mutant in every):
            raise SetupError(f"{subject.title} has no function or mutant {word!r} to try")
    return shuffled([mutant for mutant in every if mutant.function in only or mutant.name in only
                     or not (only or mutant.function in reasons.unreached)], arguments.seed)


def draw_sample(study: Study, reasons: Reasons, arguments: argparse.Namespace) -> list[Mutant]:
    pool = candidates(study.subject, reasons, arguments)
    count = arguments.count or study.subject.sample_size
    print(f"Drawing from {len(pool)} mutants of {study.subject.title}", flush=True)
    sample = study.draw([mutant for mutant in pool if mutant.kind not in misdeeds.KINDS], count)
    for kind in misdeeds.KINDS:
        sample += study.draw([mutant for mutant in pool if mutant.kind == kind],
                             math.ceil(count / SLIPS_PER_MISDEED))
    print(f"Passed over {study.discarded['identical']} that compile to the same code, and "
          f"{study.discarded['invalid']} that do not compile", flush=True)
    if not sample:
        raise SetupError("no mutant is left to try")
    return sample


def fuzz(study: Study, sample: list[Mutant], suspects: list[Mutant], seconds: int) -> None:
    """Each mutant for a moment, and the suspects for the full time."""
    first_seconds = min(FIRST_SECONDS, seconds)
    study.check_unchanged(first_seconds)
    study.attack(sample, first_seconds)
    study.attack(suspects, seconds)
    times = [study.fuzzed(m).seconds for m in sample if study.fuzzed(m).invariant]
    study.check_unchanged(math.ceil(max(times, default=1)))


def measure(study: Study, reasons: Reasons, arguments: argparse.Namespace, out: Path) -> list[str]:
    """Prints the figures, writes report.json, and gives the objections."""
    sample = draw_sample(study, reasons, arguments)
    if arguments.linux and not arguments.no_kernel_tests:
        study.run_own_suite(sample)
    goals = proofs.prove_all(study, sample, arguments.timeout, out) if arguments.proofs else {}
    fuzz(study, sample, [m for m in sample if arguments.thorough
                         or not (reasons.of(m.name) or goals.get(m.name))], arguments.seconds)
    results = study.results(sample)
    rows = report.as_json(results, reasons)
    if arguments.proofs:
        rows = [row | {"unproved": goals[str(row["name"])] or None} for row in rows]
    (out / "report.json").write_text(json.dumps(rows, indent=1))
    if arguments.proofs:
        print("", *proofs.summary(results, goals), sep="\n")
        return proofs.objections(results, goals)
    has_own = all(result.own_suite is not None for result in results)
    checks = study.journal.get("checks", study.code) if has_own else None
    print("", *report.summary(results, reasons, checks), sep="\n")
    return report.objections(results, reasons)


def main() -> int:
    arguments = parse_arguments()
    if arguments.proofs:
        check_versions()
    deadline = time.monotonic() + (arguments.stop_after or math.inf)
    name = "linux" if arguments.linux else "alloc"
    reasons = read_reasons(ROOT / f"ci/mutation/{name}.txt")
    out = (arguments.out or build_folder(f"mutation/{name}")).resolve()
    with workspace(out):
        print("Building", flush=True)
        subject = (linux_subject(out / "cmake", arguments.linux) if arguments.linux
                   else own_subject(out / "cmake"))
        study = Study(subject, arguments.linux, out, arguments.seed, arguments.jobs, deadline)
        try:
            objections = measure(study, reasons, arguments, out)
        except OutOfTime:
            raise SetupError("stopped early; the same command goes on from here") from None
    print("", *objections, sep="\n")
    print(f"Each mutant's result is in {out / 'report.json'}")
    return 1 if objections else 0


if __name__ == "__main__":
    run_main("ci/mutate", main)
