/* What a boot loader does with a memblock, from the firmware's map to the next stage's.
 *
 * All but rebase and release_tagged give BP_RETIRED after bp_memblock_release. */
#ifndef BOOTPROOF_LOADER_H
#define BOOTPROOF_LOADER_H

#include "map.h"
#include "memblock.h"

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __FRAMAC__
#include "acsl/loader/load.h"
#include "acsl/loader/rebase.h"
#include "acsl/loader/save.h"
#include "acsl/loader/tags.h"
#endif

/* Fills memory with a map's RAM, and reserved with all that is not free: with BP_NO_NODE, and its
 * tag for flags. Nothing is rounded, and no array grows, as the caller has yet to reserve its own.
 * Node ids are taken as they come.
 * BP_INVALID: memory or reserved is not empty. BP_FULL: one of them has too few slots. */
/*@ requires memblock_ok(mb) && map_storage(mb, map, count);
    terminates \true;
    assigns mb->mirror_seen, BP_ENTRIES(&mb->memory), BP_ENTRIES(&mb->reserved);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb) && arrays_kept{Pre,Post}(mb);
    ensures status: \old(mb->retired) ? \result == BP_RETIRED :
      \old(mb->memory.count > 0 || mb->reserved.count > 0) ? \result == BP_INVALID :
      \result == BP_OK || \result == BP_FULL;
    ensures memory: \result == BP_OK ==> set_loaded{Pre,Post}(&mb->memory, map, count, BP_MEMORY);
    ensures reserved: \result == BP_OK ==>
      set_loaded{Pre,Post}(&mb->reserved, map, count, BP_RESERVED);
    ensures physmem: entries_kept{Pre,Post}(&mb->physmem);
    ensures full: \result == BP_FULL ==> map_overflows{Pre}(mb, map, count, BP_MEMORY) ||
      map_overflows{Pre}(mb, map, count, BP_RESERVED);
    ensures atomic: \result != BP_OK ==> nothing_written{Pre,Post};
*/
BP_MUST_CHECK enum bp_status bp_memblock_load(struct bp_memblock *mb, const struct bp_range *map,
                                              uint32_t count);

/* Writes memory and reserved as one sorted map with no overlaps, and gives its number of ranges.
 * A range ends wherever a region of either set starts or ends, so twice their counts is enough.
 * What is reserved outside memory is BP_NOT_RAM. BP_FULL: capacity is too small. */
/*@ requires memblock_ok(mb) && map_storage(mb, map, capacity);
    requires \valid(map + (0 .. capacity - 1));
    terminates \true;
    assigns map[0 .. capacity - 1];
    ensures ok: memblock_ok(mb) && all_entries_kept{Pre,Post}(mb);
    ensures status: \old(mb->retired) ? \result.status == BP_RETIRED :
      \result.status == BP_OK || \result.status == BP_FULL;
    ensures count: \result.status == BP_OK ==>
      \result.value <= capacity && ranges_above{Pre}(mb, 0, \result.value);
    ensures sorted: \result.status == BP_OK ==> sorted_map(map, \result.value);
    ensures saved: \result.status == BP_OK ==> sets_saved{Pre,Post}(mb, map, \result.value);
    ensures full: \result.status == BP_FULL ==>
      \exists integer n; ranges_above{Pre}(mb, 0, n) && n > capacity;
    ensures atomic: \result.status != BP_OK ==> \result.value == 0 && nothing_written{Pre,Post};
*/
BP_MUST_CHECK struct bp_result bp_memblock_save(const struct bp_memblock *mb, struct bp_range *map,
                                                uint32_t capacity);

