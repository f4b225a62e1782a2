"""The fix for each known bug: our own lines, and where they go. Any may be applied alone."""

from dataclasses import dataclass

from fuzzing.linux.edits import Edit, Put


@dataclass(frozen=True)
class Fix:
    bugs: tuple[str, ...]
    subject: str
    message: str
    edits: tuple[Edit, ...]
    upstream: str = ""  # the commit that has fixed it there; ours then serves only in our copy

    @property
    def title(self) -> str:
        return ", ".join(self.bugs) + f" (fixed upstream by {self.upstream})" * bool(self.upstream)


TRIM_KEEPS_TOTAL = Fix(("trim-keeps-total",), "account for the bytes that trimming cuts off", """\
memblock_trim_memory() shrinks a region in place, but lowers total_size
only for a region that it drops. memblock_phys_mem_size() then counts the
partial pages for ever: on a usual x86 machine, the end of low memory.

Subtract what is cut off.
""", (
    Edit("memblock_trim_memory", Put.ABOVE_LINE, r"->base =", """\
\t\t\tmemblock.memory.total_size -= r->size - (end - start);
"""),
))

TRIM_WRAPS = Fix(("trim-wraps",), "drop a region whose trimmed base wraps", """\
If a region starts above the last aligned address, memblock_trim_memory()
rounds its base up to 0, and the region grows to nearly the whole address
space. On x86-64, memmap=1K@0xfffffffffffff400 ends in the BUG_ON() of
memblock_merge_regions().

Such a region holds no aligned block, so drop it.
""", (
    Edit("memblock_trim_memory", Put.IN_PLACE, r"(?=start < )", "start >= orig_start && "),
))

CAP_RANGE_WRAPS = Fix(("cap-range-wraps",), "keep the reservations when a capped range wraps", """\
memblock_cap_memory_range() adds base and size to find where to start
dropping reservations. If the sum wraps, it drops those inside the range
too, while the memory stays. A linux,usable-memory-range with too large a
size so loses the reservation of the device tree on arm64.

Limit the size first, as the other calls do.
""", (
    Edit("memblock_cap_memory_range", Put.ABOVE_LINE, r"memblock_isolate_range\(", """\
\tmemblock_cap_size(base, &size);

"""),
))

RANGE_FROM_ZERO = Fix(("array-in-range-from-zero",), "keep a new array out of a range from 0", """\
memblock_double_array() searches under the range that it must avoid by
passing the start of that range as the limit. But a limit of 0 or 1 stands
for the current limit, so the array can land inside the range. It is then
in memory that the caller has claimed, and the next doubling frees it.

The first page is never allocated, so search only if there is more under
the range. With no other room, the call now fails with -ENOMEM.
""", (
    Edit("memblock_double_array", Put.IN_PLACE, r"(?<=&& )new_area_size\b",
         "new_area_start > PAGE_SIZE"),
))

ROOM_FOR_MOVE = Fix(("arrays-collide", "no-slot-for-new-array", "old-array-leaks"),
                    "make room in reserved before another array moves", """\
Moving the memory or physmem array frees the old storage and reserves the
new. Either step may have to double the reserved array, half way through:

 - when freeing does, the new storage is not reserved yet, so the reserved
   array can be placed on top of it;
 - when that doubling fails, the old storage stays reserved;
 - when it fails for the new storage, there is a BUG_ON().

Two spare slots are enough for both steps. Get them before the search,
while a failure can still be returned.
""", (
    Edit("memblock_double_array", Put.ABOVE_LINE, r"memblock_find_in_range\(new_area_start", """\
\t\t/* Recording the move below must not need another move. */
\t\tif (type != &memblock.reserved &&
\t\t    memblock.reserved.cnt + 2 > memblock.reserved.max &&
\t\t    memblock_double_array(&memblock.reserved, new_area_start,
\t\t\t\t\t  new_area_size) < 0)
\t\t\treturn -1;

"""),
))

