/* Taking bytes out of a set. */
#include "address.h"
#include "regions_splice.h"

bool bp_regions_remove(struct bp_regions *s, uint64_t base, uint64_t end)
{
    if (base == end)
        return true;

    struct bp_region *r = s->regions;
    uint32_t lo = bp_regions_first_ending_above(s, base);
    uint32_t hi = bp_regions_walk_past(s, lo, end - 1);

    if (lo == hi)
        return true;

    struct bp_region rest = {end, r[hi - 1].end, r[hi - 1].nid, r[hi - 1].flags};

    if (r[lo].base < base) {
        if (end < r[lo].end && s->count == s->capacity)
            return false;
        r[lo].end = base;
        lo++;
    }
    if (rest.base < rest.end)
        bp_regions_put(s, lo, hi, rest);
    else
        bp_regions_drop(s, lo, hi);
    return true;
}

void bp_regions_trim(struct bp_regions *s, uint64_t align)
{
    struct bp_region *r = s->regions;
    uint32_t count = s->count;
    uint32_t kept = 0;

    for (uint32_t i = 0; i < count; i++) {
        struct bp_region x = {bp_align_up(r[i].base, align), bp_align_down(r[i].end, align),
                              r[i].nid, r[i].flags};

        if (x.base < x.end)
            kept = bp_regions_append(r, kept, x);
    }
    s->count = kept;
}

uint64_t bp_regions_cap(struct bp_regions *s, uint64_t bytes)
{
    uint64_t left = bytes;

    for (uint32_t i = 0; i < s->count; i++) {
        uint64_t size = s->regions[i].end - s->regions[i].base;

        if (left < size) {
            uint64_t cut = s->regions[i].base + left;

            (void)bp_regions_remove(s, cut, UINT64_MAX);
            return cut;
        }
        left -= size;
    }
    return UINT64_MAX;
}
