"""Seeds each one-line fault of proofs/faults/ into a copy of alloc/, and proves its function again.

Exit 0 if every function proves as it is, and leaves a goal unproved with its fault.
"""

import argparse
import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from project import BUILD, ROOT, SetupError, run_main

from . import wp
from .framac import FramaC
from .inventory import Inventory, take_inventory


@dataclass
class Fault:
    place: str  # in the list
    file: str
    function: str
    old: str
    new: str


def read_faults(path: Path) -> list[Fault]:
    faults = []
    for number, line in enumerate(path.read_text(encoding="utf-8-sig").splitlines(), 1):
        if not line.strip() or line.startswith("#"):
            continue
        place = f"{path.name}:{number}"
        fields = [field.strip() for field in line.split("@@")]
        if len(fields) != 4:
            raise SetupError(f"{place}: expected FILE @@ FUNCTION @@ OLD TEXT @@ NEW TEXT")
        fault = Fault(place, *fields)
        source = ROOT / fault.file
        if not source.is_file() or source.read_text().count(fault.old) != 1:
            raise SetupError(f"{place}: {fault.old!r} must stand exactly once in {fault.file}")
        faults.append(fault)
    return faults


def framac_on_copy(scratch: Path) -> FramaC:
    for folder in ("alloc", "spec", "proofs"):
        shutil.copytree(ROOT / folder, scratch / "tree" / folder)
    return FramaC(scratch / "tree", scratch, BUILD / "proof-cache")


def try_fault(fault: Fault, inventory: Inventory, settings: wp.Settings) -> tuple[bool, str]:
    items = [item for item in inventory.items
             if (item.file, item.name) == (fault.file, fault.function)]
    if not items:
        raise SetupError(f"{fault.place}: {fault.file} does not define {fault.function}")
    with tempfile.TemporaryDirectory(prefix="bootproof-") as scratch:
        framac = framac_on_copy(Path(scratch))
        if wp.prove(framac, items, settings).complaints:
            return False, "DOES NOT PROVE EVEN WITHOUT THE FAULT"
        source = framac.tree / fault.file
        source.write_text(source.read_text().replace(fault.old, fault.new))
        unproved = [complaint for complaint in wp.prove(framac, items, settings).complaints
                    if complaint.startswith("unproved")]
    return bool(unproved), unproved[0] if unproved else "STILL PROVES"


def main() -> int:
    parser = argparse.ArgumentParser(prog="ci/prove-faults", description=__doc__)
    parser.add_argument("lists", nargs="*", type=Path, metavar="LIST", help="default: all")
    parser.add_argument("--timeout", type=int, default=4, metavar="N", help="as for ci/prove")
    parser.add_argument("--check", action="store_true", help="only check that each fault applies")
    arguments = parser.parse_args()
    try:
        faults = [fault for path in arguments.lists or sorted(ROOT.glob("proofs/faults/*.txt"))
                  for fault in read_faults(path)]
    except (OSError, UnicodeError) as error:
        raise SetupError(str(error)) from error
    if arguments.check:
        print(f"{len(faults)} faults apply")
        return 0

    settings = wp.Settings(arguments.timeout, fail_fast=True)
    caught = 0
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        with tempfile.TemporaryDirectory(prefix="bootproof-") as scratch:
            inventory = take_inventory(framac_on_copy(Path(scratch)), pool)
        verdicts = pool.map(lambda fault: try_fault(fault, inventory, settings), faults)
        for fault, (bit, verdict) in zip(faults, verdicts):
            print(f"{fault.function}: `{fault.old}` to `{fault.new}`\n    {verdict}", flush=True)
            caught += bit
    print(f"{caught} of {len(faults)} faults left a goal unproved")
    return 0 if caught == len(faults) else 1


if __name__ == "__main__":
    run_main("ci/prove-faults", main)
