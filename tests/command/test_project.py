"""What bootproof fuzz makes of its command line, and the folder that it leaves."""

import re
import shlex
import unittest

from installed import TINY, Installed
from support import ROOT


class Project(Installed):
    def test_a_sound_heap_has_no_finding_under_either_engine(self):
        result = self.result(*TINY, engine=())
        self.assertEqual(result["findings"], [])
        self.assertRegex(self.said, r"afl +tiny_heap +1,\d+ runs in all")
        self.assertGreater(result["counts"]["tiny_heap"]["free"]["succeeded"], 10000)
        [reach] = result["coverage"]
        self.assertEqual((reach["file"], reach["never_reached"]), (f"{self.here}/tiny_heap.c", []))
        self.assertEqual([row.split(":")[0] for row in result["not_checked"]], [
            "--promise merges", "--promise double-free", "--promise any-arena", "--align N"])
        self.assertRegex(self.run_command("out/build/tiny_heap_replay", "exhaust", "--depth", 3),
                         r"up to 3 calls holds.*\n.*\n  [1-9]\d+ sequences")

    def test_the_readme_from_its_command_to_a_fix(self):
        readme = (ROOT / "README.md").read_text().replace("\\\n", "")
        command = shlex.split(re.search(r"(?m)^bootproof fuzz (tiny_heap.*)", readme)[1])
        found = self.findings(*command, "-DZERO_SIZE")
        self.assertEqual({cause: row["extreme"] for cause, row in found.items()},
                         {"zero": True, "huge-size": True})
        pattern = r"FINDING: tiny_alloc\(0x\w+\) gives 0x60000010, but \d+ bytes there do not"
        self.assertRegex(readme, pattern)
        self.assertRegex(self.said, pattern)
        program = found["huge-size"]["program"]
        self.assertIn("BUG: tiny_alloc(", self.run_as_it_says(program, status=1))

        self.run_command("out/build.sh", CC="clang", CXX="clang++", OUT="service",
                         CFLAGS="-fsanitize=address,fuzzer-no-link", CXXFLAGS="-fsanitize=address",
                         LIB_FUZZING_ENGINE="-fsanitize=fuzzer")
        said = self.run_command("service/tiny_heap", "-seed=1", "-runs=5000", status=None)
        self.assertRegex(said, "FINDING|AddressSanitizer")

        source, adapter = self.here / "tiny_heap.c", self.here / "out/adapter.c"
        source.write_text(source.read_text().replace("uint32_t size", "size_t size"))
        edited = adapter.read_text().replace("    .min_align", "    .min_size = 1,\n    .min_align")
        adapter.write_text(edited)
        self.run_as_it_says(program, status=0)
        self.assertEqual([row["cause"] for row in self.result()["findings"]], ["zero"])
        self.assertIn("Fixed: out/findings/huge-size.c now passes", self.said)
        self.assertIn("Keeping adapter.c", self.said)
        self.assertEqual(adapter.read_text(), edited)

    def test_names_stay_text(self):
        name = "-a \"b' $(touch x) ?? *\\ \033[1m\n\udcff*"
        (self.here / name).mkdir()
        (self.here / "tiny_heap.c").rename(self.here / name / f"{name}.c")
        (self.here / "tiny_heap.h").rename(self.here / name / "tiny_heap.h")
        found = self.findings(f"./{name}/{name}.c", *TINY[1:], "-DNARROW_SIZE", runs=300)
        self.assertEqual(list(found), ["huge-size"])
        self.assertNotIn("\033", self.said)
        self.assertIn(name, self.here.joinpath("out/build.sh").read_text(errors="surrogateescape")
                      .replace("'\"'\"'", "'"))
        self.assertEqual(list(self.here.rglob("x")), [])

    def test_a_slip_is_reported_against_its_flag(self):
        for change, cause in [
                (["--alloc", "tiny_alloc(sise)"], "--alloc: use of undeclared identifier 'sise'"),
                (["--free", "tiny_free(block"], "--free: expected ')'"),
                (["--free", "tiny_fre(block)"], "--free: "),
                (["--init", "tiny_init(arena)"], "--init: too few arguments"),
                (["--state", "int x y"], "--state: "),
                (["--failed", "result =="], "--failed: "),
                (["--free", "tiny_free(0)"], "--free must use block"),
                (["--alloc", " "], "--alloc is empty"),
                (["--state", "int gone(void)", "--check", "gone()"], "--check: no source defines"),
                (["--init", "(void)0"], "--alloc fails on its first, plain call"),
                (["--reserve", "size"], "are for range allocators"),
                (["--include", "absent.h"], "--include: there is no file"),
                (["--arena-size", "5000"], "not a power of two")]:
            self.assertIn(cause, self.fuzz(*TINY, *change, status=2))
        self.assertIn("say how to allocate", self.fuzz("tiny_heap.c", status=2))
        self.assertIn("name an allocator's files", self.fuzz(status=2))
        (self.here / "fuzz-tiny_heap/settings.json").write_text('{"version": 1,\n oops}')
        self.assertIn("settings.json:2: ", self.fuzz("--out", "fuzz-tiny_heap", status=2))

    def test_a_range_allocator_with_narrow_types_and_its_hand_written_adapter(self):
        calls = ["early.c", "--add", "early_give(base, size)", "--free", "early_give(block, size)",
                 "--alloc", "early_alloc(size, align, &block)", "--failed", "result != EARLY_OK"]
        for arguments in (calls, ["adapter.c", "early.c"]):
            self.run_command("rm", "-rf", "out")
            [row] = self.findings(*arguments).values()
            self.assertRegex(row["message"], "do not lie in its memory|overlaps")
            self.run_as_it_says(row["program"], status=1)
        source = self.here / "early.c"
        source.write_text(source.read_text().replace("base || ", "base || start > range.end || "))
        self.run_command("rm", "-rf", "out")
        self.assertEqual(self.findings(*calls), {})
        self.assertIn(".range_bits = 32,", (self.here / "out/adapter.c").read_text())

    def test_a_class_with_a_status_and_an_out_parameter(self):
        (self.here / "bump.hpp").write_text("""#include <cstddef>
            class Bump {
                char *at = nullptr; size_t left = 0;
            public:
                Bump() = default;
                Bump(void *start, size_t size) : at(static_cast<char *>(start)), left(size + 8) {}
                bool take(size_t size, void *&block) {
                    block = at;
                    if (size > left) return false;
                    size = (size + 7) / 8 * 8; at += size; left -= size;
                    return true;
                }
            };""")
        found = self.findings("--include", "bump.hpp", "--state", "Bump heap", "--init",
                              "heap = Bump(arena, arena_size)", "--alloc", "heap.take(size, block)",
                              "--failed", "!result")
        self.assertEqual(list(found), ["plain"])
        self.assertIn("do not lie in its memory", self.run_as_it_says(found["plain"]["program"], 1))


if __name__ == "__main__":
    unittest.main()
