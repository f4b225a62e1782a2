"""Runs `bootproof fuzz` on each allocator of examples/outside/subjects.toml, as Debian ships it and
with one-token bugs seeded into the lines that this reaches, and prints one table.

Exit status: 0 each finding is an expected one and its program shows it, 1 not so, 2 set-up."""

import argparse
import json
import re
import shlex
import shutil
import subprocess
import tomllib
from pathlib import Path
from typing import Any

from fuzzing.arguments import whole_number
from mutation.mutants import mutants_of, shuffled
from project import BUILD, ROOT, SetupError, build_folder, output_of, run_main

EXAMPLES = ROOT / "examples/outside"
SEED = 1

Table = dict[str, Any]


def unpack(name: str, subject: Table) -> Path:
    archive = output_of([str(ROOT / "ci/debian-source"), *subject["source"].split()])
    folder = build_folder("outside") / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    output_of(["tar", "-xf", archive.splitlines()[-1], "--strip-components=1", "--no-same-owner",
               "--wildcards", "--no-wildcards-match-slash",
               *(f"*/{file}" for file in subject["files"])], folder)
    for header in subject.get("empty", []):
        (folder / header).parent.mkdir(exist_ok=True)
        (folder / header).touch()
    for shim in EXAMPLES.glob(f"{name}.h"):
        shutil.copy(shim, folder)
    return folder


def fuzz(command: list[str], folder: Path, out: str) -> tuple[Table, str]:
    """With no result, the second is why."""
    shutil.rmtree(folder / out, ignore_errors=True)
    done = subprocess.run([*command, "--out", out], cwd=folder, capture_output=True, text=True)
    return json.loads(done.stdout or "{}"), done.stderr


def seed_bugs(command: list[str], folder: Path, file: str, unchanged: Table, sample: int) -> str:
    """A bug is caught if it gives a finding of a new cause, or breaks the first, plain calls."""
    path = folder / file
    source = path.read_text(encoding="latin-1")
    reached = next(row["reached"] for row in unchanged["coverage"] if row["file"] == str(path))
    before = {finding["cause"] for finding in unchanged["findings"]}
    counts: list[int] = []
    for mutant in shuffled(mutants_of(file, source), SEED):
        if len(counts) < sample and mutant.line in reached:
            path.write_text(mutant.apply(source), encoding="latin-1")
            result, said = fuzz(command, folder, "seeded")
            if result or re.search(r"first, plain|--alloc first gives", said):
                new = [row for row in result.get("findings", []) if row["cause"] not in before]
                counts.append(len(new) if result else 1)
                causes = [row["cause"] + " (no program)" * (not row["program"]) for row in new]
                print(f"  {mutant}:", ", ".join(causes)
                      or ("not caught" if result else "a plain call fails"), flush=True)
    path.write_text(source, encoding="latin-1")
    return f"{sum(map(bool, counts))} of {len(counts)} | {sum(counts)}"


def measure(name: str, subject: Table, arguments: argparse.Namespace) -> tuple[str, int]:
    """Its row, and how many findings are not as expected."""
    folder = unpack(name, subject)
    command = [str(arguments.program), "fuzz", *shlex.split(subject["command"]), "--json",
               "--engine", "libfuzzer", "--seed", str(SEED), "--runs"]
    result, said = fuzz([*command, str(arguments.runs)], folder, "fuzz")
    if not result:
        raise SetupError(f"{name}: {said}")
    expected = subject.get("bugs", {})
    print(f"{name}, in {folder}:", flush=True)
    for finding in result["findings"]:
        print(f"  {finding['cause']}: {finding['message']}")
    shown = {finding["cause"] for finding in result["findings"] if finding["program"]}
    false = len(result["findings"]) - len(shown & set(expected))
    for cause in set(expected) - shown:
        print(f"  {cause}: expected, but not shown")
    rows = [row for row in result["coverage"] if not row["file"].endswith(f"/{name}.h")]
    reached = sum(len(row["reached"]) for row in rows)
    lines = reached + sum(len(row["never_reached"]) for row in rows)
    seeded = seed_bugs([*command, str(arguments.runs // 4)], folder, subject["seeded"], result,
                       arguments.sample)
    return (f"| {name} | {reached} of {lines} | {seeded} | {len(result['findings'])} | {false} |",
            false + len(set(expected) - shown))


def main() -> int:
    subjects = tomllib.loads((EXAMPLES / "subjects.toml").read_text())
    parser = argparse.ArgumentParser(prog="ci/outside", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--only", choices=list(subjects), action="append", help="default: all")
    add("--sample", type=whole_number(0, 10**4), default=8, metavar="N",
        help="bugs to seed into each; default: 8")
    add("--runs", type=whole_number(4, 10**9), default=8000, metavar="N",
        help="inputs for each, and a quarter for each seeded bug; default: 8000")
    add("--program", type=Path, help="the bootproof to measure; default: it is built")
    arguments = parser.parse_args()
    if not arguments.program:
        output_of([str(ROOT / "ci/build")])
    arguments.program = (arguments.program or BUILD / "bootproof").resolve()
    rows = [measure(name, subjects[name], arguments) for name in arguments.only or subjects]
    print("\n| Allocator | Lines reached | Seeded bugs caught | As so many findings | Findings | "
          "False |", *(row for row, _ in rows), sep="\n")
    return 1 if any(wrong for _, wrong in rows) else 0


if __name__ == "__main__":
    run_main("ci/outside", main)
