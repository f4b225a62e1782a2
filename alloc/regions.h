/* One set of tagged byte ranges, kept as a sorted and merged array.
 *
 * A call that gives false has changed nothing. It does so exactly when its result has more regions
 * than the array holds. */
#ifndef BOOTPROOF_REGIONS_H
#define BOOTPROOF_REGIONS_H

#include <bootproof/memblock.h>

#ifdef __FRAMAC__
#include "acsl/lemmas/regions/terms.h"
#include "acsl/regions/count.h"
#include "acsl/writes.h"
#endif

/* The index of the first region that ends above an address, or the count. */
/*@ requires regions_ok(s);
    terminates \true;
    assigns \nothing;
    ensures bounded: \result <= s->count;
    ensures under: \forall integer i; 0 <= i < \result ==> s->regions[i].end <= address;
    ensures above: \forall integer i; \result <= i < s->count ==> s->regions[i].end > address;
*/
uint32_t bp_regions_first_ending_above(const struct bp_regions *s, uint64_t address);

/* How many regions start under an address. */
/*@ requires regions_ok(s);
    terminates \true;
    assigns \nothing;
    ensures bounded: \result <= s->count;
    ensures under: \forall integer i; 0 <= i < \result ==> s->regions[i].base < address;
    ensures above: \forall integer i; \result <= i < s->count ==> s->regions[i].base >= address;
*/
uint32_t bp_regions_starting_under(const struct bp_regions *s, uint64_t address);

/* The index of the region that holds an address, or the count. */
/*@ requires regions_ok(s);
    terminates \true;
    assigns \nothing;
    ensures bounded: \result <= s->count;
    ensures found: \result < s->count ==> holds(s->regions + \result, address);
    ensures exact: \result < s->count <==> member(s, address);
*/
uint32_t bp_regions_lookup(const struct bp_regions *s, uint64_t address);

/*@ requires regions_ok(s);
    terminates \true;
    assigns \nothing;
    ensures exact: \result <==> !none_in(s, base, end);
*/
bool bp_regions_overlaps(const struct bp_regions *s, uint64_t base, uint64_t end);

/*@ requires regions_ok(s);
    terminates \true;
    assigns \nothing;
    ensures exact: \result <==> all_in(s, base, end);
*/
bool bp_regions_covers(const struct bp_regions *s, uint64_t base, uint64_t end);

/*@ requires regions_ok(s);
    terminates \true;
    assigns \nothing;
    ensures exact: \result == regions_total(s);
*/
uint64_t bp_regions_total(const struct bp_regions *s);

/*@ requires regions_storage(s);
    terminates \true;
    assigns \nothing;
    ensures exact: \result <==> regions_ordered(s);
*/
bool bp_regions_check(const struct bp_regions *s);

/*@ requires regions_ok(s) && base <= end;
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s);
    ensures added: \result ==> regions_added{Pre,Post}(s, base, end, nid, flags);
    ensures atomic: !\result ==> entries_kept{Pre,Post}(s) && nothing_written{Pre,Post};
    ensures one_more: \old(none_in(s, base, end)) ==> s->count <= \old(s->count) + 1;
    ensures one_slot: \old(none_in(s, base, end) && s->count < s->capacity) ==> \result;
    ensures full: !\result <==> add_overflows{Pre}(s, base, end, nid, flags);
    ensures count: \result && base < end ==> \forall integer lo, hi, struct bp_region x;
      is_add{Pre}(s, lo, hi, x, base, end, nid, flags) ==>
      s->count == count_after_add{Pre}(s, lo, hi, x);
*/
bool bp_regions_add(struct bp_regions *s, uint64_t base, uint64_t end, int32_t nid, uint32_t flags);

/*@ requires regions_ok(s) && base <= end;
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s);
    ensures removed: \result ==> regions_removed{Pre,Post}(s, base, end);
    ensures atomic: !\result ==> entries_kept{Pre,Post}(s) && nothing_written{Pre,Post};
    ensures one_more: s->count <= \old(s->count) + 1;
    ensures one_slot: \old(s->count < s->capacity) ==> \result;
    ensures full: !\result <==> remove_overflows{Pre}(s, base, end);
*/
bool bp_regions_remove(struct bp_regions *s, uint64_t base, uint64_t end);

/* Gives the bytes of a range a node (or BP_SAME_NODE), and clears and then raises some flags. */
/*@ requires regions_ok(s) && base <= end;
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s);
    ensures retagged: \result ==> regions_retagged{Pre,Post}(s, base, end, nid, clear, raise);
    ensures atomic: !\result ==> entries_kept{Pre,Post}(s) && nothing_written{Pre,Post};
    ensures full: !\result <==> retag_overflows{Pre}(s, base, end, nid, clear, raise);
    ensures count: \result && base < end ==> \forall integer lo, hi;
      is_span{Pre}(s, lo, hi, base, end) && lo < hi ==>
      s->count == count_after_retag{Pre}(s, lo, hi, base, end, nid, clear, raise);
*/
bool bp_regions_retag(struct bp_regions *s, uint64_t base, uint64_t end, int32_t nid,
                      uint32_t clear, uint32_t raise);

/* Whether a byte of the range has a tag of ours that is above these flags. */
/*@ requires regions_ok(s);
    terminates \true;
    assigns \nothing;
    ensures exact: \result <==> outranks(s, base, end, flags);
    ensures meets: \result ==> !none_in(s, base, end);
*/
bool bp_regions_outranked(const struct bp_regions *s, uint64_t base, uint64_t end, uint32_t flags);

/* An add in which such bytes get the new tags too; if forced, all with other flags do. Unlike the
 * other calls, it gives false unless it has slots for the worst case. */
/*@ requires regions_ok(s) && base <= end;
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s);
    ensures taken: \result ==> regions_taken_over{Pre,Post}(s, BP_TAKE_OVER);
    ensures atomic: !\result ==> entries_kept{Pre,Post}(s) && nothing_written{Pre,Post};
    ensures full: !\result <==> lacks_slots{Pre}(s, base, end);
*/
bool bp_regions_take_over(struct bp_regions *s, uint64_t base, uint64_t end, int32_t nid,
                          uint32_t flags, bool forced);

/*@ requires regions_ok(s) && power_of_two(align);
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s);
    ensures trimmed: regions_trimmed{Pre,Post}(s, align);
*/
void bp_regions_trim(struct bp_regions *s, uint64_t align);

/* Keeps the lowest bytes, this many of them, and gives the address from which the rest went. */
/*@ requires regions_ok(s);
    terminates \true;
    assigns s->count, s->regions[0 .. s->capacity - 1];
    ensures ok: regions_ok(s);
    ensures lowest: regions_removed{Pre,Post}(s, \result, UINT64_MAX);
    ensures total: regions_total(s) == \min(bytes, \old(regions_total(s)));
*/
uint64_t bp_regions_cap(struct bp_regions *s, uint64_t bytes);

/* Copies the set into another array, and uses that one from now on. */
/*@ requires regions_ok(s) && s->capacity < capacity <= BP_MAX_CAPACITY;
    requires \valid(array + (0 .. capacity - 1));
    requires \separated(s, array + (0 .. capacity - 1), s->regions + (0 .. s->capacity - 1));
    terminates \true;
    assigns s->regions \from array;
    assigns s->capacity, array[0 .. capacity - 1];
    ensures ok: regions_ok(s);
    ensures moved: s->regions == array && s->capacity == capacity;
    ensures same: entries_kept{Pre,Post}(s);
*/
void bp_regions_move_to(struct bp_regions *s, struct bp_region *array, uint32_t capacity);

#endif
