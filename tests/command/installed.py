"""Runs `bootproof fuzz` from an installed copy, in a folder with the example allocators."""

import json
import os
import shutil
import subprocess
from pathlib import Path

from support import BUILD, ROOT, InScratch

PROGRAM = BUILD / "tests/command/prefix/bin/bootproof"
TINY = ["tiny_heap.c", "--include", "tiny_heap.h", "--init", "tiny_init(arena, arena_size)",
        "--alloc", "tiny_alloc(size)", "--free", "tiny_free(block)"]


class Installed(InScratch):
    def setUp(self):
        super().setUp()
        for path in [*ROOT.glob("examples/tiny-heap/*"),
                     *ROOT.glob("examples/own-allocator/*.[ch]"),
                     *Path(__file__).parent.glob("list_heap.*")]:
            shutil.copy(path, self.here)

    def fuzz(self, *arguments, status=0):
        return self.run_command(PROGRAM, "fuzz", *arguments, status=status)

    def result(self, *arguments, runs=1500, engine=("--engine", "libfuzzer")):
        done = subprocess.run([PROGRAM, "fuzz", *map(str, arguments), *engine, "--runs", str(runs),
                               "--seed", "1", "--json", "--out", "out"], cwd=self.here,
                              capture_output=True, env=os.environ)
        self.said = done.stderr.decode()
        self.assertLess(done.returncode, 2, self.said)
        result = json.loads(done.stdout)
        self.assertEqual(done.returncode, int(bool(result["findings"])), self.said)
        return result

    def findings(self, *arguments, **options):
        """By cause. Each has a program, and there is no other."""
        found = {row["cause"]: row for row in self.result(*arguments, **options)["findings"]}
        self.assertEqual({row["program"] for row in found.values()},
                         set(map(str, self.here.glob("out/findings/*.c*"))), self.said)
        return found

    def run_as_it_says(self, program, status):
        """By the command in its opening comment."""
        command = Path(program).read_text().partition("run:\n *")[2].partition("\n")[0]
        return self.run_command("sh", "-c", command, folder=self.here / "out", status=status)
