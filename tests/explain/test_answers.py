"""The sentence that leads a report: the largest loss, its cause, and what to do."""

import unittest

from explaining import Case, boot, made_up, notes
from machines import ARM, ARM64, BOARD_RAM, KIB, e820, machine, memory_line, pc

MIB = 1024 * KIB
GIB = 1024 * MIB
NEXT_STEP = '"sudo dmesg | bootproof explain -"'
MTRR = "WARNING: BIOS bug: CPU MTRRs don't cover all of memory, losing 2048MB of RAM."
MAP = "\n".join([e820(0, 0x9f000, "usable"), e820(MIB, 2 * GIB, "usable"),
                 e820(4 * GIB, 6 * GIB, "usable"), ""])


def unmanaged(report):
    return {row["name"]: row["bytes"] // MIB for row in report["unmanaged"] if row["bytes"] >= MIB}


def board(*lines):
    return machine("6.6.0", BOARD_RAM, 16384, lines)


class Answers(Case):
    def assert_answer(self, log, pattern, *options):
        report = self.report(log, *options)
        self.assertRegex(report["answer"], pattern)
        return report


class WholeLogs(Answers):
    def test_it_comes_first_in_the_text_and_on_the_page(self):
        log, page = boot("x86_64-6.12-efi-8g"), self.folder / "page.html"
        answer = ("Of the 8 GiB installed, the largest loss is 192 MiB for the crash kernel: lower "
                  "crashkernel=, or drop it and lose kdump.")
        text = self.text(log, "--installed=8G", "--html", page)
        self.assertEqual(" ".join(text.split("\n\n")[0].splitlines()[1:]), answer)
        self.assertIn(answer, page.read_text().split("<h2>")[0])
        self.assertNotIn(NEXT_STEP, text)

    def test_what_is_given_back_is_no_loss(self):
        self.assert_answer(boot("x86_64-6.12-huge"), "is 256 MiB for the crash kernel")
        self.assert_answer(boot("arm64-6.1-512m"), r"is 25\.7 MiB for the kernel image")
        self.assert_answer(pc("6.12.9", GIB // KIB, ["RAMDISK: [mem 0x40000000-0x7fffffff]"]),
                           "128 MiB for the page descriptors: a fixed cost")

    def test_what_no_line_explains(self):
        self.assert_answer(machine("6.6.0", BOARD_RAM, 8192 + 524288),
                           "is 512 MiB that Linux reserves and no line explains: boot with")
        log = made_up("efi-full")
        self.assert_answer(log, r"may be 117\.0 MiB")
        self.assert_answer(log, "is 32 MiB for the page descriptors", "--meminfo",
                           self.save("meminfo", "MemTotal: 2030232 kB"))

    def test_a_dead_boot_has_none(self):
        self.assertIsNone(self.report(made_up("memblock-died"), status=1)["answer"])

    def test_a_loader_that_passes_too_little(self):
        self.assert_answer(board(ARM64), "is 3 GiB, as .* boot loader does not pass it .*: check",
                           "--installed=4G")

    def test_no_advice_that_the_log_rules_out(self):
        self.assertNotIn("remapping", self.text(pc("6.12.9"), "--installed=16G"))
        self.assertIn("remapping", self.text(made_up("efi-full"), "--installed=4G"))
        self.assertNotIn("mem=", self.text(made_up("mtrr-trim").replace(MTRR, "")))
        for option, advice in ("log_buf_len=16M", "lower log_buf_len="), ("ro", "grows with the"):
            self.assertIn(advice, self.text(pc("6.1.20", 73728, [
                f"Kernel command line: {option}", "log_buf_len: 16777216 bytes"])))


class Limits(Answers):
    def test_mtrrs(self):
        report = self.assert_answer(made_up("mtrr-trim"), "is 2 GiB, as the firmware's MTRRs")
        self.assertEqual(unmanaged(report), {"not covered by MTRRs": 2048})
        self.assertNotIn("mem=", str(report))

    def test_mem_on_x86(self):
        log = boot("x86_64-6.1-movable")
        report = self.assert_answer(log, "is 1 GiB, as the command line has mem=5G: raise or drop")
        self.assertEqual(unmanaged(report), {"mem=5G": 1024})
        only_the_map = "".join(line for line in log.splitlines(True) if "e820" in line)
        self.assertEqual(unmanaged(self.report(only_the_map)), {"mem=": 1024})

    def test_mem_with_no_map(self):
        log = made_up("arm64-mem-limit")
        report = self.assert_answer(log, "is 2 GiB, as the command line has mem=2G",
                                    "--installed=4G")
        self.assertEqual((unmanaged(report), report["firmware_kib"]), ({"mem=2G": 2048}, 0))
        self.assertNotIn("GPU", str(report))
        self.assert_answer(log, "At most 2 GiB of RAM is used, as the command line has mem=2G")
        self.assert_answer(log.replace(" mem=2G", ""), "At most 2 GiB .* mem=2048M")
        self.assert_answer(log, "for the page descriptors", "--installed=2G")

    def test_ways_to_write_mem(self):
        for option in "1g", "1024M", "1048576k", "0x40000000", "512M@1G mem=512M@1536M":
            with self.subTest(option):
                self.assert_answer(board(ARM, f"Kernel command line: ro mem={option} quiet"),
                                   "is 1 GiB, as the command line has mem=", "--installed=2G")

    def test_words_that_limit_nothing(self):
        for line in ["Kernel command line: mem=8G", "Kernel command line: mem=256M",
                     "Kernel command line: gpu.mem=1G gpu_mem=1G cma-mem=1G",
                     "Kernel command line: memmap=4K$0x50000000",
                     "Kernel command line: ro" + "\n" * 9 + "some driver: mem=1G"]:
            with self.subTest(line):
                self.assertNotRegex(self.text(board(ARM64, line), "--installed=16G"), "mem(map)?=")
        self.assertEqual(unmanaged(self.report(pc("6.12.9", 0, ["Command line: mem=64G"]))), {})

    def test_memmap(self):
        log = made_up("mtrr-trim").replace(MTRR, "").replace(" ro", " memmap=2G$4G")
        self.assert_answer(log, r"is 2\.0 GiB, as the command line has memmap=: drop it")

    def test_two_limits(self):
        log = made_up("mtrr-trim").replace("2048MB", "512MB").replace(" ro", " mem=4608M")
        self.assertEqual(unmanaged(self.report(log)),
                         {"mem=4608M": 1536, "not covered by MTRRs": 512})

    def test_no_pae(self):
        log = made_up("no-pae")
        self.assert_answer(log, "is 2 GiB, as a 32-bit kernel without PAE .*: use a 64-bit kernel")
        self.assertRegex(self.text(log), "Never managed by Linux .* 0x100000000-0x17fffffff")
        for sign in ["Warning: only 4GB will be used.", "max_arch_pfn = 0x100000",
                     "HighMem 0x000377fe -> 0x00080000"]:
            with self.subTest(sign):
                self.assertEqual(unmanaged(self.report(MAP + sign)), {"no PAE": 2048})

    def test_kernels_that_have_pae(self):
        for sign in "max_arch_pfn = 0x1000000", "HighMem 229376 -> 1572864", "LOWMEM available":
            self.assertEqual(unmanaged(self.report(MAP + sign)), {})
        self.assertEqual(unmanaged(self.report(made_up("no-pae") + "Command line: mem=2G")),
                         {"mem=2G": 2048})

    def test_a_loss_that_only_might_be_for_lack_of_pae(self):
        for line in memory_line(2096760, 40000), memory_line(1048576, 40000) + "\nHighMem empty":
            self.assertEqual(list(unmanaged(self.report(MAP + line))), ["no cause is logged"])

    def test_no_highmem(self):
        log = made_up("no-highmem-excerpt")
        self.assert_answer(log, "At most 880 MiB of RAM is used, as .* lacks CONFIG_HIGHMEM")
        self.assertEqual(unmanaged(self.report(log, "--installed=2G")), {"no HIGHMEM": 2048 - 880})
        self.assertEqual(unmanaged(self.report(MAP + log)), {"no HIGHMEM": 4096 - 880})

    def test_ranges_that_a_board_leaves_out(self):
        for line, name in [
            ("Ignoring RAM at 0x80000000-0x90000000\nConsider using a HIGHMEM enabled kernel.",
             "no HIGHMEM"),
            ("Ignoring RAM at 80000000-8fffffff (vmalloc region overlap).", "no HIGHMEM"),
            ("Truncating RAM at 40000000-8fffffff to -7fffffff", "no HIGHMEM"),
            ("OF: fdt: Ignoring memory range 0x30000000 - 0x40000000", "below the kernel"),
            ("Ignoring memory below PHYS_OFFSET: 0x30000000-0x40000000", "below the kernel"),
            (f"{ARM}\nOF: fdt: Ignoring memory block 0x100000000 - 0x110000000", "no PAE"),
            ("OF: fdt: Ignoring memory range 0x8000000000 - 0x8010000000",
             "past the address limit"),
            ("This processor doesn't support highmem. 262144k highmem ignored",
             "past the address limit"),
        ]:
            for log in board(line), f"{line}\n{memory_line(1048576, 40000)}", line:
                with self.subTest(log):
                    report = self.assert_answer(log, "the largest loss is 256 MiB, as ")
                    self.assertEqual(unmanaged(report), {name: 256})
                    self.assertEqual(report["ram_kib"], None if log == line else 1280 * KIB)

    def test_losses_of_no_given_size(self):
        for line, cause in [("Ignoring memory at 0x100000000 outside 32-bit physical address space",
                             "PAE"), ("VA_BITS too small", "past the addresses")]:
            self.assert_answer(board(line), f"Some RAM may be left out, as .*{cause}")
            self.assert_answer(board(line), f"is 1 GiB, as .*{cause}", "--installed=2G")

    def test_carve_outs_inside_and_outside_the_kernels_ranges(self):
        for base, kib in (0x70000000, 262144), (0x80000000, 0):
            for line in [f"Ion: Ion memory setup at {base:#x} size 256 MiB",
                         f"Ion: base {base:#x}, size is 0x10000000, node name a",
                         f"carveout reserved base {base:x} size {256 * MIB}",
                         f"Carveout:  {base:x} - {base + 256 * MIB - 1:x}"]:
                with self.subTest(line):
                    self.assert_answer(machine("5.10.4", BOARD_RAM, 8192 + kib, [line]),
                                       "is 256 MiB, as the vendor .*ION.*: shrink that")


class Fragments(Answers):
    def test_each_gets_an_answer_and_the_next_step(self):
        for log, answer in [
            (MTRR, "is 2 GiB, as the firmware's MTRRs"),
            (made_up("no-highmem-excerpt"), "At most 880 MiB"),
            ("BOOT_IMAGE=/vmlinuz root=/dev/sda1 mem=512M", "At most 512 MiB .* mem=512M"),
            (made_up("one-line-absent"), r"In these lines, .* 256\.0 MiB for the page descriptors"),
            ("Use a PAE enabled kernel.", "Some RAM may be left out, as .* without PAE"),
            (MAP + "user: [mem 0x100000-0x3fffffff] usable", "changes the firmware's map: look"),
            ("Memory: 256MB = 256MB total", "These lines show 256 MiB of RAM"),
            ("amdgpu: VRAM: 2048M\nRAM width 128bits DDR4", "is 2 GiB for the GPU memory"),
            (e820(2 * GIB, 3 * GIB, "reserved"), "These lines show no large loss"),
            (MAP, r"These lines show 4\.0 GiB of RAM, and no large loss"),
            (MAP + e820(2 * GIB, 2 * GIB + 64 * MIB, "reserved"), "is 64 MiB for the other"),
        ]:
            with self.subTest(log):
                self.assertIn(NEXT_STEP, notes(self.assert_answer(log, answer)))

    def test_a_lone_line_does_not_blame_the_firmware(self):
        self.assert_answer(memory_line(1048576, 40000), "is 3 GiB, which these lines do not show",
                           "--installed=4G")

    def test_a_lone_line_of_32_bits(self):
        line = memory_line(3145728, 40000)
        self.assertNotIn("PAE", self.text(line, "--installed=8G"))
        self.assert_answer(line.replace(")", ", 2200000K highmem)"), "has PAE", "--installed=8G")

    def test_gpu_memory_that_a_search_for_mem_finds(self):
        ready = "[drm] amdgpu: 2048M of VRAM memory ready"
        self.assert_answer(MAP + ready, "is 2 GiB for the GPU memory", "--installed=6G")
        card = f"{MAP}amdgpu: VRAM: 2048M\nRAM width 128bits GDDR6\n{ready}"
        self.assert_answer(card, "does not pass it", "--installed=6G")

    def test_a_list_of_ranges_that_is_cut_is_no_loss(self):
        log = boot("x86_64-6.12-plain")
        self.assert_answer(log[:log.rindex("node   0")], "no large loss")


unittest.main()
