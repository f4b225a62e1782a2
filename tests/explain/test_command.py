"""Arguments, errors, the comparison and the page."""

import html.parser
import unittest

from explaining import Case, boot, bootproof, made_up, notes


class Errors(Case):
    def test_help(self):
        code, output, _ = bootproof("explain", "--help")
        self.assertEqual((code, output[:6]), (0, "Usage:"))

    def test_no_memory_lines(self):
        for log in "", "hello\n", "Linux version 6.1.0\nMemTotal: 4 kB\n", bytes(range(256)):
            self.assert_refused("standard input: no memory lines", "-", log=log)

    def test_bad_files(self):
        log = made_up("memblock")
        self.assert_refused("absent: No such file", self.folder / "absent")
        self.assert_refused("Is a directory", self.folder)
        self.assert_refused("MemTotal", "-", "--meminfo", self.save("meminfo", "x"), log=log)
        self.assert_refused("No such file", "-", "--html", self.folder / "a" / "b", log=log)
        self.assert_refused("\\x1b[2J: No such file", "\x1b[2J")

    def test_bad_arguments(self):
        for message, *arguments in [
            ("one log only", "-", "b"), ("--nope: unknown", "-", "--nope"),
            ("--html: needs a value", "-", "--html"), ("power of two", "-", "--page-size=3000"),
            ("top-down or", "-", "--direction=up"), ("1 or more", "-", "--boot=-1"),
            ("an address", "-", "--current-limit=99999999999G"), ("only 1 boot", "-", "--boot=2"),
            ("with its unit", "-", "--installed=16"), ("with its unit", "-", "--installed=-8G"),
            ("less than the log's", "-", "--installed=32M"), ("only one", "-", "--iomem=-"),
            ("only one file", "-", "--against=-"), ("needs --against", "-", "--against-boot=1"),
        ]:
            with self.subTest(message):
                self.assert_refused(message, *arguments, log=made_up("memblock"))


class Comparison(Case):
    def test_owners_that_grew_shrank_came_and_went(self):
        before = self.save("before", boot("x86_64-6.1-numa"))
        report = self.report(boot("x86_64-6.12-2g"), "--against", before)
        changes = {change["name"]: change["change_bytes"] for change in report["changes"]}
        self.assertEqual(changes["kernel image"], (45016 - 40960) * 1024)
        self.assertEqual(changes["hash tables"], 3 << 20)
        self.assertEqual(next(iter(changes.items())), ("bounce buffers", -67895360))
        self.assertNotIn("initrd", changes)
        self.assertEqual(report["against"]["memtotal_kib"], 6091888)
        text = self.text(boot("x86_64-6.12-2g"), "--against", before)
        self.assertRegex(text, r"kernel image +40960 +45016 +\+4056\n")
        self.assertRegex(text, r"MemTotal +6091888 +2021736 +-4070152\n")

    def test_two_boots_of_one_file(self):
        log = made_up("bootmem") + made_up("memblock")
        report = self.report(log, "--against", self.save("log", log), "--against-boot", 1)
        self.assertEqual((report["against"]["memtotal_kib"], report["memtotal_kib"]),
                         (29576, 60060))

    def test_unequal_detail_is_pointed_out(self):
        plain = self.save("plain", boot("x86_64-6.12-plain"))
        self.assertIn("Only one of the two",
                      notes(self.report(boot("x86_64-6.12-2g"), "--against", plain)))


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.names, self.words = set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.names |= {tag, *dict(attributes)}

    def handle_data(self, data):
        self.words.append(data)


class Pages(Case):
    def page(self, log, *options, status=0):
        self.text(log, "--html", self.folder / "page.html", *options, status=status)
        return Page((self.folder / "page.html").read_text())

    def test_it_has_the_charts_and_needs_no_other_file(self):
        page = self.page(boot("x86_64-6.1-numa"))
        for words in ["From RAM to MemTotal", "6,091,888 KiB", "bounce buffers", "not RAM",
                      "0x13ce00000"]:
            self.assertIn(words, page.words)
        self.assertFalse(page.names & {"script", "link", "img", "src", "href"})

    def test_every_figure_has_a_unit_and_grouped_digits(self):
        page = self.page(boot("x86_64-6.12-efi-8g"), "--installed", "8G", "--against",
                         self.save("old", boot("arm64-6.1-512m")))
        self.assertIn("Can it be had back?", page.words)
        for words in page.words:
            self.assertNotRegex(words, r"^[-+]?[\d,.]+\s*$|\d{4}(\.\d)? (.iB|bytes|pages)")

    def test_every_owner_has_a_colour(self):
        log = boot("arm-6.1-highmem").split("Memory: ")[0] + "kvm [0]: Reserved 1 MiB at 0x49970000"
        self.assertIn("kernel image or initrd", self.page(log).words)
        self.assertNotIn("(null)", (self.folder / "page.html").read_text())

    def test_a_dead_boot(self):
        self.assertIn("The boot died.", self.page(made_up("bootmem-died"), status=1).words)

    def test_text_from_a_log_stays_text(self):
        label = '"><script>a</script><p onclick=b>'
        log = self.changed(made_up("memblock"), "setup_per_cpu_areas+0x40/0xa8", label + "\x9b")
        log = self.changed(log, "4.1.0", "4<script>")
        page = self.page(log, "--against", self.save("<script>", made_up("bootmem")))
        self.assertFalse(page.names & {"script", "onclick"})
        self.assertIn(label + "??", page.words)
        self.assertTrue(self.text(log).isascii())


unittest.main()
