"""Each kind of bug is one finding, with a program that shows it; a sound heap has none."""

import subprocess
import unittest

from installed import TINY, Installed

STATIC = ["list_heap.c", "--alloc", "list_alloc(size)", "--free", "list_free(block)"]
LIST = [*STATIC, "--init", "list_init(arena, arena_size)", "--calloc", "list_calloc(count, size)",
        "--realloc", "list_realloc(block, size)"]
STRICT = ["--promise", "merges", "--promise", "double-free", "--align", "16",
          "--check", "list_live_blocks() == live_blocks"]


class Bugs(Installed):
    def assert_finds(self, wanted, *arguments, **options):
        found = self.findings(*arguments, **options)
        self.assertEqual(set(found), set(wanted), self.said)
        for cause, words in wanted.items():
            self.assertRegex(found[cause]["message"], words)

    def test_a_sound_heap_keeps_all_that_it_promises(self):
        self.assert_finds({}, *LIST, *STRICT, runs=4000)

    def test_four_bugs_are_four_findings(self):
        self.assert_finds({"wrap": "the product wraps", "realloc": "loses byte",
                           "double-free": "list_", "large": "list_"},
                          *LIST, *STRICT, "-DBUGS=WRAPS|SHORT_COPY|NO_SECOND_LOOK|NARROW_REST")

    def test_a_bug_with_many_symptoms_is_one_finding(self):
        self.assert_finds({"plain": "list_"}, *LIST, "-DBUGS=BAD_MERGE")

    def test_statics_are_reset_and_its_own_check_is_heard(self):
        self.assert_finds({"plain": "own check fails"}, *STATIC, *STRICT[-2:], "-DBUGS=MISCOUNTS",
                          runs=200)

    def test_a_hang(self):
        self.assert_finds({"plain": "does not return"}, *STATIC, "--max-size", "4K", "-DBUGS=SPINS",
                          runs=2)

    def test_promises_are_checked_once_they_are_made(self):
        self.assert_finds({"merges": "succeeded before", "ragged": "not aligned to 8"}, *TINY,
                          "--promise", "merges", "--promise", "any-arena", runs=500)

    def test_a_bug_of_32_bit_builds_alone(self):
        if subprocess.run(["/lib/ld-linux.so.2", "--version"], capture_output=True).returncode:
            self.skipTest("this kernel runs no 32-bit programs")
        self.assert_finds({}, *STATIC, "-DBUGS=WRAPS_IN_32_BITS")
        self.assert_finds({"huge-size": r"list_alloc\(0xffff"}, *LIST, "-DBUGS=WRAPS_IN_32_BITS",
                          "--bits", 32)


if __name__ == "__main__":
    unittest.main()
