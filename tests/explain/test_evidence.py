"""Installed RAM, the other files that tell of a machine, and the advice."""

import json
import os
import re
import subprocess
import unittest

from explaining import BOOTS, Case, boot, notes, owners, without_debug_lines
from machines import KIB, e820, pc

PC = BOOTS / "x86_64-6.12-efi-8g"
BOARD = BOOTS / "arm64-6.12-efi"
USABLE = 8355452
ACPI = e820(0xbe000000, 0xbe800000, "ACPI NVS")
VRAM = "amdgpu 0000:06:00.0: amdgpu: VRAM: 2048M 0x000000F400000000 - 0x000000F47FFFFFFF"
HEADING = "       total    used    free  shared  buff/cache   available\n"
DMIDECODE = """# dmidecode 3.4
BIOS Information
\tROM Size: 16 MB
Physical Memory Array
\tMaximum Capacity: 64 GB
""" + "".join(f"""
Handle 0x0011, DMI type 17, 92 bytes
Memory Device
\tSize: {size}
\tType: {kind}
\tVolatile Size: {size}
""" for size, kind in [("4 GB", "DDR4"), ("No Module Installed", "Unknown"), ("4096 MB", "DDR4"),
                       ("1 GiB", "DDR4"), ("4096 kB", "Flash")])


