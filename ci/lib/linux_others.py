"""Measures how well the harness fits Linux's allocators other than memblock.

For each, it fuzzes Debian's linux-source-6.12 from nothing, and measures the lines that this
reaches. It then seeds one-token bugs into the functions that were reached, and fuzzes each.
Exit status: 0 the table is printed, 2 bad input or set-up, or a finding in the unchanged code."""

import argparse
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from fuzzing.arguments import whole_number
from fuzzing.engines import libfuzzer_options
from fuzzing.targets import OTHER_LINUX, Target, built, exclusive
from mutation.mutants import shuffled, slips
from mutation.subjects import Subject, build
from mutation.trials import Worker
from mutation.workshop import units_of
from project import BUILD, ROOT, llvm_tool, output_of, run_main

CMAKE_FOLDER = BUILD / "linux-others"
RUNS = 10000
SEED = 1
PROFILING = ["-fprofile-instr-generate", "-fcoverage-mapping"]


@dataclass(frozen=True)
class Coverage:
    functions: set[str]  # that were reached
    lines: int  # that were reached
    lines_of_functions: int
    lines_of_file: int


def profiled_replay(target: Target, folder: Path) -> Path:
    objects: list[str] = []
    for unit in units_of(CMAKE_FOLDER, f"{target.name}_replay"):
        objects.append(str(folder / f"{len(objects)}.o"))
        flags = [flag for flag in unit.flags if "sanitize" not in flag]
        output_of(["clang", *flags, *PROFILING, "-c", str(unit.source), "-o", objects[-1]])
    libraries = [str(built(CMAKE_FOLDER, f"lib{name}.a"))
                 for name in ("bootproof_harness", "bootproof")]
    output_of(["clang", *PROFILING, *objects, *libraries, "-o", str(folder / "profiled")])
    return folder / "profiled"


def coverage_of(target: Target, source: Path, folder: Path) -> Coverage:
    inputs, profile = folder / "inputs", folder / "profile"
    inputs.mkdir()
    output_of([str(built(CMAKE_FOLDER, f"{target.name}_libfuzzer")), *libfuzzer_options(target),
               f"-seed={SEED}", f"-runs={RUNS}", str(inputs)], folder)
    program = str(profiled_replay(target, folder))
    output_of([program, "replay", str(inputs)], folder,
              os.environ | {"LLVM_PROFILE_FILE": str(folder / "%m.profraw")})
    output_of([llvm_tool("llvm-profdata"), "merge", "-o", str(profile),
               *map(str, folder.glob("*.profraw"))])
    options = [f"-instr-profile={profile}", program, str(source)]
    report = output_of([llvm_tool("llvm-cov"), "report", "-show-functions", *options])
    rows = [line.split() for line in report.splitlines()]
    lines = {row[0].rpartition(":")[2]: (int(row[4]), int(row[5])) for row in rows
             if len(row) > 6 and row[4].isdigit() and row[0] != "TOTAL"}
    reached = {name for name, (count, missed) in lines.items() if missed < count}
    return Coverage(reached, sum(count - missed for count, missed in lines.values()),
                    sum(lines[name][0] for name in reached),
                    sum(count for count, _ in lines.values()))


def measure(target: Target, sample: int, seconds: int, folder: Path) -> str:
    file = OTHER_LINUX[target]
    root = CMAKE_FOLDER / f"fuzz/linux/{target.name}-tree"
    coverage = coverage_of(target, root / file, folder)
    subject = Subject(file, sample, CMAKE_FOLDER, root, {file: (root / file).read_text()},
                      [target], [])
    worker = Worker(subject, folder, None, SEED)
    tried = caught = 0
    for mutant in shuffled(subject.mutants(slips), SEED):
        if tried < sample and mutant.function in coverage.functions:
            if not worker.workshop.screen(mutant):
                tried += 1
                if worker.attack(mutant, seconds, replays=False)[0].invariant:
                    caught += 1
                else:
                    print(f"not caught: {mutant}", flush=True)
    adapter = (ROOT / f"fuzz/subjects/linux/others/{target.name}.c").read_text()
    return (f"| {target.name} | {len(adapter.splitlines())} | {coverage.lines} of "
            f"{coverage.lines_of_functions} ({coverage.lines_of_file}) | {caught} of {tried} |")


def main() -> int:
    targets = {target.name: target for target in OTHER_LINUX}
    parser = argparse.ArgumentParser(prog="ci/linux-others", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--target", choices=list(targets), help="default: all")
    parser.add_argument("--sample", type=whole_number(0, 10**4), default=20, metavar="N",
                        help="bugs to seed into each; default: 20")
    parser.add_argument("--seconds", type=whole_number(1, 10**4), default=1, metavar="N",
                        help="of fuzzing for each bug; default: 1")
    arguments = parser.parse_args()
    chosen = [target for name, target in targets.items() if arguments.target in (None, name)]
    tree = Path(output_of([str(ROOT / "ci/linux-tree")]).splitlines()[-1])
    rows = ["| Subject | Adapter | Lines reached | Seeded bugs caught |"]
    with exclusive(CMAKE_FOLDER, wait=True):
        build(CMAKE_FOLDER, chosen, tree)
        for target in chosen:
            with tempfile.TemporaryDirectory() as folder:
                rows.append(measure(target, arguments.sample, arguments.seconds, Path(folder)))
    print("\n".join(rows))
    return 0


if __name__ == "__main__":
    run_main("ci/linux-others", main)
