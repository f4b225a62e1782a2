"""Written trees, whose answers were worked out from the specification."""

import struct
import unittest

from oracle import (BEGIN_NODE, BLOB_ADDRESS, DEVICE_TREE, END, END_NODE, FIRMWARE, FREE, FULL,
                    INITRD, INVALID, MAGIC, NOMEM, NOP, NOT_RAM, OK, PROP, TOP, USED, USED_IF_RAM,
                    Range, child, open_blob)
from support import HERE, TreeTest, compile_tree

MIB = 2**20
RAM = 'memory { device_type = "memory"; reg = <0 0x40000000 0x10000000>; };'
OPEN, CLOSE = [BEGIN_NODE, 0], [END_NODE]


def written(name, *options):
    return compile_tree((HERE / f"trees/{name}.dts").read_text(), *options)


def tree(body, block=""):
    return compile_tree(f"/dts-v1/; {block} / {{ {body} }};")


def memory(body):
    return tree(f'#size-cells = <2>; memory {{ device_type = "memory"; {body} }};')


def wish(body):
    return tree(f"{RAM} reserved-memory {{ pool {{ {body} }}; }};")


def raw(words, names=b"a\0", block=bytes(16)):
    tokens = struct.pack(f">{len(words)}I", *words)
    names_at = 40 + len(tokens) + len(block) + len(words) % 2 * 4
    return struct.pack(">10I", MAGIC, names_at + len(names), 40, names_at, names_at - len(block),
                       17, 16, 0, len(names), len(tokens)) \
        + tokens + bytes(len(words) % 2 * 4) + block + names


def with_word(blob, index, value):
    return blob[:4 * index] + struct.pack(">I", value) + blob[4 * index + 4:]


def told(blob, answer):
    names, nodes = {-1: ""}, [open_blob(blob)[2]]
    for node in nodes:
        names[node.offset] = node.name
        nodes += node.children
    return [f"{names[node]}: {name} {cause}" for node, name, cause in answer["slips"]]


