/* memblock: iteration over the free ranges. */
#include "memblock_private.h"

/* Narrows a range to its lowest unreserved stretch. With none, the answer's base is not under its end. */
static struct bp_region lowest_stretch(const struct bp_regions *reserved, struct bp_region range)
{
    const struct bp_region *r = reserved->regions;
    uint32_t above = bp_regions_first_ending_above(reserved, range.base);
    uint64_t base = range.base;

    while (above < reserved->count && r[above].base <= base && base < range.end) {
        base = r[above].end;
        above++;
    }

    uint64_t end = above < reserved->count ? bp_min(r[above].base, range.end) : range.end;

    return (struct bp_region){base, end, range.nid, range.flags};
}

static struct bp_region highest_stretch(const struct bp_regions *reserved, struct bp_region range)
{
    const struct bp_region *r = reserved->regions;
    uint32_t under = bp_regions_starting_under(reserved, range.end);
    uint64_t end = range.end;

    while (under > 0 && r[under - 1].end >= end && end > range.base) {
        under--;
        end = r[under].base;
    }

    uint64_t base = under > 0 ? bp_max(r[under - 1].end, range.base) : range.base;

    return (struct bp_region){base, end, range.nid, range.flags};
}

struct bp_found bp_memblock_free_above(const struct bp_memblock *mb, uint64_t from, uint32_t skip)
{
    for (uint32_t i = bp_regions_first_ending_above(&mb->memory, from); i < mb->memory.count; i++) {
        struct bp_region range = mb->memory.regions[i];

        if ((range.flags & skip) != 0)
            continue;
        range.base = bp_max(range.base, from);
        range = lowest_stretch(&mb->reserved, range);
        if (range.base < range.end)
            return (struct bp_found){BP_OK, range};
    }
    return (struct bp_found){.status = BP_NONE};
}

struct bp_found bp_memblock_next_free(const struct bp_memblock *mb, uint64_t from, uint32_t skip)
{
    if (mb->retired)
        return (struct bp_found){.status = BP_RETIRED};
    return bp_memblock_free_above(mb, from, skip);
}

struct bp_found bp_memblock_prev_free(const struct bp_memblock *mb, uint64_t below, uint32_t skip)
{
    if (mb->retired)
        return (struct bp_found){.status = BP_RETIRED};

    for (uint32_t n = bp_regions_starting_under(&mb->memory, below); n > 0; n--) {
        struct bp_region range = mb->memory.regions[n - 1];

        if ((range.flags & skip) != 0)
            continue;
        range.end = bp_min(range.end, below);
        range = highest_stretch(&mb->reserved, range);
        if (range.base < range.end)
            return (struct bp_found){BP_OK, range};
    }
    return (struct bp_found){.status = BP_NONE};
}
