"""The bugs that we know are told by their cause: they are what our fixes take away."""

import hashlib
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from fuzzing.linux.edits import Misfit
from fuzzing.linux.fixes import FIXES, Fix
from fuzzing.targets import build_targets, built, exclusive, require_linux
from project import ROOT, SetupError, printable

SOURCE, HEADER = "mm/memblock.c", "include/linux/memblock.h"
CONFIRM_SECONDS = 60


def read_source(tree: Path) -> str:
    return (tree / SOURCE).read_bytes().decode("latin-1")


def copy_with(tree: Path, source: str, copy: Path) -> Path:
    """What we build of a tree, with another memblock.c."""
    header = (tree / HEADER).read_bytes()
    for file, content in [(SOURCE, source.encode("latin-1")), (HEADER, header)]:
        (copy / file).parent.mkdir(parents=True, exist_ok=True)
        (copy / file).write_bytes(content)
    return copy


def present_bugs(tree: Path, cmake_folder: Path) -> set[str]:
    """By direct calls. The answer is kept for as long as the files are the same."""
    require_linux(tree)
    files = [tree / SOURCE, tree / HEADER,
             *sorted(ROOT.glob("fuzz/subjects/linux/[ms]*/*.[ch]"))]
    digest = hashlib.sha256(repr([file.read_bytes() for file in files]).encode()).hexdigest()
    answer = cmake_folder / f"present-{digest[:16]}.json"
    with exclusive(cmake_folder, wait=True):
        if not answer.exists():
            build_targets(cmake_folder, ["linux_confirm"], tree)
            try:
                done = subprocess.run([built(cmake_folder, "linux_confirm")], capture_output=True,
                                      timeout=CONFIRM_SECONDS)
            except subprocess.TimeoutExpired:
                raise SetupError("the calls that seek known bugs do not end on this tree") from None
            said = printable(done.stdout)
            if done.returncode:
                raise SetupError("the calls that seek known bugs fail on this tree:\n"
                                 f"{said}{printable(done.stderr)}")
            answer.write_text(json.dumps([row.split()[0] for row in said.splitlines()
                                          if row.split()[1] == "present"]))
        return set(json.loads(answer.read_text()))


def with_fixes(source: str, fixes: list[Fix]) -> str:
    line_end = "\r\n" if "\r\n" in source else "\n"
    source = source.replace(line_end, "\n")
    for fix in fixes:
        try:
            for edit in fix.edits:
                source = edit.apply(source)
        except Misfit as error:
            raise Misfit(f"the fix for {fix.bugs[0]} does not fit {SOURCE}: {error}") from None
    return source.replace("\n", line_end)


@dataclass
class Fixed:
    tree: Path
    copy: Path  # with each fix that fits, of a bug that the tree has
    present: set[str]
    fixes: list[Fix]
    troubles: list[str]  # of the known bugs that the copy still has

    def without(self, fix: Fix, copy: Path) -> Path:
        others = [each for each in self.fixes if each is not fix]
        return copy_with(self.tree, with_fixes(read_source(self.tree), others), copy)


def fixed_copy(tree: Path, copy: Path, cmake_folder: Path) -> Fixed:
    fixed = Fixed(tree, copy, present_bugs(tree, cmake_folder), [], [])
    source = read_source(tree)
    for fix in FIXES:
        if fixed.present.intersection(fix.bugs):
            try:
                source = with_fixes(source, [fix])
                fixed.fixes.append(fix)
            except Misfit as error:
                fixed.troubles.append(str(error))
    left = present_bugs(copy_with(tree, source, copy), cmake_folder) & fixed.present
    fixed.troubles += [f"in this tree, our fix does not end {name}" for fix in fixed.fixes
                       for name in fix.bugs if name in left]
    return fixed
