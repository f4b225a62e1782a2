"""The installed pairs of files for vendoring. CMakeLists.txt runs the library's tests on them."""

import re
import unittest

from outside import ROOT, Outside
from test_manual import programs

STRICT = ["-std=c11", "-ffreestanding", "-fno-stack-protector", "-fno-pic", "-Wall", "-Wextra",
          "-Wpedantic", "-Wconversion", "-Wshadow", "-Wmissing-prototypes",
          "-Wdeclaration-after-statement", "-Werror"]
WINDOWS = ["x86_64-pc-windows-msvc", "aarch64-pc-windows-msvc", "i686-w64-windows-gnu"]
PAIRS = ["bootmem", "memblock"]


class Vendored(Outside):
    def setUp(self):
        super().setUp()
        self.vendor = self.install() / "share/bootproof/vendor/bootproof"

    def symbols(self, compiler, source, kind):
        self.call(compiler, *STRICT, "-c", source, "-o", "unit.o")
        return set(re.findall(rf" {kind} (\w+)", self.call("nm", "unit.o")))

    def test_each_pair_stands_alone(self):
        for name in PAIRS:
            (self.here / name).mkdir()
            for file in [f"{name}.c", f"{name}.h"]:
                (self.vendor / file).rename(self.here / name / file)
            for compiler in ["gcc", "clang"]:
                self.assertLessEqual(self.symbols(compiler, f"{name}/{name}.c", "U"),
                                     {"memset", "memcpy", "memmove"})
            self.call("c++", "-fsyntax-only", "-Wall", "-Werror", "-xc++", f"{name}/{name}.h")
        self.assertEqual({path.name for path in self.vendor.iterdir()},
                         {"fdt.c", "fdt.h", "firmware.h", "loader.h", "map.h", "names.h"})

    def test_each_program_of_the_manual_builds_as_c_and_as_cxx(self):
        names = [*PAIRS, "fdt"]
        self.call("gcc", *STRICT, "-c", *(self.vendor / f"{name}.c" for name in names))
        found = [program for page in ["README.md", *ROOT.glob("docs/*.md")]
                 for program in programs(page)]
        self.assertGreaterEqual(len(found), 4)
        for source, expected in found:
            (self.here / "example.c").write_text(source)
            for compiler in ["gcc -std=c11", "g++ -std=c++20 -xc++", "clang++ -std=c++20 -xc++"]:
                self.call(*compiler.split(), "-Wall", "-Werror", "-no-pie",
                          f"-I{self.vendor.parent}", "example.c", "-xnone",
                          *(f"{name}.o" for name in names), "-lfdt", "-o", "example")
                if expected is not None:
                    self.assertEqual(self.call("./example"), expected)

    def test_no_warning_for_windows(self):
        for target in WINDOWS:
            self.call("clang", f"--target={target}", *set(STRICT) - {"-fno-pic"}, "-fsyntax-only",
                      *(self.vendor / f"{name}.c" for name in PAIRS))

    def test_a_project_names_its_own_types(self):
        for compiler in ["gcc", "clang"]:
            command = [compiler, *STRICT, "-nostdinc", "-Iconsumer", "-fsyntax-only",
                       *(self.vendor / f"{name}.c" for name in PAIRS)]
            self.call(*command, status=1)
            self.call(*command, "-DBP_TYPES_HEADER=<own_types.h>")

    def test_a_hand_off_crosses_abis(self):
        for name, flags in [("plain", []), ("short", ["-fshort-enums"])]:
            self.call("gcc", *flags, f"-I{self.vendor.parent}", "consumer/stages.c",
                      self.vendor / "memblock.c", "-o", name)
        for stages in ["./short | ./plain 2", "./plain | ./short 2"]:
            self.assertEqual(self.call("sh", "-c", stages), "30464\n")
        self.call("sh", "-c", "./plain | tail -c +17 | ./plain 2", status=1)

    def test_a_dropped_status_warns_only_when_asked(self):
        asked = "-DBP_MUST_CHECK=__attribute__((warn_unused_result))"
        for name in PAIRS:
            (self.here / "drop.c").write_text(
                f'#include "{self.vendor}/{name}.h"\nvoid f(void) {{ bp_{name}_check(0); }}\n')
            for compiler in ["gcc", "clang"]:
                self.call(compiler, *STRICT, "-c", "-Wno-missing-prototypes", "drop.c")
                self.call(compiler, *STRICT, "-c", "-Wno-missing-prototypes", "drop.c", asked,
                          status=1)
                self.call(compiler, *STRICT, "-c", self.vendor / f"{name}.c", asked)

    def test_both_in_one_file_define_every_public_call(self):
        headers = "".join(path.read_text() for path in ROOT.glob("alloc/include/bootproof/*.h"))
        public = set(re.findall(r"^BP_MUST_CHECK \w+ \w+\s(bp_\w+)\(", headers, re.M))
        self.assertIn("bp_read_uefi", public)
        for order in [PAIRS, PAIRS[::-1]]:
            (self.here / "both.c").write_text(
                "".join(f'#include "{self.vendor}/{name}.c"\n' for name in order))
            self.assertLessEqual(public, self.symbols("gcc", "both.c", "T"))


if __name__ == "__main__":
    unittest.main()
