"""Owners in a log with no debug lines, and when MemTotal is only a bound."""

import re
import unittest

from explaining import NAMES, Case, boot, made_up, notes, owners, without_debug_lines
from machines import (ARM, ARM64, BOARD_RAM, EFI, IMAGE, INIT, KIB, POWERNV, RUN, WHOLE,
                      X86_DESCRIPTORS, X86_TOTAL, e820, machine, memory_line, pc)

MIB = 1024 * KIB
GIB = 1024 * MIB
PC_MEMTOTAL = X86_TOTAL - IMAGE - X86_DESCRIPTORS + 2048
POWER_RAM = [(0, 8 * GIB)]
TEARDOWN = "software IO TLB: tearing down default memory pool"
MAPPED = "software IO TLB: mapped [mem 0x00000000b0000000-0x00000000b4000000] (64MB)"


class Owners(Case):
    def assert_owner(self, log, name, kib, basis):
        report = self.report(log)
        rows = {row["name"]: (row["bytes"] // KIB, row["basis"]) for row in report["owners"]}
        self.assertEqual(rows.get(name), (kib, basis) if kib else None)
        self.assertEqual(report["unattributed_kib"], 0)

    def assert_left(self, log, kib):
        self.assertEqual(self.report(log)["unattributed_kib"], kib)

    def test_descriptors_for_whole_sections(self):
        self.assert_owner(pc("6.12.9"), "page descriptors", 131072, "rule")
        ram = [(0x40000000, 0x48100000)]
        for version, sections in ("5.12.0", 2 * 2048), ("5.11.0", 16384):
            log = machine(version, ram, sections, [ARM64, "Kernel command line: rodata=on"])
            self.assert_owner(log, "page descriptors", sections, "rule")

    def test_the_sections_of_each_architecture(self):
        """1 GiB and 1 MiB of RAM. A hash table's line gives the page size."""
        ram = [(GIB, 2 * GIB + MIB)]
        for version, sign, page_kib, kib in [
            ("6.6", ARM64, 16, 9 * 512), ("6.6", ARM64, 64, 3 * 512), ("5.4", ARM64, 64, 2 * 1024),
            ("6.6", "SBI specification v1.0 detected\n  DMA32 empty", 4, 9 * 2048),
            ("6.6", "radix-mmu: Initializing Radix MMU", 64, 4096), ("6.6", POWERNV, 64, 16384),
            ("6.6", "setup: Linux is running natively in 64-bit mode", 4, 5 * 4096),
            ("6.6", "64-bit Loongson Processor probed (LA464 Core)", 16, 3 * 2048),
        ]:
            with self.subTest(sign, page_kib=page_kib):
                table = f"Dentry cache hash table entries: 9 (order: 1, {2 * page_kib * KIB} bytes)"
                report = self.report(machine(version, ram, 100000, [sign, table]))
                self.assertEqual(owners(report)["page descriptors"], kib * KIB)

    def test_the_process_table_of_a_radix_mmu(self):
        log = machine("6.6", POWER_RAM, 131072 + 16384, ["radix-mmu: Initializing Radix MMU"])
        self.assert_owner(log, "page tables", 16384, "rule")

    def test_descriptors_for_each_page(self):
        self.assert_owner(machine("6.18.0", BOARD_RAM, 8192, [ARM]), "page descriptors", 8192,
                          "rule")

    def test_the_size_of_a_descriptor_comes_from_the_log(self):
        pages = f"Built 1 zonelists.  Total pages: {X86_TOTAL // 4 - X86_TOTAL // 4 * 56 // 4096}"
        log = pc("6.1.0", -16384, [pages])
        self.assert_owner(log, "page descriptors", (21 + 35) * 2048, "rule")

    def test_descriptors_over_a_hole_are_given_back(self):
        log = "\n".join([
            "Linux version 3.10.20", "  Normal zone: 512 pages used for memmap",
            "  Normal zone: 65536 pages, LIFO batch:15",
            "  HighMem zone: 3584 pages used for memmap",
            "  HighMem zone: 65536 pages, LIFO batch:15", "Memory: 256MB 256MB = 512MB total",
            "Memory: 512000k/512000k available, 12288k reserved, 262144K highmem",
            ".text : 0xc0008000 - 0xc0808000   (8192 kB)", "Freeing init memory: 256K"])
        self.assert_owner(log, "page descriptors", 4096, "rule")
        self.assertNotIn("lost", notes(self.report(log)))

    def assert_kib(self, log, name, kib):
        self.assertEqual(owners(self.report(log)).get(name), kib * KIB)

    def test_descriptors_of_high_memory(self):
        log = made_up("highmem-descriptors")
        logged = "  HighMem zone: 2560 pages used for memmap\n  HighMem zone:"
        for variant in log, log.replace("  HighMem zone:", logged), re.sub(".*LIFO.*", "", log), \
                re.sub("Normal.*LIFO.*", "", log):
            self.assert_kib(variant, "page descriptors", 16384)

    def test_descriptors_from_one_line(self):
        log = made_up("one-line-absent")
        self.assert_kib(log, "page descriptors", 262140)
        self.assert_kib(log.replace("376792k", "250000k"), "page descriptors", 229372)
        self.assert_kib("Memory: 2056000k/2097152k available (2000k kernel code, 40000k reserved, "
                        "800k data, 200k init, 1179648k highmem)", "page descriptors", 16376)

    def test_per_cpu_areas_are_for_the_listed_cpus(self):
        log = made_up("percpu")
        self.assert_kib(log, "per-CPU areas", 2 * 240)
        self.assert_kib(log, "page descriptors", 32768)
        self.assert_kib(log.replace("ids:128", "ids:3"), "per-CPU areas", 3 * 240)

    def test_rows_that_the_map_of_mips_reserves(self):
        log = made_up("mips-reserved")
        self.assert_kib(log, "firmware areas", 131072)
        self.assert_left(log, 256)
        self.assert_kib(log.replace("(reserved)", "(nomap)"), "no-map areas", 131072)

    def test_the_log_buffer(self):
        moved = "printk: early log buf free: 120004(91%)"
        text = "printk: log_buf_len: 2097152 bytes"
        whole = "printk: log buffer data + meta data: 4194304 + 14680064 = 18874368 bytes"
        self.assert_owner(pc("6.1.20", 9216, [text, moved]), "log buffer", 9216, "both")
        self.assert_owner(pc("6.14.2", 18432, [whole, moved]), "log buffer", 18432, "log")
        self.assert_left(pc("5.9.0", 9216, [text, moved]), 7168)
        self.assert_left(pc("6.14.2", 18432, [whole]), 18432)

    def test_kasan(self):
        line = "kasan: KernelAddressSanitizer initialized"
        self.assert_owner(pc("6.12.9", 1044428, [line]), "memory debugging", 1044428, "rule")
        self.assert_owner(pc("6.12.9", 522212, [line + " (sw-tags, stacktrace=on)"]),
                          "memory debugging", 522212, "rule")
        self.assert_left(machine("6.12.9", BOARD_RAM, 8192 + 131072, [line + " (hw-tags)"]), 131072)

    def test_of_ranges_that_touch_one_is_no_map(self):
        ram = [(0x40000000, 0x50000000), (0x50000000, 0x56000000), (0x56000000, 0x80000000)]
        self.assert_owner(machine("5.15.30", ram, 8192 + 98304), "no-map areas", 98304, "rule")
        self.assert_owner(machine("5.15.30", ram, 8192), "no-map areas", 0, None)
        two_nodes = machine("5.15.30", ram, 8192 + 98304).replace(
            "0: [mem 0x0000000050", "1: [mem 0x0000000050")
        self.assert_left(two_nodes, 98304)

    def test_a_lone_range_from_efi_is_no_map_only_if_it_is_just_what_is_left(self):
        ram = [(0x4000000, 0x8000000), *BOARD_RAM]
        self.assert_owner(machine("6.6", ram, 8704 + 65536, [EFI]), "no-map areas", 65536, "rule")
        self.assert_left(machine("6.6", ram, 8704 + 80000, [EFI]), 80000)
        self.assert_left(machine("6.6", ram, 8704 + 65536), 65536)

    def test_a_range_that_is_in_use_is_not_no_map(self):
        ram = [(0x40000000, 0x42000000), (0x42000000, 0x46000000), (0x50000000, 0x8a000000)]
        log = machine("5.15.30", ram, 8192 + 65536, ["cma: Reserved 4 MiB at 0x40000000"], cma=4096)
        self.assert_owner(log, "no-map areas", 65536, "rule")

    def test_ranges_that_lines_name(self):
        for line, name, kib in [
            ("Ion: Ion memory setup at 0x0000000078000000 size 60 MiB", "vendor's carve-outs",
             61440),
            ("fadump: Reserved 768MB of memory at 0x00000040000000 (System RAM: 1024MB)",
             "crash kernel", 786432),
            ("Reserved 256MB of memory at 1024MB for firmware-assisted dump", "crash kernel",
             262144),
            ("fadump: Reserving 512MB of memory at 0x00000060000000 for preserving crash data",
             "crash kernel", 524288),
            ("crashkernel: reserved 0x0000000060000000 - 0x0000000068000000 (128 MB)",
             "crash kernel", 131072),
        ]:
            with self.subTest(line):
                self.assert_owner(machine("6.5.3", BOARD_RAM, 8192 + kib, [line]), name, kib, "log")

    def test_a_dump_area_that_becomes_cma(self):
        lines = ["fadump: Reserved 768MB of memory at 0x00000040000000 (System RAM: 1024MB)",
                 "fadump: Initialized 0x2c000000 bytes cma area at 1024MB from 0x30000000 bytes"]
        log = machine("6.5.3", BOARD_RAM, 8192 + 65536, lines, cma=720896)
        self.assert_owner(log, "CMA", 720896, "log")
        self.assert_owner(log, "crash kernel", 65536, "log")

    def test_the_kernels_figure_is_all_of_cma(self):
        pool = "Reserved memory: created CMA memory pool at 0x7f000000, size 16 MiB"
        self.assert_owner(machine("5.10.160", BOARD_RAM, 8192, [pool], cma=57344), "CMA", 57344,
                          "log")

    def test_efi_boot_services(self):
        log = pc("7.0.3", 49152, [EFI], ["efi: Freeing EFI boot services memory: 49152K"])
        self.assert_owner(log, "EFI boot services", 49152, "log")
        row = "efi: mem05: [Boot Data   |   |  |WB|WT|WC|UC] range=[0x80000000-0x82ffffff] (48MB)"
        self.assert_owner(pc("6.8.4", 49152, [EFI, row]), "EFI boot services", 49152, "log")
        self.assert_left(machine("6.8.4", [(2 * GIB, 3 * GIB)], 8192 + 49152, [EFI, row]), 49152)

    def test_the_hash_table_of_powerpc(self):
        lines = [POWERNV, "hash-mmu: ppc64_pft_size = 0x0", "hash-mmu: htab_hash_mask = 0xfffff"]
        log = machine("6.5.3", POWER_RAM, 2 * 131072, lines)
        self.assert_owner(log, "MMU hash table", 131072, "rule")
        self.assert_left(log.replace("pft_size = 0x0", "pft_size = 0x1b"), 131072)

    def test_the_page_tables_of_arm64(self):
        log = machine("6.6.0", BOARD_RAM, 16384 + 1964, [ARM64])
        self.assert_owner(log, "page tables", 1964, "rule")
        self.assert_left(log.replace("6.6.0", "4.19.0"), 1964)

    def test_the_rest_is_never_spread_over_the_rows(self):
        self.assertEqual(owners(self.report(pc("6.12.9", 30000))),
                         owners(self.report(pc("6.12.9"))))
        self.assert_left(pc("6.12.9", 30000), 30000)

    def test_lines_that_name_too_much(self):
        log = machine("6.6.0", BOARD_RAM, 0, ["RAMDISK: [mem 0x50000000-0x50ffffff]"])
        report = self.report(log)
        self.assertEqual(report["unattributed_kib"], 0)
        self.assertIn("The lines name 16384 KiB more", notes(report))

    def test_cma_areas_that_cannot_all_be_in_ram(self):
        log = "\n".join([
            "Linux version 3.10.49", "cma: CMA: reserved 100 MiB at 0x86000000 for modem",
            "cma: CMA: reserved 20 MiB at 0x90000000 for default region",
            "Memory: 893728K/946176K available (14336K kernel code, 2048K rwdata, 4096K rodata, "
            "2048K init, 2048K bss, 52448K reserved)", INIT])
        self.assert_owner(log, "CMA", 20480, "rule")
        self.assertEqual(self.report(log)["memtotal_at_least_kib"], 893728 + 2048)
        self.assertIsNone(self.report(log)["memtotal_kib"])

    def test_no_rule_gives_more_than_the_debug_lines_show(self):
        for name in NAMES:
            truth = owners(self.report(boot(name)))
            for row in self.report(without_debug_lines(boot(name)))["owners"]:
                if row["basis"] != "log" and row["name"] != "rounding to pages":
                    with self.subTest(name, owner=row["name"]):
                        self.assertLessEqual(row["bytes"], truth[row["name"]])


class Totals(Case):
    def assert_exact(self, log, kib):
        report = self.report(log)
        self.assertEqual((report["memtotal_kib"], report["memtotal_at_least_kib"]), (kib, kib))
        self.assert_possible(report)

    def assert_bound(self, log, kib, reason):
        report = self.report(log)
        self.assertEqual((report["memtotal_kib"], report["memtotal_at_least_kib"]), (None, kib))
        self.assertIn(reason, notes(report))
        self.assertRegex(self.text(log), f"MemTotal, at least +{kib} ")
        self.assert_possible(report)

    def assert_possible(self, report):
        self.assertLessEqual(report["memtotal_at_least_kib"], report["ram_kib"])
        self.assertEqual(report["total_kib"] - report["reserved_kib"] + report["freed_kib"],
                         report["memtotal_at_least_kib"])
        for key, value in report.items():
            if key.endswith("_kib") and value is not None:
                self.assertGreaterEqual(value, 0, key)

    def test_efi_boot_services(self):
        line = "efi: Freeing EFI boot services memory: 49152K"
        self.assert_bound(pc("6.8.4", 49152, [EFI]), PC_MEMTOTAL - 49152, "boot services")
        self.assert_exact(pc("6.6.130", 49152, [EFI], [line]), PC_MEMTOTAL)
        self.assert_exact(pc("6.11.0", 0, [EFI]), PC_MEMTOTAL)
        self.assert_bound(pc("7.0.3", 49152, [EFI]), PC_MEMTOTAL - 49152, "No line frees the EFI")
        self.assert_exact(machine("6.8.4", BOARD_RAM, 0, [ARM64, EFI]), 1048576 - IMAGE + 2048)

    def test_efi_that_only_the_map_shows(self):
        self.assert_exact(pc("6.8.4"), PC_MEMTOTAL)
        self.assert_bound(pc("6.8.4", 0, [e820(0, 0xa0000, "usable")]), PC_MEMTOTAL, "EFI")

    def test_bounce_buffers_that_are_freed(self):
        self.assert_exact(pc("5.16.0", 66304, late=[TEARDOWN]), PC_MEMTOTAL)
        self.assert_exact(pc("5.16.0", 16576, ["Command line: swiotlb=8190"], [TEARDOWN]),
                          PC_MEMTOTAL)
        self.assert_exact(machine("5.17.2", POWER_RAM, 131072 + 66304, [POWERNV], [TEARDOWN]),
                          8235008)
        self.assert_bound(pc("5.16.0", late=[TEARDOWN]), PC_MEMTOTAL, "no line gives their size")

    def test_bounce_buffers_that_may_be_freed_in_silence(self):
        self.assert_bound(pc("5.9.0", 65920), PC_MEMTOTAL - 65920, "bounce buffers")
        self.assertEqual(owners(self.report(pc("5.9.0", 65920)))["bounce buffers"], 65920 * KIB)
        self.assert_exact(pc("5.9.0", 65920, late=[MAPPED]), PC_MEMTOTAL - 65920)
        board = ["Using P1020 RDB machine description"]
        self.assert_exact(machine("5.10.0", BOARD_RAM, 8192, board), 1017856)
        self.assert_bound(machine("5.10.0", BOARD_RAM, 8192 + 65920, board), 951936, "bounce")
        self.assert_bound(machine("5.10.0", POWER_RAM, 0, [POWERNV]), 8366080, "bounce buffers")

    def test_cma_that_is_not_lent(self):
        area = "cma: Reserved 49152 KiB at 0x0d000000"
        log = machine("5.10.160", [(0, 256 * MIB)], 2048, [area], cma=49152)
        self.assert_bound(log, 188416, "CMA areas")
        camera = log.replace(area, area + "\nKernel command line: rk_dma_heap_cma=48M")
        self.assert_exact(camera, 188416)
        self.assert_bound(camera.split("Freeing")[0], 186368, "ends before")
        lent = log.replace("49152 KiB", "48 MiB")
        self.assert_exact(lent, 237568)
        self.assert_bound(lent + "cma: CMA area reserved could not be activated", 188416, "CMA")

    def test_cma_that_an_old_kernel_counts_as_reserved(self):
        area = "cma: CMA: reserved 16 MiB at 0x7f000000"
        log = machine("3.14.0", BOARD_RAM, 8192 + 16384, [area]).replace(", 0K cma-reserved", "")
        self.assert_exact(log, 1017856)
        self.assert_bound(log.replace(area, "cma: Found audio@0, memory base 0x0\n" + area),
                          1017856 - 16384, "CMA areas")
        self.assert_bound(log.replace("16 MiB at 0x7f", "64 MiB at 0x70"), 1017856 - 16384,
                          "CMA areas")

    def test_other_frees_that_no_line_counts(self):
        for line, reason in [
            ("Trying to unpack rootfs image as initramfs...", "No line frees the initrd"),
            ("** 12 printk messages dropped **", "was dropped"),
            ("Freeing unused decrypted memory: 20[    1.000000] usb 1-1: new device\n28K",
             "the first at line 9"),
            ("Freeing initrd memory: 99999999K", "free more than it counts"),
            ("hugetlb_free_vmemmap=on\nHugeTLB: registered 2.00 MiB page size, pre-allocated 9 "
             "pages", "hugetlb_free_vmemmap"),
            ("Built 1 zonelists, mobility grouping on.  Total pages: 3000000", "hot-plugged"),
            ("reserved node cont_splash_region@9c000000", "splash screen"),
        ]:
            with self.subTest(reason):
                init = 0 if "free more" in reason else 2048
                self.assert_bound(pc("6.12.9", late=[line]), PC_MEMTOTAL - 2048 + init, reason)
        self.assert_exact(pc("6.12.9", 0, ["retain_initrd"], ["Unpacking initramfs..."]),
                          PC_MEMTOTAL)
        self.assert_bound(machine("5.3.8", POWER_RAM, 0, [POWERNV]), 8366080, "up to 1 MiB")

    def test_a_log_that_starts_at_its_totals(self):
        log = "\n".join([memory_line(X86_TOTAL, 200000), "Freeing SMP alternatives memory: 40K",
                         INIT, RUN])
        self.assert_bound(log, X86_TOTAL - 200000 + 2088, "lacks the lines")
        log = "\n".join([memory_line(X86_TOTAL, 200000), "smp: Brought up 4 nodes", INIT, RUN])
        self.assert_bound(log, X86_TOTAL - 200000 + 2048, "lacks the lines")

    def test_an_old_log_that_starts_after_its_cma_lines(self):
        log = memory_line(1048576, 100000).replace(", 0K cma-reserved", "") + "\n" + INIT
        self.assert_exact("Linux version 3.14.0\n" + log, 950624)
        self.assert_bound(log, 950624, "would show CMA")

    def test_a_lost_line_for_a_gap_in_the_image(self):
        log = self.changed(boot("x86_64-6.12-plain"), "Freeing unused kernel image (rodata", "")
        self.assert_bound(log, 4017004 - 1364, "seals more")

    def test_a_clipped_memory_line(self):
        log = machine("5.15.30", BOARD_RAM, 8192, ["cma: Reserved 16 MiB at 0x7f000000"], cma=16384)
        truth = 1048576 - IMAGE - 8192 + 2048
        self.assert_bound(re.sub(r"2048K bss.*", "20)", log), truth, "cut short")
        self.assert_bound(log.replace("32768K reserved", "932768K reserved"), truth, "contradict")
        self.assert_exact(re.sub(r"K cma-res.*", "K cm>", log), truth)
        self.assert_exact(log + re.search(r"Memory: .*rwdata", log)[0], truth)

    def test_a_reserved_total_that_wrapped(self):
        for reserved in 2**32 - 3000, 2**64 - 3000:
            log = (f"{WHOLE}Memory: 203000K/200000K available (4800K kernel code, 200K rwdata, "
                   f"1100K rodata, 160K init, 140K bss, {reserved}K reserved, 0K cma-reserved, "
                   "0K highmem)\nFreeing unused kernel memory: 160K\n")
            self.assert_exact(log, 203160)
            self.assertIn("total is too low", notes(self.report(log)))

    def test_no_cut_of_a_real_boot_gives_a_wrong_figure(self):
        for name in "x86_64-6.1-efi", "x86_64-6.12-plain", "arm-6.12":
            log = without_debug_lines(boot(name))
            truth = self.report(log)["memtotal_kib"]
            for line in re.finditer(r".*(Memory: |Freeing ).*", log):
                for end in range(line.start(1) + len("Freeing init"), line.end() + 1, 5):
                    for broken in log[:end], log[:end] + log[line.end():]:
                        with self.subTest(name, cut=log[line.start():end]):
                            report = self.report(broken)
                            self.assertIn(report["memtotal_kib"], (None, truth))
                            self.assertLessEqual(report["memtotal_at_least_kib"] or 0, truth)


class Survivors(Case):
    def test_a_panic_after_the_hand_over_is_no_early_death(self):
        start = pc("6.12.9").split("Memory: ")[0]
        for middle, cause in [
            ("Memory: 1007616K/10", "Fatal exception"),
            ("SLUB: CPUs=2, Nodes=1", "Fatal exception"),
            ("", "VFS: Unable to mount root fs on unknown-block(0,0)"),
        ]:
            with self.subTest(middle):
                report = self.report(f"{start}{middle}\nKernel panic - not syncing: {cause}\n")
                self.assertFalse(report["died"])
                self.assertIn("panicked later", notes(report))

    def test_a_drivers_version_is_no_banner(self):
        for line in "X25: Linux Version 0.2", "Some driver for Linux Version 2.1":
            report = self.report(pc("6.12.9", late=[line]) + "Kernel panic - not syncing: Fatal")
            self.assertEqual((report["boots"], report["memtotal_kib"]), (1, PC_MEMTOTAL))


unittest.main()
