"""The kernel's own tests of memblock, in a copy of the tree, built by their own Makefile."""

import difflib
import re
import shutil
import subprocess
from pathlib import Path

from fuzzing.linux.cases import Case
from fuzzing.linux.known import HEADER, SOURCE
from project import printable

FOLDER = "tools/testing/memblock"
TESTS = f"{FOLDER}/tests/basic_api.c"
PARTS = [SOURCE, HEADER, "include/linux/gfp_types.h", "tools/include", "tools/lib",
         "tools/arch/x86/include", FOLDER, "tools/testing/selftests/kselftest.h"]
CASE_SECONDS = 60
ENTRY = re.compile(r"^int memblock_basic_checks\(void\)\n.*?(?=\n\treturn 0;\n})", re.M | re.S)


def leftovers(folder: str, names: list[str]) -> list[str]:
    """Of an earlier build, or links to parts that this tree lacks."""
    return [name for name in names
            if name == "main" or name.endswith(".o") or not Path(folder, name).exists()]


def copy_suite(tree: Path, copy: Path) -> None:
    shutil.rmtree(copy, ignore_errors=True)
    for part in PARTS:
        (copy / part).parent.mkdir(parents=True, exist_ok=True)
        if (tree / part).is_dir():
            shutil.copytree(tree / part, copy / part, symlinks=part == FOLDER, ignore=leftovers)
        elif (tree / part).is_file():
            shutil.copyfile(tree / part, copy / part)


def read_tests(tree: Path) -> str:
    """Nothing, if the tree has no place for a case."""
    text = (tree / TESTS).read_bytes().decode("latin-1") if (tree / TESTS).is_file() else ""
    return text if ENTRY.search(text) else ""


def includes_for(case: Case) -> str:
    return "#include <sys/mman.h>\n" * ("mmap" in case.body)


def with_case(tests: str, case: Case) -> str:
    tests = tests.replace("#include <", includes_for(case) + "#include <", 1)
    return ENTRY.sub(lambda entry: f"{case.function()}\n{entry[0]}\t{case.name}();\n", tests)


def difference(file: str, before: str, after: str) -> str:
    old, new = ([f"{line}\n" for line in text.removesuffix("\n").split("\n")]
                for text in (before, after))
    lines = "".join(difflib.unified_diff(old, new, f"a/{file}", f"b/{file}"))
    return f"diff --git a/{file} b/{file}\n{lines}" if lines else ""


def verdict_on(case: Case, copy: Path) -> str:
    """"passes", "fails", or why neither can be said. The copy is one that copy_suite has made."""
    folder = copy / FOLDER
    (folder / "main.c").write_text(f'#include "tests/common.h"\n{includes_for(case)}\n'
                                   f"{case.function()}\n"
                                   f"int main(void) {{ return {case.name}(); }}\n")
    (folder / "main.o").unlink(missing_ok=True)
    made = subprocess.run(["make", "NUMA=1", "TEST_OFILES=tests/common.o", "-j2",
                           *["--assume-old=include"] * (folder / "main").exists()],
                          cwd=folder, capture_output=True)
    if made.returncode:
        errors = re.findall(r"(?:error|\*\*\*):? .*", printable(made.stderr))
        return f"it does not build here ({''.join(errors[:1])})"
    done = subprocess.run(["timeout", str(CASE_SECONDS), "./main"], cwd=folder, capture_output=True)
    if done.returncode == 0:
        return "passes"
    return "fails" if b"Assertion" in done.stderr else "the calls cannot run there"
