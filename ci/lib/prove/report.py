"""Turns WP's counts into a verdict for each function, as JSON and as a table."""

from itertools import groupby
from os.path import dirname
from typing import Any

from .inventory import Inventory, Item

PROVED = "proved"

Row = dict[str, Any]


def rows_for(inventory: Inventory, chosen: list[Item], counts: dict[int, list[int]],
             problems: list[str]) -> list[Row]:
    """counts is by id(item). A function is not proved while anything that it calls has failed."""
    status = {}
    for item in inventory.items:
        goals, proved = counts.get(id(item), [0, 0])
        if not item.has_contract:
            status[id(item)] = "no contract"
        elif any(problem.startswith((f"{item.file}:", f"{item.unit}:",
                                     f"doomed: {item.name}_wp_smoke")) for problem in problems):
            status[id(item)] = "refused"
        elif id(item) in counts:
            status[id(item)] = PROVED if 0 < goals == proved else "unproved goals"
    spreading = True
    while spreading:
        resting = [item for item in chosen if status[id(item)] == PROVED and any(
            status.get(id(callee), PROVED) != PROVED for callee in inventory.callees(item))]
        status.update({id(item): "calls what is not proved" for item in resting})
        spreading = bool(resting)
    return [{"name": item.name, "file": item.file, "kind": item.kind, "status": status[id(item)],
             **dict(zip(["goals", "proved"], counts.get(id(item), [0, 0])))} for item in chosen]


def summary(rows: list[Row], problems: list[str], trusted: list[str]) -> dict[str, Any]:
    return {
        "goals": sum(row["goals"] for row in rows),
        "proved": sum(row["proved"] for row in rows),
        "functions": [row for row in rows if row["kind"] == "function"],
        "lemmas": [row for row in rows if row["kind"] == "lemma"],
        "trusted": trusted,
        "problems": problems,
    }


def markdown(rows: list[Row]) -> str:
    lines = ["# Proofs, function by function", "",
             "`ci/prove --table` writes this page. [Proofs](proofs.md) says how to read it."]
    rows = sorted(rows, key=lambda row: (row["file"], row["name"]))
    for title, folder in [("The library", "alloc/"), ("Client theorems", "proofs/")]:
        lines += ["", f"## {title}", "", "| File | Name | Goals | Status |", "|---|---|--:|---|"]
        lines += [f"| {row['file']} | `{row['name']}` | {row['goals']} | {row['status']} |"
                  for row in rows if row["file"].startswith(folder)]
    lines += ["", "## Lemmas", "", "| Folder | Lemmas | Goals | Proved |", "|---|--:|--:|--:|"]
    for folder, group in groupby(rows, lambda row: dirname(str(row["file"]))):
        if folder.startswith("spec/"):
            goals, proved = zip(*((row["goals"], row["proved"]) for row in group))
            lines.append(f"| {folder} | {len(goals)} | {sum(goals)} | {sum(proved)} |")
    return "\n".join(lines) + "\n"