class Reading(TreeTest):
    def test_one_of_each(self):
        for version in ["16", "17"]:
            blob = written("wide", "-V", version)
            self.assertEqual(self.checked(blob + bytes(5))["map"], [
                Range(BLOB_ADDRESS, BLOB_ADDRESS + len(blob), USED_IF_RAM, DEVICE_TREE),
                Range(0x44000000, 0x44002345, USED_IF_RAM, INITRD),
                Range(0x40000000, 0x40001000, USED_IF_RAM, FIRMWARE),
                Range(0x44000000, 0x44002345, USED_IF_RAM, INITRD),
                Range(0x44002345, 0x44003000, USED_IF_RAM, FIRMWARE),
                Range(0x48000000, 0x48000000 + len(blob), USED_IF_RAM, DEVICE_TREE),
                Range(0x48000000 + len(blob), 0x48001000, USED_IF_RAM, FIRMWARE),
                Range(0x41000000, 0x41200000, NOT_RAM, FIRMWARE),
                Range(0x42000000, 0x42001000, USED_IF_RAM, FIRMWARE),
                Range(0x90000000, 0x90001000, USED_IF_RAM, FIRMWARE),
                Range(0x40000000, 0x50000000, FREE, nid=0),
                Range(2**32, 2**33, FREE, nid=1, flags=1)])

    def test_after_a_crash(self):
        self.assertEqual(self.checked(written("crash"))["map"][1:], [
            Range(0x4f000000, 0x4f000400, USED_IF_RAM, FIRMWARE),
            Range(0x48000000, 0x50000000, FREE),
            Range(0x1000, 0x2000, FREE),
            Range(0x64000000, 0x68000000, FREE)])

    def test_only_a_repeat_can_be_given_back(self):
        chosen = "chosen { linux,initrd-start = <0x44000000>; linux,initrd-end = <0x44000100>; };"
        for address, tag in [(0x44000000, INITRD), (BLOB_ADDRESS, DEVICE_TREE)]:
            for before, size, wins in [(0, 0x10, tag), (0, 0x10000, tag), (0, 0x10001, FIRMWARE),
                                       (0x1000, 0x2000, FIRMWARE)]:
                blob = tree(chosen + RAM, f"/memreserve/ {address - before} {size};")
                self.assertEqual([x.tag for x in self.checked(blob)["saved"]
                                  if x.base <= address < x.end], [wins])

    def test_a_spin_table_behind_the_blob_is_not_given_back_with_it(self):
        blob = tree(RAM, f"/memreserve/ {BLOB_ADDRESS} 0x10000;")
        self.assertIn(Range(BLOB_ADDRESS + len(blob), BLOB_ADDRESS + 0x10000, USED, FIRMWARE),
                      self.checked(blob)["saved"])

    def test_ram_from_uefi_and_reservations_from_the_tree(self):
        self.assertEqual(self.dump(written("uefi"), options="u")["saved"][1:], [
            Range(0x80000000, 0x90000000, FREE), Range(0x90000000, 0x90800000, USED, FIRMWARE),
            Range(0x90800000, 0xbe000000, FREE)])

    def test_wide_cells(self):
        answer = self.checked(tree("#address-cells = <3>; memory { device_type = \"memory\"; "
                                   "reg = <0 1 0 0x1000>, <1 0 0 0x1000>; };"))
        self.assertEqual(answer["map"][1:], [Range(2**32, 2**32 + 0x1000, FREE)])

    def test_an_empty_entry_does_not_end_the_block(self):
        blob = tree("", "/memreserve/ 0x1000 0; /memreserve/ 0 0x2000;")
        self.assertEqual(self.checked(blob)["map"][1:], [Range(0, 0x2000, USED_IF_RAM, FIRMWARE)])

    def test_the_top_of_the_address_space(self):
        self.assertEqual(self.checked(memory("reg = <0xffffffff 0 1 0>;"))["map"][1:],
                         [Range(2**64 - 2**32, TOP, FREE)])

    def test_what_is_not_memory(self):
        for body in ["memory { reg = <0 0 1>; };", f"bus {{ {RAM} }};",
                     RAM.replace('"memory"', '"memory-controller"'),
                     RAM.replace("reg", 'status = "fail"; reg')]:
            self.assertEqual(len(self.checked(tree(body))["map"]), 1)

    def test_a_map_too_long(self):
        for banks, status in [(255, OK), (256, FULL)]:
            blob = memory(f"reg = <{'0 0 0 1 ' * banks}>;")
            self.assertEqual(self.checked(blob)["map_status"], status)


class Placing(TreeTest):
    def test_places(self):
        answer = self.checked(written("wide"))
        hidden = Range(0x450fe000, 0x450ff800, NOT_RAM, FIRMWARE)
        self.assertEqual(answer["placed"],
                         [Range(0x1ff000000, 0x1ff400000, USED, FIRMWARE, 1, 1), hidden])
        self.assertIn(hidden, answer["saved"])

    def test_failure_is_undone(self):
        answer = self.checked(written("crowded"))
        self.assertEqual(answer["placed_status"], NOMEM)
        self.assertEqual(answer["saved"][:3], [Range(0x100000, 0x101000, USED, FIRMWARE),
                                               Range(0x101000, 0x103000, FREE),
                                               Range(0x103000, 0x104000, USED, FIRMWARE)])

    def test_what_fits_can_be_kept(self):
        blob = written("one-fails")
        for options, status, bases in [("", NOMEM, []), ("k", OK, [0xbff00000])]:
            answer = self.dump(blob, options=options)
            self.assertEqual((answer["placed_status"], [x.base for x in answer["placed"]]),
                             (status, bases))
            self.assertEqual(told(blob, answer), ["big: size has no place"])

    def test_cma_is_aligned(self):
        self.assertEqual(self.checked(written("cma"))["placed"][0].base, 0xbbc00000)
        self.assertEqual(self.dump(written("cma"), options="c")["placed"][0].base, 0xbbe00000)

    def test_slots(self):
        blob = wish("size = <0x1000>; alignment = <0x10000>; no-map;")
        for slots, status in [((2, 2), OK), ((1, 2), FULL), ((2, 1), FULL)]:
            answer = self.dump(blob, *slots)
            self.assertEqual((answer["load_status"], answer["placed_status"]), (OK, status))
            self.assertEqual(len(answer["saved"]), 5 if status == OK else 3)

    def test_statuses(self):
        window = "0 0x40000000 0x1000 "
        for body, status, count in [
                ("", OK, 0), ("size = <0>;", OK, 0), ('size = <1>; status = "disabled";', OK, 0),
                (f"size = <1>; alloc-ranges = <{window * 16}>;", OK, 1),
                (f"size = <1>; alloc-ranges = <{window * 17}>;", OK, 1),
                (f"size = <0x1001>; alloc-ranges = <{window}>;", NOMEM, 0),
                (f"size = <1>; alloc-ranges = <{window} 0xffffffff 0xffffffff 2>;", OK, 0),
                ("size = <1>; alloc-ranges = <0 0>;", OK, 0),
                ("size = <1>; alignment = <0x3000>;", OK, 0), ("size = [01];", OK, 0)]:
            answer = self.checked(wish(body))
            self.assertEqual((answer["placed_status"], len(answer["placed"])), (status, count))


