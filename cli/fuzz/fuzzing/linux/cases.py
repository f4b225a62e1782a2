"""Test cases for the kernel's own tools/testing/memblock: one for each fix, or made of a trace."""

import re
from dataclasses import dataclass
from textwrap import indent

NO_LIMIT = "MEMBLOCK_ALLOC_ACCESSIBLE"
MARKS = {"memory": {1: "hotplug", 2: "mirror", 4: "nomap", 8: "kho_scratch"}}
LEAST_CAPACITY, USUAL_CAPACITY = 4, 128
LOWEST_MAPPABLE, MAPPABLE_END = 0x10000, 0x7fff0000  # under AddressSanitizer


class NoCase(Exception):
    """The kernel's suite has no way to make or judge a call."""


@dataclass(frozen=True)
class Case:
    name: str
    about: str  # one line
    body: str  # may use ram, a MiB of real memory; i; and result

    def function(self) -> str:
        """It leaves the arrays as it found them, so that other cases can follow."""
        uses = {word: bool(re.search(rf"\b{word}\b", self.body)) for word in ("ram", "i", "result")}
        lines = [
            f"/* {self.about} */", f"static int {self.name}(void)", "{",
            *["\tphys_addr_t ram = (phys_addr_t)aligned_alloc(PAGE_SIZE, SZ_1M);"] * uses["ram"],
            "\tstruct memblock before = memblock;", *["\tphys_addr_t result;"] * uses["result"],
            *["\tint i;"] * uses["i"], "", "\tprefix_reset();", "\tPREFIX_PUSH();", "",
            "\treset_memblock_regions();", "\tmemblock_allow_resize();", "",
            indent(self.body.strip("\n"), "\t"), "", "\tmemblock = before;",
            "\tmemblock.memory.cnt = memblock.memory.max;",
            "\tmemblock.reserved.cnt = memblock.reserved.max;", "\treset_memblock_regions();",
            *["\tfree((void *)ram);"] * uses["ram"], "\ttest_pass_pop();", "", "\treturn 0;", "}"]
        return "\n".join(lines) + "\n"


def filling(name: str, count: int) -> str:
    call = "add" if name == "memory" else "reserve"
    return (f"for (; memblock.{name}.cnt < {count}; i++)\n"
            f"\tmemblock_{call}(ram + SZ_32M + i * SZ_2K, SZ_1K);\n")


WITH_RAM = "memblock_add(ram, SZ_1M);\ni = 0;\n"
OF_KNOWN_BUGS = {
    "trim-keeps-total": Case("memblock_trim_total_check", "Trimmed bytes leave the total.", """
memblock_add(SZ_4K, SZ_8K + SZ_2K);
memblock_trim_memory(SZ_4K);

ASSERT_EQ(memblock_phys_mem_size(), SZ_8K);
"""),
    "trim-wraps": Case("memblock_trim_last_page_check", "A scrap in the last page is dropped.", """
memblock_add(PHYS_ADDR_MAX - SZ_2K, SZ_1K);
memblock_trim_memory(SZ_4K);

ASSERT_EQ(memblock_is_memory(0), false);
"""),
    "cap-range-wraps": Case("memblock_cap_wrapping_range_check",
                            "A cap that reaches the top keeps what is reserved inside it.", """
memblock_add(SZ_1G, SZ_16M);
memblock_reserve(SZ_1G, SZ_1M);
memblock_cap_memory_range(SZ_1G, PHYS_ADDR_MAX);

ASSERT_EQ(memblock_reserved_size(), SZ_1M);
"""),
    "array-in-range-from-zero": Case(
        "memblock_reserve_from_zero_check", "No array moves into the range that is being reserved.",
        WITH_RAM + filling("reserved", 128) + """memblock_reserve(0, ram + SZ_1M);

ASSERT_EQ(memblock.reserved.regions, before.reserved.regions);
"""),
    "arrays-collide": Case(
        "memblock_double_both_check", "Two arrays that move in one call do not overlap.",
        WITH_RAM + filling("memory", 256) + filling("reserved", 127) + filling("memory", 257) + """
result = __pa(memblock.reserved.regions) - __pa(memblock.memory.regions);
ASSERT_LE(memblock.memory.max * sizeof(struct memblock_region), result);
"""),
    "array-in-withdrawn-range": Case(
        "memblock_remove_doubles_check", "No array moves into the range that is being removed.",
        WITH_RAM + filling("memory", 127) + """memblock_remove(ram + SZ_512K, SZ_512K);

ASSERT_EQ(memblock_is_memory(__pa(memblock.memory.regions)), true);
"""),
    "frame-rounding-wraps": Case("memblock_last_page_frames_check",
                                 "A scrap in the last page holds no frame.", """
memblock_add(PHYS_ADDR_MAX - SZ_2K, SZ_1K);
i = -1;
__next_mem_pfn_range(&i, MAX_NUMNODES, NULL, NULL, NULL);

ASSERT_EQ(i, -1);
"""),
    "empty-range-overlaps": Case("memblock_empty_overlap_check", "No byte, so no overlap.", """
memblock_reserve(SZ_4K, SZ_8K);

ASSERT_EQ(memblock_is_region_reserved(SZ_8K, 0), false);
"""),
}


