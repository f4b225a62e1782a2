"""examples/rust-allocator, built by the rustc on PATH against an installed harness."""

import re
import shutil
import unittest

from fuzzing.engines import Afl
from support import BUILD, ROOT, InScratch, saved_traces, steps_of

FAULT = "start - base > GRANULE"
ADAPTER_EDGES = 10
PIECES = ["--include", "exports.h", "--add", "heap_give((uintptr_t)arena, arena_size)",
          "--alloc", "heap_allocate(size, align)", "--min-size", 1, "--promise", "merges",
          "--free", "heap_deallocate((uintptr_t)block, size, align)"]


class RustAllocator(InScratch):
    def build(self, *targets):
        self.run_command("cmake", "--build", "build", "--target", *targets)

    def edit(self, old, new):
        source = self.here / "heap.rs"
        self.assertIn(old, source.read_text())
        source.write_text(source.read_text().replace(old, new))

    def test_the_planted_fault_is_found_and_the_rust_code_guides_both_engines(self):
        shutil.copytree(ROOT / "examples/rust-allocator", self.here, dirs_exist_ok=True)
        self.run_command("cmake", "--install", BUILD, "--prefix", self.here / "prefix")
        self.run_command("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={self.here}/prefix")
        self.build("heap_libfuzzer", "heap_replay")
        output = self.run_command("build/heap_libfuzzer", "-seed=1", "-runs=1000000", status=None)
        [trace] = saved_traces(output)
        self.assertLessEqual(len(steps_of(self.here / trace)), 6)
        self.run_command("build/heap_replay", "exhaust", "--unit", 16, status=1)

        self.assertIn("succeeded before", self.run_command(
            self.here / "prefix/bin/bootproof", "fuzz", "build/libheap_libfuzzer.a", *PIECES,
            "--engine", "libfuzzer", "--runs", 300, "--seed", 1, status=1))

        self.edit(FAULT, "start > base")
        self.build("heap_libfuzzer", "heap_afl", "heap_replay")
        self.run_command("build/heap_replay", "replay", trace)
        output = self.run_command("build/heap_libfuzzer", "-seed=1", "-runs=5000",
                                  "-print_coverage=1")
        self.assertRegex(output, r"\nCOVERED_FUNC: .*heap\.rs")
        (self.here / "seeds").mkdir()
        (self.here / "seeds/first").write_bytes(bytes(range(200)))
        self.run_command("afl-fuzz", "-i", "seeds", "-o", "out", "-s", 1, "-E", 3000, "-t", 10000,
                         "--", "build/heap_afl", **Afl.ENVIRONMENT)
        stats = (self.here / "out/default/fuzzer_stats").read_text()
        self.assertGreater(int(re.search(r"edges_found +: (\d+)", stats)[1]), 2 * ADAPTER_EDGES)
        [counts] = self.here.glob("heap-*.counts")
        self.assertRegex(counts.read_text(), r"\nalloc +\d+ +[1-9]")

        self.edit("start.checked_add(size)? <= end", "start + 4 * size <= end")
        self.build("heap_replay")
        (self.here / "huge").write_text("bootproof-trace 1\nallocator memblock\n"
                                        "add 0x60000000 0x1000\nalloc 0x7000000000000000 16\n")
        output = self.run_command("build/heap_replay", "replay", "huge", status=1)
        self.assertTrue(re.search(r"panicked at .*heap\.rs:\d+\nFINDING crash", output), output)


if __name__ == "__main__":
    unittest.main()