class Slips(TreeTest):
    def test_what_is_sound_is_kept_and_the_rest_is_told(self):
        ram = Range(0x40000000, 0x50000000, FREE)
        board = Range(0x80000000, 0xc0000000, FREE)
        windows = "0 0 1 " * 16 + "0 0 0xffffffff"

        def held(base, end):
            return Range(base, end, USED_IF_RAM, FIRMWARE)

        for blob, ranges, slips in [
                (written("short-reg"), [board], ["dump@a1000000: reg ends inside an entry"]),
                (written("ranges-identity"), [held(0x90000000, 0x90100000), board], []),
                (tree("reserved-memory { ranges = <0 0 0 0x800 64>; a { reg = <0 16 16>; }; };"),
                 [held(16, 32), held(0x810, 0x820)], ["reserved-memory: ranges is not one to one"]),
                (tree("reserved-memory { #size-cells = <0>; a { reg = <0 16 16>; }; };"),
                 [held(16, 32)], ["reserved-memory: #size-cells is not from 1 to 4"] * 2),
                (wish("reg = <0 16 16 0>;"), [held(16, 32), ram],
                 ["pool: reg ends inside an entry"]),
                (wish("size = [01];"), [ram], ["pool: size is not one or two cells"]),
                (wish("size = <1>; alignment = <3>;"), [ram],
                 ["pool: alignment is no power of two"]),
                (memory("reg = <0 0 0 1 0>;"), [Range(0, 1, FREE)],
                 ["memory: reg ends inside an entry"]),
                (memory("reg = <0xffffffff 0 1 1>;"), [],
                 ["memory: reg has a range that passes 2^64"]),
                (memory("reg = <0 0 0 1>; numa-node-id = <0x80000000>;"), [Range(0, 1, FREE)],
                 ["memory: numa-node-id is too large"]),
                (tree("", "/memreserve/ 2 0xffffffffffffffff;"), [held(2, TOP)],
                 [": reservation block has a range that passes 2^64"]),
                (tree("chosen { linux,initrd-end = <1>; };"), [],
                 ["chosen: linux,initrd-end makes no range with the start"]),
                (tree("chosen { linux,initrd-start = <2>; linux,initrd-end = <1>; };"), [],
                 ["chosen: linux,initrd-end makes no range with the start"]),
                (tree(f"{RAM} chosen {{ linux,usable-memory-range = <{windows}>; }};"),
                 [], ["chosen: linux,usable-memory-range has over 16 entries"])]:
            with self.subTest(slips):
                answer = self.checked(blob)
                self.assertEqual((answer["map_status"], answer["map"][1:]), (OK, ranges))
                self.assertEqual(told(blob, answer), slips)