def firmware(report):
    return {row["name"]: row["bytes"] // KIB for row in report["firmware"]}


class Firmware(Case):
    def test_what_the_map_shows(self):
        report = self.report(pc("6.12.9", 0, [
            ACPI, e820(0xbe800000, 0xc8000000, "reserved"),
            e820(0xe0000000, 0xe1000000, "reserved"), e820(0xff000000, 1 << 32, "reserved"),
            "Reserving Intel graphics memory at [mem 0xc0000000-0xc7ffffff]"]))
        self.assertEqual(firmware(report), {"GPU memory": 131072, "other reserved ranges": 24576,
                                            "ACPI areas": 8192})
        self.assertEqual((report["installed_kib"], report["firmware_kib"], report["ram_kib"]),
                         (None, 163840, USABLE))

    def test_device_space_next_to_ram_is_not_ram(self):
        reserved = e820(0xbe000000, 0xd0000000, "reserved")
        for lines, kib in [([], 32768), (["PCI: ECAM [mem 0xc8000000-0xcfffffff]"], 163840)]:
            self.assertEqual(self.report(pc("6.12.9", 0, [reserved], lines))["firmware_kib"], kib)

    def test_vram_is_ram_only_where_ram_is_missing(self):
        above = e820(0x241000000, 0x2c1000000, "reserved")
        for early, late, options, kib in [
            ([], [], [], 0), ([above], [], [], 2097152), ([], [], ["--installed=10G"], 2097152),
            ([], [], ["--installed=8G"], 0), ([], ["[drm] RAM width 128bits LPDDR5"], [], 2097152),
            ([above], ["[drm] RAM width 128bits GDDR6"], ["--installed=10G"], 0),
        ]:
            with self.subTest(early=early, late=late, options=options):
                report = self.report(pc("6.12.9", 0, early, [VRAM, *late]), *options)
                self.assertEqual(firmware(report).get("GPU memory", 0), kib)

    def test_the_rows_add_up_to_what_is_installed(self):
        log = pc("6.12.9", 0, [ACPI, e820(0xbe800000, 0xc8000000, "reserved")])
        self.assertEqual(firmware(self.report(log, "--installed=8G")),
                         {"ACPI areas": 8192, "other reserved ranges": 8388608 - USABLE - 8192})
        self.assertEqual(firmware(self.report(log, "--installed=16G"))["not shown by the log"],
                         16777216 - USABLE - 163840)
        self.assertRegex(self.text(log, "--installed=8G"),
                         r"Installed RAM +8388608 .*\nKept by firmware +-33156 ")

    def test_less_than_the_log_shows(self):
        report = self.report(boot("arm64-6.12-efi"), "--installed=1G")
        self.assertIsNone(report["installed_kib"])
        self.assertIn("shows more than that", notes(report))

    def test_ways_to_say_what_is_installed(self):
        sizes = "\tSize: 3 GB\n" * 3
        for value in ["9G", "9gb", "9 GiB", "9216M", "9,0G", self.save("whole", DMIDECODE),
                      self.save("sizes", sizes), self.save("dos", DMIDECODE.replace("\n", "\r\n"))]:
            with self.subTest(value):
                self.assertEqual(self.report(pc("6.12.9"), "--installed", value)["installed_kib"],
                                 9 << 20)
        self.assertEqual(self.report(pc("6.12.9"), "--installed=8.25G")["installed_kib"], 8650752)
        for text, message in [("# dmidecode 3.4\n/dev/mem: Permission denied\n", "as root"),
                              ("\tSize: 8 GB\n\tSize: 8 G?B\n", "line 2")]:
            self.assert_refused(message, "-", "--installed", self.save("bad", text), log=pc("6.1"))


class Free(Case):
    def difference(self, line, status=0):
        free = self.save("free", f"{HEADING}{line}\nSwap:   0   0   0\n")
        return self.report(pc("6.12.9"), "--meminfo", free, status=status)["difference_kib"]

    def test_every_unit_and_language(self):
        for total in "8201848", "8398692352", "8009", "7", "7.8Gi", "7,8Gi", "7.8G", "8398", "8.4G":
            for label in "Mem:", "Speicher:", "内存：":
                with self.subTest(total, label=label):
                    self.assertEqual(self.difference(f"{label}  {total}  1  2  0B  3.1Mi  5"), 0)

    def test_a_difference_beyond_the_rounding_is_a_finding(self):
        for total, kib in ("8201852", 4), ("8011", 1416), ("7.5Gi", -337528), ("15Gi", 7526792):
            self.assertEqual(self.difference(f"Mem:  {total}  1  2  3  4  5", status=1), kib)

    def test_the_real_programs_output(self):
        report = self.report(boot(PC.name), "--meminfo", PC / "free.txt")
        self.assertEqual((report["real_memtotal_kib"], report["real_memtotal_rounded"]),
                         (7918156, False))

    def test_impossible_totals(self):
        for text in "MemTotal: -5 kB", "MemTotal: 0 kB", "Mem: -5 1 1 1 1", f"MemTotal: {2**60} kB":
            self.assert_refused("bad: ", "-", "--meminfo", self.save("bad", text), log=pc("6.1"))

    def test_a_bound_conflicts_only_with_a_total_below_it_or_above_the_ram(self):
        log = pc("6.8.4", 49152, ["efi: EFI v2.7 by Example"])
        for kib, status in (8201848, 0), (8152692, 1), (9000000, 1):
            self.text(log, "--meminfo", self.save("meminfo", f"MemTotal: {kib} kB"), status=status)


class Listings(Case):
    def test_they_name_what_only_debug_lines_would(self):
        lists = BOARD / "memblock"
        both = self.save("both", (lists / "reserved").read_text() + (lists / "memory").read_text())
        for folder, options, name in [
            (PC, ["--iomem", PC / "iomem.txt"], "kernel image"),
            (BOARD, ["--iomem", BOARD / "iomem.txt"], "no-map areas"),
            (BOARD, ["--memblock", lists], "no-map areas"),
            (BOARD, ["--memblock", both], "no-map areas"),
            (BOARD, ["--memblock", lists / "reserved", "--memblock", lists / "memory"],
             "no-map areas"),
        ]:
            with self.subTest(options):
                truth = owners(self.report(boot(folder.name)))
                log = re.sub("efi|EFI v", "", without_debug_lines(boot(folder.name)))
                self.assertLess(owners(self.report(log))[name], truth[name])
                self.assertEqual(owners(self.report(log, *options))[name], truth[name])

    def test_what_is_listed_beyond_the_owners_is_unnamed(self):
        listed = self.save("reserved", "   0: 0x0000000100000000..0x0000000109ffffff\n")
        report = self.report(pc("6.12.9", 10000), "--memblock", listed)
        self.assertEqual((owners(report)["unnamed ranges"], report["unattributed_kib"]),
                         (8192 * KIB, 10000 - 8192))

    def test_they_make_up_for_a_lost_start(self):
        log = without_debug_lines(boot(PC.name))
        log = log[log.index("Kernel command line"):]
        self.assertNotIn("crash kernel", owners(self.report(log)))
        self.assertEqual(owners(self.report(log, "--iomem", PC / "iomem.txt"))["crash kernel"],
                         192 << 20)

    def test_another_machines_are_left_out(self):
        log = without_debug_lines(boot(BOARD.name))
        report = self.report(log, "--iomem", PC / "iomem.txt")
        self.assertEqual(owners(report), owners(self.report(log)))
        self.assertIn("another machine", notes(report))

    def test_bad_files(self):
        for flag, text, message in [
            ("--iomem", "00000000-00000000 : System RAM\n", "needs root"),
            ("--iomem", "hello\n", "has no line"), ("--memblock", "hello\n", "has no line"),
            ("--iomem", "00001000-0009ffff : System RAM\n00100000-7ff", "line 2"),
            ("--memblock", "0: 0x40000000..0x7fffffff\n1: 0x80000000..", "line 2"),
            ("--iomem", "\n" * 100001, "limit"),
        ]:
            with self.subTest(message):
                self.assert_refused(message, "-", flag, self.save("bad", text), log=pc("6.12.9"))


class Advice(Case):
    def test_each_large_row_has_a_line(self):
        advice = {row["name"]: row["text"] for row in self.report(boot(PC.name))["advice"]}
        for name, words in [("crash kernel", "crashkernel="), ("bounce buffers", "swiotlb="),
                            ("page descriptors", "fixed cost")]:
            self.assertIn(words, advice[name])
        self.assertNotIn("per-CPU areas", advice)
        self.assertRegex(self.text(boot("arm-6.12")), r"had back\?(\n  .*)*\n  CMA +cma=")
        self.assertIn("mem=", self.text(boot("x86_64-6.1-movable")))


class ThisMachine(Case):
    def setUp(self):
        super().setUp()
        for name in "dev", "proc", "bin":
            (self.folder / name).mkdir()
        self.log = without_debug_lines(boot(PC.name))
        self.save("proc/meminfo", (PC / "meminfo.txt").read_text())
        self.save("proc/iomem", (PC / "iomem.txt").read_text())

    def explain(self, **settings):
        done = subprocess.run([os.environ["ROOTED"], self.folder, "--json"], text=True,
                              capture_output=True, env={**os.environ, "PATH": self.folder / "bin"},
                              **(settings or {"stdin": subprocess.DEVNULL}))
        return json.loads(done.stdout) if done.returncode == 0 else (done.returncode, done.stderr)

    def give_journal(self):
        self.save("bin/journalctl", f"#!/bin/sh\n/bin/cat '{self.save('journal', self.log)}'\n")
        (self.folder / "bin/journalctl").chmod(0o755)

    def test_its_log_meminfo_and_iomem(self):
        self.save("dev/kmsg", re.sub(r"(?m)^\[.*?\] ", "6,1,0,-;", self.log))
        report = self.explain()
        self.assertEqual((report["log"], report["difference_kib"]), ("this machine", 0))
        self.assertEqual(owners(report)["kernel image"], 45016 * KIB)
        self.assertNotIn("standard input", notes(report))
        self.assertIn("name it as -", notes(self.explain(input="")))

    def test_the_journal_stands_in_for_a_buffer_that_is_closed_or_wrapped(self):
        self.give_journal()
        self.assertEqual(self.explain()["memtotal_kib"], 7918156)
        self.save("dev/kmsg", "6,9000,0,-;usb 1-1: new device\n")
        self.assertEqual(self.explain()["memtotal_kib"], 7918156)

    def test_it_says_when_root_is_needed(self):
        self.assertIn("cannot read /dev/kmsg", self.explain()[1])
        self.save("dev/kmsg", self.log).chmod(0)
        code, errors = self.explain()
        self.assertEqual(code, 2)
        self.assertIn("needs root", errors)
        self.give_journal()
        self.save("proc/iomem", "00000000-00000000 : System RAM\n")
        self.assertRegex(notes(self.explain()), "/proc/iomem is left out: .* needs root")


unittest.main()
