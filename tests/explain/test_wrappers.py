"""A log reads the same however it was saved."""

import json
import quopri
import re
import textwrap
import unittest

from explaining import Case, boot, made_up, notes, owners, placements

PREFIXES = [
    "", "\t", "[ 0.000000] ", "<6>", "<6>[    0.000000] ", "[    0.000000][    T0] ",
    "[    0.000000]  [0:        swapper:    0] [c0] ", "[Wed May  8 08:20:04 2024] ",
    "[Vi mai 17 08:20:04 2024] ", "Dec 28 20:07:12 node0 kernel: ", "déc. 09 10:00:00 a kernel: ",
    "2024-05-08T08:20:04,000000+00:00 ", "Wed Nov 11 20:10:03 2020 kern.info kernel: [ 0.0] ",
    "203:", "2041:<5>[ 0.0] [0: swapper: 0]", ":", "> ", "> >> Jul 28 20:07:12 h kernel: [ 0.0] ",
    "6,339,5140900,-;",
]


def prefixed(log, prefix):
    return "".join(prefix + re.sub(r"^\[[ \d.]+\] ", "", line) for line in log.splitlines(True))


def wrapped_at_spaces(log, width):
    return "\n".join(textwrap.fill(line, width, break_on_hyphens=False, break_long_words=False)
                     for line in log.splitlines())


def cut(log, width):
    return re.sub(f"(.{{{width}}})(?=.)", "\\1\n", log)


def as_json(log, **layout):
    messages = [{"pri": 6, "time": 0.0, "msg": line} for line in prefixed(log, "").splitlines()]
    return json.dumps({"dmesg": messages}, **layout)


def paged(log, width, mark):
    return re.sub(f"(?m)^(.{{{width - len(mark)}}}).{{{len(mark) + 1},}}", "\\1" + mark, log)


FORMS = {
    "JSON on one line": lambda log: as_json(log, separators=(",", ":")),
    "JSON, indented": lambda log: as_json(log, indent=3).replace("/", "\\/"),
    "newest first": lambda log: "\n".join(reversed(log.splitlines())),
    "noise like the mark of UTF-16": lambda log: b"\xff\xfe\0\xfc\r\n" + log.encode(),
    "CRLF": lambda log: log.replace("\n", "\r\n"),
    "CR CR LF": lambda log: log.replace("\n", "\r\r\n"),
    "blank lines": lambda log: log.replace("\n", "\n\n"),
    "echoed lines": lambda log: re.sub(r"(?m)^(\[.*\n)", r"\1\1", log),
    "echoed lines with no time": lambda log: re.sub(r"(.*\n)", r"\1\1", prefixed(log, "")),
    "grepped again": lambda log: log + "".join(re.findall(r".*(?:Memory: |Freeing).*\n", log)),
    "no last line end": str.rstrip,
    "upper case": str.upper,
    "lower case": str.lower,
    "BOM": lambda log: log.encode("utf-8-sig"),
    "UTF-16": lambda log: log.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16BE with no mark": lambda log: log.encode("utf-16-be"),
    "collapsed spaces": lambda log: re.sub(r"[ \t]+", " ", log),
    "no-break spaces": lambda log: log.replace("  ", "\xa0 "),
    "HTML's spaces": lambda log: log.replace("  ", "&nbsp; "),
    "syslog's tabs": lambda log: log.replace("\t", "#011"),
    "colours": lambda log: re.sub(r"(\w+:)", "\x1b[33m\\1\x1b[0m", log),
    "serial noise": lambda log: (b"\0" * 5000 + b"\xff\x1bc\x1b[?7l\x1b]0;tty\aSeaBIOS\r\n"
                                 + log.replace("\n", "\r\0\n").replace("00", "0\x000").encode()),
    "quoted-printable": lambda log: quopri.encodestring(log.encode()),
    "quoted-printable, quoted": lambda log: quopri.encodestring(prefixed(log, "> ").encode()),
    "quoted after encoding": lambda log: prefixed(quopri.encodestring(log.encode()).decode(), "> "),
    "wrapped, in a month of hex digits":
        lambda log: wrapped_at_spaces(prefixed(log, "Dec 8 20:07:12 host kernel: "), 76),
    "numbered, then cut": lambda log: cut(textwrap.indent(log, "17:"), 80),
    "wrapped, then barred": lambda log: textwrap.indent(wrapped_at_spaces(log, 72), "| "),
    "spaces in addresses": lambda log: re.sub(r"(\[0x\w{6})(\w+-)", r"\1 \2", log),
    "remarks": lambda log: re.sub(r"(\+0x\w+/0x\w+)", r"\1   <-- look here", log),
    "wrapped, then quoted": lambda log: textwrap.indent(wrapped_at_spaces(log, 72), "> "),
    **{f"wrapped at {n}": lambda log, n=n: wrapped_at_spaces(log, n) for n in (60, 72, 78)},
    **{f"cut at {n}": lambda log, n=n: cut(log, n) for n in (65, 72, 76, 80, 100)},
    **{f"prefix {p!r}": lambda log, p=p: prefixed(log, p) for p in PREFIXES},
}