class Writing(TreeTest):
    def test_the_next_stage_reads_what_was_saved(self):
        answer = self.dump(tree(RAM.replace("0x10000000", "0x20000000")), options="t")
        self.assertEqual(sorted(self.checked(answer["copy"])["map"][1:]), [
            Range(0x40000000, 0x54000000, FREE),
            Range(0x51000000, 0x51300000, USED_IF_RAM, FIRMWARE),
            Range(0x52000000, 0x52001000, USED_IF_RAM, FIRMWARE),
            Range(0x53000000, 0x53100000, NOT_RAM, FIRMWARE),
            Range(0x54200000, 0x60000000, FREE)])

    def test_no_node_is_added_twice(self):
        def names(blob):
            parent = child(open_blob(blob)[2], "reserved-memory")
            return sorted(node.name for node in parent.children)

        once = self.checked(written("cma"))["copy"]
        self.assertEqual(names(once), ["a@bff00000", "cma"])
        self.assertEqual(names(self.checked(once)["copy"]), names(once))

    def test_an_old_tree_with_names_past_its_strings_is_only_read(self):
        blob = written("wide", "-V", "16")
        self.assertEqual(self.checked(blob)["write_status"], OK)
        answer = self.checked(with_word(blob, 8, 1))
        self.assertEqual((answer["map_status"], answer["write_status"]), (OK, INVALID))

    def test_what_linux_would_ignore_is_refused(self):
        for properties, status in [("", OK), ("#size-cells = <2>;", INVALID),
                                   ("ranges = <0 0 0 0x8000 0x1000>;", INVALID),
                                   ('device_type = "memory";', INVALID)]:
            blob = tree(f"{RAM} reserved-memory {{ {properties} a {{ }}; }};")
            self.assertEqual(self.checked(blob)["write_status"], status)


class Malformed(TreeTest):
    def refused(self, *blobs):
        for number, blob in enumerate(blobs):
            with self.subTest(number):
                answer = self.checked(blob)
                self.assertEqual((answer["map_status"], answer["write_status"]), (INVALID, INVALID))
                self.assertTrue(answer["slips"])

    def test_headers(self):
        blob = tree(RAM)
        self.refused(b"", blob[:39], blob[:-1], compile_tree("/dts-v1/; / {};", "-V", "3"),
                     *(with_word(blob, index, 2**31) for index in [0, 1, 2, 3, 4, 6, 8, 9]),
                     with_word(blob, 4, 44))
        for shift, status in [(1, INVALID), (4, OK)]:
            moved = blob + bytes(-len(blob) % 4 + shift) + blob[56:]
            moved = with_word(with_word(moved, 1, len(moved)), 2, len(moved) - len(blob[56:]))
            self.assertEqual(self.checked(moved)["map_status"], status)

    def test_structure(self):
        sound = [NOP, *OPEN, PROP, 0, 0, NOP, *OPEN, *CLOSE, *CLOSE, NOP, END]
        self.assertEqual(self.checked(raw(sound, b"a" * 255 + b"\0"))["map_status"], OK)
        self.refused(
            raw(sound, b"a" * 256 + b"\0"), raw(sound, b"a"), raw(sound, block=b"\1" * 16),
            raw(sound[:-1]), raw([END]), raw([*OPEN, END]), raw([*OPEN, 5, *CLOSE, END]),
            raw([*OPEN, *CLOSE, *CLOSE, END]), raw([*OPEN, *CLOSE, *OPEN, *CLOSE, END]),
            raw([PROP, 0, 0, *OPEN, *CLOSE, END]), raw([*OPEN, PROP, 0, 2, *CLOSE, END]),
            raw([*OPEN, *OPEN, *CLOSE, PROP, 0, 0, *CLOSE, END]),
            *(raw([*OPEN, PROP, 2**32 - back, 0, *CLOSE, END]) for back in [1, 4, 12, 2**31]))

    def test_the_cells_of_the_root(self):
        self.refused(tree("#address-cells = <5>;"), tree("#size-cells = <0>;"),
                     tree("#size-cells;"))

    def test_the_largest_blobs(self):
        """A reader that took quadratic time or recursed would never finish these."""
        count = 16 * MIB // 12 - 100
        for words in [OPEN * count + CLOSE * count, OPEN + (OPEN + CLOSE) * count + CLOSE,
                      OPEN + [PROP, 0, 0] * count + CLOSE]:
            self.assertEqual(self.dump(raw(words + [END], b"a" * 255 + b"\0"))["map_status"], OK)
        small = tree("")
        for size, status in [(16 * MIB, OK), (16 * MIB + 1, INVALID)]:
            blob = with_word(small, 1, size).ljust(size, b"\0")
            self.assertEqual(self.checked(blob)["map_status"], status)


if __name__ == "__main__":
    unittest.main()
