"""What docs/device-tree.md says of a blob, worked out with no libfdt and none of the library."""

import struct
from collections import namedtuple

OK, NOMEM, FULL, INVALID = 0, 1, 3, 4
NOT_RAM, FREE, USED, USED_IF_RAM = range(4)
FIRMWARE, DEVICE_TREE, INITRD = 0xffffff40, 0xffffff60, 0xffffff70
BEGIN_NODE, END_NODE, PROP, NOP, END = 1, 2, 3, 4, 9
MAGIC = 0xd00dfeed
TOP = 2**64 - 1
BLOB_ADDRESS = 0x48000000
PAGE = 0x1000
CMA_ALIGN = 0x400000

Range = namedtuple("Range", "base end kind tag nid flags", defaults=[0, -1, 0])
Node = namedtuple("Node", "name offset values children")


class Malformed(Exception):
    pass


def require(condition, what):
    if not condition:
        raise Malformed(what)


def unpack(shape, data, at):
    require(at + struct.calcsize(shape) <= len(data), "cut short")
    return struct.unpack_from(shape, data, at)


def text_at(data, at):
    end = data.find(0, at)
    require(end >= 0, "a name with no end")
    return data[at:end].decode("latin-1")


def parse_nodes(tokens, names):
    top = Node("", 0, {}, [])
    path, at = [top], 0
    while (token := unpack(">I", tokens, at)[0]) != END:
        start, at = at, at + 4
        if token == BEGIN_NODE:
            node = Node(text_at(tokens, at), start, {}, [])
            path[-1].children.append(node)
            path.append(node)
            at += len(node.name) + 1
        elif token == PROP:
            length, name_at = unpack(">II", tokens, at)
            name = text_at(names, name_at)
            require(len(name) < 256 and len(path) > 1 and not path[-1].children, "a bad property")
            path[-1].values.setdefault(name, tokens[at + 8:at + 8 + length])
            at += 8 + length
        elif token != NOP:
            require(token == END_NODE and path.pop() is not top, "a bad token")
        at += -at % 4
    require(len(path) == 1 and len(top.children) == 1, "not one closed root")
    return top.children[0]


def open_blob(data):
    """The blob without what follows it, where its reservation block is, and its root."""
    magic, total, tokens, names, block, version, oldest, _, names_size, tokens_size = \
        unpack(">10I", data, 0)
    header = 40 if version > 16 else 36
    if version == 16:
        require(names + names_size <= total, "a block out of bounds")
        names_size, tokens_size = total - names, total - tokens
    require(magic == MAGIC and version >= 16 and oldest <= min(version, 17), "a bad version")
    require(total <= min(len(data), 2**24) and block % 8 == tokens % 4 == 0, "a bad header")
    for start, size in [(block, 0), (tokens, tokens_size), (names, names_size)]:
        require(header <= start <= start + size <= total, "a block out of bounds")
    root = parse_nodes(data[tokens:tokens + tokens_size], data[names:names + names_size])
    require(cells(root), "bad cell counts")
    return data[:total], block, root


def number(node, name, default=None):
    """None if it is there but is no number."""
    if name not in node.values:
        return default
    return int.from_bytes(node.values[name], "big") if len(node.values[name]) in (4, 8) else None


def cells(node):
    counts = number(node, "#address-cells", 2), number(node, "#size-cells", 1)
    return counts if set(counts) <= {1, 2, 3, 4} else None


def span(base, size):
    return base, min(base + size, TOP)


def entries(node, name, counts):
    """The whole ones."""
    value = node.values.get(name, b"")
    starts = [4 * sum(counts[:i]) for i in range(len(counts) + 1)]
    return [[min(int.from_bytes(value[at + low:at + high], "big"), TOP)
             for low, high in zip(starts, starts[1:])]
            for at in range(0, len(value) - starts[-1] + 1, starts[-1])]


def is_sound(node, name, counts):
    return len(node.values.get(name, b"")) % (4 * sum(counts)) == 0 and \
        all(base + size <= 2**64 for base, size in entries(node, name, counts))


def spans(node, name, counts):
    return [span(*pair) for pair in entries(node, name, counts)]


def child(root, name):
    return next((node for node in root.children if node.name.split("@")[0] == name),
                Node(name, 0, {}, []))


def enabled_children(parent):
    return [node for node in parent.children
            if node.values.get("status", b"ok\0").startswith((b"ok\0", b"okay\0"))]


