/* Set union, in which bytes already present keep their tags.
 *
 * The new range x first swallows the regions that have its tags. The others are foreign, and x fills
 * the gaps between them. The array shrinks before it grows, so only the result has to fit.
 *
 *     before   [xx]  [aa] [x]  [bb][cc]
 *     x          [xxxxxxxxxxxxxxxxxxxxxxx]
 *     after    [xxxx][aa][xxxx][bb][cc][x]
 */
#include "regions_splice.h"

static bool is_foreign(const struct bp_region *p, struct bp_region x)
{
    return p->nid != x.nid || p->flags != x.flags;
}

struct plan {
    uint32_t foreign;
    uint64_t gaps;
};

static struct plan plan_add(const struct bp_region *r, uint32_t lo, uint32_t hi, struct bp_region x)
{
    struct plan plan = {0, 0};
    uint64_t reached = x.base;

    for (uint32_t i = lo; i < hi; i++) {
        if (is_foreign(&r[i], x)) {
            plan.foreign++;
            if (reached < r[i].base)
                plan.gaps++;
            reached = r[i].end;
        }
    }
    if (reached < x.end)
        plan.gaps++;
    return plan;
}

static uint32_t keep_foreign(struct bp_region *r, uint32_t lo, uint32_t hi, struct bp_region x)
{
    uint32_t kept = lo;

    for (uint32_t i = lo; i < hi; i++) {
        if (is_foreign(&r[i], x))
            kept = bp_regions_append(r, kept, r[i]);
    }
    return kept;
}

static void fill_gaps(struct bp_regions *s, uint32_t lo, uint32_t hi, struct bp_region x)
{
    struct bp_region gap = x;

    for (uint32_t i = hi; i > lo; i--) {
        gap.base = s->regions[i - 1].end;
        if (gap.base < gap.end)
            bp_regions_put(s, i, i, gap);
        gap.end = s->regions[i - 1].base;
    }
    gap.base = x.base;
    if (gap.base < gap.end)
        bp_regions_put(s, lo, lo, gap);
}

bool bp_regions_add(struct bp_regions *s, uint64_t base, uint64_t end, int32_t nid, uint32_t flags)
{
    if (base == end)
        return true;

    struct bp_region *r = s->regions;
    struct bp_region x = {base, end, nid, flags};
    uint32_t lo = base == 0 ? 0 : bp_regions_first_ending_above(s, base - 1);
    uint32_t hi = bp_regions_walk_past(s, lo, end);

    if (lo < hi) {
        if (r[lo].base < base && !is_foreign(&r[lo], x))
            x.base = r[lo].base;
        if (r[hi - 1].end > end && !is_foreign(&r[hi - 1], x))
            x.end = r[hi - 1].end;
    }

    struct plan plan = plan_add(r, lo, hi, x);

    if (plan.foreign + plan.gaps > s->capacity - (s->count - (hi - lo)))
        return false;
    if (plan.foreign == 0) {
        bp_regions_put(s, lo, hi, x);
        return true;
    }

    uint32_t kept = keep_foreign(r, lo, hi, x);

    bp_regions_drop(s, kept, hi);
    fill_gaps(s, lo, kept, x);
    return true;
}
