"""ci/mutate from end to end, on one small function of Linux."""

import json
import unittest

from support import ROOT, InScratch, linux_tree


class Mutate(InScratch):
    def mutate(self, *arguments, status):
        return self.run_command(ROOT / "ci/mutate", "--linux", linux_tree(), "--out", "out",
                                "--jobs", 1, *arguments, status=status)

    def test_a_fault_is_caught_three_ways_and_not_tried_twice(self):
        output = self.mutate("memblock_set_current_limit", status=0)
        self.assertIn("Of 1 mutants: 1 buggy", output)
        [result] = json.loads((self.here / "out/report.json").read_text())
        self.assertEqual(result["kind"], "dropped statement")
        self.assertTrue(result["fuzzing"] and result["replay"])
        self.assertIsInstance(result["kernel_tests"], bool)

        journal = (self.here / "out/journal").read_text()
        self.mutate("memblock_set_current_limit", status=0)
        self.assertEqual((self.here / "out/journal").read_text(), journal)

        # With debugfs off, this function is not compiled.
        self.assertIn("no mutant is left", self.mutate("memblock_init_debugfs", status=2))
        self.assertIn("has no function", self.mutate("memblock_absent", status=2))


if __name__ == "__main__":
    unittest.main()
