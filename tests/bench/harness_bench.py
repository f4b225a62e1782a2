"""Runs harness_bench in turns with that of version 0.1.0. Usage: harness_bench.py NEW OLD"""

import subprocess
import sys
from statistics import median_low

ROUNDS = 5
WANTED_RATIO = 2


def rates_of(program):
    """Version 0.1.0 also exits 1 when it misses a speed of its own, so findings are told apart."""
    done = subprocess.run([program], text=True, capture_output=True)
    if done.stderr or done.returncode not in (0, 1):
        sys.exit(f"{program} failed:\n{done.stderr}")
    rows = [line.split() for line in done.stdout.splitlines()]
    return {row[0]: (float(row[1]), row[2]) for row in rows if row[1].isdigit()}


def main():
    rounds = [[rates_of(program) for program in sys.argv[1:3]] for _ in range(ROUNDS)]
    print(f"harness: checked operations a second of processor time, the median of {ROUNDS} rounds")
    print(f"  {'':9}{'now':>10}{'0.1.0':>10}{'ratio':>7}  (target {WANTED_RATIO})")
    holds = True
    for target in rounds[0][0]:
        (new, new_calls), (old, old_calls) = (median_low(rates[target] for rates in side)
                                              for side in zip(*rounds))
        note = "" if new_calls == old_calls else "  the two made different calls"
        print(f"  {target:9}{new:10,.0f}{old:10,.0f}{new / old:7.2f}{note}")
        holds = holds and new >= WANTED_RATIO * old and not note
    return 0 if holds else 1


sys.exit(main())
