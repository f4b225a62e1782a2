"""Reads llvm-cov's JSON export from standard input, and names each line and branch not reached."""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from project import ROOT, run_main

CODE_REGION = 0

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


def main() -> int:
    report = json.load(sys.stdin)["data"][0]
    times = times_reached(report["functions"])
    missed = sorted(place for place, count in times.items() if count == 0)
    for file, line, column, kind in missed:
        print(f"{file}:{line}:{column}: never", "run" if kind == "code" else kind)
    lines = report["totals"]["lines"]
    branches = [count for place, count in times.items() if place[3] != "code"]
    print(f"{lines['covered']}/{lines['count']} lines and"
          f" {sum(map(bool, branches))}/{len(branches)} branches of alloc/")
    return 1 if missed or not branches or lines["covered"] < lines["count"] else 0


if __name__ == "__main__":
    run_main("ci/coverage", main)
