#include "regions_splice.h"

#ifdef __FRAMAC__
#include "acsl/regions_memmove.h"
#else
void *memmove(void *to, const void *from, size_t bytes);
#endif

static void store(struct bp_region *r, uint32_t n, struct bp_region x)
{
    r[n].base = x.base;
    r[n].end = x.end;
    r[n].nid = x.nid;
    r[n].flags = x.flags;
}

uint32_t bp_regions_append(struct bp_region *r, uint32_t n, struct bp_region x)
{
    if (n > 0 && r[n - 1].end == x.base && r[n - 1].nid == x.nid && r[n - 1].flags == x.flags) {
        r[n - 1].end = x.end;
        return n;
    }
    store(r, n, x);
    return n + 1;
}

static void move_tail(struct bp_regions *s, uint32_t to, uint32_t from)
{
    struct bp_region *r = s->regions;
    uint32_t n = s->count - from;

    s->count = to + n;
    if (to != from && n > 0)
        memmove(r + to, r + from, n * sizeof *r) /*@ ghost (n) */;
}

void bp_regions_put(struct bp_regions *s, uint32_t lo, uint32_t hi, struct bp_region x)
{
    move_tail(s, lo + 1, hi);
    store(s->regions, lo, x);
}

void bp_regions_drop(struct bp_regions *s, uint32_t lo, uint32_t hi)
{
    move_tail(s, lo, hi);
}

void bp_regions_move_to(struct bp_regions *s, struct bp_region *array, uint32_t capacity)
{
    memmove(array, s->regions, s->count * sizeof *array) /*@ ghost (s->count) */;
    s->regions = array;
    s->capacity = capacity;
}
