"""Prints a series of patches that mends the known faults of a tree's mm/memblock.c.

It looks for each fault by direct calls, before and after, and writes nothing into the tree.
Apply the patches with `git am` or `patch -p1`.
Exit status: 0 the tree has none of the faults, 1 patches are printed, 2 bad input or set-up."""

import argparse
import difflib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path


from fuzzing.targets import build_targets, built, exclusive
from fuzzing.linux.edits import Misfit
from fuzzing.linux.fixes import FAULTS, FIXES, Fix
from project import BUILD, SetupError, run_main

SOURCE, HEADER = "mm/memblock.c", "include/linux/memblock.h"
CMAKE_FOLDER = BUILD / "linux-fixes"
CONFIRM_SECONDS = 60
MAIL_SEPARATOR = f"From {'0' * 40} Mon Sep 17 00:00:00 2001\n"  # as git writes it


def present_faults(tree: Path) -> set[str]:
    with exclusive(CMAKE_FOLDER, wait=True):
        build_targets(CMAKE_FOLDER, ["linux_confirm"], tree)
        try:
            done = subprocess.run([built(CMAKE_FOLDER, "linux_confirm")], capture_output=True,
                                  text=True, timeout=CONFIRM_SECONDS)
        except subprocess.TimeoutExpired:
            raise SetupError("linux_confirm does not end on this tree") from None
    if done.returncode:
        raise SetupError(f"linux_confirm fails on this tree:\n{done.stdout}{done.stderr}")
    return {line.split()[0] for line in done.stdout.splitlines() if line.split()[1] == "present"}


def mended(source: str, fix: Fix) -> str:
    line_end = "\r\n" if "\r\n" in source else "\n"
    source = source.replace(line_end, "\n")
    try:
        for edit in fix.edits:
            source = edit.apply(source)
    except Misfit as error:
        raise SetupError(f"the fix for {fix.faults[0]} does not fit {SOURCE}: {error}") from None
    return source.replace("\n", line_end)


def check_mended(tree: Path, source: str, faults: set[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        copy = Path(name)
        for file in (SOURCE, HEADER):
            (copy / file).parent.mkdir(parents=True)
        (copy / SOURCE).write_bytes(source.encode("latin-1"))
        shutil.copyfile(tree / HEADER, copy / HEADER)
        if left := present_faults(copy) & faults:
            raise SetupError(f"in this tree, our fix does not mend {', '.join(sorted(left))}")


def author_line(tree: Path) -> bytes:
    """`git am` wants an author. It is the user, if git knows who that is."""
    if not shutil.which("git"):
        return b""
    name, address = (subprocess.run(["git", "-C", tree, "config", f"user.{key}"],
                                    capture_output=True).stdout.strip()
                     for key in ("name", "email"))
    return b"From: %b <%b>\n" % (name, address) if name and address else b""


def patch(fix: Fix, tag: str, before: str, after: str) -> str:
    old, new = ([f"{line}\n" for line in text.removesuffix("\n").split("\n")]
                for text in (before, after))
    difference = "".join(difflib.unified_diff(old, new, f"a/{SOURCE}", f"b/{SOURCE}"))
    return (f"Subject: [{tag}] memblock: {fix.subject}\n\n{fix.message}---\n"
            f"Mends {', '.join(fix.faults)}.\n\ndiff --git a/{SOURCE} b/{SOURCE}\n{difference}\n")


def main() -> int:
    parser = argparse.ArgumentParser(prog="ci/linux-fixes", description=__doc__, allow_abbrev=False,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tree", type=folder, metavar="TREE")
    parser.add_argument("fault", nargs="?", choices=FAULTS, metavar="FAULT",
                        help=f"mend only this one: {', '.join(FAULTS)}")
    arguments = parser.parse_args()
    tree = arguments.tree
    wanted = {fault for fault in present_faults(tree) if arguments.fault in (None, fault)}
    fixes = [fix for fix in FIXES if wanted.intersection(fix.faults)]
    if not fixes:
        print(f"{tree} does not have {arguments.fault or 'any known fault'}", file=sys.stderr)
        return 0

    sources = [(tree / SOURCE).read_bytes().decode("latin-1")]
    for fix in fixes:
        sources.append(mended(sources[-1], fix))
    check_mended(tree, sources[-1], wanted)
    opening = MAIL_SEPARATOR.encode() + author_line(tree)
    for index, fix in enumerate(fixes):
        tag = f"PATCH {index + 1}/{len(fixes)}" if len(fixes) > 1 else "PATCH"
        text = patch(fix, tag, sources[index], sources[index + 1])
        sys.stdout.buffer.write(opening + text.encode("latin-1"))
    return 1


if __name__ == "__main__":
    run_main("ci/linux-fixes", main)
def print_patches(): pass
