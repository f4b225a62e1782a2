"""Whatever grep, head or tail leaves of a boot, the truth lies in what we print."""

import json
import re
import unittest

from explaining import (NAMES, Case, boot, bootproof, made_up, notes, placements, real_memtotal,
                        without_debug_lines)

FILTERS = ["(?i)mem", "Memory", "(?i)memory:", "(?i)mem|version", "(?i)mem|init", "(?i)mem|cpu",
           "memblock|version", "0x", "e820|Memory:|Freeing", "Memory: |Freeing unused",
           "version|Memory: |Freeing unused"]
# A cut matters most beside these.
LANDMARKS = ["BIOS-e820", r"reserved\.cnt", "node +0:", "Memory: ", "Freeing"]
EVEN_CUTS = 4


def grep(pattern, log):
    return "".join(filter(re.compile(pattern).search, log.splitlines(keepends=True)))


def lines_of(name):
    return boot(name).splitlines(keepends=True)


def cuts(lines):
    places = {len(lines) * part // (EVEN_CUTS + 1) for part in range(1, EVEN_CUTS + 1)}
    for landmark in LANDMARKS:
        found = [number for number, line in enumerate(lines, 1) if re.search(landmark, line)]
        places.update(found[-1:])
    return sorted(places)


class Excerpts(Case):
    def assert_true_of(self, log, truth):
        code, output, errors = bootproof("explain", "-", "--json", log=log)
        if code == 2 and "Memory: " not in log:
            return self.assertIn("no memory lines", errors)
        self.assertEqual((code, errors), (0, ""))
        report = json.loads(output)
        self.assertIn(report["memtotal_kib"], (None, truth))
        if report["total_kib"] is not None:
            self.assertLessEqual(report["memtotal_at_least_kib"], truth)
            self.assertGreaterEqual(report["memtotal_at_most_kib"], truth)

    def test_filters(self):
        for name in NAMES:
            for pattern in FILTERS:
                logs = {grep(pattern, log) for log in (boot(name), without_debug_lines(boot(name)))}
                for log in logs:
                    with self.subTest(name, grep=pattern, debug="memblock_" in log):
                        self.assert_true_of(log, real_memtotal(name))

    def test_heads_and_tails(self):
        for name in NAMES:
            lines = lines_of(name)
            for cut in cuts(lines):
                for part, kept in ("head", lines[:cut]), ("tail", lines[cut:]):
                    with self.subTest(name, part=part, line=cut):
                        self.assert_true_of("".join(kept), real_memtotal(name))

    def test_placements_that_the_lost_lines_would_explain(self):
        for kept in lines_of("arm64-6.12-efi")[:738], lines_of("x86_64-6.1-efi")[91:]:
            report = self.report("".join(kept))
            self.assertEqual(*placements(report))
            self.assertIn("not checked", notes(report))

    def test_a_failed_request_that_the_kernel_does_without(self):
        for cut in 139, 150:
            report = self.report("".join(lines_of("ppc64el-6.12-hash")[:cut]))
            self.assertEqual((report["died"], report["failed_request"]["line"]), (False, 139))

    def test_efi_memory_that_is_freed_unlogged(self):
        for log in made_up("efi-full"), grep("(?i)mem", made_up("efi-full")):
            self.assert_true_of(log, 2030232)
            self.assertRegex(self.text(log), r"at least +1917592 .*\nMemTotal, at most +2045560 ")

    def test_a_real_total_above_the_range_is_pointed_out(self):
        meminfo = self.save("meminfo", "MemTotal: 2090000 kB")
        report = self.report(made_up("efi-full"), "--meminfo", meminfo)
        self.assertIn("above the upper one", notes(report))


unittest.main()
