/* memblock_free_all. The harness checks the pages that it frees. It also tells the page allocator
 * which ranges to keep, and on which node: that is checked here. */
#include "adapter.h"

static struct tally {
    size_t nomap;
    size_t reserved;
    size_t all;
} kept;

bool declines_release(void)
{
    /* It clears every hotplug flag and stamps nodes on reservations, and cannot report a failure. */
    if (!has_spare_slots(BP_MEMORY, 2) ||
        (!growth.allowed && !has_spare_slots(BP_RESERVED, region_count(BP_MEMORY) * 2 + 2)))
        return true;
    /* Clearing joins regions, and so frees a page that ours would see as split between two. */
    for (size_t i = 1; i < region_count(BP_MEMORY); i++) {
        struct bp_region low = region_at(BP_MEMORY, i - 1);
        struct bp_region high = region_at(BP_MEMORY, i);
        if (low.end == high.base && low.end % PAGE_SIZE != 0 && low.nid == high.nid &&
            (low.flags ^ high.flags) == BP_HOTPLUG)
            return true;
    }
    return false;
}

static void give_pages(uint64_t frame, unsigned order)
{
    bp_released(PFN_PHYS(frame), order);
}

static void check_node(struct bp_region range, int32_t own_nid)
{
    if (range.nid == LINUX_NODE_UNSAID || linux_machine.errors != growth.errors)
        return;
    expect_equal(
        "release", "the node of a kept reservation", (uint64_t)range.nid,
        (uint64_t)(own_nid == BP_NO_NODE ? early_pfn_to_nid(range.base / PAGE_SIZE) : own_nid));
    for (size_t i = 0; i < region_count(BP_MEMORY); i++) {
        struct bp_region memory = region_at(BP_MEMORY, i);
        if (ranges_overlap(memory, range) && memory.nid != own_nid)
            bp_fail("release", "the reservation at 0x%" PRIx64 " lacks the node of its memory",
                    range.base);
    }
}

static void keep_range(uint64_t start, uint64_t end, int nid)
{
    struct bp_region memory = region_holding(BP_MEMORY, start);
    struct bp_region reserved = region_holding(BP_RESERVED, start);
    bool is_nomap = memory.base == start && memory.end == end && (memory.flags & BP_NOMAP) &&
                    (nid == LINUX_NODE_UNSAID || nid == to_linux_node(memory.nid));
    bool is_reserved = reserved.base == start && reserved.end == end && reserved.flags == 0;
    if (start == end)
        return;
    if (!is_nomap && !is_reserved)
        bp_fail("release", "[0x%" PRIx64 ", 0x%" PRIx64 ") is kept, but is no such region", start,
                end);
    if (!is_nomap)
        check_node((struct bp_region){start, end, nid, 0}, reserved.nid);
    kept = (struct tally){kept.nomap + is_nomap, kept.reserved + is_reserved, kept.all + 1};
}

struct bp_answer release(const struct bp_call *call)
{
    kept = (struct tally){0};
    linux_machine.max_order = (unsigned)call->value;
    linux_machine.give_pages = give_pages;
    linux_machine.keep_range = keep_range;
    memblock_free_all();

    struct tally due = {0};
    for (size_t i = 0; i < region_count(BP_MEMORY); i++)
        due.nomap += (region_at(BP_MEMORY, i).flags & BP_NOMAP) != 0;
    for (size_t i = 0; i < region_count(BP_RESERVED); i++)
        due.reserved += region_at(BP_RESERVED, i).flags == 0;
    if (kept.nomap < due.nomap || kept.reserved < due.reserved ||
        kept.all < due.nomap + due.reserved)
        bp_fail("release", "a reserved or nomap region is not kept from the page allocator");
    return (struct bp_answer){.value = linux_machine.total_pages};
}
