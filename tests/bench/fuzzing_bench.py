"""Calls that succeed each second under libFuzzer itself. Usage: fuzzing_bench.py NEW OLD

Each argument is a folder of targets. As in harness_bench.py, the two run at once on one core, and
each counts its own processor time. They start from nothing, so that neither has the other's corpus.
"""

import os
import re
import subprocess
import sys
from statistics import median_low

SEEDS = [1, 2, 3]
SECONDS = 6
WANTED_RATIO = 2
OPTIONS = [["-entropic=0"], []]  # what the ci/fuzz of each adds


def start(folder, target, seed, options):
    return subprocess.Popen([f"{folder}/{target}_libfuzzer", "-max_len=1024", "-len_control=0",
                             f"-seed={seed}", f"-max_total_time={SECONDS}", "-verbosity=0",
                             "-print_funcs=0", *options], text=True, stderr=subprocess.PIPE,
                            env=os.environ | {"BOOTPROOF_SHRINK": "0"})


def outcome_of(process):
    """Its successes a second, and their share of all calls."""
    said = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{process.args[0]} failed:\n{said}")
    made, succeeded = map(int, re.search(r"(?m)^all +(\d+) +(\d+)", said).groups())
    return succeeded / (usage.ru_utime + usage.ru_stime), succeeded / made


def main():
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print(f"fuzzing: calls that succeed in a second of processor time, the median of {len(SEEDS)}")
    print(f"  {'':9}{'now':>10}{'share':>7}{'f1ca84e':>10}{'share':>7}{'ratio':>7}{'lowest':>8}"
          f"  (target {WANTED_RATIO})")
    holds = True
    for target in ("memblock", "bootmem", "lockstep"):
        rounds = [list(map(outcome_of, [start(folder, target, seed, options)
                                        for folder, options in zip(sys.argv[1:], OPTIONS)]))
                  for seed in SEEDS]
        ratios = [new[0] / old[0] for new, old in rounds]
        sides = "".join(f"{rate:10,.0f}{share:7.0%}"
                        for rate, share in map(median_low, zip(*rounds)))
        print(f"  {target:9}{sides}{median_low(ratios):7.2f}{min(ratios):8.2f}", flush=True)
        holds = holds and median_low(ratios) >= WANTED_RATIO
    return 0 if holds else 1


sys.exit(main())
