/* What memblock's source files share. */
#ifndef BOOTPROOF_MEMBLOCK_PRIVATE_H
#define BOOTPROOF_MEMBLOCK_PRIVATE_H

#include "address.h"
#include "regions.h"

/* For change, in place of a node id: take the range out of the set. */
#define BP_TAKE_OUT (BP_NO_NODE - 1)

/* In contracts: the arguments of change, as a change of acsl/memblock/room.h. */
#define BYTES_CHANGE                                                                               \
    (nid == BP_TAKE_OUT ? BP_REMOVES : BP_ADDS), which, base, end,                                 \
        (nid == BP_TAKE_OUT ? BP_NO_NODE : nid), flags

/* The same for the arguments of take. */
#define BP_TAKING BP_ADDS, BP_RESERVED, place.value, place.value + size, BP_NO_NODE, tag

/* The bytes [base, end). */
struct bp_stretch {
    uint64_t base;
    uint64_t end;
};

/* The pages [first, end). */
struct bp_page_run {
    uint64_t first;
    uint64_t end;
};

#ifdef __FRAMAC__
#include "acsl/lemmas/memblock/edit.h"
#include "acsl/lemmas/memblock/lemmas.h"
#endif

/*@ terminates \true;
    assigns \nothing;
    ensures exact: \result == \min(a, b);
*/
static inline uint64_t bp_min(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/*@ terminates \true;
    assigns \nothing;
    ensures exact: \result == \max(a, b);
*/
static inline uint64_t bp_max(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/*@ terminates \true;
    assigns \nothing;
    ensures exact: \result <==> known_set(which);
*/
static inline bool bp_set_is_known(enum bp_set which)
{
    return which == BP_MEMORY || which == BP_RESERVED || which == BP_PHYSMEM;
}

/*@ requires \valid_read(mb);
    terminates \true;
    assigns \result \from mb, which;
    ensures exact: \result == set_of(mb, which);
*/
static inline struct bp_regions *bp_memblock_set(struct bp_memblock *mb, enum bp_set which)
{
    if (which == BP_RESERVED)
        return &mb->reserved;
    return which == BP_MEMORY ? &mb->memory : &mb->physmem;
}

/*@ requires \valid_read(mb);
    terminates \true;
    assigns \result \from mb, which;
    ensures exact: \result == set_of(mb, which);
*/
static inline const struct bp_regions *bp_memblock_set_to_read(const struct bp_memblock *mb,
                                                               enum bp_set which)
{
    if (which == BP_RESERVED)
        return &mb->reserved;
    return which == BP_MEMORY ? &mb->memory : &mb->physmem;
}

/* Whether a set's grown array has a byte in [base, end). */
/*@ requires \valid_read(mb) && known_set(which);
    terminates \true;
    assigns \nothing;
    ensures exact: \result <==> array_meets(mb, which, base, end);
*/
static inline bool bp_memblock_array_meets(const struct bp_memblock *mb, enum bp_set which,
                                           uint64_t base, uint64_t end)
{
    return base < mb->array_end[which] &&
           bp_max(base, mb->array_base[which]) < bp_min(end, mb->array_end[which]);
}

/*@ requires \valid_read(mb);
    terminates \true;
    assigns \nothing;
    ensures exact: \result <==> meets_an_array(mb, base, end);
*/
static inline bool bp_memblock_meets_an_array(const struct bp_memblock *mb, uint64_t base,
                                              uint64_t end)
{
    return bp_memblock_array_meets(mb, BP_MEMORY, base, end) ||
           bp_memblock_array_meets(mb, BP_RESERVED, base, end) ||
           bp_memblock_array_meets(mb, BP_PHYSMEM, base, end);
}

/*@ requires regions_ok(s);
    terminates \true;
    assigns \nothing;
    ensures exact: \result <==> !no_mirror(s);
*/
static inline bool bp_regions_have_mirror(const struct bp_regions *s)
{
    //@ ghost lemma_mirror_by_region(s);
    /*@ loop invariant bounds: i <= s->count;
        loop invariant none: \forall integer j;
          0 <= j < i ==> (s->regions[j].flags & BP_MIRROR) == 0;
        loop assigns i;
        loop variant s->count - i;
    */
    for (uint32_t i = 0; i < s->count; i++)
        if ((s->regions[i].flags & BP_MIRROR) != 0)
            return true;
    return false;
}

/* The bytes that a grown array of this many regions takes. */
/*@ requires \valid_read(mb) && valid_page_size(mb->page_size);
    terminates \true;
    assigns \nothing;
    ensures size: is_array_size(mb, capacity, \result);
    ensures unique: \forall integer size; is_array_size(mb, capacity, size) ==> size == \result;
*/
static inline uint64_t bp_memblock_array_size(const struct bp_memblock *mb, uint32_t capacity)
{
    uint64_t size = bp_align_up((uint64_t)capacity * sizeof(struct bp_region), mb->page_size);

    //@ ghost lemma_round(size, mb->page_size, 0);
    return size;
}

/* Why a change to a set is refused, if it is. Only one that reserves or frees gives its range. */
/*@ requires \valid_read(mb);
    terminates \true;
    assigns \nothing;
    ensures exact: mb->retired ? \result == BP_RETIRED :
      !known_set(which) || nid < BP_NO_NODE ? \result == BP_INVALID :
      meets_an_array(mb, base, end) ? \result == BP_BUSY : \result == BP_OK;
*/
enum bp_status bp_memblock_refusal(const struct bp_memblock *mb, enum bp_set which, uint64_t base,
                                   uint64_t end, int32_t nid);

/* Adds a range to a set or takes it out, and grows arrays until the result fits. */
/*@ requires memblock_ok(mb) && !mb->retired && may_edit(mb, BYTES_CHANGE);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb);
    ensures status: \result == BP_OK || \result == BP_FULL;
    ensures done: edit_done{Pre,Post}(mb, BYTES_CHANGE, \result);
    ensures fits: surely_fits{Pre}(mb, BYTES_CHANGE) ==> fitted{Pre,Post}(mb, which, \result);
*/
enum bp_status bp_memblock_change(struct bp_memblock *mb, enum bp_set which, uint64_t base,
                                  uint64_t end, int32_t nid, uint32_t flags);

/* Reserves the place that bp_memblock_find gave, if any. It takes no request, as a copy of one
 * would lie on the deepest chain of calls. */
/*@ requires memblock_ok(mb);
    requires found: place.status == BP_OK ==> !mb->retired && place.value + size <= UINT64_MAX &&
      none_in(&mb->reserved, place.value, place.value + size);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures none: place.status != BP_OK ==> \result == place && nothing_written{Pre,Post};
    ensures done: place.status == BP_OK ==> edit_done{Pre,Post}(mb, BP_TAKING, \result.status) &&
      (\result.status == BP_OK ? \result.value == place.value :
       \result.status == BP_FULL && \result.value == 0);
    ensures fits: place.status == BP_OK && surely_fits{Pre}(mb, BP_TAKING) ==>
      fitted{Pre,Post}(mb, BP_RESERVED, \result.status);
    ensures new: place.status == BP_OK && size > 0 ==>
      misses_reservations{Pre}(mb, place.value, place.value + size);
*/
static inline struct bp_result bp_memblock_take(struct bp_memblock *mb, struct bp_result place,
                                                uint64_t size, uint32_t tag)
{
    if (place.status != BP_OK)
        return place;

    /*@ assert first_common_byte: \forall integer base, end; is_reserved(mb, base, end) ==>
          \let a = \max(base, place.value); a < end ==> has(mb, BP_RESERVED, a); */
    //@ ghost lemma_clear_of_arrays(mb, place.value, place.value + size);
    enum bp_status status =
        bp_memblock_change(mb, BP_RESERVED, place.value, place.value + size, BP_NO_NODE, tag);

    return (struct bp_result){status, status == BP_OK ? place.value : 0};
}

/* As bp_memblock_change, but for bp_regions_take_over, on reserved. */
/*@ requires memblock_ok(mb) && !mb->retired && base <= end && !meets_an_array(mb, base, end);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb);
    ensures status: \result == BP_OK || \result == BP_FULL;
    ensures done: take_over_done{Pre,Post}(mb, BP_TAKE_OVER, \result);
*/
enum bp_status bp_memblock_take_over(struct bp_memblock *mb, uint64_t base, uint64_t end,
                                     int32_t nid, uint32_t flags, bool forced);

/* One doubling on the way to making room in a set is two calls, so that their frames do not add up
 * on the stack. The first gives a place that avoids [base, end), or 0. */
/*@ requires memblock_ok(mb) && !mb->retired && known_set(which);
    terminates \true;
    assigns \nothing;
    ensures exact: is_next_place(mb, which, base, end, \result);
*/
uint64_t bp_memblock_place_array(const struct bp_memblock *mb, enum bp_set which, uint64_t base,
                                 uint64_t end);

/*@ requires memblock_ok(mb) && !mb->retired && known_set(which);
    requires needed: kind == BP_TAKES_OVER ? lacks_slots(&mb->reserved, from, to) :
      overflows(mb, kind, which, from, to, nid, flags);
    requires place: is_next_place(mb, which, base, end, place);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb);
    ensures grown: \result ==> grown{Pre,Post}(mb, which, base, end);
    ensures doubled: \result ==> doubled{Pre,Post}(mb, next_to_double{Pre}(mb, which), base, end);
    ensures refused: !\result ==> nothing_written{Pre,Post} &&
      cannot_double{Pre}(mb, next_to_double{Pre}(mb, which), base, end);
*/
bool bp_memblock_grow(struct bp_memblock *mb, enum bp_set which, uint64_t place)
    /*@ ghost (uint64_t base, uint64_t end, int kind, uint64_t from, uint64_t to, int32_t nid,
               uint32_t flags) */
    ;

/* The best place within [low, high), or 0: the request's tries with its goal, or those without.
 * It takes no struct, as a copy of one would lie on the deepest chain of calls. */
/*@ requires memblock_ok(mb) && valid_request(request) && (first == 0 || first == 4);
    requires none_better: ranks_from(mb, request, first);
    requires size == request.size && align == block_align(mb, request);
    requires low == \max(block_floor(mb, request), first == 0 ? request.goal : 0);
    requires high == block_ceiling(mb, request) && nid == wished_node(request);
    requires other_nodes <==> request.node == BP_NODE_PREFER;
    terminates \true;
    assigns \nothing;
    ensures best: \result != 0 ==> best_place(mb, request, \result);
    ensures none: \result == 0 ==> ranks_from(mb, request, first + 4);
    ensures last: \result == 0 && low == block_floor(mb, request) ==> no_place(mb, request);
*/
uint64_t bp_memblock_search(const struct bp_memblock *mb, uint64_t size, uint64_t align,
                            uint64_t low, uint64_t high, int32_t nid, bool other_nodes)
    /*@ ghost (struct bp_request request, uint32_t first) */;

/* The lowest RAM of one entry at or above from, or an empty stretch. */
/*@ requires \valid_read(table + (0 .. count - 1)) && k < count;
    terminates \true;
    assigns \nothing;
    ensures exact: is_next_stretch(table, count, k, from, \result.base, \result.end);
*/
struct bp_stretch bp_e820_next_stretch(const struct bp_e820_entry *table, uint32_t count,
                                       uint32_t k, uint64_t from);

/* bp_memblock_next_free, for a retired allocator too. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns \nothing;
    ensures lowest: is_next_free(mb, from, skip, \result);
    ensures blank: \result.status != BP_OK ==> is_blank(\result.region);
*/
struct bp_found bp_memblock_free_above(const struct bp_memblock *mb, uint64_t from, uint32_t skip);

/* The whole pages of the first free range that has any, from a page on. With none, an empty
 * run at the top of the address space. */
/*@ requires memblock_ok(mb) && page <= top_page(mb);
    terminates \true;
    assigns \nothing;
    ensures bounds: page <= \result.first <= \result.end <= top_page(mb);
    ensures none_missed: no_page_free(mb, page, \result.first);
    ensures free: all_pages_free(mb, \result.first, \result.end);
    ensures whole: \result.first < \result.end ==> \forall integer p; \result.first < p ==>
      (is_free_run(mb, \result.first, p) <==> p <= \result.end);
    ensures last: \result.first == \result.end ==> \result.end == top_page(mb);
*/
struct bp_page_run bp_memblock_next_run(const struct bp_memblock *mb, uint64_t page);

/*@ requires memblock_ok(mb) && mb->retired;
    requires mb->release_page <= first && first + pages <= top_page(mb);
    terminates \true;
    assigns mb->release_page, mb->released_pages;
    ensures ok: memblock_ok(mb) && all_entries_kept{Pre,Post}(mb);
    ensures rest: arrays_kept{Pre,Post}(mb) && settings_kept{Pre,Post}(mb);
    ensures stored: mb->release_page == first + pages;
    ensures counted: mb->released_pages == \old(mb->released_pages) + pages;
    ensures pages_kept: free_pages_kept{Pre,Post}(mb);
*/
void bp_memblock_count_as_released(struct bp_memblock *mb, uint64_t first, uint64_t pages);

#endif