/* Reserves just this range with a tag, if it is all free RAM. Page 0 may be claimed, and the
 * current limit does not apply.
 * BP_INVALID: it is empty, or passes UINT64_MAX. BP_BUSY: some of it is reserved.
 * BP_NOMEM: some of it is not in memory, or is BP_NOMAP. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: claim_status{Pre}(mb, base, base + size, \result);
    ensures taken: \result == BP_OK ==> is_reserved(mb, base, base + size) &&
      set_added{Pre,Post}(mb, BP_RESERVED, base, base + size, BP_NO_NODE, tag);
    ensures rest: rest_kept{Pre,Post}(mb, BP_RESERVED, \result);
    ensures room: \result == BP_OK || \result == BP_FULL ==>
      made_room{Pre,Post}(mb, BP_ADDS, BP_RESERVED, base, base + size, BP_NO_NODE, tag, \result) &&
      grown_outside{Pre,Post}(mb, base, base + size);
    ensures fits: \old(BP_HAS_SPARE_SLOT(&mb->reserved)) && (\result == BP_OK || \result == BP_FULL)
      ==> fitted{Pre,Post}(mb, BP_RESERVED, \result);
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_claim(struct bp_memblock *mb, uint64_t base, uint64_t size,
                                               uint32_t tag);

/* bp_memblock_alloc, but the block has this tag. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: search_status{Pre}(mb, request, \result.status == BP_FULL ?
      BP_OK : \result.status);
    ensures best: \result.status == BP_OK ==> best_place{Pre}(mb, request, \result.value);
    ensures aligned: \result.status == BP_OK ==>
      aligned(\result.value, block_align{Pre}(mb, request));
    ensures bounds: \result.status == BP_OK ==> within_bounds{Pre}(mb, request, \result.value);
    ensures was_free: \result.status == BP_OK ==>
      all_free{Pre}(mb, \result.value, \result.value + request.size);
    ensures taken: \result.status == BP_OK ==>
      set_added{Pre,Post}(mb, BP_RESERVED, \result.value, \result.value + request.size, BP_NO_NODE,
        tag);
    ensures none: \result.status == BP_NOMEM ==> no_place{Pre}(mb, request);
    ensures blank: \result.status != BP_OK ==> \result.value == 0;
    ensures rest: rest_kept{Pre,Post}(mb, BP_RESERVED, \result.status);
    ensures room: \result.status == BP_OK || \result.status == BP_FULL ==> \exists integer a;
      best_place{Pre}(mb, request, a) && (\result.status == BP_OK ==> a == \result.value) &&
      made_room{Pre,Post}(mb, BP_ADDS, BP_RESERVED, a, a + request.size, BP_NO_NODE, tag,
                          \result.status);
    ensures growth: grown_outside{Pre,Post}(mb, 0, 0);
    ensures fits: \old(BP_HAS_SPARE_SLOT(&mb->reserved)) ==>
      fitted{Pre,Post}(mb, BP_RESERVED, \result.status);
    ensures kept: reservations_kept{Pre,Post}(mb);
    ensures reserved: \result.status == BP_OK ==>
      is_reserved(mb, \result.value, \result.value + request.size) &&
      misses_reservations{Pre}(mb, \result.value, \result.value + request.size);
*/
BP_MUST_CHECK struct bp_result bp_memblock_alloc_tagged(struct bp_memblock *mb,
                                                        struct bp_request request, uint32_t tag);

