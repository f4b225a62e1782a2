/* The steps from which every change to a set is made. None of them can fail. */
#ifndef BOOTPROOF_REGIONS_SPLICE_H
#define BOOTPROOF_REGIONS_SPLICE_H

#include "regions.h"

#ifdef __FRAMAC__
#include "acsl/regions_runs.h"
#endif

/* The first index from lo on whose region starts above an address, or the count. It walks, as most
 * ranges meet few regions. */
/*@ requires regions_ok(s) && lo <= s->count;
    terminates \true;
    assigns \nothing;
    ensures bounded: lo <= \result <= s->count;
    ensures under: \forall integer i; lo <= i < \result ==> s->regions[i].base <= address;
    ensures above: \forall integer i; \result <= i < s->count ==> s->regions[i].base > address;
*/
static inline uint32_t bp_regions_walk_past(const struct bp_regions *s, uint32_t lo,
                                            uint64_t address)
{
    uint32_t hi = lo;

    /*@ loop invariant lo <= hi <= s->count;
        loop invariant under: \forall integer i; lo <= i < hi ==> s->regions[i].base <= address;
        loop assigns hi;
        loop variant s->count - hi;
    */
    while (hi < s->count && s->regions[hi].base <= address)
        hi++;
    return hi;
}

/* Puts x after the first n entries, or merges it into the last, and gives their new number. */
/*@ requires n < UINT32_MAX && \valid(r + (0 .. n)) && ordered(r, 0, n);
    requires x.base < x.end && (n > 0 ==> r[n - 1].end <= x.base);
    terminates \true;
    assigns r[n], r[n - 1].end;
    ensures count: \old(n > 0 && r[n - 1].end == x.base && has_tags(r + (n - 1), x.nid, x.flags))
      ? \result == n : \result == n + 1;
    ensures ordered: ordered(r, 0, \result);
    ensures last: r[\result - 1].end == x.end && has_tags(r + (\result - 1), x.nid, x.flags);
    ensures apart: \result > n ==> r[n].base == x.base && same_run{Pre,Post}(r, 0, n);
    ensures set: \forall integer a, nid, flags; tagged_in(r, 0, \result, a, nid, flags) <==>
      \old(tagged_in(r, 0, n, a, nid, flags)) || is_in(x, a, nid, flags);
*/
uint32_t bp_regions_append(struct bp_region *r, uint32_t n, struct bp_region x);

/* Replaces entries [lo, hi) by x. */
/*@ requires ordered_around(s, lo, hi) && x.base < x.end;
    requires room: lo < hi || s->count < s->capacity;
    requires under: run_under(s->regions, 0, lo, x.base, x.nid, x.flags);
    requires above: run_above(s->regions, hi, s->count, x.end, x.nid, x.flags);
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s);
    ensures count: s->count == \old(s->count) - (hi - lo) + 1;
    ensures head: same_run{Pre,Post}(s->regions, 0, lo);
    ensures set: \forall integer a, n, f; tagged(s, a, n, f) <==>
      \old(tagged_around(s, lo, hi, a, n, f)) || is_in(x, a, n, f);
*/
void bp_regions_put(struct bp_regions *s, uint32_t lo, uint32_t hi, struct bp_region x);

/* Takes entries [lo, hi) out. */
/*@ requires ordered_around(s, lo, hi);
    requires seam: 0 < lo && hi < s->count ==> precedes(s->regions + (lo - 1), s->regions + hi);
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s);
    ensures count: s->count == \old(s->count) - (hi - lo);
    ensures head: same_run{Pre,Post}(s->regions, 0, lo);
    ensures set: \forall integer a, n, f;
      tagged(s, a, n, f) <==> \old(tagged_around(s, lo, hi, a, n, f));
*/
void bp_regions_drop(struct bp_regions *s, uint32_t lo, uint32_t hi);

#endif
