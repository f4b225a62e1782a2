"""Reads llvm-cov's JSON export, and names what was not reached.

Every line lies in a code region, so all regions means all lines.
"""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from project import ROOT, run_main

CODE_REGION = 0
OUT_OF_REACH = {
    ("alloc/memblock_grow.c", "> BP_MAX_CAPACITY"): "needs a full array of over 2^25 regions",
}

Place = tuple[str, int, int, str]  # file, line, column, and "code", "true" or "false"


def times_reached(functions: list[dict[str, Any]]) -> Counter[Place]:
    """Summed by place, as a static inline function is listed once for each includer."""
    times: Counter[Place] = Counter()
    for function in functions:
        files = [str(Path(name).resolve().relative_to(ROOT)) if name.startswith(str(ROOT)) else ""
                 for name in function["filenames"]]
        if not files[0].startswith("alloc/"):
            continue
        for line, column, _, _, count, file, _, kind in function["regions"]:
            if kind == CODE_REGION and file == 0:
                times[files[0], line, column, "code"] += count
        for line, column, _, _, true, false, file, _, _ in function["branches"]:
            times[files[file], line, column, "true"] += true
            times[files[file], line, column, "false"] += false
    return times


def excuse_for(place: Place) -> str | None:
    """An entry covers the line of its test, and the next, which the test guards."""
    file, line, _, _ = place
    lines = (ROOT / file).read_text().splitlines()[max(line - 2, 0):line]
    for (listed_file, test), reason in OUT_OF_REACH.items():
        if file == listed_file and any(test in text for text in lines):
            return reason
    return None


def main() -> int:
    report = json.load(sys.stdin)["data"][0]
    times = times_reached(report["functions"])
    missed = {place: excuse_for(place) for place in sorted(times) if times[place] == 0}
    for (file, line, column, kind), excuse in missed.items():
        print(f"{file}:{line}:{column}: never {'run' if kind == 'code' else kind}"
              + (f"; out of reach, as it {excuse}" if excuse else ""))

    def tally(kinds: set[str]) -> str:
        counts = [count for place, count in times.items() if place[3] in kinds]
        return f"{sum(map(bool, counts))}/{len(counts)}"

    held = bool(times) and all(missed.values())
    print(f"{tally({'code'})} code regions and {tally({'true', 'false'})} branches of alloc/"
          + ("; the rest are out of reach" if held and missed else ""))
    return 0 if held else 1


if __name__ == "__main__":
    run_main("ci/coverage", main)