def calls_of(words: list[str], options: dict[str, str], header: str) -> list[str]:
    """The last one gives the step's result."""
    op, *given = words
    nid = options.get("nid", "NUMA_NO_NODE")
    flags = int(options.get("flags", "0"), 0)
    both = ", ".join(given[-2:])
    if op == "add" and (flags or "nid" in options) and flags < 8:
        return [*["memblock_mark_mirror(0, 0)"] * bool(flags & 2),
                f"memblock_add_node({both}, {options.get('nid', 'MAX_NUMNODES')}, {flags:#x})"]
    if op == "reserve" and "memblock_reserve_kern" in header:
        tags = ["MEMBLOCK_RSRV_NOINIT"] * (flags & 1) + ["MEMBLOCK_RSRV_KERN"] * (not flags & 2)
        return [f"__memblock_reserve({both}, {nid}, {' | '.join(tags) or 0})"]
    if op in ("alloc", "find"):
        start = hex(max(int(options.get(key, "0"), 0) for key in ("min", "goal")))
        return [f"memblock_alloc_range_nid({given[0]}, {int(given[1], 0) or 64:#x}, {start}, "
                f"{options.get('limit', NO_LIMIT)}, {nid}, {str('exact' in given).lower()})"]
    if op in ("set-flags", "clear-flags") and given[0] in MARKS:
        verb = "mark" if op == "set-flags" else "clear"
        return [f"memblock_{verb}_{name}({given[1]}, {given[2]})"
                for bit, name in MARKS[given[0]].items() if int(given[3], 0) & bit]
    if op == "set-node":
        return [f"memblock_set_node({given[1]}, {given[2]}, &memblock.{given[0]}, {given[3]})"]
    if op == "overlaps":
        return [f"memblock_overlaps_region(&memblock.{given[0]}, {both})"]
    if op == "covers":
        return [f"memblock_is_region_memory({both})"]
    plain = {"add": "add", "reserve": "reserve", "remove": "remove", "free": "phys_free",
             "trim": "trim_memory", "current-limit": "set_current_limit",
             "bottom-up": "set_bottom_up", "cap-memory": "enforce_memory_limit"}
    if op == "allow-resize":
        return []
    if op not in plain or flags or "nid" in options:
        raise NoCase
    arguments = {"on": "true", "off": "false"}.get(both, both)
    return [f"memblock_{plain[op]}({arguments})"]


def demands_of(message: str) -> list[str]:
    """What the model expected, as far as the finding's message says."""
    if found := re.match(r"region (\d+) of (memory|reserved): expected "
                         r"(?:none|\[(\w+), (\w+)\)(?: nid=(\d+))?(?: flags=(\w+))?)", message):
        index, name, base, end, nid, flags = found.groups()
        region = f"memblock.{name}.regions[{index}]"
        if not base:
            return [f"ASSERT_EQ({region}.size, 0);"]
        return [f"ASSERT_LT({index}, memblock.{name}.cnt);", f"ASSERT_EQ({region}.base, {base});",
                f"ASSERT_EQ({region}.size, {int(end, 0) - int(base, 0):#x});",
                *[f"ASSERT_EQ({region}.nid, {nid});"] * bool(nid),
                *[f"ASSERT_EQ({region}.flags, {flags or 0});"] * (name == "memory")]
    if found := re.match(r"bytes in (memory|reserved): expected (\w+)", message):
        return [f"ASSERT_EQ(memblock.{found[1]}.total_size, {found[2]});"]
    if found := re.match(r"expected (0x\w+|nomem|ok), but got", message):
        return [f"ASSERT_EQ(result, {found[1] if found[1][0] == '0' else 0});"]
    if found := re.match(r"the allocator keeps records in \[(\w+), ", message):
        return [f"ASSERT_NE(__pa(memblock.{name}.regions), {int(found[1], 0) & ~0xfff:#x});"
                for name in ("memory", "reserved")]
    return []  # a BUG fails by itself


def case_of(trace: str, message: str, header: str) -> Case:
    rows = [line.partition("#")[0].split() for line in trace.splitlines()[1:]]
    steps = [([word for word in row if "=" not in word],
              dict(word.split("=") for word in row if "=" in word)) for row in rows if row]
    capacity = max(int(steps[0][1].get("capacity", USUAL_CAPACITY)), LEAST_CAPACITY)
    lines = [f"memblock.{name}.max = {capacity};" for name in ("memory", "reserved")
             if capacity < USUAL_CAPACITY]
    grows = any(words == ["allow-resize"] for words, _ in steps)
    area = f"(void *){LOWEST_MAPPABLE:#x}, {MAPPABLE_END - LOWEST_MAPPABLE:#x}"
    if grows:
        lines += ["/* An array that grows needs real memory. */",
                  f"mmap({area}, PROT_READ | PROT_WRITE,",
                  "     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1, 0);"]
    demands = demands_of(message)
    for step in steps[1:]:
        words, options = list(step[0]), step[1]
        if words[0] == "find" and step is not steps[-1]:
            continue
        if "stride" in options:
            words[1 + words[1].isalpha()] += f" + i * {options['stride']}ULL"
        calls = [f"{call};" for call in calls_of(words, options, header)]
        if step is steps[-1] and calls and any("result" in demand for demand in demands):
            calls[-1] = f"result = {calls[-1]}"
        if "repeat" in options:
            calls = [f"for (i = 0; i < {options['repeat']}; i++){' {' * (len(calls) != 1)}",
                     *(f"\t{call}" for call in calls), *["}"] * (len(calls) != 1)]
        lines += calls
    return Case("memblock_fuzzed_check", "Found by fuzzing, and cut down to these calls.",
                "\n".join([*lines, "", *demands, *[f"munmap({area});"] * grows]))
