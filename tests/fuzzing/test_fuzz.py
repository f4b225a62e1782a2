"""ci/fuzz on our own targets. test_linux.py has the runs that end in a finding."""

import re
import shutil
import unittest

from fuzzing.merge import merge
from fuzzing.targets import OWN_TARGETS, Programs
from support import ENGINES, InScratch


class Fuzz(InScratch):
    def test_each_engine_runs_each_target(self):
        output = self.fuzz("--runs", 500, "--seed", 1)
        for engine in ENGINES:
            for target in OWN_TARGETS:
                runs, edges = re.search(rf"{engine} +{target.name} +([\d,]+) runs in all, ([\d,]+)",
                                        output).groups()
                self.assertGreaterEqual(int(runs.replace(",", "")), 500, output)
                self.assertGreater(int(edges.replace(",", "")), 50, output)
        self.assertRegex(output.splitlines()[-1], "^No finding in")

    def test_jobs_are_the_engines_own_modes(self):
        self.fuzz("--target", "lockstep", "--jobs", 2, "--seconds", 1, "--empty-corpus")
        work = self.here / "out/work"
        self.assertIn("-fork=2", (work / "libfuzzer-lockstep/0/log.txt").read_text())
        self.assertEqual({path.name for path in (work / "afl-lockstep/0/out").iterdir()},
                         {"main", "secondary1"})

    def test_discoveries_seed_later_runs_unless_those_must_repeat(self):
        def seeds(*options):
            self.fuzz("--target", "bootmem", "--engine", "libfuzzer", "--runs", 300, *options)
            return {path.name for path in self.here.glob("out/work/*/seeds/*")}

        earlier = self.here / "out/corpus/bootmem"
        self.assertEqual(len(seeds("--empty-corpus", "--seed", 1)), 1)
        discovered = {path.name for path in earlier.iterdir()}
        self.assertGreater(len(discovered), 5)
        self.assertFalse(discovered <= seeds("--seed", 1))
        self.assertTrue(discovered <= seeds())

    def test_merge_keeps_the_coverage_with_fewer_inputs(self):
        target = next(target for target in OWN_TARGETS if target.name == "bootmem")
        self.fuzz("--target", "bootmem", "--engine", "libfuzzer", "--runs", 1000, "--seed", 1,
                  "--empty-corpus")
        programs = Programs([target], ["libfuzzer"], None, self.here / "programs")
        found, stored = self.here / "out/corpus/bootmem", self.here / "stored"
        shutil.copytree(found, stored)
        for path in found.iterdir():
            shutil.copy(path, stored / path.name[::-1])
        (stored / "named").write_bytes(b"\0")

        def edges(folder):
            output = self.run_command(programs.path(target, "libfuzzer"), "-runs=0", folder)
            return re.findall(r"cov: (\d+)", output)[-1]

        self.assertTrue(merge(target, programs, [found], stored))
        self.assertTrue((stored / "named").exists())
        self.assertLessEqual(len(list(stored.iterdir())), len(list(found.iterdir())) + 1)
        self.assertEqual(edges(stored), edges(found))

    def test_bad_arguments(self):
        for arguments, cause in [(["--seconds", "0"], "not a number"),
                                 (["--seconds", "1", "--runs", "1"], "not allowed"),
                                 (["--target", "slab"], "invalid choice"),
                                 (["--no-known"], "need --linux"),
                                 (["--linux", "absent"], "not a folder"),
                                 (["--linux", "/dev"], "has no mm/memblock.c")]:
            self.assertIn(cause, self.fuzz(*arguments, status=2))

    def test_a_folder_with_other_files_is_left_alone(self):
        (self.here / "out/work").mkdir(parents=True)
        (self.here / "out/work/notes").write_text("mine")
        self.assertIn("holds other files", self.fuzz("--runs", 1, status=2))
        self.assertEqual((self.here / "out/work/notes").read_text(), "mine")


if __name__ == "__main__":
    unittest.main()
