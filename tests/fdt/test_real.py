"""Real trees: QEMU's, and the board files in Linux's source.

One board in FDT_EVERY is taken: set it to 1 for all."""

import os
import re
import unittest
from collections import Counter
from pathlib import Path

import oracle
from support import HERE, ROOT, TreeTest, compile_tree, run

GIB = 2**30
LINUX = Path(os.environ["FDT_LINUX"])
TWO_NODES = ("-smp 2 -object memory-backend-ram,id=a,size=1G -numa node,memdev=a,cpus=0 "
             "-object memory-backend-ram,id=b,size=2G -numa node,memdev=b,cpus=1")


def ram_of(answer):
    return [x for x in answer["map"] if x.kind == oracle.FREE]


def logged(boot, pattern):
    log = (ROOT / "corpus/boots" / boot / "dmesg.txt").read_text()
    return [(int(first, 16), int(last, 16) + 1) for first, last in re.findall(pattern, log)]


def compile_board(path):
    prefixes = LINUX / "scripts/dtc/include-prefixes"
    source = run("cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp",
                 "-I", prefixes, path)
    return compile_tree(source.decode(), "-i", path.parent, "-i", prefixes)


class Machines(TreeTest):
    def machine(self, words, more=None):
        target, machine, *options = words.split()
        (self.here / "qemu.dtb").unlink(missing_ok=True)
        # Through the monitor: in QEMU 10, pseries has no tree yet when -machine dumpdtb asks.
        run(f"qemu-system-{target}", "-nodefaults", "-nic", "none", "-display", "none", "-S",
            "-monitor", "stdio", "-machine", machine, *options, cwd=self.here,
            input=b"dumpdtb qemu.dtb\nquit\n")
        if more is None:
            return self.checked((self.here / "qemu.dtb").read_bytes())
        source = run("dtc", "-q", "-O", "dts", self.here / "qemu.dtb").decode()
        return self.checked(compile_tree(source + more.read_text()))

    def test_ram_is_what_was_asked_for(self):
        for words, expected in [
                ("aarch64 virt,secure=on -m 5G", [(GIB, 6 * GIB, -1)]),
                ("aarch64 xlnx-versal-virt -m 3G", [(0, 2 * GIB, -1), (32 * GIB, 33 * GIB, -1)]),
                (f"aarch64 virt -m 3G {TWO_NODES}", [(GIB, 2 * GIB, 0), (2 * GIB, 4 * GIB, 1)]),
                (f"riscv64 virt -m 3G {TWO_NODES}", [(2 * GIB, 3 * GIB, 0), (3 * GIB, 5 * GIB, 1)]),
                ("riscv64 sifive_u -m 1G", [(2 * GIB, 3 * GIB, -1)]),
                ("riscv32 spike -m 1G -bios none", [(2 * GIB, 3 * GIB, -1)]),
                ("ppc64 powernv -m 2G", [(0, 2 * GIB, -1)])]:
            with self.subTest(words):
                ram = sorted((x.base, x.end, x.nid) for x in ram_of(self.machine(words)))
                self.assertEqual(ram, expected)

    def test_ram_is_what_linux_found(self):
        for boot, words in [("arm-6.1-highmem", "arm virt -m 1536M"),
                            ("arm-6.12", "arm virt -m 1G"),
                            ("arm64-6.1-512m", "aarch64 virt -m 512M"),
                            ("arm64-6.1-1g-truncated", "aarch64 virt -m 1G"),
                            ("ppc64el-6.1-64k", "ppc64 pseries -m 4G")]:
            with self.subTest(boot):
                self.assertEqual([x[:2] for x in oracle.free_ranges(ram_of(self.machine(words)))],
                                 logged(boot, r"node +\d+: \[mem (\w+)-(\w+)\]"))

    def test_places_are_those_that_linux_chose(self):
        """The figures are from Debian's 6.1.0-50-arm64, booted on this tree with memblock=debug."""
        answer = self.machine(f"aarch64 virt -m 3G {TWO_NODES}", HERE / "trees/added-to-virt.dtsi")
        self.assertEqual([x[:2] for x in answer["placed"]],
                         [(0xff000000, 0xff400000), (0x7fe00000, 0x7ff00000)])
        self.assertEqual([(x.base, x.end, x.kind, x.nid) for x in answer["saved"]
                          if x.tag == oracle.FIRMWARE],
                         [(0x50000000, 0x50200000, oracle.NOT_RAM, -1),
                          (0x7fe00000, 0x7ff00000, oracle.NOT_RAM, -1),
                          (0x7ff00000, 0x80000000, oracle.USED, 0),
                          (0x80000000, 0x80100000, oracle.USED, 1),
                          (0xff000000, 0xff400000, oracle.USED, 1)])

    def test_reservations_are_those_that_linux_made(self):
        """On Malta, the kernel brings its own tree."""
        answer = self.checked(compile_board(LINUX / "arch/mips/boot/dts/mti/malta.dts"))
        self.assertEqual([x[:2] for x in answer["map"][1:]],
                         logged("mipsel-6.1-192m", r"\[(\w+)-(\w+)\] early_init_fdt_scan_reserved"))


class Boards(TreeTest):
    def test_boards(self):
        counts = Counter()
        for path in sorted(LINUX.glob("arch/**/*.dts"))[::int(os.environ.get("FDT_EVERY", 10))]:
            # Debian 12's dtc cannot parse a path that starts at a label.
            try:
                blob = compile_board(path)
            except RuntimeError as error:
                self.assertIn("syntax error", str(error))
                counts["too new for dtc"] += 1
                continue
            with self.subTest(path.name):
                answer = self.checked(blob)
                self.assertEqual(answer["map_status"], oracle.OK)
                self.assertIn(answer["placed_status"], [oracle.OK, oracle.NOMEM])
                counts["read"] += 1
                counts["with a slip"] += any(x[2] != "has no place" for x in answer["slips"])
                counts["not written"] += answer["write_status"] != oracle.OK
                counts["with no RAM"] += not ram_of(answer)
                counts["placed"] += bool(answer["placed"])
                if answer["placed_status"] == oracle.NOMEM:
                    counts["too little RAM to place" if ram_of(answer) else "no RAM to place"] += 1
        print(dict(counts))
        self.assertGreater(counts["read"], 100)
        self.assertGreater(counts["placed"], 10)


if __name__ == "__main__":
    unittest.main()