ONLY_IF_RESERVED = "type == &memblock.reserved ? size"
WITHDRAWN_RANGE = Fix(("array-in-withdrawn-range",),
                      "keep a new array out of memory that is withdrawn", """\
Removing memory, or marking it nomap, may double the memory array. Only
the reserved array avoids the range of the call, so the new one can land
in the very memory that is taken out of use.

Let the callers of memblock_double_array() say whether there is a range to
avoid, and grow ahead of these two calls. The others must not avoid
theirs: memblock_set_node() is often given all of memory.
""", (
    Edit("memblock_double_array", Put.IN_PLACE, r"/\*.*\*/\n.*\n.*new_area_size = 0;", """\
/* An empty range is in nobody's way. */
\t\tif (!new_area_size)
\t\t\tnew_area_start = 0;"""),
    Edit("memblock_add_range", Put.IN_PLACE, r"(?<=obase,) size",
         f"\n\t\t\t\t\t\t  {ONLY_IF_RESERVED} : 0"),
    Edit("memblock_isolate_range", Put.IN_PLACE, r"(?<=_array\(type, base,) size",
         f"\n\t\t\t\t\t  {ONLY_IF_RESERVED} : 0"),
    Edit("memblock_remove_range", Put.ABOVE_FUNCTION, "", """\
/* Get the slots to isolate a range of memory, from outside that range. */
static int __init_memblock memblock_grow_outside(phys_addr_t base, phys_addr_t size)
{
\tif (!memblock_cap_size(base, &size) ||
\t    memblock.memory.cnt + 2 <= memblock.memory.max)
\t\treturn 0;

\treturn memblock_double_array(&memblock.memory, base, size);
}

"""),
    Edit("memblock_remove_range", Put.ABOVE_LINE, r"memblock_isolate_range\(", """\
\tif (type == &memblock.memory && memblock_grow_outside(base, size))
\t\treturn -ENOMEM;

"""),
    Edit("memblock_mark_nomap", Put.ABOVE_LINE, r"memblock_setclr_flag\(", """\
\tif (memblock_grow_outside(base, size))
\t\treturn -ENOMEM;

"""),
))

PHYSMEM_FREES_IMAGE = Fix(("physmem-frees-image",), "do not free the static physmem array", """\
memblock_double_array() knows that the first memory and reserved arrays
are static, but not that the first physmem array is. With a fifth range it
frees a page's worth of the kernel image.

Spare that array too.
""", (
    Edit("memblock_double_array", Put.UNDER_LINE, r"memblock_memory_init_regions", """\
#ifdef CONFIG_HAVE_MEMBLOCK_PHYS_MAP
\t\t old_array != memblock_physmem_init_regions &&
#endif
"""),
))

FRAME_ROUNDING = Fix(("frame-rounding-wraps",), "do not round up to a frame in the last page", """\
PFN_UP() of an address inside the last page is 0. A range that starts
there seems to hold nearly every frame: for_each_mem_pfn_range() yields
them, and memblock_free_all() frees them.

Such a range is smaller than a page, and no range of that size holds a
frame, so pass over those. Where memblock marks the reserved frames
itself, find their end from the last byte.
""", (
    Edit("__next_mem_pfn_range", Put.IN_PLACE, r"(?<=\()(?=PFN_UP\(.*>=)",
         "r->size < PAGE_SIZE ||\n\t\t    "),
    Edit("__free_memory_core", Put.IN_PLACE, r"(?=start_pfn >= )", "end - start < PAGE_SIZE || "),
    Edit("memmap_init_reserved_range", Put.IN_PLACE, r"PFN_UP\(end\)", "PFN_DOWN(end - 1) + 1",
         optional=True),
))

EMPTY_RANGE = Fix(("empty-range-overlaps",), "let an empty range overlap nothing", """\
memblock_overlaps_region() and memblock_is_region_reserved() say that a
range of size 0 overlaps a region if it lies inside it, but not if it lies
at its base. It shares no byte with either.

Answer false, as adding or removing such a range changes nothing.
""", (
    Edit("memblock_overlaps_region", Put.UNDER_LINE, r"memblock_cap_size\(", """\
\tif (!size)
\t\treturn false;
"""),
))

ARRAY_WITHOUT_NODE = Fix(("array-without-node",), "", "", (
    Edit("memmap_init_reserved_pages", Put.UNDER_LINE, r"struct memblock_region \*", """\
\tunsigned long slots_at_first = memblock.reserved.max;
"""),
    Edit("memmap_init_reserved_pages", Put.ABOVE_LINE, r"for_each_reserved_mem_region\(", """\
\tif (memblock.reserved.max > slots_at_first)
\t\treturn memmap_init_reserved_pages();
"""),
), upstream="eac8ea8736cc")

FIXES = [TRIM_KEEPS_TOTAL, TRIM_WRAPS, CAP_RANGE_WRAPS, RANGE_FROM_ZERO, ROOM_FOR_MOVE,
         WITHDRAWN_RANGE, PHYSMEM_FREES_IMAGE, FRAME_ROUNDING, EMPTY_RANGE, ARRAY_WITHOUT_NODE]
BUGS = [bug for fix in FIXES for bug in fix.bugs]
