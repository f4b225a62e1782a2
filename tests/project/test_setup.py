"""What the scripts do when the machine is not as they would like it."""

import os
import re
import shutil
import unittest
from pathlib import Path

from scripts import ROOT, InScratch

SCRIPTS = [path for path in (ROOT / "ci").iterdir() if path.is_file() and not path.suffix]
COMMAND = Path(os.environ["TESTED_BUILD"], "bootproof")
NO_FOLDER = "/dev/null/build"  # not even root can write there
SHORT_FUZZ = ["--target", "trace", "--out", "out"]


class Conventions(InScratch):
    def test_help_and_bad_arguments_from_another_folder(self):
        for script in SCRIPTS:
            self.assertIn(f"ci/{script.name}", self.ci(script.name, "--help", status=0))
            self.ci(script.name, "--no-such-option", status=2, BOOTPROOF_NO_INSTALL="1")

    def test_help_and_version_that_cannot_be_written(self):
        programs = [*SCRIPTS, ROOT / "proofs/prover", *ROOT.glob("examples/*/run"),
                    ROOT / "examples/verified-boot/prove", COMMAND,
                    COMMAND.parent / "tests/harness/toy_program"]
        for command in [[COMMAND, "--version"], *([program, "--help"] for program in programs)]:
            for redirection in [">/dev/full", ">&-"]:
                output = self.call("bash", "-c", f'"$@" {redirection}', "-", *command, status=2,
                                   PYTHONUNBUFFERED="1")
                self.assertEqual(len(output.splitlines()), 1, output)


class BuildFolder(InScratch):
    def test_one_that_cannot_be_written_is_one_line(self):
        for script in ["bench", "build", "fuzz", "linux-tree", "lint", "mutate", "prove",
                       "prove-faults", "test", "verify"]:
            self.assertRegex(self.ci(script, status=2, BOOTPROOF_BUILD=NO_FOLDER),
                             rf"\A[^\n]*cannot write to {NO_FOLDER}.*set BOOTPROOF_BUILD.*\n\Z")

    def test_fuzzing_needs_only_its_own_folder(self):
        self.ci("fuzz", *SHORT_FUZZ, "--engine", "libfuzzer", "--runs", 10, status=0,
                BOOTPROOF_BUILD=NO_FOLDER)


class MissingTools(InScratch):
    def without(self, *names):
        return {"PATH": self.path_without("apt-get", *names), "BOOTPROOF_BUILD": "elsewhere",
                "XDG_CACHE_HOME": str(self.here), "BOOTPROOF_NO_INSTALL": "1"}

    def test_verify_runs_what_it_can(self):
        output = self.ci("verify", status=2, **self.without("cmake", "clang", "frama-c"))
        rows = dict(re.findall(r"^(\S+) +(held|NOT RUN) +\d+ s", output, re.M))
        self.assertEqual(rows, {"corpus": "held"} | dict.fromkeys(
            ["build", "coverage", "libFuzzer", "AFL++", "proofs"], "NOT RUN"))
        self.assertRegex(output, r"\nbuild +NOT RUN .*install what Debian calls cmake\n")

    def test_one_engine_runs_without_the_other(self):
        machine = self.without("afl-clang-fast")
        output = self.ci("fuzz", *SHORT_FUZZ, "--runs", 10, status=2, **machine)
        self.assertRegex(output, r"No finding in .*\nci/fuzz: afl NOT RUN: .* afl\+\+\n")

    def test_tests_run_without_the_others_tools(self):
        """In a project with three tests, of which one needs rustc."""
        self.root = self.here / "project"
        shutil.copytree(ROOT / "ci", self.root / "ci")
        (self.root / "tests").mkdir()
        (self.root / "tests/needs.txt").write_text("^rust rustc\n")
        (self.root / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.21)\nproject(p NONE)\nenable_testing()\n"
            "add_test(good true)\nadd_test(rust true)\nadd_test(bad false)\n")
        machine = self.without("rustc")
        self.assertNotIn("NOT RUN", self.ci("test", "good", status=0, **machine))
        self.assertRegex(self.ci("test", "good|rust", status=2, **machine),
                         r"(?s)good \.+ +Passed.*\nNOT RUN  rust: [^\n]* rustc\n")
        self.ci("test", "rust", status=2, **machine)
        self.ci("test", status=1, **machine)
        self.assertIn("no test's name matches", self.ci("test", "absent", status=2, **machine))

    def test_a_package_that_apt_lacks_does_not_stop_the_others(self):
        machine = self.without("rustc", "zstd") | {"BOOTPROOF_NO_INSTALL": "",
                                                   "BOOTPROOF_APT_TRIED": ""}
        self.add_tool("sudo", 'exec "$@"')
        self.add_tool("apt-get",
                      'case "$*" in *rustc*) exit 100 ;; *zstd) cp "$0" bin/zstd ;; esac')
        self.assertRegex(self.ci("install", "rustc", "zstd", status=2, **machine),
                         r"apt-get install rustc\n\Z")
        self.ci("install", "zstd", status=0, **machine)

    def test_lint_takes_what_has_changed_and_runs_what_it_can(self):
        self.root = self.here / "project"
        shutil.copytree(ROOT / "ci", self.root / "ci")
        (self.root / "tests").mkdir()
        (self.root / "tests/old.py").write_text("import os\n")
        git = ["git", "-C", self.root, "-c", "user.name=test", "-c", "user.email=test@example.com"]
        for words in ["init", "add .", "commit --no-gpg-sign -m start"]:
            self.call(*git, *words.split(), status=0)
        self.assertEqual(self.ci("lint", "--changed", status=0), "No file to lint\n")
        (self.root / "new.sh").write_text("true\n")
        machine = self.without("shellcheck")
        self.assertIn("shellcheck: NOT RUN", self.ci("lint", "--changed", status=2, **machine))
        (self.root / "tests/a new.py").write_text("import os\n")
        output = self.ci("lint", "--changed", status=1, **machine)
        self.assertIn("a new.py:1", output)
        self.assertNotIn("old.py", output)
        self.assertIn("no commit 'absent'", self.ci("lint", "--changed", "absent", status=2))


if __name__ == "__main__":
    unittest.main()
