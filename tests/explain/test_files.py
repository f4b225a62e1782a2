"""Compressed inputs, and outputs that harm no other file."""

import bz2
import gzip
import lzma
import os
import resource
import struct
import subprocess
import unittest

from explaining import Case, boot, made_up


def zstd(data, *options):
    return subprocess.run(["zstd", "-c", *options], input=data, capture_output=True,
                          check=True).stdout


def pzstd(data):
    """It puts the size of each frame before it, in a frame that readers skip."""
    frame = zstd(data)
    return struct.pack("<III", 0x184D2A50, 4, len(frame)) + frame


PACKERS = {"gzip": gzip.compress, "xz": lzma.compress, "bzip2": bz2.compress, "zstd": zstd}
LOG = made_up("memblock")


class Compressed(Case):
    def test_from_a_pipe_a_file_and_in_joined_parts(self):
        log = ("ordinary line\n" * 50000 + boot("x86_64-6.12-2g")).encode()
        expected = self.report(log)
        for name, pack in PACKERS.items():
            with self.subTest(name):
                self.assertEqual(self.report(pack(log)), expected)
                self.assertEqual(self.report(pack(log[:-9000]) + pack(log[-9000:])), expected)
                (self.folder / "kern.log.2").write_bytes(pack(log))
                self.assertEqual(self.report(LOG, "--against", self.folder / "kern.log.2")
                                 ["against"]["memtotal_kib"], 2021736)

    def test_damage_is_refused(self):
        for name, pack in PACKERS.items():
            packed = pack(boot("x86_64-6.12-2g").encode())
            flipped = packed[:2000] + bytes([packed[2000] ^ 1]) + packed[2001:]
            for broken in packed[:-5], packed[:8], flipped:
                with self.subTest(name, size=len(broken)):
                    self.assert_refused(f"its {name} data is cut short or damaged", "-", log=broken)
        self.assert_refused("other data after", "-", log=gzip.compress(b"a") + LOG.encode())

    def test_what_we_do_not_unpack_is_named(self):
        self.assert_refused("compressed by zip", "-", log=b"PK\x03\x04" + LOG.encode())
        self.assert_refused("compressed by xz", "-", log=gzip.compress(lzma.compress(b"a")))

    def test_other_ways_to_run_zstd(self):
        log = LOG.encode()
        for packed in pzstd(log), pzstd(log[:500]) + pzstd(log[500:]), zstd(log, "--long=31"):
            self.assertEqual(self.report(packed), self.report(log))

    def test_the_limit_holds_for_what_is_unpacked(self):
        self.assert_refused("more than the limit of 1024 MiB", "-", log=zstd(bytes(8 << 20)) * 4096)


class Outputs(Case):
    def run_into(self, output, *arguments, **settings):
        done = subprocess.run([os.environ["BOOTPROOF"], "explain", *arguments], text=True,
                              input=LOG, stdout=output, stderr=subprocess.PIPE, **settings)
        return done.returncode, done.stderr

    def test_a_file_of_someone_elses_is_kept(self):
        for flag in "--html", "--trace":
            for text in LOG, "<!DOCTYPE html>\n<title>Mine", "bootproof-trace 1\nallocator bootmem":
                theirs = self.save("theirs", text)
                self.assert_refused("is not overwritten", flag, theirs, "-", log=LOG)
                self.assertEqual(theirs.read_text(), text)
        self.assert_refused("also an input", theirs, "--html", theirs)

    def test_our_own_is_replaced_through_a_link_and_keeps_its_mode(self):
        for flag in "--html", "--trace":
            ours, link = self.save(flag[2:], ""), self.folder / f"link{flag}"
            link.symlink_to(ours)
            ours.chmod(0o640)
            self.text(LOG.replace("Linux version", ""), flag, link)
            self.text(boot("arm-6.12"), flag, link)
            self.assertIn("6.12.121", ours.read_text())
            self.assertEqual((link.is_symlink(), ours.stat().st_mode & 0o777), (True, 0o640))
        self.assert_refused("not a trace", "-", "--trace", self.folder / "html", log=LOG)

    def test_a_flag_is_no_file_name(self):
        for arguments in ("--html", "--json"), ("--trace", "-h"), ("--html", "-"), ("--html=",):
            code, errors = self.run_into(subprocess.DEVNULL, "-", *arguments, cwd=self.folder)
            self.assertEqual((code, list(self.folder.iterdir())), (2, []))
            self.assertIn("need the name of a file", errors)

    def test_two_names_for_one_output(self):
        self.assert_refused("both the page and the trace", "-", "--trace", self.folder / "new",
                            "--html", f"{self.folder}/./new", log=LOG)

    def test_bad_input_writes_nothing(self):
        trace = self.folder / "trace"
        old = self.assert_trace_replays(LOG)
        (self.folder / "boot.trace").rename(trace)
        self.assert_refused("memblock=debug", "-", "--trace", trace, "--html", self.folder / "page",
                            log=made_up("plain-holes"))
        self.assertEqual((trace.read_text(), list(self.folder.iterdir())), (old, [trace]))

    def test_a_failed_write_is_a_failure_and_loses_nothing(self):
        page = self.folder / "page"
        self.text(made_up("bootmem"), "--html", page)
        old = page.read_text()
        for path in page, self.folder / "new":
            code, errors = self.run_into(
                subprocess.DEVNULL, "-", "--html", path,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
            self.assertEqual((code, errors), (2, f"bootproof explain: {path}: File too large\n"))
        self.assertEqual((page.read_text(), list(self.folder.iterdir())), (old, [page]))
        self.assert_refused("No space left", "-", "--trace", "/dev/full", log=LOG)
        with open("/dev/full", "w") as full:
            for arguments in ["-"], ["-", "--json"], ["--help"]:
                self.assertEqual(self.run_into(full, *arguments)[0], 2)


unittest.main()
