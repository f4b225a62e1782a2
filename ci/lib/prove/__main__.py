"""Proves the contracts with Frama-C WP, and writes build/proofs.json.

Exit 0: all is proved. 1: a goal, a contract or a smoke test is wanting, the proved code is not the
code that ships, or something is assumed that proofs/trusted.md does not list.
2: bad input or set-up.
"""

import argparse
import json
import os
import shlex
import tempfile
from collections import Counter
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from pathlib import Path

from project import ROOT, SetupError, build_folder, run_main

from . import report, wp
from .framac import FramaC
from .inventory import Inventory, Item, take_inventory
from .loopholes import loopholes
from .shipped import differences
from .versions import check_versions

# Frama-C often waits for its solvers, so it takes more runs than cores to keep them busy.
WORKERS = len(os.sched_getaffinity(0)) + 1


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="ci/prove", description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", metavar="FILE|FUNCTION", help="what to prove (default: everything)")
    add("--timeout", type=int, default=60, metavar="N", help="CPU seconds per solver and goal")
    add("--bits", type=int, choices=(32, 64), default=64, help="of pointers and size_t")
    add("--no-cache", action="store_true", help="ignore earlier verdicts; so does CI=true")
    add("--smoke", action="store_true", help="also seek dead code and contradictory contracts")
    add("--fail-fast", action="store_true", help="give up on a batch at its first unproved goal")
    add("--table", action="store_true", help="rewrite docs/proof-table.md")
    add("--verbose", action="store_true", help="print WP's log")
    add("--wp", default="", metavar="OPTIONS", help="for Frama-C, as in --wp=-wp-prop=aligned")
    add("--tree", type=Path, default=ROOT, help="prove a copy of alloc/, spec/ and proofs/")
    arguments = parser.parse_args()
    if arguments.timeout < 1:
        parser.error("--timeout must be at least 1")
    if arguments.table and (arguments.names or arguments.wp):
        parser.error("--table needs a run over everything")
    return arguments


def choose(inventory: Inventory, tree: Path, names: list[str]) -> list[Item]:
    def matches(item: Item, name: str) -> bool:
        return name in (item.name, item.file, Path(item.file).name) or (
            Path(name).resolve() == tree / item.file)

    for name in names:
        if not any(matches(item, name) for item in inventory.items):
            raise SetupError(f"{name!r} is no function or lemma, nor a file that defines one")
    return [item for item in inventory.items
            if not names or any(matches(item, name) for name in names)]


def batches(items: list[Item]) -> list[list[Item]]:
    """One run of Frama-C for each file, unless that leaves cores idle. The slowest come first:
    the theorems, which have few goals but hard ones, and then the longest."""
    groups: dict[tuple[str, str, bool], list[Item]] = {}
    for item in items:
        if item.has_contract:
            groups.setdefault((item.unit, item.kind, item.calls_a_pointer), []).append(item)
    size = 1 + len(items) // (2 * WORKERS)
    runs = [group[i:i + size] for group in groups.values() for i in range(0, len(group), size)]
    return sorted(runs, key=lambda run: (not run[0].unit.startswith("proofs/"), -len(run)))


def prove_all(framac: FramaC, pool: Executor, arguments: argparse.Namespace) -> bool:
    results = build_folder() if framac.tree == ROOT else framac.tree / "build"
    results.mkdir(exist_ok=True)
    inventory = take_inventory(framac, pool)
    chosen = choose(inventory, framac.tree, arguments.names)
    settings = wp.Settings(arguments.timeout, arguments.smoke, arguments.fail_fast,
                           shlex.split(arguments.wp))
    jobs = {pool.submit(wp.prove, framac, batch, settings): batch for batch in batches(chosen)}
    refusals = loopholes(inventory) + differences(framac, inventory.trusted)
    problems = list(refusals)
    counts = {}
    for done, job in enumerate(as_completed(jobs), 1):
        outcome, batch = job.result(), jobs[job]
        counts.update({id(item): outcome.counts[item.name] for item in batch})
        goals, proved = map(sum, zip(*outcome.counts.values()))
        if arguments.verbose:
            print(outcome.log)
        print(f"[{done}/{len(jobs)}] {batch[0].unit}: {proved}/{goals} goals"
              f" ({batch[0].name}{', ...' if batch[1:] else ''})",
              *outcome.complaints, sep="\n    ", flush=True)
        problems += outcome.complaints

    rows = report.rows_for(inventory, chosen, counts, problems)
    summary = report.summary(rows, problems, inventory.trusted)
    (results / "proofs.json").write_text(json.dumps(summary, indent=1) + "\n")
    if arguments.table:
        (framac.tree / "docs/proof-table.md").write_text(report.markdown(rows))
    wanting = [row for row in rows if row["status"] != report.PROVED]
    for row in wanting:
        print(f"Not proved: {row['name']} in {row['file']}: {row['status']}")
    for refusal in refusals:
        print(f"Refused: {refusal}")
    for win, number in sorted(Counter(framac.wins()).items()):
        print("{2:6} goals fell to {0} within {1} s".format(*win.split(), number))
    held = not wanting and not problems
    print(f"{'Proved' if held else 'NOT PROVED'}: {summary['proved']}/{summary['goals']} goals,"
          f" {len(rows) - len(wanting)}/{len(rows)} functions and lemmas")
    return held


def main() -> int:
    arguments = parse_arguments()
    versions = check_versions()
    fresh = arguments.no_cache or os.environ.get("CI") == "true"
    pool = ThreadPoolExecutor(WORKERS)
    with tempfile.TemporaryDirectory(prefix="bootproof-") as scratch:
        try:
            cache = None if fresh else build_folder("proof-cache")
            framac = FramaC(arguments.tree.resolve(), Path(scratch), cache, versions,
                            "x86_32" if arguments.bits == 32 else "x86_64")
            held = prove_all(framac, pool, arguments)
        finally:
            pool.shutdown(cancel_futures=True)
    return 0 if held else 1


if __name__ == "__main__":
    run_main("ci/prove", main)
