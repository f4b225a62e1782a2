"""The probes and the self-check of ci/fuzz --linux, on altered copies of 6.12."""

import re
import unittest

import linux_trees as trees
from fuzzing.linux.known import fixed_copy
from fuzzing.linux.self_check import PLAIN_CALLS, UNKNOWN, check_plain_calls
from fuzzing.targets import CMAKE_FOLDER, LINUX, Programs, exclusive
from project import SetupError, output_of
from support import ROOT, InScratch, linux_tree

TREE = linux_tree()
CORPUS = [ROOT / "corpus/linux", ROOT / "corpus/inputs/memblock"]


class OnTrees(InScratch):
    def copy(self, *differences):
        return trees.Tree(TREE).altered(*differences).write(self.here / "tree")

    def replayer(self, tree):
        return Programs([LINUX], [], tree, self.here).path(LINUX, "replay")

    def assert_runs(self, tree, declined):
        """Counting the plain calls that are left out shows that no others are."""
        fixed = fixed_copy(tree, self.here / "fixed", CMAKE_FOLDER)
        self.assertEqual(fixed.troubles, [])
        replay = self.replayer(fixed.copy)
        output = self.run_command(replay, "replay", PLAIN_CALLS)
        self.assertRegex(output, rf"(?m)^all +\d+ +\d+ +\d+ +{declined} +0$")
        self.run_command(replay, "replay", *CORPUS)
        return replay

    def probed(self, tree):
        with exclusive(CMAKE_FOLDER, wait=True):
            output_of(["cmake", "-S", ROOT, "-B", CMAKE_FOLDER, "-DCMAKE_C_COMPILER=clang",
                       f"-DBOOTPROOF_LINUX={tree}"])
            text = (CMAKE_FOLDER / "fuzz/linux/linux-tree/probed.h").read_text()
        return {line for line in re.findall(r"LINUX_(.*)", text) if not line.startswith("HAS")}


class Versions(OnTrees):
    def test_each_difference_of_behaviour_moves_its_own_probe_alone(self):
        usual = self.probed(self.copy(trees.kern_flag))
        self.assertEqual(usual, self.probed(TREE))
        for difference, answer in [
                (trees.reservations_without_node, "NODE_OF_RESERVATION NUMA_NO_NODE"),
                (trees.blocks_record_node, "BLOCKS_RECORD_NODE 1"),
                (trees.estimate_from_kern, "ESTIMATE_COUNTS_ONLY_KERN 1"),
                (trees.inclusive_max_order, "MAX_ORDER_IS_INCLUSIVE 1"),
                (trees.add_node_without_flags, "ADD_NODE_TAKES_FLAGS 0")]:
            self.assertEqual(self.probed(self.copy(trees.kern_flag, difference)) - usual, {answer})

    def test_a_tree_like_5_15_with_the_orders_of_6_6(self):
        self.assert_runs(self.copy(*trees.LIKE_5_15, trees.inclusive_max_order), declined=6)

    def test_a_tree_like_7_1_and_a_fault_in_each_of_its_new_parts(self):
        self.assert_runs(self.copy(*trees.LIKE_7_1), declined=0)

        # One build has them all, and the environment picks one.
        bugs = [
            ("memblock_reserve_kern", "return memblock_reserve(at, bytes);", "of reserved"),
            ("memblock_reserved_mark_kern", "return 0;", "of reserved"),
            ("memblock_reserved_kern_size", "if (top != -1) node = -1;", "kern_size gives"),
            ("memblock_estimated_nr_free_pages", "return 1;", "free_pages gives"),
            ("memblock_mark_kho_scratch", "bytes /= 2;", "of memory"),
            ("memblock_clear_kho_scratch", "return 0;", "of memory"),
            ("memblock_set_kho_scratch_only", "return;", "scratch_only gives"),
            ("memblock_clear_kho_scratch_only", "return;", "completeness"),
            ("__memblock_reserve", "if (tags) node = -1;", "the node of a new block"),
            ("should_skip_region", "flags |= MEMBLOCK_DRIVER_MANAGED;", "an iterator"),
            ("memmap_init_reserved_range", "node = 0;", "is not kept"),
            ("memblock_remove", "new_call(0);", "the shim lacks: new_call"),
            ("memblock_trim_memory", "defined_in_another_file();", "lacks: defined_in_another"),
            ("memblock_physmem_add", "int holds_new_lock(void); holds_new_lock();", "not compile"),
        ]
        tree = trees.Tree(TREE).altered(*trees.LIKE_7_1)
        for function, code, _ in bugs:
            tree.begin(function, f'if (getenv("FAULT_{function}")) {{ {code} }}')
        replay = self.replayer(tree.write(self.here / "tree"))
        self.run_command(replay, "replay", PLAIN_CALLS)
        self.run_command(replay, "replay", CORPUS[0] / "variants/kept-frames-wrap.trace", status=1)
        for function, _, sign in bugs:
            with self.subTest(function):
                self.assertIn(sign, self.run_command(replay, "replay", PLAIN_CALLS, status=1,
                                                     **{f"FAULT_{function}": "1"}))

    def test_gcc_leaves_out_new_names_too(self):
        self.run_command("cmake", "-S", ROOT, "-B", "gcc", "-DCMAKE_C_COMPILER=gcc",
                         f"-DBOOTPROOF_LINUX={self.copy(*trees.LIKE_7_1)}")
        self.run_command("cmake", "--build", "gcc", "--target", "linux_confirm")
        output = self.run_command(self.here / "gcc/fuzz/linux/linux_confirm")
        self.assertEqual(len(output.splitlines()), len(list(CORPUS[0].glob("*.trace"))))

    def test_a_changed_interface_is_not_a_finding(self):
        tree = self.copy(lambda tree: tree.begin("memblock_remove", "size -= base;"))
        output = self.fuzz("--linux", tree, "--engine", "libfuzzer", "--runs", 10, status=2)
        self.assertIn(f"{UNKNOWN}, in memblock_remove.", output)
        self.assertNotIn("FINDING", output)
        self.assertFalse((self.here / "out/findings").exists())

    def test_a_new_name_in_a_function_that_we_call_is_named(self):
        tree = self.copy(lambda tree: tree.begin("memblock_set_node", "nid += NEW_CONSTANT;"))
        with self.assertRaisesRegex(SetupError, r"in memblock_set_node\..*\n.*"
                                                r"mm/memblock.c:\d+: .*NEW_CONSTANT"):
            check_plain_calls(self.replayer(tree))

    def test_a_new_name_on_a_rare_path_is_not_a_finding(self):
        tree = self.copy(lambda tree: tree.begin("memblock_remove", "if (!size) new_call();"))
        output = self.fuzz("--linux", tree, "--engine", "libfuzzer", "--runs", 20000, "--seed", 1,
                           status=2)
        self.assertIn("the shim lacks: new_call", output)
        self.assertIn(UNKNOWN, output.splitlines()[-1])


if __name__ == "__main__":
    unittest.main()
