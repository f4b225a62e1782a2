"""The captured boots, against what their kernels reported."""

import re
import unittest

from explaining import (BOOTS, NAMES, Case, boot, notes, owners, placements, real_memtotal,
                        without_debug_lines)

KIB = 1024


class EveryBoot(Case):
    def test_the_log_alone_gives_memtotal_and_every_placement(self):
        self.assertGreaterEqual(len(NAMES), 17)
        for name in NAMES:
            with self.subTest(name):
                report = self.report(boot(name))
                self.assertEqual(report["memtotal_kib"], real_memtotal(name))
                self.assertEqual(report["total_kib"] - report["reserved_kib"]
                                 + report["freed_kib"], real_memtotal(name))
                self.assertEqual(sum(owners(report).values()) + report["unattributed_kib"] * KIB,
                                 (report["reserved_kib"] + report["cma_kib"]) * KIB)
                requests = boot(name).count(" bytes align=")
                self.assertEqual(placements(report), (requests, requests))
                self.assertEqual(report["boots"], 1)
                if requests:
                    zero_page = 4 if name.startswith("mips") else 0
                    self.assertEqual(report["unattributed_kib"], zero_page)

    def test_the_printed_rows_add_up_on_one_screen(self):
        for name in NAMES:
            with self.subTest(name):
                text = self.text(boot(name), "--meminfo", BOOTS / name / "meminfo.txt")
                self.assertRegex(text, r"\nDifference +0 KiB\n")
                self.assertLessEqual(max(map(len, text.split("Difference")[1].splitlines())), 80)
                self.assertLessEqual(len(text.splitlines()), 42)
                table = text[text.index("RAM from"):text.index("\nMemTotal")]
                steps = [[int(line[26:36]) for line in step.splitlines()]
                         for step in re.split(r"\n(?=\S)", table)]
                self.assertEqual(sum(step[0] for step in steps), real_memtotal(name))
                for step, *parts in steps[2:]:
                    self.assertEqual(sum(parts), abs(step))

    def test_the_stored_traces_are_up_to_date(self):
        for name in NAMES:
            if (BOOTS / name / "boot.trace").exists():
                with self.subTest(name):
                    self.assertEqual(self.assert_trace_replays(boot(name)),
                                     (BOOTS / name / "boot.trace").read_text())


