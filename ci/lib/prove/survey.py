"""What one file holds, in Frama-C's own view of it."""

import csv
import os
import re
import tempfile
from typing import Any

from .framac import FramaC

CLAUSE_KINDS = ("precondition", "postcondition", "assigns clause", "termination clause")


def body_of(name: str, program: str) -> str:
    body = re.search(rf"{name}\((?<!\w{name}\()[^;{{}}]*?\n( *)\{{\n(.*?)\n\1\}}", program, re.S)
    return body[2] if body else ""


def survey(framac: FramaC, unit: str) -> dict[str, Any]:
    """The program as Frama-C prints it, the file of each body, and the clauses of each contract."""
    with tempfile.NamedTemporaryFile("r", suffix=".csv") as report:
        program = framac.run("wp metrics report", unit,
                             ["-metrics", "-metrics-by-function", "-print", "-then",
                              "-report-untried", "-report-csv", report.name])
        properties = list(csv.DictReader(report, delimiter="\t", quoting=csv.QUOTE_NONE))
    clauses: dict[str, list[str]] = {row["function"]: [] for row in properties}
    for row in properties:
        if row["property kind"] in CLAUSE_KINDS:
            clauses[row["function"]].append(f"{row['property kind']}: {row['property']}")
    defined = {name: os.path.relpath(framac.tree / path, framac.tree)
               for path, name in re.findall(r"Stats for function <(.*)/(\w+)>", program)}
    return {"program": program, "defined": defined, "clauses": clauses}
