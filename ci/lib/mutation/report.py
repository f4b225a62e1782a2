"""The figures of a study, and its verdict."""

import statistics
from collections import Counter

from mutation.reasons import Reasons
from mutation.study import Result


def is_caught(result: Result) -> bool:
    return bool(result.fuzzed.invariant or result.replayed)


def objections(results: list[Result], reasons: Reasons) -> list[str]:
    """Survivors with no reason, and reasons that a catch refutes."""
    found = []
    for result in results:
        label = f"{result.mutant.name} ({result.mutant})"
        if not reasons.of(result.mutant.name):
            if not result.fuzzed.invariant:
                found.append(f"{label} survives the fuzzer, and no reason is recorded")
        elif is_caught(result) or result.own_suite:
            found.append(f"{label} has a reason to survive, but was caught")
    return found


def summary(results: list[Result], reasons: Reasons, own_checks: int | None) -> list[str]:
    excused = [r for r in results if reasons.of(r.mutant.name) and not is_caught(r)]
    allowed = sum(result.mutant.name in reasons.allowed for result in excused)
    real = len(results) - len(excused)
    times = [result.fuzzed.seconds for result in results if result.fuzzed.invariant]
    lines = [f"Of {len(results)} mutants: {real} buggy, {len(excused) - allowed} equivalent, "
             f"{allowed} different but allowed", "",
             f"{'Caught by':32} of {real}",
             f"{'fuzzing from an empty corpus':32} {len(times):6}",
             f"{'corpus replay alone':32} {sum(bool(r.replayed) for r in results):6}"]
    if own_checks:
        label = f"the kernel's own {own_checks} checks"
        lines.append(f"{label:32} {sum(bool(r.own_suite) for r in results):6}")
    if times:
        lines += ["", f"Processor time to a finding: median {statistics.median(times):.2f} s, "
                  f"longest {max(times):.1f} s"]

    fuzzed = Counter(result.fuzzed.invariant for result in results)
    replayed = Counter(result.replayed for result in results)
    lines += ["", f"{'First finding':20} fuzzing  replay"]
    lines += [f"{name:20} {fuzzed[name]:7} {replayed[name]:7}"
              for name, _ in (fuzzed + replayed).most_common() if name]
    kinds = Counter(result.mutant.kind for result in results)
    lines += ["", "Kinds: " + ", ".join(f"{count} {kind}" for kind, count in kinds.most_common())]
    for result in excused:
        lines += ["", f"{result.mutant.name} ({result.mutant})",
                  f"  {reasons.of(result.mutant.name)}"]
    return lines


def as_json(results: list[Result], reasons: Reasons) -> list[dict[str, object]]:
    return [{"name": r.mutant.name, "file": r.mutant.file, "line": r.mutant.line,
             "kind": r.mutant.kind, "old": r.mutant.old, "new": r.mutant.new,
             "fuzzing": r.fuzzed.invariant or None, "seconds": round(r.fuzzed.seconds, 2),
             "replay": r.replayed or None, "kernel_tests": r.own_suite,
             "reason": reasons.of(r.mutant.name)} for r in results]
