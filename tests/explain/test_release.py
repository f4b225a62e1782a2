"""What version 0.1.0 took and printed. Nothing here may be changed or taken out."""

import unittest

from explaining import Case, boot, made_up

FIGURES = {
    "format": 1, "log": "standard input", "kernel": "6.12.121+deb12-cloud-amd64", "boot": 1,
    "boots": 1, "ram_kib": 2096639, "unmanaged_kib": 7, "total_kib": 2096632,
    "reserved_kib": 83324, "cma_kib": 0, "freed_kib": 8428, "memtotal_kib": 2021736,
    "real_memtotal_kib": 2021736, "difference_kib": 0, "unattributed_kib": 0,
    "released_pages": 503317, "died": False, "failed_request": None, "notes": [],
    "placements": {"allocator": "memblock", "requests": 47, "checked": 47, "matched": 47,
                   "first_misses": []},
}
FIRST_ROWS = {
    "owners": {"name": "kernel image", "bytes": 46096384, "source": "dump at line 31, by size"},
    "freed": {"name": "init sections", "bytes": 4124672, "source": "line 473"},
    "settings": {"name": "page size", "value": "4 KiB", "reason": "set by --page-size"},
    "changes": {"name": "kernel image", "before_bytes": 3145728, "after_bytes": 46096384,
                "change_bytes": 42950656},
}


class Release(Case):
    def test_every_flag_and_key(self):
        report = self.report(
            boot("x86_64-6.12-2g"), "--meminfo", self.save("meminfo", "MemTotal: 2021736 kB\n"),
            "--against", self.save("old", made_up("bootmem")), "--against-boot", 1, "--boot", 1,
            "--html", self.folder / "page", "--trace", self.folder / "trace", "--page-size", "4K",
            "--direction", "top-down", "--current-limit", "none", "--kernel-end", 0,
            "--default-align", 64)
        self.assertEqual({key: report[key] for key in FIGURES}, FIGURES)
        for key, row in FIRST_ROWS.items():
            self.assertEqual({name: report[key][0][name] for name in row}, row)
        self.assertLessEqual(set(FIGURES), set(report["against"]))

    def test_findings(self):
        report = self.report(made_up("memblock-died"), status=1)
        self.assertEqual(report["failed_request"], {
            "line": 10, "bytes": 4194304, "caller": "sparse_init", "largest_free_bytes": 3141632})
        report = self.report(made_up("memblock"), "--direction", "bottom-up", status=1)
        self.assertLessEqual({"line", "bytes", "caller", "predicted", "actual"},
                             set(report["placements"]["first_misses"][0]))

    def test_short_forms_of_a_flag(self):
        meminfo = self.save("meminfo", "MemTotal: 60064 kB\n")
        for flag in "--m", "--me", "--mem", "--memi":
            self.assertEqual(self.report(made_up("memblock"), flag, meminfo,
                                         status=1)["difference_kib"], 4)


unittest.main()
