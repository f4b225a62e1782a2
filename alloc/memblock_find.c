/* memblock: where a block goes.
 *
 * No block starts in the first page, so inside this file address 0 means "no place". */
#include "memblock_private.h"

/* A place's rank is the sum of the wishes that it misses. The lowest rank wins. */
#define MISSES_NODE 1U
#define MISSES_MIRROR 2U
#define MISSES_GOAL 4U
#define RANKS 8U

/* One try: a block within [low, high), in a region of this rank. */
struct search {
    uint64_t size;
    uint64_t align;
    uint64_t low;
    uint64_t high;
    int32_t nid; /* the node wished for, or BP_NO_NODE */
    uint32_t rank;
};

/* The highest unreserved block within [low, high). The loop is the hot path of allocation. */
static uint64_t highest_gap(const struct bp_regions *reserved, uint64_t low, uint64_t high,
                            uint64_t size, uint64_t align)
{
    if (high < low || high - low < size)
        return 0;

    const struct bp_region *r = reserved->regions;
    size_t under = bp_regions_starting_under(reserved, high);
    uint64_t lowest_top = low + size;
    uint64_t top = high;

    while (under > 0 && bp_align_down(top - size, align) < r[under - 1].end) {
        under--;
        top = r[under].base;
        if (top < lowest_top)
            return 0;
    }

    uint64_t base = bp_align_down(top - size, align);

    return base >= low ? base : 0;
}

/* The lowest unreserved block within [low, high). */
static uint64_t lowest_gap(const struct bp_regions *reserved, uint64_t low, uint64_t high,
                           uint64_t size, uint64_t align)
{
    if (high < low || high - low < size)
        return 0;

    const struct bp_region *r = reserved->regions;
    size_t above = bp_regions_first_ending_above(reserved, low);
    uint64_t last = high - size;
    uint64_t bottom = low;

    while (above < reserved->count &&
           (r[above].base < size || bp_align_down(r[above].base - size, align) < bottom)) {
        bottom = r[above].end;
        above++;
        if (bottom > last)
            return 0;
    }

    uint64_t base = bp_align_up(bottom, align);

    return base <= last ? base : 0;
}

static bool region_suits(const struct bp_memblock *mb, const struct bp_region *region, int32_t nid,
                         uint32_t rank)
{
    uint32_t mirror = (region->flags & BP_MIRROR) != 0 ? 0 : MISSES_MIRROR;
    uint32_t node = nid == BP_NO_NODE || nid == region->nid ? 0 : MISSES_NODE;

    return mirror + node == rank && (region->flags & BP_NOMAP) == 0 &&
           !(mb->movable_nodes && (region->flags & BP_HOTPLUG) != 0);
}

static uint64_t highest_place(const struct bp_memblock *mb, struct search s)
{
    const struct bp_region *r = mb->memory.regions;

    for (uint32_t n = bp_regions_starting_under(&mb->memory, s.high); n > 0 && r[n - 1].end > s.low;
         n--) {
        if (!region_suits(mb, &r[n - 1], s.nid, s.rank))
            continue;

        uint64_t base = highest_gap(&mb->reserved, bp_max(r[n - 1].base, s.low),
                                    bp_min(r[n - 1].end, s.high), s.size, s.align);

        if (base != 0)
            return base;
    }
    return 0;
}

static uint64_t lowest_place_above_kernel(const struct bp_memblock *mb, struct search s)
{
    const struct bp_region *r = mb->memory.regions;
    uint64_t low = bp_max(s.low, mb->kernel_end);

    for (uint32_t i = bp_regions_first_ending_above(&mb->memory, low);
         i < mb->memory.count && r[i].base < s.high; i++) {
        if (!region_suits(mb, &r[i], s.nid, s.rank))
            continue;

        uint64_t base = lowest_gap(&mb->reserved, bp_max(r[i].base, low), bp_min(r[i].end, s.high),
                                   s.size, s.align);

        if (base != 0)
            return base;
    }
    return 0;
}

/* The best place of one rank, given that no place has a lower one. */
static uint64_t place_of_rank(const struct bp_memblock *mb, struct bp_request request,
                              uint32_t rank)
{
    uint64_t low = bp_max(request.min, mb->page_size);
    struct search s = {
        .size = request.size,
        .align = request.align != 0 ? request.align : mb->default_align,
        .low = rank < MISSES_GOAL ? bp_max(low, request.goal) : low,
        .high = request.limit != 0 ? request.limit : mb->current_limit,
        .nid = request.node != BP_NODE_ANY ? request.nid : BP_NO_NODE,
        .rank = rank % MISSES_GOAL,
    };

    /* Spare the search where no place can have the rank. */
    if ((rank >= MISSES_GOAL && request.goal <= low) ||
        (s.rank < MISSES_MIRROR && !mb->mirror_seen) ||
        (s.rank % MISSES_MIRROR == MISSES_NODE && request.node != BP_NODE_PREFER))
        return 0;

    uint64_t base = mb->bottom_up ? lowest_place_above_kernel(mb, s) : 0;

    return base != 0 ? base : highest_place(mb, s);
}

struct bp_result bp_memblock_find(const struct bp_memblock *mb, struct bp_request request)
{
    if (mb->retired)
        return (struct bp_result){BP_RETIRED, 0};
    if (!bp_request_is_valid(request))
        return (struct bp_result){BP_INVALID, 0};

    for (uint32_t rank = mb->mirror_seen ? 0 : MISSES_MIRROR; rank < RANKS; rank++) {
        uint64_t base = place_of_rank(mb, request, rank);

        if (base != 0)
            return (struct bp_result){BP_OK, base};
    }
    return (struct bp_result){BP_NOMEM, 0};
}
