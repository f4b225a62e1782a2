"""Prints a series of patches that fixes the known bugs of a tree, each with its test case."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from fuzzing.linux.cases import OF_KNOWN_BUGS
from fuzzing.linux.edits import Misfit
from fuzzing.linux.fixes import BUGS, FIXES, Fix
from fuzzing.linux.known import SOURCE, copy_with, present_bugs, read_source, with_fixes
from fuzzing.linux.suite import TESTS, difference, read_tests, with_case
from fuzzing.targets import cmake_folder_or
from project import SetupError

MAIL_SEPARATOR = f"From {'0' * 40} Mon Sep 17 00:00:00 2001\n"  # as git writes it


def author_line(tree: Path) -> bytes:
    """`git am` wants an author. It is the user, if git knows who that is."""
    if not shutil.which("git"):
        return b""
    name, address = (subprocess.run(["git", "-C", tree, "config", f"user.{key}"],
                                    capture_output=True).stdout.strip()
                     for key in ("name", "email"))
    return b"From: %b <%b>\n" % (name, address) if name and address else b""


def checked_fixes(tree: Path, only: str | None) -> list[Fix]:
    """Those that the tree needs, once a copy has shown that they work."""
    with tempfile.TemporaryDirectory() as name:
        cmake_folder = cmake_folder_or(Path(name))
        wanted = {bug for bug in present_bugs(tree, cmake_folder) if only in (None, bug)}
        fixes = [fix for fix in FIXES if wanted.intersection(fix.bugs)]
        try:
            source = with_fixes(read_source(tree), fixes)
        except Misfit as error:
            raise SetupError(str(error)) from None
        copy = copy_with(tree, source, Path(name) / "copy")
        if left := wanted & present_bugs(copy, cmake_folder):
            raise SetupError(f"in this tree, our fix does not end {', '.join(sorted(left))}")
    return fixes


def print_patches(tree: Path, only: str | None) -> int:
    """As diff does, it gives 1 if there is anything to change."""
    if only not in (None, *BUGS):
        raise SetupError(f"{only!r} is no known bug; they are {', '.join(BUGS)}")
    needed = checked_fixes(tree, only)
    if not needed:
        print(f"{tree} does not have {only or 'any known bug'}", file=sys.stderr)
    for fix in needed:
        if fix.upstream:
            print(f"{fix.title}: take that commit", file=sys.stderr)
    fixes = [fix for fix in needed if not fix.upstream]
    opening = MAIL_SEPARATOR.encode() + author_line(tree)
    source, tests = read_source(tree), read_tests(tree)
    for number, fix in enumerate(fixes, 1):
        case = OF_KNOWN_BUGS.get(fix.bugs[0])
        new_source = with_fixes(source, [fix])
        new_tests = with_case(tests, case) if case and tests else tests
        tag = f"PATCH {number}/{len(fixes)}" if len(fixes) > 1 else "PATCH"
        text = (f"Subject: [{tag}] memblock: {fix.subject}\n\n{fix.message}---\n"
                f"Fixes {', '.join(fix.bugs)}.\n\n{difference(SOURCE, source, new_source)}"
                f"{difference(TESTS, tests, new_tests)}\n")
        sys.stdout.buffer.write(opening + text.encode("latin-1"))
        source, tests = new_source, new_tests
    return int(bool(needed))
