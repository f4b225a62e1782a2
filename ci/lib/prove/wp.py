"""Has WP prove some functions, or some lemmas, of one file."""

import json
import re
import tempfile
from dataclasses import dataclass, field
from typing import Any

from .framac import FramaC
from .inventory import Item
from .loopholes import TRUSTED_CLAUSE

# proofs/solve keeps the real limits. This one only has to be out of their way.
WALL_SECONDS = 1200

OPTIONS = [
    "-wp", "-wp-rte", "-wp-definitions-terminate", "-wp-prover", "Solve", "-wp-cache", "none",
    "-wp-timeout", str(WALL_SECONDS), "-wp-smoke-tests", "-wp-smoke-timeout", "1",
    # These simplifications take WP longer than they save the solvers.
    *(f"-wp-no-{step}" for step in ("core", "filter", "ground", "parasite", "pruning")),
]
PRECONDITION_SMOKE_ONLY = [f"-wp-no-smoke-dead-{what}" for what in ("call", "code", "loop")]


@dataclass
class Settings:
    timeout: int
    smoke: bool = False
    fail_fast: bool = False
    extra: list[str] = field(default_factory=list)
    solvers_at_once: int = 3
    in_rounds: bool = True  # short limits first, which only pays if most goals hold

    def rounds(self) -> str:
        short = [seconds for seconds in (1, 4) if seconds < self.timeout and self.in_rounds]
        return " ".join(map(str, [*short, self.timeout]))


@dataclass
class Outcome:
    counts: dict[str, list[int]]  # goals and proved goals, by name
    complaints: list[str]
    log: str


def complaints_in(log: str) -> list[str]:
    """Unproved goals, failed smoke tests, and warnings: WP warns where it assumes or skips."""
    found = [f"unproved: {goal}" for goal in
             re.findall(r"^\[wp\] \[[^]]*\] Goal typed_(\w+) : (?!Valid)", log, re.M)]
    found += [f"doomed: {goal}" for goal in re.findall(r"\[Failed\] Smoke-test typed_(\w+)", log)]
    found += re.findall(r"^.*(?:Warning|User Error).*(?:\n  .*)*", log, re.M)
    return found


def counts_in(report: dict[str, Any], items: list[Item]) -> dict[str, list[int]]:
    lemmas = {name: goal for block in report.get("wp:axiomatics", {}).values()
              for name, goal in block.items()}
    counts = {}
    for item in items:
        if item.kind == "lemma":
            section = lemmas.get(f"lemma_{item.name}", {})
        else:
            section = report.get("wp:functions", {}).get(item.name, {}).get("wp:section", {})
        totals = section.get("wp:main", {})
        counts[item.name] = [totals.get("total", 0), totals.get("valid", 0)]
    return counts


def prove(framac: FramaC, items: list[Item], settings: Settings) -> Outcome:
    """The items share a unit and a kind, and whether they call a pointer."""
    unit = items[0].unit
    names = ",".join(item.name for item in items)
    options = [*OPTIONS, "-wp-par", str(settings.solvers_at_once), *settings.extra]
    if items[0].kind == "lemma":
        options += [f"-wp-prop={names}"]
    else:
        options += [f"-wp-fct={names}", f"-wp-prop=-{TRUSTED_CLAUSE}"]
    if items[0].calls_a_pointer:
        # WP cannot state \valid_function, which both of these would ask for.
        options += ["-rte-no-pointer-call", "-no-warn-invalid-pointer"]
    if not settings.smoke:
        options += PRECONDITION_SMOKE_ONLY

    def run() -> list[Any]:
        with tempfile.TemporaryDirectory() as folder:
            report = f"{folder}/report.json"
            log = framac.run("wp rtegen", unit, [*options, "-wp-report-json", report],
                             settings.rounds(), f"{folder}/failed" if settings.fail_fast else "")
            with open(report, encoding="utf-8") as file:
                return [counts_in(json.load(file) or {}, items), log]

    counts, log = framac.remembered(unit, [*options, repr(settings)], run)
    return Outcome(counts, complaints_in(log), log)
