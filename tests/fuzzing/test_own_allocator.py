"""docs/adapters.md, followed from outside the checkout with an installed harness."""

import shlex
import shutil
import subprocess
import unittest

from fuzzing.engines import Afl
from support import BUILD, ROOT, InScratch, saved_traces, steps_of

FAULT = "start < range.base || size"
MENDED = "start < range.base || start > range.end || size"


class OwnAllocator(InScratch):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "examples/own-allocator", self.here, dirs_exist_ok=True)
        self.prefix = self.here / "prefix"
        self.run_command("cmake", "--install", BUILD, "--prefix", self.prefix)

    def build(self, *targets):
        self.run_command("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.run_command("cmake", "--build", "build", "--target", *targets)

    def edit(self, old, new):
        source = self.here / "early.c"
        self.assertIn(old, source.read_text())
        source.write_text(source.read_text().replace(old, new))

    def find(self, program="build/early_libfuzzer", **environment):
        output = self.run_command(program, "-seed=1", "-runs=1000000", status=None, **environment)
        [trace] = saved_traces(output)
        return output, self.here / trace

    def test_both_engines_find_the_planted_fault_and_the_fix_holds(self):
        self.build("early_libfuzzer", "early_afl", "early_replay")
        _, trace = self.find()
        self.assertLessEqual(len(steps_of(trace)), 4)
        self.run_command("build/early_replay", "replay", trace, status=1)
        self.assertIn("\nadd 0x1000 0x1000\nalloc 0x1000 0x4000\n# early breaks no-overlap",
                      self.run_command("build/early_replay", "exhaust", status=1))

        (self.here / "seeds").mkdir()
        (self.here / "seeds/zero").write_bytes(b"\0")
        self.run_command("afl-fuzz", "-i", "seeds", "-o", "out", "-s", 1, "-E", 1000000,
                         "-t", 10000, "--", "build/early_afl", **Afl.ENVIRONMENT)
        crash = min(self.here.glob("out/default/crashes/id*"))
        self.assertIn("alloc", self.run_command("build/early_replay", "shrink", crash, status=1))

        self.edit(FAULT, MENDED)
        self.build("early_libfuzzer", "early_replay")
        self.run_command("build/early_replay", "replay", trace, crash)
        self.run_command("build/early_libfuzzer", "-seed=1", "-runs=20000")
        self.assertIn("every sequence of any length holds",
                      self.run_command("build/early_replay", "exhaust"))

    def test_an_allocator_that_never_allocates_passes_nowhere(self):
        shutil.copy(ROOT / "tests/harness/always_full.c", self.here / "adapter.c")
        self.build("early_libfuzzer", "early_afl", "early_replay")
        verdict = "FINDING no-success: no alloc succeeded"
        for runs in (1000, 10**6):  # it ends by itself, long before the second
            for shrinks in "01":
                output = self.run_command("build/early_libfuzzer", "-seed=1", f"-runs={runs}",
                                          status=1, BOOTPROOF_SHRINK=shrinks)
                self.assertEqual(output.count(verdict), 1)
                self.assertNotIn("Done 1000000", output)
        self.assertIn(verdict, self.run_command("build/early_replay", "exhaust", status=1))
        self.assertIn(verdict, self.run_command("build/early_replay", "replay",
                                                ROOT / "corpus/inputs", status=1))
        (self.here / "seeds").mkdir()
        (self.here / "seeds/first").write_bytes(bytes(range(200)))
        self.run_command("afl-fuzz", "-i", "seeds", "-o", "out", "-s", 1, "-E", 100000,
                         "-t", 10000, "--", "build/early_afl", **Afl.ENVIRONMENT)
        self.assertTrue(list(self.here.glob("out/default/crashes/id*")))
        self.assertIn(verdict, next(self.here.glob("never-*.counts")).read_text())

    def test_the_released_example_builds_unchanged_and_gives_the_same_calls(self):
        """release/ has that adapter, and what version 0.1.0 made of a few inputs."""
        release = ROOT / "tests/fuzzing/release"
        shutil.copy(release / "adapter.c", self.here)
        self.run_command("cmake", "-B", "build", "-DCMAKE_C_FLAGS=-Wall -Wextra -Werror",
                         f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.build("early_replay")
        for expected in release.glob("*.calls"):
            done = subprocess.run(["build/early_replay", "replay", "--print",
                                   expected.with_suffix("")], cwd=self.here, capture_output=True)
            self.assertEqual(f"{done.stdout.decode()}# exit {done.returncode}\n",
                             expected.read_text())

    def test_a_crash_an_assertion_and_a_hang_are_shrunk_findings(self):
        self.edit(FAULT, MENDED)
        self.edit("#include <string.h>", "#include <assert.h>\n#include <string.h>")
        fault = "    early_count++;"
        for invariant, line in [("crash", "early_ranges[early_count == 3 ? 99 : 0].base += 0;"),
                                ("crash", "assert(early_count < 3);"),
                                ("hang", "while (*(volatile unsigned *)&early_count == 3) {}")]:
            self.edit(fault, f"    early_count++; {line}")
            fault = f"    early_count++; {line}"
            self.build("early_libfuzzer")
            output, trace = self.find(BOOTPROOF_HANG_MS="100")
            self.assertIn(f"FINDING {invariant}:", output)
            self.assertLessEqual(len(steps_of(trace)), 4)

    def test_pkg_config_flags_are_enough(self):
        folder = next(self.prefix.rglob("pkgconfig"))
        flags = self.run_command("pkg-config", "--cflags", "--libs", "bootproof-harness",
                                 PKG_CONFIG_PATH=str(folder))
        for compiler in [["clang", "-fsanitize=fuzzer,address,undefined", "-o", "fuzzer"],
                         ["cc", "-DBOOTPROOF_REPLAY", "-o", "replay"]]:
            self.run_command(*compiler, "adapter.c", "early.c", *shlex.split(flags))
        self.run_command("./replay", "replay", self.find("./fuzzer")[1], status=1)


if __name__ == "__main__":
    unittest.main()