/* Reserves a range under this tag, whatever holds it now. Bytes whose tag changes get BP_NO_NODE.
 * It needs a spare slot for each reservation that the range overlaps or touches, and three more.
 * BP_BUSY: the range overlaps a grown array. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: reserved_status{Pre}(mb, base, range_end(base, size), BP_NO_NODE, \result);
    ensures taken: \result == BP_OK ==> is_reserved(mb, base, range_end(base, size)) &&
      taken_over{Pre,Post}(mb, base, range_end(base, size), BP_NO_NODE, tag, 1);
    ensures rest: rest_kept{Pre,Post}(mb, BP_RESERVED, \result);
    ensures room: spared_slots{Pre,Post}(mb, base, range_end(base, size), \result);
    ensures growth: grown_outside{Pre,Post}(mb, base, range_end(base, size));
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_retag(struct bp_memblock *mb, uint64_t base, uint64_t size,
                                               uint32_t tag);

/* Frees every reservation whose flags are just this tag. That never takes a slot.
 * BP_INVALID: BP_NO_TAG. BP_BUSY: one overlaps a grown array. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_ENTRIES(&mb->reserved);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb) && arrays_kept{Pre,Post}(mb);
    ensures status: \old(mb->retired) ? \result == BP_RETIRED :
      tag == BP_NO_TAG ? \result == BP_INVALID :
      tag_on_an_array{Pre}(mb, tag) ? \result == BP_BUSY : \result == BP_OK;
    ensures freed: \result == BP_OK ==> tag_freed{Pre,Post}(&mb->reserved, tag);
    ensures rest: other_entries_kept{Pre,Post}(mb, BP_RESERVED);
    ensures atomic: \result != BP_OK ==> nothing_written{Pre,Post};
*/
BP_MUST_CHECK enum bp_status bp_memblock_free_tagged(struct bp_memblock *mb, uint32_t tag);

/* The same after release, a step at a time. It frees the lowest reservation with the tag, up to the
 * next place where a memory region starts or ends. It gives the whole pages that this has made
 * free, as an untagged region: [0, 0) if none. They are not counted in released_pages.
 * BP_INVALID: BP_NO_TAG, or release has not been called.
 * BP_BUSY: release_next has more to give, or a reservation with the tag overlaps a grown array.
 * Failing those, BP_NONE: nothing has the tag. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_ENTRIES(&mb->reserved), mb->release_page, mb->released_pages;
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb) && arrays_kept{Pre,Post}(mb);
    ensures status: step_status{Pre}(mb, tag, \result.status);
    ensures freed: \result.status == BP_OK ==> step_freed{Pre,Post}(mb, tag);
    ensures pages: \result.status == BP_OK ==> is_page_range(\result.region, mb->page_shift) &&
      newly_free{Pre,Post}(mb, \result.region);
    ensures once: \result.status == BP_OK ==> mb->release_page == top_page(mb);
    ensures rest: other_entries_kept{Pre,Post}(mb, BP_RESERVED) &&
      mb->released_pages == \old(mb->released_pages);
    ensures atomic: \result.status != BP_OK ==>
      is_blank(\result.region) && nothing_written{Pre,Post};
*/
BP_MUST_CHECK struct bp_found bp_memblock_release_tagged(struct bp_memblock *mb, uint32_t tag);

/* Says where the same three arrays now are, after paging is turned on or the loader has moved. It
 * reads neither the old places nor the new. The struct itself may simply be copied. If the hook or
 * its context has moved too, call allow_resize again.
 * BP_INVALID: a null array, but for a physmem that was left out, which must stay null. */
/*@ requires \valid(mb) && records_ok(mb);
    requires are_given(mb, memory, reserved, physmem) ==> are_copies(mb, memory, reserved, physmem);
    terminates \true;
    assigns mb->memory.regions, mb->reserved.regions, mb->physmem.regions
      \from *mb, memory, reserved, physmem;
    ensures status:
      are_given(mb, memory, reserved, physmem) ? \result == BP_OK : \result == BP_INVALID;
    ensures stored: \result == BP_OK ==> mb->memory.regions == memory &&
      mb->reserved.regions == reserved && mb->physmem.regions == physmem;
    ensures ok: \result == BP_OK ==> memblock_ok(mb) && all_entries_kept{Pre,Post}(mb);
    ensures atomic: \result != BP_OK ==> nothing_written{Pre,Post};
*/
BP_MUST_CHECK enum bp_status bp_memblock_rebase(struct bp_memblock *mb, struct bp_region *memory,
                                                struct bp_region *reserved,
                                                struct bp_region *physmem);

#ifdef __cplusplus
}
#endif

#endif
