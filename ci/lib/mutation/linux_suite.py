"""The kernel's own tests of memblock, in a copy of the tree, built by their own Makefile."""

import json
from pathlib import Path

from fuzzing.linux.suite import copy_suite
from mutation.process import run_limited
from mutation.subjects import digest
from project import SetupError, output_of

MAX_SECONDS = 300
HANG_FACTOR = 2.5  # times the run with no bug


class LinuxSuite:
    def __init__(self, tree: Path, copy: Path):
        self.source = copy / "mm/memblock.c"
        self.folder = copy / "tools/testing/memblock"
        files = [tree / "mm/memblock.c", *sorted(tree.glob("tools/testing/memblock/tests/*.[ch]"))]
        record = copy / f"{digest(*(file.read_bytes() for file in files))}.json"
        if not record.exists():
            record.write_text(json.dumps(self.build(tree, copy)))
        self.checks, self.seconds = json.loads(record.read_text())

    def build(self, tree: Path, copy: Path) -> tuple[int, float]:
        """Gives the number of checks, and how long they take."""
        copy_suite(tree, copy)
        try:
            output_of(["make", "NUMA=1"], self.folder)
        except SetupError as error:
            raise SetupError(f"{error}\nThe kernel's own tests do not build; "
                             "--no-kernel-tests leaves them out") from None
        ending = run_limited(["./main", "-v"], MAX_SECONDS, self.folder, {})
        if ending.status or "runtime error" in ending.output:
            raise SetupError(f"the kernel's tests fail with no bug:\n{ending.output[-1000:]}")
        return ending.output.count("passed"), ending.seconds

    def catches(self, source: str) -> bool:
        """A failed check, a sanitizer's report and a hang all count."""
        self.source.write_text(source)
        (self.folder / "memblock.o").unlink(missing_ok=True)
        output_of(["make", "NUMA=1", "--assume-old=include"], self.folder)
        ending = run_limited(["./main"], HANG_FACTOR * self.seconds, self.folder, {})
        return ending.status != 0 or "runtime error" in ending.output
