"""bootproof fuzz --linux as a kernel developer has it: installed, on a tree under git."""

import os
import re
import shutil
import unittest

import linux_trees as trees
from installed import Installed
from support import linux_tree

TREE = linux_tree()
GIT = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-C", "a tree"]


class Linux(Installed):
    def seed(self, function, code):
        tree = trees.Tree(self.here / "a tree")
        tree.begin(function, code)
        tree.write(self.here / "a tree")

    def test_only_what_the_base_does_not_show_is_reported_and_comes_with_a_case(self):
        shutil.copytree(TREE, self.here / "a tree", symlinks=True)
        self.seed("memblock_remove", "if (size == PAGE_SIZE && base % size == 0) size--;")
        for command in (["init"], ["add", "mm", "include"], ["commit", "-m", "old bug"]):
            self.run_command(*GIT, *command, GIT_CONFIG_GLOBAL=os.devnull)
        options = ["--linux", "a tree", "--base", "HEAD", "--empty-corpus"]
        result = self.result(*options, runs=2000)
        self.assertEqual(result["findings"], [])
        self.assertGreater(result["counts"]["linux"]["remove"]["known"], 0)

        # The same invariant in the same call, and beside two known bugs.
        self.seed("memblock_remove", "if (size == 2 * PAGE_SIZE && base % size == 0) size--;")
        [finding] = self.result(*options, runs=100000)["findings"]
        self.assertRegex(self.said, r"\nremove \w+ 0x2000\b")
        self.assertIn("memblock_remove(", self.run_command("cat", finding["test"]))
        self.assertEqual(self.run_command(*GIT, "status", "--short", "--untracked-files=no"),
                         " M mm/memblock.c\n")

        self.run_command(*GIT, "apply", finding["test"])
        suite = self.here / "a tree/tools/testing/memblock"
        self.run_command("make", "NUMA=1", "-j2", "CC=gcc -O0", folder=suite)
        self.assertIn("memblock_fuzzed_check: Assertion",
                      self.run_command("./main", folder=suite, status=None))

        self.assertIn("git finds no mm/memblock.c at '--output=x'",
                      self.fuzz(*options[:2], "--base=--output=x", "--out", "out", status=2))

    def test_a_tree_that_is_too_old_gets_one_line(self):
        tree = trees.Tree(TREE).write(self.here / "old")
        (tree / "Makefile").write_text("VERSION = 5\nPATCHLEVEL = 10\nSUBLEVEL = 223\n")
        self.assertTrue(re.fullmatch(r".* is Linux 5.10.223, but the oldest .* is 5.15\n",
                                     self.fuzz("--linux", tree, status=2)))


if __name__ == "__main__":
    unittest.main()
