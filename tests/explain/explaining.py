"""Runs the command that BOOTPROOF names."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

CORPUS = Path(__file__).resolve().parents[2] / "corpus"
BOOTS = CORPUS / "boots"
NAMES = sorted(path.name for path in BOOTS.iterdir() if path.is_dir())


def boot(name):
    return (BOOTS / name / "dmesg.txt").read_text()


def without_debug_lines(log):
    return re.sub(r"(?m)^.*(memblock_|\.cnt|\[0x\w+\]\t).*", "", log)


def real_memtotal(name):
    return int((BOOTS / name / "meminfo.txt").read_text().split()[1])


def made_up(name):
    return (CORPUS / "logs" / f"{name}.txt").read_text()


def bootproof(*arguments, log=""):
    done = subprocess.run([os.environ["BOOTPROOF"], *map(str, arguments)], capture_output=True,
                          input=log.encode() if isinstance(log, str) else log)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def owners(report):
    return {owner["name"]: owner["bytes"] for owner in report["owners"]}


def placements(report):
    return report["placements"]["matched"], report["placements"]["checked"]


def notes(report):
    return " ".join(report["notes"])


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def save(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def text(self, log, *options, status=0):
        code, output, errors = bootproof("explain", "-", *options, log=log)
        self.assertEqual((code, errors), (status, ""))
        return output

    def report(self, log, *options, status=0):
        return json.loads(self.text(log, "--json", *options, status=status))

    def assert_refused(self, message, *arguments, log=""):
        code, output, errors = bootproof("explain", *arguments, log=log)
        self.assertEqual((code, output), (2, ""))
        self.assertIn(message, errors)

    def changed(self, log, old, new):
        self.assertIn(old, log)
        return log.replace(old, new, 1)

    def assert_trace_replays(self, log, status=0):
        trace = self.folder / "boot.trace"
        self.text(log, "--trace", trace, status=status)
        code, output, errors = bootproof("replay", trace)
        self.assertEqual(code, 0, output + errors)
        return trace.read_text()