def substance(report):
    return ({key: value for key, value in report.items() if key.endswith("_kib")},
            {name.lower(): size for name, size in owners(report).items()}, placements(report))


class Wrappers(Case):
    def test_every_form(self):
        for log in boot("x86_64-6.1-numa"), boot("arm-6.1-highmem"), made_up("bootmem"):
            clean = substance(self.report(log))
            for name, form in FORMS.items():
                with self.subTest(name, log=log[:40]):
                    self.assertEqual(substance(self.report(form(log))), clean)

    def test_settings_in_a_log_that_is_newest_first(self):
        for name in "x86_64-6.1-movable", "ppc64el-6.1-64k":
            self.assertEqual(substance(self.report(FORMS["newest first"](boot(name)))),
                             substance(self.report(boot(name))))

    def test_a_console_that_prints_the_start_again(self):
        for name, count in [("ppc64el-6.1-64k", 30), ("ppc64el-6.1-64k", 60), ("arm-6.12", 120)]:
            with self.subTest(name, lines=count):
                report = self.report("".join(boot(name).splitlines(True)[:count]) + boot(name))
                self.assertEqual(substance(report), substance(self.report(boot(name))))
                self.assertEqual(report["boots"], 1)
        self.assertEqual(self.report(boot("arm-6.12") * 2)["boots"], 2)

    def test_lines_that_a_pager_cut_give_no_miss_and_no_wrong_total(self):
        for name in "x86_64-6.12-huge", "ppc64el-6.1-64k":
            truth = self.report(boot(name))["memtotal_kib"]
            for width, mark in [(n, ">") for n in range(70, 160, 6)] + [(112, ""), (118, "")]:
                with self.subTest(name, width=width):
                    report = self.report(paged(boot(name), width, mark))
                    self.assertIn(report["memtotal_kib"], (None, truth))
                    self.assertLessEqual(report["memtotal_at_least_kib"], truth)
                    self.assertIn("lines are cut short", notes(report))
                    self.assertNotIn(">", "".join(owners(report)))

    def test_lost_line_breaks(self):
        log = boot("arm-6.1-highmem")
        self.assertEqual(substance(self.report(log.replace("\n", " "))),
                         substance(self.report(log)))

    def test_line_numbers_are_those_of_the_file(self):
        log = quopri.encodestring(made_up("memblock-died").encode())
        line = log[:log.index(b"4194304")].count(b"\n") + 1
        self.assertEqual(self.report(log, status=1)["failed_request"]["line"], line)

    def test_a_plain_log_is_not_decoded(self):
        log = "Command line: root=UUID=3D4A-11AB\n" + made_up("bootmem")
        self.assertEqual(placements(self.report(log)), (4, 4))

    def test_a_damaged_line_is_named(self):
        log = self.changed(made_up("memblock"), "23e7d000-", "23e7#~-")
        log = self.changed(log, "0x00000020008000-", "0x1ffffffffffffffff-")
        self.assertIn("2 damaged memory lines were left out, the first at line 2",
                      notes(self.report(log)))


unittest.main()
