"""ci/linux-fixes, on Debian's trees and on altered copies."""

import os
import re
import subprocess
import unittest

import linux_trees as trees
from fuzzing.linux.cases import OF_KNOWN_BUGS
from fuzzing.linux.fixes import FIXES
from fuzzing.linux.known import present_bugs, with_fixes
from fuzzing.linux.suite import copy_suite, verdict_on
from fuzzing.targets import CMAKE_FOLDER
from mutation.linux_suite import LinuxSuite
from support import ROOT, InScratch, linux_tree

TREE = linux_tree()
USER = {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_COUNT": "2",
        "GIT_CONFIG_KEY_0": "user.name", "GIT_CONFIG_VALUE_0": "test",
        "GIT_CONFIG_KEY_1": "user.email", "GIT_CONFIG_VALUE_1": "test@example.invalid"}


class Fixes(InScratch):
    def patches(self, *arguments, status=1, **environment):
        done = subprocess.run([ROOT / "ci/linux-fixes", *arguments], capture_output=True,
                              env=os.environ | environment)
        self.assertEqual(done.returncode, status, done.stderr)
        (self.here / "patches").write_bytes(done.stdout)
        return (done.stdout or done.stderr).decode()

    def test_the_series_fixes_6_12_and_each_case_fails_without_it(self):
        tree = self.here / "a tree"
        copy_suite(TREE, tree)
        series = self.patches(tree, **USER)
        self.assertNotIn("Signed-off-by", series)
        present = present_bugs(TREE, CMAKE_FOLDER)
        copy_suite(TREE, self.here / "unfixed")
        for name in present & set(OF_KNOWN_BUGS):
            self.assertEqual(verdict_on(OF_KNOWN_BUGS[name], self.here / "unfixed"), "fails", name)
            self.assertIn(f"+\t{OF_KNOWN_BUGS[name].name}();", series)

        for command in ["init", "add .", "commit -m start", f"am {self.here / 'patches'}"]:
            self.run_command("git", *command.split(), folder=tree, **USER)
        subjects = self.run_command("git", "log", "--format=%s", folder=tree).splitlines()
        self.assertEqual(subjects[-2::-1], [f"memblock: {fix.subject}" for fix in FIXES
                                            if present.intersection(fix.bugs)])
        self.assertIn("does not have any known bug", self.patches(tree, status=0))
        self.assertGreater(LinuxSuite(tree, self.here / "suite").checks, 100)

    def test_each_fix_ends_its_own_bugs_and_no_other(self):
        present = present_bugs(TREE, CMAKE_FOLDER)
        for fix in FIXES:
            if present.intersection(fix.bugs):
                tree = trees.Tree(TREE)
                tree.files[trees.SOURCE] = with_fixes(tree.files[trees.SOURCE], [fix])
                self.assertEqual(present_bugs(tree.write(self.here), CMAKE_FOLDER),
                                 present - set(fix.bugs))

    def test_one_bug_in_a_tree_with_other_line_ends_and_no_known_user(self):
        tree = trees.Tree(TREE)
        tree.replace("\n", "\r\n")
        text = self.patches(tree.write(self.here), "empty-range-overlaps", HOME=str(self.here),
                            GIT_CONFIG_GLOBAL=os.devnull)
        self.assertEqual(re.findall(r"(?m)^(?:Subject|From): \S+", text), ["Subject: [PATCH]"])
        self.assertEqual(re.findall(r"(?m)^\+\t.*", text),
                         ["+\tif (!size)\r", "+\t\treturn false;\r"])

    def test_a_fix_that_does_not_fit_or_does_not_work_is_not_printed(self):
        tree = trees.Tree(TREE)
        tree.begin("memblock_overlaps_region", "if (!size) return true;")
        tree.replace(r"(?<=if \()start < end", "end > start")
        tree.write(self.here)
        self.assertIn("our fix does not end empty-range-overlaps",
                      self.patches(self.here, "empty-range-overlaps", status=2))
        self.assertRegex(self.patches(self.here, "trim-wraps", status=2),
                         r"mm/memblock.c: memblock_trim_memory, at line \d+, has 0 places")

    def test_bad_input(self):
        self.assertIn("is no known bug", self.patches(TREE, "no-such-bug", status=2))
        self.assertIn("is not a Linux tree", self.patches(self.here, status=2))


if __name__ == "__main__":
    unittest.main()
