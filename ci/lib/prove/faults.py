"""Seeds each one-line bug of proofs/faults/ into a copy of alloc/, and proves its function again.

Exit 0 if every function proves as it is, and leaves a goal unproved with its bug.
"""

import argparse
import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from project import ROOT, SetupError, build_folder, run_main

from . import wp
from .framac import FramaC
from .inventory import Item, take_inventory
from .versions import check_versions

DEFAULT_TIMEOUT = 1
LONGEST_TIMEOUT = 64


class SeededProver:
    """Proves one function at a time, each in a copy of the tree with one file changed."""

    def __init__(self, scratch: Path, cache: Path, timeout: int):
        self.scratch = scratch
        self.cache = cache
        self.versions = check_versions()
        self.settings = wp.Settings(timeout, fail_fast=True, solvers_at_once=1, in_rounds=False)
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            self.inventory = take_inventory(FramaC(ROOT, scratch, cache, self.versions), pool)

    def complaints(self, item: Item, source: str | None, settings: wp.Settings) -> list[str]:
        with tempfile.TemporaryDirectory(dir=self.scratch) as folder:
            tree = Path(folder) / "tree"
            for part in ("alloc", "spec"):
                shutil.copytree(ROOT / part, tree / part)
            if source is not None:
                (tree / item.file).write_text(source)
            # A cache for each limit, so that no verdict rests on a longer one.
            framac = FramaC(tree, Path(folder), self.cache / str(settings.timeout), self.versions)
            return wp.prove(framac, [item], settings).complaints

    def first_unproved(self, file: str, function: str, source: str) -> str:
        """Nothing if it proves. The limit is doubled until the unchanged function does."""
        items = [item for item in self.inventory.items
                 if (item.file, item.name) == (file, function)]
        if not items:
            raise SetupError(f"{file} does not define {function}")
        settings = self.settings
        while self.complaints(items[0], None, settings):
            if settings.timeout >= LONGEST_TIMEOUT:
                raise SetupError(f"{function} does not prove even with no bug")
            settings = replace(settings, timeout=2 * settings.timeout)
        return next((complaint.removeprefix("unproved: ")
                     for complaint in self.complaints(items[0], source, settings)
                     if complaint.startswith("unproved")), "")


@dataclass
class Bug:
    place: str  # in the list
    file: str
    function: str
    old: str
    new: str


def read_faults(path: Path) -> list[Bug]:
    bugs = []
    for number, line in enumerate(path.read_text(encoding="utf-8-sig").splitlines(), 1):
        if not line.strip() or line.startswith("#"):
            continue
        place = f"{path.name}:{number}"
        fields = [field.strip() for field in line.split("@@")]
        if len(fields) != 4:
            raise SetupError(f"{place}: expected FILE @@ FUNCTION @@ OLD TEXT @@ NEW TEXT")
        bug = Bug(place, *fields)
        source = ROOT / bug.file
        if not source.is_file() or source.read_text().count(bug.old) != 1:
            raise SetupError(f"{place}: {bug.old!r} must stand exactly once in {bug.file}")
        bugs.append(bug)
    return bugs


def main() -> int:
    parser = argparse.ArgumentParser(prog="ci/prove-faults", description=__doc__)
    parser.add_argument("lists", nargs="*", type=Path, metavar="LIST", help="default: all")
    parser.add_argument("--timeout", type=int, default=DEFAULT_TIMEOUT, metavar="N",
                        help="CPU seconds per solver and goal")
    parser.add_argument("--check", action="store_true", help="only check that each bug applies")
    arguments = parser.parse_args()
    if arguments.timeout < 1:
        parser.error("--timeout must be at least 1")
    try:
        bugs = [bug for path in arguments.lists or sorted(ROOT.glob("proofs/faults/*.txt"))
                for bug in read_faults(path)]
    except (OSError, UnicodeError) as error:
        raise SetupError(str(error)) from error
    if arguments.check:
        print(f"{len(bugs)} bugs apply")
        return 0

    def try_fault(bug: Bug) -> str:
        source = (ROOT / bug.file).read_text().replace(bug.old, bug.new)
        return prover.first_unproved(bug.file, bug.function, source)

    caught = 0
    with tempfile.TemporaryDirectory(prefix="bootproof-") as scratch:
        prover = SeededProver(Path(scratch), build_folder("fault-cache"), arguments.timeout)
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            for bug, goal in zip(bugs, pool.map(try_fault, bugs)):
                print(f"{bug.function}: `{bug.old}` to `{bug.new}`\n   ",
                      f"unproved: {goal}" if goal else "STILL PROVES", flush=True)
                caught += bool(goal)
    print(f"{caught} of {len(bugs)} bugs left a goal unproved")
    return 0 if caught == len(bugs) else 1


if __name__ == "__main__":
    run_main("ci/prove-faults", main)
