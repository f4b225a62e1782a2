/* Adding a range, and giving its tags to the bytes in it whose own give way.
 *
 *     before   [ours  ]  [yours][ours  ]
 *     range        [xxxxxxxxxxxxxxx]
 *     after    [ou][xxxx][yours][xx][rs]
 */
#include "regions_splice.h"

#ifdef __FRAMAC__
#include "acsl/lemmas/regions/take_over.h"
#endif

/* One for the gap above the last region, and one for each end that is cut off. */
#define EXTRA_SLOTS 3U

/*@ terminates \true;
    assigns \nothing;
    ensures exact: \result <==> BP_GIVES_WAY(old, flags, forced);
*/
static bool gives_way(uint32_t old, uint32_t flags, bool forced)
{
    if (forced)
        return old != flags;
    return flags < old && BP_TAG_DEFECTIVE <= old && old <= BP_TAG_BOOT_SERVICES;
}

bool bp_regions_outranked(const struct bp_regions *s, uint64_t base, uint64_t end, uint32_t flags)
{
    const struct bp_region *r = s->regions;
    uint32_t i = bp_regions_first_ending_above(s, base);

    /*@ loop invariant none: i <= s->count && \forall integer j, a; 0 <= j < i && holds(r + j, a) &&
          base <= a < end ==> !BP_GIVES_WAY(r[j].flags, flags, 0);
        loop invariant above: \forall integer j; i <= j < s->count ==> base < r[j].end;
        loop assigns i;
        loop variant s->count - i;
    */
    for (; i < s->count && r[i].base < end && base < end; i++) {
        /*@ assert \let a = \max(base, r[i].base); holds_tagged(r + i, a, r[i].nid, r[i].flags) &&
              tagged(s, a, r[i].nid, r[i].flags) && member(s, a); */
        if (gives_way(r[i].flags, flags, false)) {
            //@ assert outranks(s, base, end, flags);
            return true;
        }
    }
    //@ assert \forall integer j; i < j < s->count ==> precedes(r + i, r + j);
    /*@ assert rest: \forall integer j, a;
          i <= j < s->count && holds(r + j, a) ==> !(base <= a < end); */
    /*@ assert none: \forall integer j, a, n, f; 0 <= j < s->count && base <= a < end &&
          holds_tagged(r + j, a, n, f) ==> !holds(r + j, a) || !BP_GIVES_WAY(f, flags, 0); */
    /*@ assert none: \forall integer a, n, f;
          base <= a < end && tagged(s, a, n, f) ==> !BP_GIVES_WAY(f, flags, 0); */
    return false;
}

/*@ requires regions_ok(s) && base <= end && none_in(s, base, end);
    requires room: base < end ==> s->count < s->capacity;
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s) && s->count <= \old(s->count) + (base < end ? 1 : 0);
    ensures bytes: \forall integer a; member(s, a) <==> member{Pre}(s, a) || base <= a < end;
    ensures kept: \forall integer a, n, f; tagged{Pre}(s, a, n, f) ==> tagged(s, a, n, f);
    ensures filled: \forall integer a; base <= a < end ==> tagged(s, a, nid, flags);
*/
static void fill(struct bp_regions *s, uint64_t base, uint64_t end, int32_t nid, uint32_t flags)
{
    if (base < end)
        bp_regions_add(s, base, end, nid, flags);
}

/*@ requires regions_ok(s) && i < s->count;
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s) && s->count == \old(s->count) - 1;
    ensures removed:
      regions_removed{Pre,Post}(s, \old(s->regions[i].base), \old(s->regions[i].end));
*/
static void drop_region(struct bp_regions *s, uint32_t i)
{
    //@ ghost struct bp_region *r = s->regions;
    //@ ghost lemma_members_have_tags(s);
    //@ assert \forall integer j; 0 <= j < i ==> precedes(r + j, r + i);
    //@ assert \forall integer j; i < j < s->count ==> precedes(r + i, r + j);
    /*@ assert \forall integer a, n, f;
          tagged_around(s, i, i + 1, a, n, f) <==> tagged(s, a, n, f) && !holds(r + i, a); */
    bp_regions_drop(s, i, i + 1);
    //@ ghost lemma_members_have_tags(s);
}

