"""Linux's allocators other than memblock, from Debian's tree."""

import shutil
import unittest
from dataclasses import replace

from fuzzing.targets import CMAKE_FOLDER, OTHER_LINUX, Programs, build_targets, built, exclusive
from mutation.mutants import mutants_of
from support import ROOT, InScratch, linux_tree, saved_traces

TREE = linux_tree()
TRACES = ROOT / "corpus/linux-others"


class OtherAllocators(InScratch):
    def test_a_default_run_finds_nothing_and_every_operation_succeeds(self):
        for target in OTHER_LINUX:
            output = self.fuzz("--linux", TREE, "--target", target.name, "--engine", "libfuzzer",
                               "--runs", 3000, "--seed", 1, "--empty-corpus")
            for operation in ("add", "alloc", "free"):
                self.assertRegex(output, rf"\n{operation} +\d+ +[1-9]\d\d\d")

    def test_each_known_fault_has_direct_calls_a_trace_and_a_place_in_the_manual(self):
        manual = (ROOT / "docs/linux.md").read_text()
        for target in (target for target in OTHER_LINUX if (TRACES / target.name).is_dir()):
            with exclusive(CMAKE_FOLDER, wait=True):
                build_targets(CMAKE_FOLDER, [f"{target.name}_confirm"], TREE)
                output = self.run_command(built(CMAKE_FOLDER, f"{target.name}_confirm"))
            verdicts = dict(line.split() for line in output.splitlines())
            traces = {path.stem: path for path in (TRACES / target.name).iterdir()}
            self.assertEqual(set(verdicts), set(traces))
            replay = Programs([target], [], TREE, self.here).path(target, "replay")
            for name, trace in traces.items():
                is_present = verdicts[name] == "present"  # a later package may have mended it
                output = self.run_command(replay, "replay", trace, status=int(is_present),
                                          BOOTPROOF_NO_KNOWN="1")
                self.assertEqual(f"known fault: {name}\n" in output, is_present)
                self.assertIn(f"| {target.name} | `{name}` |", manual)

    def seeded_tree(self, source, function, old, new):
        tree = self.here / "tree"
        shutil.copytree(TREE, tree, ignore=shutil.ignore_patterns("tools"))
        text = (tree / source).read_text()
        mutant = next(mutant for mutant in mutants_of("", text)
                      if (mutant.function, mutant.old) == (function, old))
        (tree / source).write_text(replace(mutant, new=new).apply(text))
        return tree

    def test_a_buddy_that_merges_too_little_is_found(self):
        source = "arch/arm64/kvm/hyp/nvhe/page_alloc.c"
        tree = self.seeded_tree(source, "__hyp_attach_page", "<=", "<")
        output = self.fuzz("--linux", tree, "--target", "hyp", "--engine", "libfuzzer",
                           "--runs", 100000, "--seed", 1, "--empty-corpus", status=1)
        self.assertIn("FINDING completeness", output)
        self.assertEqual(len(saved_traces(output)), 1)

    def test_a_run_with_no_success_fails_under_both_engines(self):
        # Every add fails, as if there were no memory for its bitmap.
        tree = self.seeded_tree("lib/genalloc.c", "gen_pool_add_owner", "==", "|| 1 ||")
        for engine in ("libfuzzer", "afl"):
            output = self.fuzz("--linux", tree, "--target", "genalloc", "--engine", engine,
                               "--runs", 3000, "--seed", 1, "--empty-corpus", status=1)
            self.assertIn("FINDING no-success: no alloc succeeded", output)


if __name__ == "__main__":
    unittest.main()
