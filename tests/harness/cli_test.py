"""The commands as people run them. Usage: cli_test.py BOOTPROOF TOY CLASS..."""
import bz2
import gzip
import lzma
import os
import random
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BOOTPROOF, TOY = sys.argv[1:3]
MEMBLOCK = "bootproof-trace 1\nallocator memblock\n"
GOOD = MEMBLOCK + "add 0x0 0x100000 nid=0\nalloc 0x1000 0x1000 => 0xff000\n"


def steps_of(trace):
    return [line for line in trace.splitlines()[2:] if not line.startswith("#")]


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, content, name="case"):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def expect(self, status, *command, stdin=b"", **environment):
        done = subprocess.run(command, input=stdin, capture_output=True, cwd=self.folder,
                              env={**os.environ, **environment})
        out, errors = done.stdout.decode("latin-1"), done.stderr.decode("latin-1")
        self.assertEqual(done.returncode, status, out + errors)
        return out, errors


class Replay(Case):
    def test_the_examples_in_the_docs_pass_alone_and_in_lockstep(self):
        page = (ROOT / "docs/traces.md").read_text()
        examples = [e for e in re.findall(r"```\n(bootproof-trace.*?)```", page, re.S)
                    if "=>" in e]
        self.assertEqual(len(examples), 3)
        for example in examples:
            self.expect(0, BOOTPROOF, "replay", self.write(example))
        for example in examples[:2]:  # the last is a loader's, which bootmem has no calls for
            both = re.sub(r"allocator \w+", "allocator both", example)
            self.expect(0, BOOTPROOF, "replay", "-", stdin=both.encode())

    def test_a_file_reads_the_same_however_it_was_saved(self):
        wrong = "# café\n\n" + GOOD + "expect reserved-size 1"
        forms = [wrong.encode(encoding) for encoding in
                 ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")]
        forms += [wrong.upper(), wrong.replace("\n", "\r\n"), wrong.replace("\n", "\r"),
                  wrong.replace(" ", "\t "), wrong.replace(" ", "\u00a0"),
                  wrong.replace(" => ", "=>")]
        for form in forms:
            _, errors = self.expect(1, BOOTPROOF, "replay", self.write(form))
            self.assertIn("case:7\n  step 3: expect reserved-size 0x1\n", errors)

    def test_a_pasted_trace_reads_like_a_clean_one(self):
        wrong = GOOD + "expect reserved-size 1\n"

        def before_each(mark, text=wrong):
            return "".join(mark + line for line in text.splitlines(keepends=True))

        fenced = f"This fails:\n\n```text\n{wrong}```\nAny idea?\n"
        for form, line in [
            (before_each("> "), 5), (before_each(">>"), 5), (before_each("| "), 5),
            (f"On Monday you wrote:\n{before_each('> > ')}> Why?\n\nThanks\n", 6),
            (before_each("> ").replace("> alloc 0", "Is this right?\n>\n> alloc 0"), 7),
            (fenced, 8), (fenced.replace("```", "~~~"), 8), (before_each("> ", fenced), 8),
            (before_each("   ", fenced), 8), ("```sh\nmake\n```\n" + fenced, 11),
            (before_each("\x1b[1;32m").replace("\n", "\x1b(B\x1b[m\n"), 5),
            (wrong.replace("trace", "\x1b[01;31m\x1b[Ktrace\x1b[m\x1b[K"), 5),
        ]:
            with self.subTest(form=form):
                _, errors = self.expect(1, BOOTPROOF, "replay", self.write(form))
                self.assertIn(f"case:{line}\n  step 3: expect reserved-size 0x1\n", errors)
        for form, cause in [(before_each("> ") + "free 0 1\n", "case:6: this is a step"),
                            (fenced + fenced, "case:14: a second trace")]:
            self.assertIn(cause, self.expect(2, BOOTPROOF, "replay", self.write(form))[1])

    def test_a_compressed_trace_is_no_fuzzer_input(self):
        for name, module in [("gzip", gzip), ("xz", lzma), ("bzip2", bz2)]:
            self.write(module.compress(GOOD.replace("0xff000", "0").encode()))
            for command in [("replay", "case"), ("replay", "."), ("shrink", "case")]:
                self.assertIn(f"case: this is packed with {name}",
                              self.expect(2, BOOTPROOF, *command)[1])

    def test_a_want_of_memory_is_not_the_allocators_fault(self):
        if b"__asan_init" in Path(BOOTPROOF).read_bytes():
            self.skipTest("AddressSanitizer cannot start under a limit on address space")
        self.write("bootproof-trace 1\nallocator bootmem\nnode 0 0 0x80000000000\n")
        for command in ("replay", "shrink"):
            _, errors = self.expect(2, "sh", "-c", 'ulimit -v 200000; exec "$@"', "-", BOOTPROOF,
                                    command, "case")
            self.assertIn("case:3: out of memory", errors)
            self.assertNotIn("FINDING", errors)

    def test_a_malformed_trace_gets_file_line_and_cause(self):
        for text, line, cause in [
            ("", 1, "starts with"),
            ("allocator memblock\nadd 0 1\n", 1, "starts with"),
            ("bootproof-trace 2\n", 1, "version is '2'"),
            ("bootproof-trace 1\nadd 0 1\n", 2, "expected 'allocator"),
            ("bootproof-trace 1\nallocator slab\n", 2, "one of: memblock bootmem both"),
            ("bootproof-trace 1\nallocator both page=3\n", 2, "power of two"),
            ("bootproof-trace 1\nallocator both capacity=0\n", 2, "1 or more"),
            ("bootproof-trace 1\nallocator both capacity=9999999\n", 2, "limit of 1048576"),
            (MEMBLOCK + "\nfrob 1\n", 4, "unknown operation 'frob'"),
            (MEMBLOCK + "add 0\n", 3, "SIZE is missing"),
            (MEMBLOCK + "add 0 1 2\n", 3, "unexpected '2'"),
            (MEMBLOCK + "add 0 -1\n", 3, "'-1', not a decimal"),
            (MEMBLOCK + "add 0 0x\n", 3, "'0x', not a decimal"),
            (MEMBLOCK + "add 0 18446744073709551616\n", 3, "64 bits"),
            (MEMBLOCK + "add 0 1 nid=2147483648\n", 3, "not a node id"),
            (MEMBLOCK + "add 0 1 nid=1 nid=1\n", 3, "given twice"),
            (MEMBLOCK + "add 0 1 => 5\n", 3, "one of: ok"),
            (MEMBLOCK + "add 0 1 => ok ok\n", 3, "unexpected 'ok'"),
            (MEMBLOCK + "add 0 1 repeat=99999999\n", 3, "limit of 10000000 calls"),
            (MEMBLOCK + "node 0 0 1\n", 3, "memblock has no operation 'node'"),
            (MEMBLOCK + "reserve 0 1 exclusive\n", 3, "takes no 'exclusive'"),
            (MEMBLOCK + "bottom-up yes\n", 3, "one of: off on"),
            (MEMBLOCK + "add 0 \0 1\n", 3, "NUL"),
            (MEMBLOCK + "\x1b[2J\n", 3, "'\\x1b[2J'"),
            (MEMBLOCK + "add 0 0xffffffffffffffff\nrelease\n", 4, "limit of 2^27 blocks"),
            (MEMBLOCK + "map-entry 0 1 ram\n", 3, "one of: not-ram free used used-if-ram"),
            (MEMBLOCK + "claim 0 1\n", 3, "TAG is missing"),
            (MEMBLOCK + "free-tagged 0x100000000\n", 3, "TAG is above its limit"),
            (MEMBLOCK + "map-entry 0 1 free repeat=1025\n", 3, "limit of 1024 ranges"),
            (MEMBLOCK[:-1] + " capacity=513\nadd 0 1 repeat=513 stride=2\nsave\n", 4, "of 512"),
            ("bootproof-trace 1\nallocator bootmem\nnode 0 0 0x7fffffffffffffff\n", 3, "2^31"),
        ]:
            for command in ("replay", "shrink"):
                with self.subTest(text=text, command=command):
                    _, errors = self.expect(2, BOOTPROOF, command, self.write(text))
                    self.assertRegex(errors, f"case:{line}: .*{re.escape(cause)}")

    def test_a_folder_is_run_to_its_end(self):
        self.write(GOOD.replace("0xff000", "0"), "a.trace")
        self.write(GOOD, "deep/b")
        self.write(b"\x01\x02\x03\xf0\x80\x81", "c")
        self.write("Traces start with bootproof-trace 1.\n", "README")
        (self.folder / "loop").symlink_to(self.folder)
        out, _ = self.expect(1, BOOTPROOF, "replay", ".")
        self.assertRegex(out, "2 traces, 1 fuzzer input, .*: 1 finding; 1 other file passed over")
        self.write("add 0 1\n", "d.trace")
        self.expect(2, BOOTPROOF, "replay", ".")

    def test_bad_use_is_status_2(self):
        for arguments in [(), ("frob",), ("replay",), ("replay", "."), ("replay", "absent"),
                          ("replay", "--frob", "x"), ("shrink", "."), ("shrink", "a", "b")]:
            self.assertTrue(self.expect(2, BOOTPROOF, *arguments)[1])
        _, errors = self.expect(2, BOOTPROOF, "replay", self.write(b"\x89BPI\x05abc"))
        self.assertIn("version", errors)

    def test_a_damaged_trace_is_no_fuzzer_input(self):
        _, errors = self.expect(2, BOOTPROOF, "replay", self.write(b"\x01\x02\x80", "a.trace"))
        self.assertIn("a.trace:1: a trace starts with", errors)

    def test_help(self):
        for program in (BOOTPROOF, TOY):
            for arguments in [(), ("replay",), ("shrink",), ("encode",), ("exhaust",)]:
                self.assertIn("Usage: ", self.expect(0, program, *arguments, "--help")[0])

    def test_lockstep_takes_many_nodes(self):
        trace = ("bootproof-trace 1\nallocator both capacity=4\n"
                 "add 0x1000 0x1000 repeat=200 stride=0x2000 => ok\nrelease => 200\n")
        self.expect(0, BOOTPROOF, "replay", self.write(trace))

    def test_an_encoded_trace_makes_the_same_calls(self):
        trace = ROOT / "corpus/traces/boots/mips-2011.trace"
        seed = self.write(self.expect(0, BOOTPROOF, "encode", trace)[0].encode("latin-1"))
        calls = self.expect(0, BOOTPROOF, "replay", "--print", trace)[0]
        decoded = self.expect(0, BOOTPROOF, "replay", "--print", seed)[0]
        self.assertIn("=> 0x1088700", calls)
        self.assertIn(re.sub("expect.*\n", "", calls), decoded)

    def test_the_loaders_traces_encode_too(self):
        for name in ("e820-overlap", "map", "hand-off", "release-tagged"):
            trace = ROOT / f"corpus/traces/loader/{name}.trace"
            seed = self.write(self.expect(0, BOOTPROOF, "encode", trace)[0].encode("latin-1"))
            calls, decoded = (self.expect(0, BOOTPROOF, "replay", "--print", path)[0]
                              for path in (trace, seed))
            # Repeats are spelled out, and an input ends soon after its release.
            calls = re.sub(r"(?s)\nretire.*", "", re.sub(r".*(expect|repeat).*\n", "", calls))
            for line in calls.split("\nrelease")[0].splitlines():
                self.assertIn(line + "\n", decoded)


class Large(Case):
    """These would take minutes under the sanitizers."""

    def test_the_most_nodes_run_and_one_more_is_refused(self):
        nodes = "".join(f"node {i} {i << 16} 0x4000 => ok\n" for i in range(4096))
        trace = f"bootproof-trace 1\nallocator bootmem capacity=8192\n{nodes}"
        self.write(trace + "node 4096 0x7000000000 0x4000")
        _, errors = self.expect(2, BOOTPROOF, "replay", "case")
        self.assertIn("case:4099: the nodes are past the limit of 4096", errors)

    def test_a_long_e820_table_still_opens(self):
        self.expect(0, BOOTPROOF, "replay", self.write(
            MEMBLOCK + "e820-entry 0 0x1000 1 repeat=10000 stride=0x1000\nfill-e820 => ok\n"
            "expect memory-size 40960000\n"))

    def test_a_long_boot(self):
        lines = ["add 0x0 0x1000000000", "allow-resize"]
        lines += [f"reserve {0x2000 * i:#x} 0x1000" for i in range(2000)] + ["free 0 0x1000000"]
        lines += ["alloc 0x40 0x40"] * 100000 + ["expect memory-count 1"]
        out, _ = self.expect(0, BOOTPROOF, "replay", self.write(MEMBLOCK + "\n".join(lines)))
        self.assertIn("102004 calls", out)

    def test_the_most_nodes_are_freed_and_released(self):
        nodes = "".join(f"node {i} {i << 16} 0x8000\nfree {i << 16} 0x8000\n" for i in range(4096))
        self.expect(0, BOOTPROOF, "replay", self.write(
            f"bootproof-trace 1\nallocator bootmem capacity=4096\n{nodes}release => 32768\n"))


class Shrink(Case):
    def test_a_passing_trace_is_status_0(self):
        self.assertEqual(self.expect(0, BOOTPROOF, "shrink", self.write(GOOD))[0], "")

    def test_a_wrong_result_shrinks(self):
        noise = "".join(f"reserve {0x3000 * i:#x} 0x100 => ok\n" for i in range(60))
        path = self.write(GOOD + noise + "alloc 0x123 0x40 goal=0x5000 => 0x42\n" + noise)
        trace, errors = self.expect(1, BOOTPROOF, "shrink", path)
        self.assertIn("FINDING expectation: expected 0x42, but got 0x", errors)
        self.assertEqual([step.split()[0] for step in steps_of(trace)], ["add", "alloc"])
        self.expect(1, BOOTPROOF, "replay", "-", stdin=trace.encode())


class OtherSubject(Case):
    def setUp(self):
        super().setUp()
        self.input = self.write(b"\x01" + random.Random(1).randbytes(400))

    def test_a_sound_subject_passes(self):
        self.expect(0, TOY, "replay", self.input, TOY_FAULT="")

    def test_each_way_of_dying_is_a_finding_that_shrinks(self):
        for fault, invariant in [("abort", "crash"), ("exit", "crash"), ("panic", "crash"),
                                 ("spin", "hang"), ("sleep", "hang")]:
            with self.subTest(fault=fault):
                faulty = {"TOY_FAULT": fault}
                if invariant == "hang":
                    faulty["BOOTPROOF_HANG_MS"] = "100"
                out, errors = self.expect(1, TOY, "replay", self.input, self.input, **faulty)
                self.assertIn("2 findings", out)
                self.assertNotIn("\x1b", errors)
                trace, errors = self.expect(1, TOY, "shrink", self.input, **faulty)
                self.assertIn(f"FINDING {invariant}: ", errors)
                self.assertEqual(len(steps_of(trace)), 5, trace)  # add, and two blocks
                shrunk = self.write(trace, "shrunk")
                self.expect(1, TOY, "replay", shrunk, **faulty)
                self.expect(0, TOY, "replay", shrunk, TOY_FAULT="")
                self.expect(0, BOOTPROOF, "replay", shrunk)

    def test_exhaust_states_its_bound_or_gives_a_shortest_trace(self):
        out, errors = self.expect(0, TOY, "exhaust", "--depth=3", "--units", "2", TOY_FAULT="")
        self.assertIn("every sequence of up to 3 calls holds, in units of 0x100 bytes\n"
                      "  in  [0x0, 0x200)\n  and [0xfd00, 0xff00)\n", out)
        self.assertRegex(errors, r"\nfree +[1-9]")
        for fault, invariant, units, length in [("misalign", "alignment", "2", 2),
                                                ("abort", "crash", "1", 5)]:
            trace, errors = self.expect(1, TOY, "exhaust", "--units", units, "--depth=5",
                                        TOY_FAULT=fault)
            self.assertIn(f"FINDING {invariant}: ", errors)
            self.assertEqual(len(steps_of(trace)), length)
            self.expect(1, TOY, "replay", self.write(trace), TOY_FAULT=fault)
        for options, cause in [(["--depth"], "from 1 to 64"), (["--units=17"], "from 1 to 16"),
                               (["--unit", "3"], "power of two"), (["x"], "unknown option"),
                               (["--unit", "1"], "granularity"), (["--unit=0x8000"], "not fit")]:
            self.assertIn(cause, self.expect(2, TOY, "exhaust", *options)[1])

    def test_a_known_fault_is_passed_over_unless_asked_for(self):
        out, errors = self.expect(0, TOY, "replay", self.input, TOY_FAULT="misalign known")
        self.assertRegex(errors, r"\nalloc( +\d+){4} +1\n")
        self.assertIn("1 run ended at a known fault", out)
        _, errors = self.expect(1, TOY, "shrink", self.input, TOY_FAULT="misalign known",
                                BOOTPROOF_NO_KNOWN="1")
        self.assertIn("known fault: ignores alignment", errors)

    def test_a_trace_for_another_allocator_is_refused(self):
        _, errors = self.expect(2, TOY, "replay", ROOT / "corpus/traces/boots/mips-2011.trace")
        self.assertIn("toy takes traces for allocator memblock", errors)


class Fuzzing(Case):
    """Here the second program is the toy's libFuzzer target."""

    def fuzz(self, status, fault, **environment):
        _, errors = self.expect(status, TOY, "-seed=1", "-runs=3000", "-len_control=0",
                                TOY_FAULT=fault, BOOTPROOF_FINDINGS="found", **environment)
        return errors, sorted((self.folder / "found").glob("*"))

    def test_a_sound_subject_leaves_nothing(self):
        errors, paths = self.fuzz(0, "")
        self.assertEqual(paths, [])
        self.assertRegex(errors, r"\ncalls +made +succeeded +refused +declined +known\nadd +[1-9]")

    def test_each_kind_of_finding_is_saved_shrunk(self):
        for fault, invariant, status in [("misalign", "alignment", 77), ("assert", "crash", 77),
                                         ("overrun", "crash", 1), ("spin", "hang", 70)]:
            with self.subTest(fault=fault):
                errors, (path,) = self.fuzz(status, fault, BOOTPROOF_HANG_MS="500")
                self.assertIn(f"FINDING {invariant}: ", errors)
                self.assertIn(f"trace: found/{path.name}\n", errors)
                self.assertLessEqual(len(steps_of(path.read_text())), 5)
                self.expect(0, BOOTPROOF, "replay", path)
                path.unlink()

    def test_keeping_going_lists_each_kind_once(self):
        _, paths = self.fuzz(1, "misalign panic known", BOOTPROOF_KEEP_GOING="1",
                             BOOTPROOF_NO_KNOWN="1")
        names = [path.name for path in paths]
        self.assertIn("toy-crash-free.trace", names)
        self.assertIn("toy-ignores-alignment.trace", names)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[3:])
