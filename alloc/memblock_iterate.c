/* memblock: iteration over the free ranges. */
#include "memblock_private.h"

/* Narrows a range to its lowest unreserved stretch. With none, base is not under end. */
/*@ requires regions_ok(reserved);
    terminates \true;
    assigns \nothing;
    ensures tags: \result.nid == range.nid && \result.flags == range.flags;
    ensures inside: range.base <= \result.base && \result.end <= range.end;
    ensures free: none_in(reserved, \result.base, \result.end);
    ensures lowest: all_in(reserved, range.base, \result.base < \result.end ?
      \result.base : range.end);
    ensures whole: \result.end == range.end || member(reserved, \result.end);
*/
static struct bp_region lowest_stretch(const struct bp_regions *reserved, struct bp_region range)
{
    const struct bp_region *r = reserved->regions;
    uint32_t above = bp_regions_first_ending_above(reserved, range.base);
    uint64_t base = range.base;

    /*@ loop invariant bounds: above <= reserved->count && range.base <= base;
        loop invariant passed: \forall integer i; 0 <= i < above ==> r[i].end <= base;
        loop invariant ahead: above < reserved->count ==> base < r[above].end;
        loop invariant taken: all_in(reserved, range.base, base);
        loop assigns above, base;
        loop variant reserved->count - above;
    */
    while (above < reserved->count && r[above].base <= base && base < range.end) {
        base = r[above].end;
        above++;
    }

    uint64_t end = above < reserved->count ? bp_min(r[above].base, range.end) : range.end;

    return (struct bp_region){base, end, range.nid, range.flags};
}

/*@ requires regions_ok(reserved);
    terminates \true;
    assigns \nothing;
    ensures tags: \result.nid == range.nid && \result.flags == range.flags;
    ensures inside: range.base <= \result.base && \result.end <= range.end;
    ensures free: none_in(reserved, \result.base, \result.end);
    ensures highest: all_in(reserved, \result.base < \result.end ?
      \result.end : range.base, range.end);
    ensures whole: \result.base == range.base || member(reserved, \result.base - 1);
*/
static struct bp_region highest_stretch(const struct bp_regions *reserved, struct bp_region range)
{
    const struct bp_region *r = reserved->regions;
    uint32_t under = bp_regions_starting_under(reserved, range.end);
    uint64_t end = range.end;

    /*@ loop invariant bounds: under <= reserved->count && end <= range.end;
        loop invariant passed: \forall integer i; under <= i < reserved->count ==> end <= r[i].base;
        loop invariant ahead: under > 0 ==> r[under - 1].base < end;
        loop invariant taken: all_in(reserved, end, range.end);
        loop assigns under, end;
        loop variant under;
    */
    while (under > 0 && r[under - 1].end >= end && end > range.base) {
        under--;
        end = r[under].base;
    }

    uint64_t base = under > 0 ? bp_max(r[under - 1].end, range.base) : range.base;

    return (struct bp_region){base, end, range.nid, range.flags};
}

struct bp_found bp_memblock_free_above(const struct bp_memblock *mb, uint64_t from, uint32_t skip)
{
    /*@ loop invariant bounds: i <= mb->memory.count;
        loop invariant none_lower: \forall integer j, a; 0 <= j < i && from <= a &&
          holds(mb->memory.regions + j, a) && (mb->memory.regions[j].flags & skip) == 0 ==>
          member(&mb->reserved, a);
        loop assigns i;
        loop variant mb->memory.count - i;
    */
    for (uint32_t i = bp_regions_first_ending_above(&mb->memory, from); i < mb->memory.count; i++) {
        struct bp_region range = mb->memory.regions[i];

        if ((range.flags & skip) != 0)
            continue;
        /*@ assert later: \forall integer j; i < j < mb->memory.count ==>
              precedes(mb->memory.regions + i, mb->memory.regions + j); */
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

    /*@ loop invariant bounds: n <= mb->memory.count;
        loop invariant none_higher: \forall integer j, a; n <= j < mb->memory.count && a < below &&
          holds(mb->memory.regions + j, a) && (mb->memory.regions[j].flags & skip) == 0 ==>
          member(&mb->reserved, a);
        loop assigns n;
        loop variant n;
    */
    for (uint32_t n = bp_regions_starting_under(&mb->memory, below); n > 0; n--) {
        struct bp_region range = mb->memory.regions[n - 1];

        if ((range.flags & skip) != 0)
            continue;
        /*@ assert earlier: \forall integer j; 0 <= j < n - 1 ==>
              precedes(mb->memory.regions + j, mb->memory.regions + (n - 1)); */
        range.end = bp_min(range.end, below);
        range = highest_stretch(&mb->reserved, range);
        if (range.base < range.end)
            return (struct bp_found){BP_OK, range};
    }
    return (struct bp_found){.status = BP_NONE};
}
