"""Lists what there is to prove, from Frama-C's own view of each file."""

import csv
import os
import re
import tempfile
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from .framac import FramaC

SOURCE_PATTERNS = ["spec/acsl/*.c", "alloc/*.c", "proofs/*.c"]


@dataclass
class Item:
    """A function or a lemma. One that stands in a header is proved in its first includer."""

    name: str
    file: str
    unit: str
    kind: str  # "function" or "lemma"
    has_contract: bool = True
    calls: list[str] = field(default_factory=list)


@dataclass
class Inventory:
    items: list[Item]
    trusted: list[str]
    assumptions: list[str]  # whatever is taken on faith and is not in the trusted list

    def callees(self, caller: Item) -> list[Item]:
        """Static functions of different files may share a name: the nearest is meant."""
        found = []
        for name in caller.calls:
            named = [item for item in self.items if item.kind == "function" and item.name == name]
            found += [item for item in named if item.unit == caller.unit] or named
        return found


def calls_in(name: str, program: str, functions: set[str]) -> list[str]:
    body = re.search(rf"\b{name}\([^;{{}}]*?\n( *)\{{\n(.*?)\n\1\}}", program, re.S)
    text = body[2] if body else ""
    words = re.findall(r"\b(\w+)\(", text)
    for targets in re.findall(r"@ calls ([^;]*);", text):
        words += re.findall(r"\w+", targets)
    return sorted(set(words) & functions)


def survey(framac: FramaC, unit: str) -> dict[str, Any]:
    with tempfile.NamedTemporaryFile("r", suffix=".csv") as report:
        program = framac.run(unit, ["-metrics", "-metrics-by-function", "-print", "-then",
                                    "-report-untried", "-report-csv", report.name])
        properties = list(csv.DictReader(report, delimiter="\t", quoting=csv.QUOTE_NONE))
    defined = {name: os.path.relpath(framac.tree / path, framac.tree)
               for path, name in re.findall(r"Stats for function <(.*)/(\w+)>", program)}
    framed = {row["function"] for row in properties if row["property kind"] == "assigns clause"}
    known = set(defined) | {row["function"] for row in properties}
    return {
        "functions": [[name, path, name in framed, calls_in(name, program, known)]
                      for name, path in defined.items()],
        "lemmas": re.findall(r"^\W*lemma (\w+)", program, re.M),
        "assumptions": re.findall(r"\b(?:axiom|admit)\s[^\n]*", program),
    }


def cycles(inventory: Inventory) -> list[str]:
    """WP checks termination within a file, so calls that go round two files would be circular."""
    found = []
    for start in inventory.items:
        reached: list[Item] = []
        pending = [item for item in inventory.callees(start) if item.unit != start.unit]
        while pending:
            item = pending.pop()
            if not any(item is other for other in reached):
                reached.append(item)
                pending += inventory.callees(item)
        if any(item is start for item in reached):
            found.append(f"{start.file}: {start.name} calls itself through another file")
    return found


def take_inventory(framac: FramaC, pool: Executor) -> Inventory:
    units = [str(path.relative_to(framac.tree))
             for pattern in SOURCE_PATTERNS for path in sorted(framac.tree.glob(pattern))]
    jobs = [pool.submit(framac.remembered, unit, ["survey"], partial(survey, framac, unit))
            for unit in units]
    surveys = [job.result() for job in jobs]
    items: dict[tuple[str, str], Item] = {}
    assumptions = []
    for unit, found in zip(units, surveys):
        for name, file, has_contract, calls in found["functions"]:
            items.setdefault((file, name), Item(name, file, unit, "function", has_contract, calls))
        for name, file in lemma_homes(framac, unit, found["lemmas"]):
            items.setdefault((file, f"lemma {name}"), Item(name, file, unit, "lemma"))
        assumptions += [f"{unit}: {text}" for text in found["assumptions"]]

    trusted = re.findall(r"^\| `(\w+)`", (framac.tree / "proofs/trusted.md").read_text(), re.M)
    bodies = {item.name for item in items.values() if item.kind == "function"}
    assumptions += [f"{item.file}: {item.name} calls {name}, which has no body and is not trusted"
                    for item in items.values() for name in item.calls
                    if name not in bodies and name not in trusted]
    inventory = Inventory(list(items.values()), trusted, assumptions)
    inventory.assumptions += cycles(inventory)
    return inventory


def lemma_homes(framac: FramaC, unit: str, names: list[str]) -> list[tuple[str, str]]:
    """Each lemma with the header that states it. Unless there is just one, it is the unit's own."""
    headers = {str(path.relative_to(framac.tree)): path.read_text()
               for path in framac.tree.glob("spec/acsl/*.h")}
    own = (framac.tree / unit).read_text()
    homes = []
    for name in names:
        stated = re.compile(rf"\blemma\s+{name}\b")
        files = [file for file, text in headers.items() if stated.search(text)]
        homes.append((name, files[0] if len(files) == 1 and not stated.search(own) else unit))
    return homes
