"""The shapes of other kernels, and boots that died."""

import unittest

from explaining import Case, made_up, notes, owners, placements

KIB = 1024
MIB = 1024 * KIB


class Ledgers(Case):
    def test_bootmem(self):
        report = self.report(made_up("bootmem"))
        self.assertEqual((report["memtotal_kib"], report["unattributed_kib"]), (29576, 4))
        self.assertEqual((placements(report), report["released_pages"]), ((4, 4), 0x1cbb))
        self.assertEqual(owners(report), {
            "kernel image": 0x300000, "page descriptors": 0x40000, "hash tables": 0x4000,
            "rounding to pages": 0x1000 - 0x130, "other": 0x130})

    def test_memblock_with_a_no_map_area(self):
        report = self.report(made_up("memblock"))
        self.assertEqual((report["memtotal_kib"], report["unattributed_kib"]), (60060, 0))
        self.assertEqual(placements(report), (4, 4))
        self.assertEqual(owners(report)["no-map areas"], MIB)
        self.assertEqual(owners(report)["per-CPU areas"], 24 * KIB)

    def test_exclusive_ends(self):
        report = self.report(made_up("memblock-exclusive"))
        self.assertEqual(owners(report), {"crash kernel": 0x80000, "page tables": 0x6000})
        self.assertEqual(report["ram_kib"], 640 + 255 * 1024)

    def test_a_total_that_counts_holes(self):
        report = self.report(made_up("plain-holes"))
        self.assertEqual((report["ram_kib"], report["total_kib"]), (4193920, 4193900))
        self.assertEqual(report["memtotal_kib"], 4150000 + 16 + 2400 + 220)

    def test_a_total_that_repeats_the_first_figure(self):
        report = self.report(made_up("plain-banks"))
        self.assertEqual((report["total_kib"], report["difference_kib"]), (512 * 1024, 0))
        self.assertEqual(owners(report), {
            "CMA": 16 * MIB, "firmware areas": 12 * MIB, "kernel image": 5280 * KIB,
            "page descriptors": 4 * MIB, "per-CPU areas": 2 * 28 * KIB})

    def test_holes_given_as_absent_with_deferred_pages(self):
        report = self.report("Memory: 900000k/5242880k available (6000k kernel code, 1049000k "
                             "absent, 200000k reserved, 4000k data, 1600k init)\n"
                             "Freeing unused kernel memory: 1600k freed\n")
        self.assertEqual(report["memtotal_kib"], 5242880 - 1049000 - 200000 + 1600)

    def test_a_line_with_one_figure(self):
        report = self.report("Memory: 32MB 32MB = 64MB total\n"
                             "Memory: 61000KB available (2500K code, 300K data, 100K init)\n"
                             "Freeing init memory: 100K\n")
        self.assertEqual((report["reserved_kib"], report["memtotal_kib"]), (4536, 61100))

    def test_device_tree_areas_and_16_kib_pages(self):
        self.assertEqual(owners(self.report(made_up("plain-device-tree"))), {
            "CMA": 128 * MIB, "crash kernel": 64 * MIB, "kernel image": 22500 * KIB,
            "page descriptors": 256 * 16 * KIB, "no-map areas": 2 * MIB, "hash tables": MIB,
            "per-CPU areas": 4 * 96 * KIB})

    def test_late_frees_count_in_whole_pages(self):
        log = made_up("memblock") + "memblock_free_late: [0x20004800-0x20007fff] f+0x1/0x2\n"
        self.assertEqual(self.report(log)["memtotal_kib"], 60060 + 12)

    def test_a_difference_is_shown_and_not_hidden(self):
        meminfo = self.save("meminfo", "MemFree: 5 kB\nMemTotal:  60100 kB\n")
        report = self.report(made_up("memblock"), "--meminfo", meminfo, status=1)
        self.assertEqual((report["memtotal_kib"], report["difference_kib"]), (60060, 40))
        self.assertIn("40 KiB more than the log gives. The cause is unknown", notes(report))

    def test_owners_that_exceed_the_total(self):
        report = self.report(self.changed(made_up("memblock"), "5676K", "5600K"))
        self.assertEqual(report["unattributed_kib"], -76)
        self.assertIn("76 KiB more than the kernel counts", notes(report))


class Deaths(Case):
    def death(self, log):
        report = self.report(log, status=1)
        self.assertTrue(report["died"])
        self.assertEqual(*placements(report))
        return notes(report)

    def test_bootmem_has_no_run_that_long(self):
        self.assertRegex(self.death(made_up("bootmem-died")),
                         r"line 5 failed: it needs 1280 pages .* largest free run is 1024 pages")

    def test_memblock_has_no_run_that_long(self):
        self.assertRegex(self.death(made_up("memblock-died")),
                         r"sparse_init at line 10 failed: it needs 1024 pages .* is 767 pages")

    def test_the_alignment_is_at_fault(self):
        log = made_up("memblock-died").replace("4194304", "2097152")
        self.assertIn("none has room at an alignment of 0x200000", self.death(log))

    def test_the_limit_is_at_fault(self):
        log = made_up("memblock-died").replace("4194304", "8192")
        log = self.changed(log, "0x0 sparse_init+", "0x48d01000 sparse_init+")
        self.assertIn("only 4096 bytes within the request's limits", self.death(log))

    def test_without_debug_lines(self):
        log = "node 0: [mem 0x0-0xffffff]\n" + made_up("memblock-died").splitlines()[-1]
        self.assertRegex(self.death(log), r"4194304 bytes failed at line 2.*memblock=debug")

    def test_a_panic_with_no_request(self):
        log = made_up("memblock-exclusive") + "Kernel panic - not syncing: no pages\n"
        self.assertIn('line 8: "no pages"', self.death(log))

    def test_a_failure_that_the_boot_survived(self):
        request = "memblock_phys_alloc_range: 999999999 bytes align=0x1 from=0x0 max_addr=0x0 f\n"
        report = self.report(self.changed(made_up("memblock"), "Memory:", request + "Memory:"))
        self.assertFalse(report["died"])
        self.assertIn("The boot went on", notes(report))


unittest.main()
