/* memblock_free_all. The harness checks the pages that it frees. It also tells the page allocator
 * which ranges to keep, and on which node: that is checked here. */
#include "adapter.h"

static struct {
    struct linux_kept_range *ranges;
    size_t count;
    size_t room;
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

static void keep_range(struct linux_kept_range range)
{
    if (kept.count == kept.room) {
        kept.room = 2 * kept.room + 1;
        struct linux_kept_range *ranges = realloc(kept.ranges, kept.room * sizeof range);
        if (!ranges)
            abort();
        kept.ranges = ranges;
    }
    if (range.start != range.end)
        kept.ranges[kept.count++] = range;
}

/* Stamping nodes on reservations stops short if their array cannot grow. */
static bool knows_nodes(struct linux_kept_range range)
{
    return range.nid != LINUX_NODE_UNSAID && linux_machine.errors == growth.errors;
}

static bool is_due(enum bp_set set, struct bp_region region)
{
    return set == BP_MEMORY ? region.flags & BP_NOMAP : !(region.flags & FLAG_NOINIT);
}

static bool stands_for(struct linux_kept_range range, enum bp_set set, struct bp_region region)
{
    if (range.start != region.base / range.unit || range.end != (region.end - 1) / range.unit + 1)
        return false;
    int nid = to_linux_node(set, region.nid);
    if (set == BP_RESERVED && !numa_valid_node(nid))
        nid = early_pfn_to_nid(region.base / PAGE_SIZE);
    return range.nid == nid || range.nid == LINUX_NODE_UNSAID;
}

static void check_stamp(struct bp_region reservation)
{
    for (size_t i = 0; i < region_count(BP_MEMORY); i++) {
        struct bp_region memory = region_at(BP_MEMORY, i);
        if (ranges_overlap(memory, reservation) &&
            to_linux_node(BP_MEMORY, memory.nid) != to_linux_node(BP_RESERVED, reservation.nid))
            bp_fail("release", "the reservation at 0x%" PRIx64 " lacks the node of its memory",
                    reservation.base);
    }
}

/* Moves the ranges that stand for a region to the front, after this many others. Gives how many
 * are there then. Regions within one frame may have ranges that look alike. */
static size_t claim_ranges(enum bp_set set, struct bp_region region, size_t claimed)
{
    size_t matches = 0;
    for (size_t i = 0; i < kept.count; i++) {
        struct linux_kept_range range = kept.ranges[i];
        if (!stands_for(range, set, region))
            continue;
        if (matches++ == 0 && set == BP_RESERVED && knows_nodes(range))
            check_stamp(region);
        if (i >= claimed) {
            kept.ranges[i] = kept.ranges[claimed];
            kept.ranges[claimed++] = range;
        }
    }
    if (matches == 0)
        bp_fail("release",
                "the %s region at 0x%" PRIx64 " is not kept from the page allocator, whole and on "
                "its node",
                set_of(set)->name, region.base);
    return claimed;
}

static void check_kept_ranges(void)
{
    size_t claimed = 0;
    for (enum bp_set set = BP_MEMORY; set <= BP_RESERVED; set++)
        for (size_t i = 0; i < region_count(set); i++)
            if (is_due(set, region_at(set, i)))
                claimed = claim_ranges(set, region_at(set, i), claimed);
    if (claimed < kept.count)
        bp_fail("release", "a range from 0x%" PRIx64 " is kept, but is no such region",
                kept.ranges[claimed].start * kept.ranges[claimed].unit);
}

struct bp_answer release(const struct bp_call *call)
{
    kept.count = 0;
    linux_machine.max_order = (unsigned)call->value;
    linux_machine.give_pages = give_pages;
    linux_machine.keep_range = keep_range;
    memblock_free_all();
    check_kept_ranges();
    return (struct bp_answer){.value = linux_machine.total_pages};
}
