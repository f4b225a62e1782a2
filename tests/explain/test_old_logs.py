"""The shapes of other kernels, and boots that died."""

import unittest

from explaining import Case, made_up, notes, owners, placements
from machines import WHOLE

KIB = 1024
MIB = 1024 * KIB
LARGE = ("Memory: 20000000K/60000000K available (9000K kernel code, 900K rwdata, 3000K rodata, "
         "1000K init, 500K bss, 40000000K reserved, 0K cma-reserved)\n")
INIT = "Freeing unused kernel memory: 1000K\n"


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
                             f"{WHOLE}PCI-DMA: Using software bounce buffering for IO\n"
                             "Freeing unused kernel memory: 1600k freed\n")
        self.assertEqual(report["memtotal_kib"], 5242880 - 1049000 - 200000 + 1600)

    def test_a_line_with_one_figure(self):
        for banks in "32MB 32MB = ", "":
            report = self.report(f"Memory: {banks}64MB total\n"
                                 "Memory: 61000KB available (2500K code, 300K data, 100K init)\n"
                                 f"{WHOLE}Freeing init memory: 100K\n")
            self.assertEqual((report["reserved_kib"], report["memtotal_kib"]), (4536, 61100))

    def test_an_initrd_that_is_moved_counts_once(self):
        log = ("RAMDISK: [mem 0x7f000000-0x7f1fffff]\n"
               "Allocated new RAMDISK: [mem 0x36000000-0x361fffff]\n")
        self.assertEqual(owners(self.report(log)), {"initrd": 2 * MIB})

    def test_a_protected_hypervisor(self):
        self.assertEqual(owners(self.report("kvm [0]: Reserved 30 MiB at 0x880000000\n")),
                         {"hypervisor": 30 * MIB})

    def test_lines_with_no_figure_for_what_is_reserved(self):
        for figures in "0k reserved, 900k data", "900k data":
            report = self.report(f"Memory: 500000k/524288k available (2000k kernel code, {figures}"
                                 f", 100k init)\n{WHOLE}Freeing unused kernel memory: 100k freed")
            self.assertEqual((report["ram_kib"], report["reserved_kib"], report["memtotal_kib"]),
                             (524288, 24288, 500100))
            self.assertEqual(owners(report), {"kernel image": 3000 * KIB})

    def test_a_line_with_no_total(self):
        report = self.report("Memory: 61000k available (2500k kernel code, 300k data, 100k init)\n"
                             f"{WHOLE}Freeing unused kernel memory: 100k init\n")
        self.assertEqual(report["memtotal_kib"], 61100)
        self.assertIn("reserved total is too low", notes(report))

    def test_only_gigantic_huge_pages_are_reserved(self):
        for size, reserved in [("1 GB", 2048), ("2.00 GiB", 4096), ("16.0 GiB", 32768),
                               ("32.0 MiB", 64), ("2.00 MiB", 0), ("64.0 KiB", 0)]:
            with self.subTest(size):
                report = self.report(
                    f"{LARGE}{WHOLE}HugeTLB registered {size} page size, pre-allocated 2 pages\n"
                    + INIT)
                self.assertEqual(owners(report).get("huge pages", 0), reserved * MIB)
                self.assertEqual(report["memtotal_kib"], 20001000 + reserved * KIB)

    def test_page_ext_is_reserved_only_before_the_page_allocator_runs(self):
        line = "allocated 8388608 bytes of page_ext\n"
        slab = "SLUB: HWalign=64, Order=0-3, MinObjects=0, CPUs=4, Nodes=1\n"
        for log, size in (line + LARGE, 8 * MIB), (LARGE + line, 0), (slab + line + LARGE, 0):
            self.assertEqual(owners(self.report(log)).get("memory debugging", 0), size)

    def test_a_repeated_free_counts_once_but_for_the_parts_of_an_x86_image(self):
        report = self.report(LARGE + INIT + "so I saw\n" + INIT)
        self.assertEqual(report["freed_kib"], 1000)
        self.assertIn("the first repeat is at line 4", notes(report))
        x86 = "BIOS-e820: [mem 0x0-0xfffffffff] usable\n" + LARGE + (INIT + "and\n") * 4
        self.assertEqual(self.report(x86)["freed_kib"], 3000)

    def test_a_node_total_is_not_memtotal(self):
        self.assertIsNone(self.report(LARGE + "Node 0 MemTotal: 4000 kB\n")["real_memtotal_kib"])

    def test_a_whole_bootmem_log_needs_no_banner(self):
        log = made_up("bootmem").replace("Linux version", "")
        self.assertNotIn("truncated", notes(self.report(log)))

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
