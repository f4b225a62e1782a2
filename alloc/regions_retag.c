/* Changing the tags of a range.
 *
 * Each region that changes is cut down to the range, retagged and merged in place. Only then do the
 * two ends that were cut off come back, so only the result has to fit.
 *
 *     before   [aaaaaa][bb][aa][cccccc]
 *     range        [xxxxxxxxxxxxxx]
 *     merged       [xxxxxxxxxxxxxx]
 *     after    [aa][xxxxxxxxxxxxxx][cc]
 */
#include "regions_splice.h"

struct bp_retag {
    uint64_t base;
    uint64_t end;
    int32_t nid;
    uint32_t clear;
    uint32_t raise;
};

static struct bp_region retagged(const struct bp_region *p, struct bp_retag change)
{
    struct bp_region x = {p->base, p->end, p->nid, p->flags};
    int32_t nid = change.nid < BP_NO_NODE ? x.nid : change.nid;
    uint32_t flags = (x.flags & ~change.clear) | change.raise;

    if (x.base < change.end && change.base < x.end && (nid != x.nid || flags != x.flags)) {
        x.base = x.base < change.base ? change.base : x.base;
        x.end = x.end > change.end ? change.end : x.end;
        x.nid = nid;
        x.flags = flags;
    }
    return x;
}

static uint32_t count_merges(const struct bp_region *r, uint32_t lo, uint32_t hi,
                             struct bp_retag change)
{
    uint32_t merges = 0;

    for (uint32_t i = lo; i < hi; i++) {
        if (i > 0) {
            struct bp_region x = retagged(&r[i - 1], change);
            struct bp_region y = retagged(&r[i], change);

            if (x.end == y.base && x.nid == y.nid && x.flags == y.flags)
                merges++;
        }
    }
    return merges;
}

static void retag_in_place(struct bp_regions *s, uint32_t lo, uint32_t hi, struct bp_retag change)
{
    struct bp_region *r = s->regions;
    uint32_t kept = lo;

    for (uint32_t i = lo; i < hi; i++)
        kept = bp_regions_append(r, kept, retagged(&r[i], change));
    bp_regions_drop(s, kept, hi);
}

bool bp_regions_retag(struct bp_regions *s, uint64_t base, uint64_t end, int32_t nid,
                      uint32_t clear, uint32_t raise)
{
    const struct bp_region *r = s->regions;
    struct bp_retag change = {base, end, nid, clear, raise};
    uint32_t lo = bp_regions_first_ending_above(s, base);
    uint32_t hi = bp_regions_walk_past(s, lo, end);

    if (base == end || lo == hi)
        return true;

    struct bp_region under = r[lo];
    struct bp_region above = r[hi - 1];

    under.end = retagged(&r[lo], change).base;
    above.base = retagged(&r[hi - 1], change).end;

    uint32_t cuts = (under.base < under.end ? 1U : 0U) + (above.base < above.end ? 1U : 0U);
    uint32_t spare = s->capacity - s->count;

    if (cuts > spare && cuts - spare > count_merges(r, lo, hi, change))
        return false;
    retag_in_place(s, lo, hi, change);
    (void)bp_regions_add(s, under.base, under.end, under.nid, under.flags);
    (void)bp_regions_add(s, above.base, above.end, above.nid, above.flags);
    return true;
}
