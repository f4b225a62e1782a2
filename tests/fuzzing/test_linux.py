"""ci/fuzz --linux, on Debian's tree and on copies of it with a seeded bug."""

import os
import re
import unittest

import linux_trees as trees
from fuzzing.linux.fixes import FIXES
from fuzzing.linux.known import fixed_copy, present_bugs, with_fixes
from fuzzing.targets import CMAKE_FOLDER, LINUX, Programs
from mutation.mutants import mutants_of
from support import BUILD, ROOT, InScratch, linux_tree, saved_traces, steps_of

TREE = linux_tree()
TRACES = {path.stem: path for path in (ROOT / "corpus/linux").glob("*.trace")}


class Linux(InScratch):
    def test_a_default_run_finds_nothing_though_its_seeds_show_each_known_bug(self):
        output = self.fuzz("--linux", TREE, "--runs", 1500, "--seed", 1)
        self.assertRegex(output.splitlines()[-1], "^No finding in")
        self.run_command(self.here / "out/programs/linux_replay", "replay", ROOT / "corpus/linux")

    def test_each_known_bug_has_direct_calls_a_trace_and_a_place_in_the_manual(self):
        present = present_bugs(TREE, CMAKE_FOLDER)  # a later package may have fixed some
        replay = Programs([LINUX], [], TREE, self.here).path(LINUX, "replay")
        manual = (ROOT / "docs/linux-faults.md").read_text()
        self.assertEqual(set(TRACES), {name for fix in FIXES for name in fix.bugs})
        for name, trace in TRACES.items():
            self.run_command(replay, "replay", trace, status=int(name in present))
            self.assertIn(f"`{name}`", manual)

        [(finding, trace)] = re.findall(r"(FINDING state.*\n)\n([^`]*)",
                                        (ROOT / "README.md").read_text())
        (self.here / "shown.trace").write_text(trace)
        output = self.run_command(replay, "replay", "shown.trace",
                                  status=int("trim-wraps" in present))
        self.assertEqual(finding in output, "trim-wraps" in present)

    def test_no_known_names_each_by_its_fix_and_one_by_its_upstream_commit(self):
        tree = trees.Tree(TREE).altered(trees.stamps_nodes_once)
        left = {"trim-keeps-total"} & present_bugs(TREE, CMAKE_FOLDER) | {"array-without-node"}
        others = [fix for fix in fixed_copy(TREE, self.here / "fixed", CMAKE_FOLDER).fixes
                  if fix.bugs[0] not in left]
        tree.files[trees.SOURCE] = with_fixes(tree.files[trees.SOURCE], others)
        output = self.fuzz("--linux", tree.write(self.here / "tree"), "--no-known", "--engine",
                           "libfuzzer", "--runs", 1000, "--seed", 1, status=1)
        self.assertCountEqual(re.findall(r"known bug: (\S+)", output), left)
        self.assertEqual(len(saved_traces(output)), len(left))
        self.assertIn("array-without-node (fixed upstream by eac8ea8736cc)", output)

    def test_a_bug_beside_two_known_ones_is_found_and_a_fix_that_does_not_fit_is_named(self):
        altered = trees.Tree(TREE)
        source = altered.files[trees.SOURCE]
        mutant = next(mutant for mutant in mutants_of("", source)
                      if (mutant.function, mutant.new) == ("memblock_trim_memory", "round_up"))
        altered.files[trees.SOURCE] = mutant.apply(source)
        tree = altered.write(self.here / "a tree")
        os.utime(tree / trees.SOURCE, (0, 0))
        before = {path: path.stat().st_mtime_ns for path in tree.rglob("*")}
        # AFL++ would pass over a stored input that fails, so it is tried with those too.
        for options in [["--empty-corpus"], []]:
            output = self.fuzz("--linux", tree, "--runs", 200000, "--seed", 1, "--engine", "afl",
                               *options, status=1)
            [trace] = saved_traces(output)
            self.assertLessEqual(len(steps_of(trace)), 3)
            self.assertRegex(steps_of(trace)[-1], "^trim ")
            self.run_command(BUILD / "bootproof", "replay", trace)
        self.assertIn("nothing was merged", self.fuzz("--linux", tree, "--merge", trace.parent,
                                                      status=1))
        self.assertEqual({path: path.stat().st_mtime_ns for path in tree.rglob("*")}, before)

        altered = trees.Tree(TREE)
        altered.replace(r"(?<=if \()start < end", "end > start")
        fixed = fixed_copy(altered.write(self.here / "other"), self.here / "fixed", CMAKE_FOLDER)
        self.assertEqual(["the fix for trim-wraps does not fit" in text for text in fixed.troubles],
                         [True] * ("trim-wraps" in fixed.present))


if __name__ == "__main__":
    unittest.main()
