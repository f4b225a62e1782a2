"""The replay must notice a wrong placement, and infer no more than it says."""

import unittest

from explaining import Case, boot, made_up, notes, placements
from machines import memory_line

TOP = 0x50000000


def allocation(size, align, address, caller="f"):
    return (f"memblock_alloc_try_nid: {size} bytes align={align:#x} nid=-1 from=0x0 max_addr=0x0 "
            f"{caller}+0x1/0x2\n"
            f"memblock_reserve: [{address:#x}-{address + size - 1:#x}] g+0x1/0x2\n")


def synthetic(allocations):
    return (f"Linux version 6.1\nnode 0: [mem 0x40000000-{TOP - 1:#x}]\nreserved.cnt = 0x0\n"
            f"{''.join(allocations)}\n{memory_line(262144, 32768)}")


def settings(report):
    return {setting["name"]: setting["value"] for setting in report["settings"]}


class Misses(Case):
    def test_memblock_follows_the_kernel_after_a_miss(self):
        log = self.changed(boot("x86_64-6.12-2g"), "0x000000007d900000-0x000000007d9fffff",
                           "0x0000000070000000-0x00000000700fffff")
        report = self.report(log, status=1)
        self.assertEqual(placements(report), (46, 47))
        miss, = report["placements"]["first_misses"]
        self.assertEqual((miss["caller"], miss["predicted"], miss["actual"]),
                         ("alloc_large_system_hash", "0x7d900000", "0x70000000"))
        self.assertIn("# missed: alloc 0x100000", self.assert_trace_replays(log, status=1))

    def test_bootmem_follows_the_kernel_after_a_miss(self):
        log = made_up("bootmem").replace("=1040 end=1041", "=1140 end=1141")
        log = log.replace("=1041 end=1041", "=1141 end=1141")
        log = log.replace("=1041 end=1045", "=1141 end=1145")
        report = self.report(log, status=1)
        self.assertEqual((placements(report), report["released_pages"]), ((3, 4), 0x1cbb))
        self.assert_trace_replays(log, status=1)

    def test_no_setting_explains_away_one_stray_block(self):
        for stray in 0x40000000, 0x48000000:
            for place in range(3):
                with self.subTest(stray=stray, place=place):
                    addresses = [TOP - 4096, TOP - 8192]
                    addresses.insert(place, stray)
                    log = synthetic(allocation(4096, 4096, address) for address in addresses)
                    self.assertEqual(placements(self.report(log, status=1)), (2, 3))

    def test_a_panic_where_we_have_room_is_a_miss(self):
        log = made_up("memblock-died").replace("4194304", "4096")
        self.assertEqual(placements(self.report(log, status=1)), (1, 2))

    def test_a_lost_answer_is_not_checked(self):
        log = synthetic([allocation(64, 64, TOP - 64), allocation(8, 8, 0).splitlines()[0]])
        report = self.report(log)
        self.assertEqual(placements(report), (1, 1))
        self.assertIn("1 request was not checked", notes(report))


class Settings(Case):
    def test_each_is_inferred_named_and_can_be_set(self):
        for log, name, value, flag, right, wrong in [
            (boot("mipsel-6.1-192m"), "direction", "bottom-up", "--direction", "bottom-up",
             "top-down"),
            (boot("arm-6.1-highmem"), "current limit", "0x70000000", "--current-limit", "1792M",
             "none"),
            (made_up("memblock"), "default alignment", "32", "--default-align", "32", "0x40"),
            (made_up("bootmem"), "page size", "4 KiB", "--page-size", "4k", "64K"),
            (synthetic(allocation(64, 64, 0x44000000 + 64 * i) for i in range(4)), "kernel end",
             "0x44000000", "--kernel-end", "0x44000000", "0"),
        ]:
            with self.subTest(name):
                self.assertEqual(settings(self.report(log))[name], value)
                self.assertIn(f"{name}: {value} (set by {flag})", self.text(log, flag, right))
                matched, checked = placements(self.report(log, flag, wrong, status=1))
                self.assertLess(matched, checked)

    def test_page_size(self):
        self.assertEqual(settings(self.report(boot("ppc64el-6.1-64k")))["page size"], "64 KiB")

    def test_a_limit_that_no_line_states(self):
        log = synthetic(allocation(64, 64, 0x48000000 - 64 * i) for i in range(1, 5))
        self.assertEqual(settings(self.report(log))["current limit"], "0x48000000")


class Traces(Case):
    def test_made_up_boots_replay(self):
        for name, status, line in [("bootmem", 0, "release => 0x1cbb"), ("memblock", 0, "flags=4"),
                                   ("bootmem-died", 1, "nomem"), ("memblock-died", 1, "nomem")]:
            with self.subTest(name):
                self.assertIn(line, self.assert_trace_replays(made_up(name), status))

    def test_an_area_that_is_allocated_and_then_made_no_map(self):
        lines = made_up("memblock").splitlines(keepends=True)
        lines.insert(2, allocation(0x100000, 0x1000, 0x23f00000)
                     + "memblock_free: [0x23f00000-0x23ffffff] f+0x1/0x2\n")
        self.assertEqual(placements(self.report("".join(lines))), (5, 5))
        self.assert_trace_replays("".join(lines))

    def test_a_later_dump_that_changes_flags(self):
        rows = made_up("memblock").splitlines(keepends=True)[4:7]
        earlier = "".join(rows).replace("flags: 0x4", "flags: 0x1")
        log = self.changed(made_up("memblock"), rows[0], earlier + rows[0])
        self.assertIn("remove 0x23f00000 0x100000 #", self.assert_trace_replays(log))

    def test_more_regions_than_the_array_holds(self):
        log = synthetic(allocation(24, 64, TOP - 64 * i, f"f{i}") for i in range(1, 3001))
        self.assertEqual(placements(self.report(log)), (3000, 3000))
        self.assertLess(len(self.text(log).splitlines()), 42)


unittest.main()