class Owners(Case):
    def assert_owners(self, name, expected_kib):
        found = owners(self.report(boot(name)))
        self.assertEqual({owner: found.get(owner, 0) // KIB for owner in expected_kib},
                         expected_kib)
        self.assertEqual(list(found.values()), sorted(found.values(), reverse=True))

    def test_from_callers_and_dumps(self):
        self.assert_owners("x86_64-6.12-2g", {
            "kernel image": 0x2c00000 // KIB - 40, "hash tables": 2048 + 1024, "initrd": 1008,
            "page tables": 5 * 4, "first MiB (BIOS)": 0x9e000 // KIB})

    def test_from_sizes(self):
        self.assert_owners("arm64-6.1-512m", {
            "kernel image": 0x1ffb000 // KIB, "initrd": 0x264a000 // KIB, "CMA": 65536,
            "page tables": 259 * 4})

    def test_of_large_options(self):
        self.assert_owners("x86_64-6.12-huge", {"huge pages": 2 << 20, "crash kernel": 256 << 10})

    def test_of_an_ordinary_dmesg(self):
        self.assert_owners("x86_64-6.12-plain", {
            "bounce buffers": 66304, "hash tables": 4096 + 2048, "initrd": 1008,
            "per-CPU areas": 66 * 4, "page descriptors": 65536})
        self.assertIn("memblock=debug", notes(self.report(boot("x86_64-6.12-plain"))))

    def test_no_ordinary_line_claims_more_than_the_debug_lines_show(self):
        for name in NAMES:
            with self.subTest(name):
                plain = self.report(without_debug_lines(boot(name)))
                self.assertEqual(plain["memtotal_kib"], real_memtotal(name))
                self.assertIsNone(plain["placements"]["allocator"])
                self.assertGreaterEqual(plain["unattributed_kib"], 0)


class PartsOfBoots(Case):
    def test_a_lost_start(self):
        self.assertIn("its start", notes(self.report(boot("arm64-6.1-1g-truncated"))))

    def test_a_lost_start_with_no_dump_is_no_finding(self):
        log = boot("x86_64-6.12-2g")
        report = self.report(log[log.index("memblock_alloc_exact_nid_raw"):])
        self.assertEqual((report["memtotal_kib"], placements(report)), (2021736, (0, 0)))
        self.assertIn("before the first request is lost", notes(report))

    def test_a_lost_end(self):
        log = boot("arm64-6.1-512m").split("Freeing unused")[0]
        report = self.report(log)
        self.assertIsNone(report["memtotal_kib"])
        self.assertIn("ends before", notes(report))
        self.assertRegex(self.text(log), f"MemTotal, at least +{486532 - 6464} ")

    def test_an_end_between_the_frees_of_an_x86_image(self):
        for name, line in [("x86_64-6.12-2g", "Write protecting"), ("x86_64-6.1-numa", "(rodata/")]:
            with self.subTest(name):
                report = self.report(boot(name).split(line)[0])
                self.assertIsNone(report["memtotal_kib"])
                self.assertIn("before \"Freeing unused kernel image (rodata/data", notes(report))

    def test_a_lost_initrd_line(self):
        self.assertNotIn("initrd", notes(self.report(boot("x86_64-6.12-2g"))))
        log = self.changed(boot("x86_64-6.12-2g"), "Freeing initrd", "")
        self.assertIn("No line frees the initrd", notes(self.report(log)))

    def test_an_end_inside_the_firmware_map(self):
        log = "".join(boot("x86_64-6.12-2g").splitlines(keepends=True)[:5])
        self.assertIn("more RAM than is shown", notes(self.report(log)))

    def test_an_end_before_a_setting_can_be_inferred_is_no_finding(self):
        log = "".join(boot("arm-6.1-highmem").splitlines(keepends=True)[:25])
        self.assertEqual(placements(self.report(log)), (0, 0))
        self.assertIn("1 request was not checked", notes(self.report(log)))
        self.assertEqual(placements(self.report(log, "--current-limit", "none", status=1)), (0, 1))

    def test_two_owners_that_only_the_totals_tell_apart(self):
        found = owners(self.report(boot("arm-6.1-highmem").split("Memory: ")[0]))
        self.assertEqual(found["kernel image or initrd"], 0x1307588)

    def test_an_end_before_the_ram_is_shown_is_no_finding(self):
        report = self.report(boot("arm64-6.1-512m").split("Zone ranges")[0])
        self.assertEqual((report["died"], report["ram_kib"]), (False, None))
        self.assertIn("does not say where the RAM is", notes(report))

    def test_no_totals(self):
        report = self.report(boot("arm64-6.1-512m").split("Memory: ")[0])
        for key in "total_kib", "reserved_kib", "freed_kib", "memtotal_kib", "unattributed_kib":
            self.assertIsNone(report[key])
        self.assertEqual(placements(report), (289, 289))
        self.assertIn('"Memory: ... available" line is missing', notes(report))

    def test_each_boot_of_a_file_reads_as_it_does_alone(self):
        log = "".join(map(boot, NAMES))
        for number, name in enumerate(NAMES, 1):
            with self.subTest(name):
                report, alone = self.report(log, "--boot", number), self.report(boot(name))
                self.assertEqual(owners(report), owners(alone))
                self.assertEqual(placements(report), placements(alone))
                self.assertEqual(report["memtotal_kib"], real_memtotal(name))

    def test_the_last_whole_boot_is_the_default(self):
        report = self.report(boot("x86_64-6.12-2g") + boot("mipsel-6.1-192m")
                             + boot("x86_64-6.1-numa")[:3000])
        self.assertEqual(report["memtotal_kib"], 179268)
        self.assertIn("3 boots. This is boot 2, from line 483", notes(report))


unittest.main()
