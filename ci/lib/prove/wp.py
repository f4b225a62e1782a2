"""Has WP prove some functions, or some lemmas, of one file."""

import json
import re
import tempfile
from dataclasses import dataclass, field
from typing import Any

from .framac import FramaC
from .inventory import Item

# proofs/solve keeps the real limits. This one only has to be out of their way.
WALL_SECONDS = 1200


@dataclass
class Settings:
    timeout: int
    smoke: bool = False
    fail_fast: bool = False
    extra: list[str] = field(default_factory=list)

    def rounds(self) -> str:
        short = [seconds for seconds in (1, 4) if seconds < self.timeout]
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
    """The items share a unit and a kind."""
    unit = items[0].unit
    names = ",".join(item.name for item in items)
    options = ["-wp", "-wp-rte", "-wp-definitions-terminate", "-wp-prover", "Solve", "-wp-par", "3",
               "-wp-cache", "none", "-wp-timeout", str(WALL_SECONDS),
               f"-wp-prop={names}" if items[0].kind == "lemma" else f"-wp-fct={names}",
               *settings.extra]
    if settings.smoke:
        options += ["-wp-smoke-tests", "-wp-smoke-timeout", "1"]

    def run() -> list[Any]:
        with tempfile.TemporaryDirectory() as folder:
            report = f"{folder}/report.json"
            log = framac.run(unit, [*options, "-wp-report-json", report], settings.rounds(),
                             f"{folder}/failed" if settings.fail_fast else "")
            with open(report, encoding="utf-8") as file:
                return [counts_in(json.load(file) or {}, items), log]

    counts, log = framac.remembered(unit, [*options, repr(settings)], run)
    return Outcome(counts, complaints_in(log), log)
