"""Makes blobs, gives them to the library, and holds its answers against the oracle's."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import oracle

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CAPACITY = 256


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, **options)
    if done.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{done.stderr.decode(errors='replace')}")
    return done.stdout


def compile_tree(source, *options):
    return run("dtc", "-q", "-O", "dtb", *options, "-", input=source.encode())


class TreeTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.here = Path(folder.name)

    def dump(self, blob, memory_slots=CAPACITY, reserved_slots=CAPACITY, options=""):
        (self.here / "blob").write_bytes(blob)
        answer = json.loads(run(os.environ["FDT_DUMP"], memory_slots, reserved_slots, options,
                                self.here / "blob", self.here / "copy"))
        slips = [tuple(slip) for slip in answer["read_slips"] + answer["place_slips"] if slip]
        return answer | {"slips": slips, "copy": (self.here / "copy").read_bytes()} | {
            name: [oracle.Range(*x) for x in answer[name]] for name in ["map", "placed", "saved"]}

    def checked(self, blob):
        """The library's answer, once it has agreed with the oracle's in every part."""
        answer = self.dump(blob)
        try:
            ranges = oracle.read(blob)
            status = oracle.OK if len(ranges) <= CAPACITY else oracle.FULL
        except oracle.Malformed:
            status = oracle.INVALID
        ranges = ranges if status == oracle.OK else []
        self.assertEqual((answer["map_status"], answer["map"]), (status, ranges))
        try:
            placed = oracle.place(blob, ranges)
            status = oracle.NOMEM if placed is None else oracle.OK
        except oracle.Malformed:
            placed, status = None, oracle.INVALID
        self.assertEqual(answer["placed_status"], status)
        self.assertEqual(list(zip(answer["nodes"], answer["placed"])),
                         [(node.offset, x) for node, x in placed or []])
        self.assertEqual(oracle.free_ranges(answer["saved"]),
                         oracle.free_ranges(ranges + answer["placed"]))
        if answer["write_status"] == answer["map_status"] == oracle.OK:
            self.assertEqual(oracle.free_ranges(ranges[:1] + oracle.read(answer["copy"])[1:]),
                             oracle.free_ranges(answer["saved"]))
            if status == oracle.OK:
                self.assertEqual(list(oracle.wishes(answer["copy"])), [])
        return answer