def reserved_memory(root):
    parent = child(root, "reserved-memory")
    return parent, cells(parent) or cells(root)


def ram_ranges(root):
    chosen = child(root, "chosen")
    windows = [(0, TOP)]
    if "linux,usable-memory-range" in chosen.values:
        windows = spans(chosen, "linux,usable-memory-range", cells(root))[:16]
    for node in enabled_children(root):
        if node.values.get("device_type", b"").startswith(b"memory\0"):
            nid = number(node, "numa-node-id")
            name = "linux,usable-memory" if "linux,usable-memory" in node.values else "reg"
            for base, size in entries(node, name, cells(root)):
                for low, high in windows if base + size <= 2**64 else []:
                    yield Range(max(base, low), min(base + size, high), FREE, 0,
                                -1 if nid is None or nid >= 2**31 else nid,
                                int("hotpluggable" in node.values))


def fixed_reservations(root):
    parent, counts = reserved_memory(root)
    moves = entries(parent, "ranges", (counts[0], cells(root)[0], counts[1]))[:16]
    for node in enabled_children(parent):
        kind = NOT_RAM if "no-map" in node.values else USED_IF_RAM
        for base, end in spans(node, "reg", counts):
            yield Range(base, end, kind, FIRMWARE)
            for low, to, size in moves:
                if low != to and (first := max(base, low)) < (last := min(end, low + size)):
                    yield Range(*span(to + first - low, last - first), kind, FIRMWARE)


def read(data):
    data, block, root = open_blob(data)
    chosen = child(root, "chosen")
    things = [Range(BLOB_ADDRESS, BLOB_ADDRESS + len(data), USED_IF_RAM, DEVICE_TREE)]
    initrd = number(chosen, "linux,initrd-start"), number(chosen, "linux,initrd-end")
    if None not in initrd and initrd[0] < initrd[1]:
        things.append(Range(*initrd, USED_IF_RAM, INITRD))
    ranges = things + [Range(*core, USED_IF_RAM, FIRMWARE)
                       for core in spans(chosen, "linux,elfcorehdr", cells(root))]
    while (entry := unpack(">QQ", data, block)) != (0, 0):
        base, end = span(*entry)
        for x in things:
            if x.base == base and end <= x.end + -x.end % 0x10000:
                base = min(end, x.end)
                ranges.append(x._replace(end=base))
        ranges.append(Range(base, end, USED_IF_RAM, FIRMWARE))
        block += 16
    return [x for x in [*ranges, *fixed_reservations(root), *ram_ranges(root)] if x.base < x.end]


def free_ranges(ranges):
    """Free RAM, with neighbours joined where their node and flags agree."""
    edges = sorted({edge for x in ranges for edge in x[:2]})
    free = []
    for base, end in zip(edges, edges[1:]):
        here = [x for x in ranges if x.base <= base < x.end]
        if here and all(x.kind == FREE for x in here):
            if free and free[-1].end == base and free[-1][2:] == here[0][2:]:
                base = free.pop().base
            free.append(here[0]._replace(base=base, end=end))
    return free


def is_cma_pool(node):
    return "reusable" in node.values and "no-map" not in node.values and \
        b"shared-dma-pool" in node.values.get("compatible", b"").split(b"\0")[:-1]


def wishes(data):
    parent, counts = reserved_memory(open_blob(data)[2])
    for node in enabled_children(parent):
        size, align = number(node, "size"), number(node, "alignment", 0)
        if "reg" not in node.values and size and align is not None and \
                bin(align).count("1") <= 1 and is_sound(node, "alloc-ranges", counts):
            yield node, size, max(align, CMA_ALIGN if is_cma_pool(node) else PAGE), \
                spans(node, "alloc-ranges", counts)[:16] if "alloc-ranges" in node.values \
                else [(0, TOP)]


def place(data, ranges):
    """Each node with its range, as high as it goes in its first window with room; or None."""
    placed = []
    for node, size, align, windows in list(wishes(data)):
        free = free_ranges(ranges + [x for _, x in placed])
        places = [x._replace(base=base, end=base + size, kind=USED, tag=FIRMWARE)
                  for low, high in windows for x in reversed(free)
                  if (base := (min(x.end, high) - size) // align * align) >= max(x.base, low, PAGE)]
        if not places:
            return None
        hidden = Range(*places[0][:2], NOT_RAM, FIRMWARE)
        placed.append((node, hidden if "no-map" in node.values else places[0]))
    return placed
