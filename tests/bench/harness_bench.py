"""Runs harness_bench beside that of version 0.1.0. Usage: harness_bench.py NEW OLD

A shared machine's speed drifts within a second, so the two run at once on one core, and each counts
its own processor time. The faster gets less of the core, which keeps them on the same target.
"""

import os
import subprocess
import sys
from statistics import median_low

ROUNDS = 9
WANTED_RATIO = 2
NICENESS_OF_NEW = 4


def start(program, niceness):
    return subprocess.Popen(["nice", f"-{niceness}", program], text=True, stdout=subprocess.PIPE,
                            stderr=subprocess.PIPE)


def rates_of(process):
    """Version 0.1.0 also exits 1 when it misses a speed of its own, so findings are told apart."""
    output, errors = process.communicate()
    if errors or process.returncode not in (0, 1):
        sys.exit(f"{process.args[-1]} failed:\n{errors}")
    rows = [line.split() for line in output.splitlines()]
    return {row[0]: (float(row[1]), row[2]) for row in rows if row[1].isdigit()}


def run_round():
    with start(sys.argv[1], NICENESS_OF_NEW) as new, start(sys.argv[2], 0) as old:
        return rates_of(new), rates_of(old)


def main():
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    rounds = [run_round() for _ in range(ROUNDS)]
    print(f"harness: checked operations a second of processor time, the median of {ROUNDS} rounds")
    print(f"  {'':9}{'now':>10}{'0.1.0':>10}{'ratio':>7}{'lowest':>8}  (target {WANTED_RATIO})")
    holds = True
    for target in rounds[0][0]:
        (new, new_calls), (old, old_calls) = (median_low(rates[target] for rates in side)
                                              for side in zip(*rounds))
        note = "" if new_calls == old_calls else "  the two made different calls"
        ratios = [now[target][0] / released[target][0] for now, released in rounds]
        ratio = median_low(ratios)
        print(f"  {target:9}{new:10,.0f}{old:10,.0f}{ratio:7.2f}{min(ratios):8.2f}{note}")
        holds = holds and ratio >= WANTED_RATIO and not note
    return 0 if holds else 1


sys.exit(main())