/* Gives new tags to a part of region i. */
/*@ requires regions_ok(s) && i < s->count;
    requires part: s->regions[i].base <= base < end <= s->regions[i].end;
    requires room: s->count + BP_ENDS_CUT(s->regions[i], base, end) <= s->capacity;
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s) && s->count <= \old(s->count + BP_ENDS_CUT(s->regions[i], base, end));
    ensures bytes: \forall integer a; member(s, a) <==> member{Pre}(s, a);
    ensures inside: \forall integer a; base <= a < end ==> tagged(s, a, nid, flags);
    ensures outside: \forall integer a, n, f;
      tagged{Pre}(s, a, n, f) && !(base <= a < end) ==> tagged(s, a, n, f);
*/
static void retag_part(struct bp_regions *s, uint32_t i, uint64_t base, uint64_t end, int32_t nid,
                       uint32_t flags)
{
    const struct bp_region old = s->regions[i];

    //@ ghost lemma_region_bytes(s, i);
    drop_region(s, i);
    fill(s, old.base, base, old.nid, old.flags);
    fill(s, base, end, nid, flags);
    fill(s, end, old.end, old.nid, old.flags);
}

/*@ requires regions_ok(s) && base < end && all_in(s, base, end) && s->count + 2 <= s->capacity;
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s);
    ensures bytes: \forall integer a; member(s, a) <==> member{Pre}(s, a);
    ensures tags: tags_gave_way{Pre,Post}(s, BP_TAKE_OVER);
*/
static void retag_parts(struct bp_regions *s, uint64_t base, uint64_t end, int32_t nid,
                        uint32_t flags, bool forced)
{
    /*@ loop invariant ok: regions_ok(s) && base <= from <= end;
        loop invariant slots: s->regions == \at(s->regions, Pre) &&
          s->capacity == \at(s->capacity, Pre);
        loop invariant room: s->count + (from == base ? 2 : from < end ? 1 : 0) <= s->capacity;
        loop invariant bytes: \forall integer a; member(s, a) <==> member{Pre}(s, a);
        loop invariant tags: tags_gave_way{Pre,Here}(s, base, from, nid, flags, forced);
        loop invariant settled: from > base ==>
          \exists integer n, f; tagged(s, from - 1, n, f) && !BP_GIVES_WAY(f, flags, forced);
        loop assigns from, s->count, \at(s->regions, Pre)[0 .. \at(s->capacity, Pre) - 1];
        loop variant end - from;
    */
    for (uint64_t from = base; from < end;) {
        uint32_t i = bp_regions_lookup(s, from);
        uint64_t stop = s->regions[i].end < end ? s->regions[i].end : end;

        //@ ghost int32_t old_nid = s->regions[i].nid;
        //@ ghost uint32_t old = s->regions[i].flags;
        //@ ghost lemma_region_bytes(s, i);
        /*@ assert one_tag: \forall integer a, n, f;
              from <= a < stop && tagged{Pre}(s, a, n, f) ==> n == old_nid && f == old; */
        if (gives_way(s->regions[i].flags, flags, forced)) {
            //@ assert starts_here: from == base || s->regions[i].base == from;
            retag_part(s, i, from, stop, nid, flags);
            //@ assert tagged(s, stop - 1, nid, flags);
        } else {
            //@ assert tagged(s, stop - 1, old_nid, old);
        }
        from = stop;
    }
}

/* Entries [lo, hi) are those that the range touches. */
/*@ requires regions_ok(s) && base < end && is_span(s, lo, hi, base, end);
    requires room: s->count + (hi - lo) + 1 <= s->capacity;
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s) && s->count <= \old(s->count) + (hi - lo) + 1;
    ensures added: regions_added{Pre,Post}(s, base, end, nid, flags);
*/
static void add_to_span(struct bp_regions *s, uint64_t base, uint64_t end, int32_t nid,
                        uint32_t flags) /*@ ghost (uint32_t lo, uint32_t hi) */
{
    //@ ghost lemma_add_takes_few_slots(s, lo, hi, base, end, nid, flags);
    bp_regions_add(s, base, end, nid, flags);
}

bool bp_regions_take_over(struct bp_regions *s, uint64_t base, uint64_t end, int32_t nid,
                          uint32_t flags, bool forced)
{
    if (base == end)
        return true;

    uint32_t lo = base == 0 ? 0 : bp_regions_first_ending_above(s, base - 1);
    uint32_t hi = bp_regions_walk_past(s, lo, end);

    //@ ghost lemma_one_span(s, lo, hi, base, end);
    if (s->capacity - s->count < hi - lo + EXTRA_SLOTS)
        return false;
    add_to_span(s, base, end, nid, flags) /*@ ghost (lo, hi) */;
    retag_parts(s, base, end, nid, flags, forced);
    return true;
}
