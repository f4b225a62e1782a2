"""The ClusterFuzzLite build script, with its documented variables and outside its container."""

import unittest
import zipfile

from fuzzing.targets import OWN_TARGETS
from support import ROOT, InScratch


class BuildScript(InScratch):
    def test_it_builds_each_target_with_its_seeds(self):
        out = self.here / "out"
        flags = "-O0 -fsanitize=address,fuzzer-no-link -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION"
        self.run_command(ROOT / ".clusterfuzzlite/build.sh", folder=ROOT, CC="clang", CFLAGS=flags,
                         CXX="clang++", CXXFLAGS=flags, LIB_FUZZING_ENGINE="-fsanitize=fuzzer",
                         OUT=str(out))
        for target in OWN_TARGETS:
            program = out / target.name
            self.assertRegex(self.run_command(program, "-seed=1", "-runs=50"), r"DONE +cov: \d\d")
            self.assertNotIn("jansson", self.run_command("ldd", program))
            self.assertIn(f"max_len = {target.max_length}\n",
                          (out / f"{target.name}.options").read_text())
            if seeds := target.seed_files():
                with zipfile.ZipFile(out / f"{target.name}_seed_corpus.zip") as archive:
                    self.assertGreaterEqual(len(archive.namelist()), len(seeds))


if __name__ == "__main__":
    unittest.main()
