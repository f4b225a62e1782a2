/* memblock: a boot allocator that keeps sorted arrays of byte ranges.
 *
 * Free space is memory minus reserved. A call that changes a set gives BP_FULL exactly when its
 * result has more regions than the array holds and the array cannot grow (see allow_resize).
 * An unknown set, or a node id under BP_NO_NODE, is BP_INVALID.
 * After bp_memblock_release, every call but release_next and check gives BP_RETIRED. */
#ifndef BOOTPROOF_MEMBLOCK_H
#define BOOTPROOF_MEMBLOCK_H

#include "types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Regions in one array: a good length to start with, and the most there can be. */
#define BP_DEFAULT_CAPACITY 128U
#define BP_MAX_CAPACITY 0x4000000U

enum bp_set {
    BP_MEMORY = 0,
    BP_RESERVED = 1, /* may reach outside memory */
    BP_PHYSMEM = 2,  /* only a record: allocation ignores it */
};

/* One set, which callers may read. Its regions are sorted, disjoint and not empty, and two that
 * touch differ in their tags. */
struct bp_regions {
    struct bp_region *regions;
    uint32_t count;
    uint32_t capacity;
};

struct bp_memblock;

/* Gives a pointer to the managed memory [base, base + size), or NULL to refuse it. The pointer must
 * be aligned for its type, and stay usable for as long as that range holds an array. The hook must
 * not call the allocator. */
typedef struct bp_region *bp_map_hook(const struct bp_memblock *mb, uint64_t base, uint64_t size);

/* Callers may read the first five fields. The others are private. */
struct bp_memblock {
    struct bp_regions memory;
    struct bp_regions reserved;
    struct bp_regions physmem;
    void *map_context;       /* as given to allow_resize */
    uint64_t released_pages; /* handed out by release_next so far */

    uint64_t page_size;
    uint64_t default_align;
    uint64_t current_limit;
    uint64_t kernel_end;
    uint64_t array_base[3]; /* by set: where its grown array lies, or an empty range */
    uint64_t array_end[3];
    uint64_t release_page; /* release_next is done with the pages under this one */
    bp_map_hook *map;      /* NULL until resizing is allowed */
    uint32_t page_shift;
    uint32_t max_order;
    bool bottom_up;
    bool movable_nodes;
    bool mirror_seen; /* false only if no memory is mirrored */
    bool retired;
};

/* The caller's arrays must not overlap. physmem may be left out, as null with a capacity of 0: it
 * then stays empty, and adding to it is BP_FULL. */
struct bp_memblock_config {
    uint64_t page_size;
    uint64_t default_align;
    struct bp_region *memory;
    struct bp_region *reserved;
    struct bp_region *physmem;
    uint32_t memory_capacity;
    uint32_t reserved_capacity;
    uint32_t physmem_capacity;
};

/* The e820 types that count as RAM. */
#define BP_E820_USABLE 1U
#define BP_E820_KERNEL_RESERVED 128U

struct bp_e820_entry {
    uint64_t base;
    uint64_t size;
    uint32_t type;
};

#ifdef __FRAMAC__
#include "acsl/memblock/e820.h"
#include "acsl/memblock/free.h"
#include "acsl/memblock/room.h"
#include "acsl/memblock/take_over.h"
#endif

/* Starts with empty sets: top-down, no current limit, kernel end 0, no movable nodes, no resizing.
 * BP_INVALID: a bad page size, a default_align that is no power of two, a null array, or a capacity
 * of 0 or above BP_MAX_CAPACITY. */
/*@ requires \valid(mb) && (valid_config(config) ==> config_storage(mb, config));
    terminates \true;
    assigns *mb;
    ensures status: \result == BP_OK || \result == BP_INVALID;
    ensures valid: \result == BP_OK <==> valid_config(config);
    ensures ok: \result == BP_OK ==> memblock_ok(mb);
    ensures fresh: \result == BP_OK ==> is_fresh(mb, config);
    ensures atomic: \result != BP_OK ==> nothing_written{Pre,Post};
*/
BP_MUST_CHECK enum bp_status bp_memblock_init(struct bp_memblock *mb,
                                              struct bp_memblock_config config);

/* Settings. bp_memblock_find says what they do. Under a current limit of 0, nothing fits. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns mb->bottom_up;
    ensures ok: memblock_ok(mb);
    ensures status: \result == live_status{Pre}(mb);
    ensures stored: mb->bottom_up == (\result == BP_OK ? on : \old(mb->bottom_up));
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_set_bottom_up(struct bp_memblock *mb, bool on);

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns mb->movable_nodes;
    ensures ok: memblock_ok(mb);
    ensures status: \result == live_status{Pre}(mb);
    ensures stored: mb->movable_nodes == (\result == BP_OK ? on : \old(mb->movable_nodes));
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_set_movable_nodes(struct bp_memblock *mb, bool on);

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns mb->current_limit;
    ensures ok: memblock_ok(mb);
    ensures status: \result == live_status{Pre}(mb);
    ensures stored: mb->current_limit == (\result == BP_OK ? limit : \old(mb->current_limit));
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_set_current_limit(struct bp_memblock *mb, uint64_t limit);

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns mb->kernel_end;
    ensures ok: memblock_ok(mb);
    ensures status: \result == live_status{Pre}(mb);
    ensures stored: mb->kernel_end == (\result == BP_OK ? end : \old(mb->kernel_end));
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_set_kernel_end(struct bp_memblock *mb, uint64_t end);

/* From now on, an array that a call's result would not fit doubles, and the call is tried again,
 * until it fits. Reserve whatever is in use first.
 *
 * The new array takes whole pages, placed as find places a page-aligned request. It keeps clear of
 * the range of an add, reserve, remove, free or set_flags, and of the block being allocated: it is
 * sought above that range, then under it. It is reserved with no tags, and then the old array is
 * freed, unless the caller supplied it. To have room for both, reserved doubles until it has two
 * spare slots before another array does. The call is BP_FULL if there is no place, if the hook
 * refuses, or if the array would pass BP_MAX_CAPACITY.
 *
 * BP_INVALID: a null hook. */
/*@ requires memblock_ok(mb);
    requires own_storage: clear_of_window(mb);
    terminates \true;
    assigns mb->map, mb->map_context \from *mb, map, context;
    ensures ok: memblock_ok(mb);
    ensures status: \result == (!mb->retired && map == \null ? BP_INVALID : live_status(mb));
    ensures stored: mb->map == (\result == BP_OK ? map : \old(mb->map));
    ensures context: mb->map_context == (\result == BP_OK ? context : \old(mb->map_context));
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_allow_resize(struct bp_memblock *mb, bp_map_hook *map,
                                                      void *context);

/* Where a set's grown array lies: whole pages, with no tags. BP_NONE: it has not grown. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns \nothing;
    ensures status: lookup_status(mb, which, \result.status);
    ensures exact: query_status(mb, which) == BP_OK ==>
      \forall integer a; array_holds(mb, which, a) <==>
        \result.region.base <= a < \result.region.end;
    ensures untagged: \result.status == BP_OK ==> \result.region.base < \result.region.end &&
      \result.region.nid == BP_NO_NODE && \result.region.flags == 0;
    ensures pages: \result.status == BP_OK ==> aligned(\result.region.base, mb->page_size) &&
      is_array_size(mb, set_of(mb, which)->capacity, \result.region.end - \result.region.base);
    ensures blank: \result.status != BP_OK ==> is_blank(\result.region);
*/
BP_MUST_CHECK struct bp_found bp_memblock_array_range(const struct bp_memblock *mb,
                                                      enum bp_set which);

/* Set union, on memory, reserved and physmem. Bytes already present keep their tags.
 *
 * The one exception is reserve over a BP_TAG_ value that is above flags. Those bytes get the new
 * node and flags, so that giving that tag back does not free them. Such a call needs a spare slot
 * for each reservation that the range overlaps or touches, and three more.
 * BP_BUSY (reserve): the range overlaps a grown array. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: edit_status{Pre}(mb, BP_MEMORY, nid, \result);
    ensures added: \result == BP_OK ==>
      set_added{Pre,Post}(mb, BP_MEMORY, base, range_end(base, size), nid, flags);
    ensures rest: rest_kept{Pre,Post}(mb, BP_MEMORY, \result);
    ensures room: made_room{Pre,Post}(mb, BP_ADDS, BP_MEMORY, base, range_end(base, size),
                                      nid, flags, \result);
    ensures growth: grown_outside{Pre,Post}(mb, base, range_end(base, size));
    ensures fits: \old(BP_HAS_SPARE_SLOT(&mb->memory) &&
      none_in(&mb->memory, base, range_end(base, size))) ==>
      fitted{Pre,Post}(mb, BP_MEMORY, \result);
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_add(struct bp_memblock *mb, uint64_t base, uint64_t size,
                                             int32_t nid, uint32_t flags);

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: reserved_status{Pre}(mb, base, range_end(base, size), nid, \result);
    ensures added: \result == BP_OK ==> \let end = range_end(base, size);
      outranks{Pre}(&mb->reserved, base, end, flags)
        ? taken_over{Pre,Post}(mb, base, end, nid, flags, 0)
        : set_added{Pre,Post}(mb, BP_RESERVED, base, end, nid, flags);
    ensures rest: rest_kept{Pre,Post}(mb, BP_RESERVED, \result);
    ensures room: \let end = range_end(base, size);
      outranks{Pre}(&mb->reserved, base, end, flags)
        ? spared_slots{Pre,Post}(mb, base, end, \result)
        : made_room{Pre,Post}(mb, BP_ADDS, BP_RESERVED, base, end, nid, flags, \result);
    ensures growth: grown_outside{Pre,Post}(mb, base, range_end(base, size));
    ensures fits: \old(BP_HAS_SPARE_SLOT(&mb->reserved) &&
      none_in(&mb->reserved, base, range_end(base, size))) ==>
      fitted{Pre,Post}(mb, BP_RESERVED, \result);
    ensures kept: reservations_kept{Pre,Post}(mb);
    ensures reserved: \result == BP_OK ==> is_reserved(mb, base, range_end(base, size));
*/
BP_MUST_CHECK enum bp_status bp_memblock_reserve(struct bp_memblock *mb, uint64_t base,
                                                 uint64_t size, int32_t nid, uint32_t flags);

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: edit_status{Pre}(mb, BP_PHYSMEM, BP_NO_NODE, \result);
    ensures added: \result == BP_OK ==>
      set_added{Pre,Post}(mb, BP_PHYSMEM, base, range_end(base, size), BP_NO_NODE, 0);
    ensures rest: rest_kept{Pre,Post}(mb, BP_PHYSMEM, \result);
    ensures room: made_room{Pre,Post}(mb, BP_ADDS, BP_PHYSMEM, base, range_end(base, size),
                                      BP_NO_NODE, 0, \result);
    ensures growth: grown_outside{Pre,Post}(mb, base, range_end(base, size));
    ensures fits: \old(BP_HAS_SPARE_SLOT(&mb->physmem) &&
      none_in(&mb->physmem, base, range_end(base, size))) ==>
      fitted{Pre,Post}(mb, BP_PHYSMEM, \result);
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_add_physmem(struct bp_memblock *mb, uint64_t base,
                                                     uint64_t size);

/* Set difference, on memory and reserved. BP_BUSY (free): the range overlaps a grown array. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: edit_status{Pre}(mb, BP_MEMORY, BP_NO_NODE, \result);
    ensures removed: \result == BP_OK ==>
      set_removed{Pre,Post}(mb, BP_MEMORY, base, range_end(base, size));
    ensures rest: rest_kept{Pre,Post}(mb, BP_MEMORY, \result);
    ensures room: made_room{Pre,Post}(mb, BP_REMOVES, BP_MEMORY, base, range_end(base, size),
                                      BP_NO_NODE, 0, \result);
    ensures growth: grown_outside{Pre,Post}(mb, base, range_end(base, size));
    ensures fits: \old(BP_HAS_SPARE_SLOT(&mb->memory)) ==> fitted{Pre,Post}(mb, BP_MEMORY, \result);
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_remove(struct bp_memblock *mb, uint64_t base,
                                                uint64_t size);

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: reserved_status{Pre}(mb, base, range_end(base, size), BP_NO_NODE, \result);
    ensures removed: \result == BP_OK ==>
      set_removed{Pre,Post}(mb, BP_RESERVED, base, range_end(base, size));
    ensures rest: rest_kept{Pre,Post}(mb, BP_RESERVED, \result);
    ensures room: made_room{Pre,Post}(mb, BP_REMOVES, BP_RESERVED, base, range_end(base, size),
                                      BP_NO_NODE, 0, \result);
    ensures growth: grown_outside{Pre,Post}(mb, base, range_end(base, size));
    ensures fits: \old(BP_HAS_SPARE_SLOT(&mb->reserved)) ==>
      fitted{Pre,Post}(mb, BP_RESERVED, \result);
    ensures kept: reservations_kept{Pre,Post}(mb, base, range_end(base, size));
*/
BP_MUST_CHECK enum bp_status bp_memblock_free(struct bp_memblock *mb, uint64_t base, uint64_t size);

/* Change the tags of those bytes of a range that are in the set. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: edit_status{Pre}(mb, which, nid, \result);
    ensures retagged: \result == BP_OK ==>
      set_retagged{Pre,Post}(mb, which, base, range_end(base, size), nid, 0, 0);
    ensures rest: rest_kept{Pre,Post}(mb, which, \result);
    ensures room: made_room{Pre,Post}(mb, BP_NAMES, which, base, range_end(base, size),
                                      nid, 0, \result);
    ensures growth: grown_outside{Pre,Post}(mb, 0, 0);
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_set_node(struct bp_memblock *mb, enum bp_set which,
                                                  uint64_t base, uint64_t size, int32_t nid);

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: edit_status{Pre}(mb, which, BP_NO_NODE, \result);
    ensures retagged: \result == BP_OK ==>
      set_retagged{Pre,Post}(mb, which, base, range_end(base, size), BP_SAME_NODE, 0, flags);
    ensures rest: rest_kept{Pre,Post}(mb, which, \result);
    ensures room: made_room{Pre,Post}(mb, BP_RAISES, which, base, range_end(base, size),
                                      BP_NO_NODE, flags, \result);
    ensures growth: grown_outside{Pre,Post}(mb, base, range_end(base, size));
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_set_flags(struct bp_memblock *mb, enum bp_set which,
                                                   uint64_t base, uint64_t size, uint32_t flags);

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: edit_status{Pre}(mb, which, BP_NO_NODE, \result);
    ensures retagged: \result == BP_OK ==>
      set_retagged{Pre,Post}(mb, which, base, range_end(base, size), BP_SAME_NODE, flags, 0);
    ensures rest: rest_kept{Pre,Post}(mb, which, \result);
    ensures room: made_room{Pre,Post}(mb, BP_CLEARS, which, base, range_end(base, size),
                                      BP_NO_NODE, flags, \result);
    ensures growth: grown_outside{Pre,Post}(mb, 0, 0);
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_clear_flags(struct bp_memblock *mb, enum bp_set which,
                                                     uint64_t base, uint64_t size, uint32_t flags);

/* Rounds each memory region inward, and drops those that vanish. An align of 0 is the default.
 * BP_INVALID: any other that is no power of two. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_ENTRIES(&mb->memory);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb) && arrays_kept{Pre,Post}(mb);
    ensures status: !mb->retired && align != 0 && !power_of_two(align)
      ? \result == BP_INVALID : \result == live_status(mb);
    ensures trimmed: \result == BP_OK ==>
      regions_trimmed{Pre,Post}(&mb->memory, align != 0 ? align : \old(mb->default_align));
    ensures atomic: \result != BP_OK ==> entries_kept{Pre,Post}(&mb->memory) &&
      nothing_written{Pre,Post};
    ensures rest: other_entries_kept{Pre,Post}(mb, BP_MEMORY);
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_trim(struct bp_memblock *mb, uint64_t align);

/* Keeps only the lowest bytes of memory, this many of them. Reservations stay. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_ENTRIES(&mb->memory);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb) && arrays_kept{Pre,Post}(mb);
    ensures status: \result == live_status(mb);
    ensures lowest: \result == BP_OK ==>
      \exists integer cut; regions_removed{Pre,Post}(&mb->memory, cut, UINT64_MAX);
    ensures total: \result == BP_OK ==>
      regions_total(&mb->memory) == \min(bytes, \old(regions_total(&mb->memory)));
    ensures atomic: \result != BP_OK ==> entries_kept{Pre,Post}(&mb->memory) &&
      nothing_written{Pre,Post};
    ensures rest: other_entries_kept{Pre,Post}(mb, BP_MEMORY);
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_cap_memory(struct bp_memblock *mb, uint64_t bytes);

/* The older way to load an e820 table: prefer bp_read_e820 and bp_memblock_load.
 *
 * Fills memory with a table's RAM entries, untagged and in table order, then trims it to pages.
 * What an entry of any other type covers is left out, wherever in the table that entry is. So
 * the whole table is read for each entry, and again for each overlap.
 * BP_INVALID: memory is not empty. BP_FULL: some RAM did not fit. Memory is then empty again, but
 * the slots of its array have been written. */
/*@ requires memblock_ok(mb) && table_storage(mb, table, count);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures status: \old(mb->retired) ? \result == BP_RETIRED :
      \old(mb->memory.count) > 0 ? \result == BP_INVALID : \result == BP_OK || \result == BP_FULL;
    ensures filled: \result == BP_OK ==> \forall integer a, n, f; tagged(&mb->memory, a, n, f) <==>
      n == BP_NO_NODE && f == 0 && \old(page_listed(table, count, mb->page_size, a));
    ensures full: \result == BP_FULL ==> all_kept{Pre,Post}(mb) &&
      \exists integer k, base, end; overflows_at{Pre,Post}(&mb->memory, table, count, k, base, end);
    ensures rest: \result != BP_FULL ==> rest_kept{Pre,Post}(mb, BP_MEMORY, \result);
    ensures growth: may_have_grown{Pre,Post}(mb) && arrays_tagged{Pre,Post}(mb);
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status
bp_memblock_fill_e820(struct bp_memblock *mb, const struct bp_e820_entry *table, uint32_t count);

/* Gives the address at which a block would go, and changes nothing.
 *
 * A block is free, aligned, in one memory region, and within [max(min, one page), limit). With no
 * limit, the current limit applies. It is never in a BP_NOMAP region, nor in a BP_HOTPLUG one while
 * movable nodes are on. Top-down gives the highest such place. Bottom-up gives the lowest at or
 * above the kernel's end, and failing that the highest.
 *
 * The order of tries: the named node's mirrored memory, any mirrored memory, the named node, any
 * memory; first at or above the goal, then all again with no goal. Exact leaves out each "any".
 *
 * BP_INVALID: a bad request. BP_NOMEM: there is no place. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns \nothing;
    ensures status: search_status(mb, request, \result.status);
    ensures best: \result.status == BP_OK ==> best_place(mb, request, \result.value);
    ensures aligned: \result.status == BP_OK ==> aligned(\result.value, block_align(mb, request));
    ensures bounds: \result.status == BP_OK ==> within_bounds(mb, request, \result.value);
    ensures free: \result.status == BP_OK ==>
      all_free(mb, \result.value, \result.value + request.size);
    ensures none: \result.status == BP_NOMEM ==> no_place(mb, request);
    ensures blank: \result.status != BP_OK ==> \result.value == 0;
*/
BP_MUST_CHECK struct bp_result bp_memblock_find(const struct bp_memblock *mb,
                                                struct bp_request request);

/* Finds a place, reserves exactly size bytes there with no tags, and gives the address. */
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
        0);
    ensures none: \result.status == BP_NOMEM ==> no_place{Pre}(mb, request);
    ensures blank: \result.status != BP_OK ==> \result.value == 0;
    ensures rest: rest_kept{Pre,Post}(mb, BP_RESERVED, \result.status);
    ensures room: \result.status == BP_OK || \result.status == BP_FULL ==> \exists integer a;
      best_place{Pre}(mb, request, a) && (\result.status == BP_OK ==> a == \result.value) &&
      made_room{Pre,Post}(mb, BP_ADDS, BP_RESERVED, a, a + request.size, BP_NO_NODE, 0,
                          \result.status);
    ensures growth: grown_outside{Pre,Post}(mb, 0, 0);
    ensures fits: \old(BP_HAS_SPARE_SLOT(&mb->reserved)) ==>
      fitted{Pre,Post}(mb, BP_RESERVED, \result.status);
    ensures kept: reservations_kept{Pre,Post}(mb);
    ensures reserved: \result.status == BP_OK ==>
      is_reserved(mb, \result.value, \result.value + request.size) &&
      misses_reservations{Pre}(mb, \result.value, \result.value + request.size);
*/
BP_MUST_CHECK struct bp_result bp_memblock_alloc(struct bp_memblock *mb, struct bp_request request);

/* The region that holds an address. BP_NONE: the address is not in the set. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns \nothing;
    ensures status: lookup_status(mb, which, \result.status);
    ensures found: \result.status == BP_OK ==> is_entry(set_of(mb, which), \result.region) &&
      \result.region.base <= address < \result.region.end;
    ensures none: \result.status == BP_NONE ==> !member(set_of(mb, which), address);
    ensures blank: \result.status != BP_OK ==> is_blank(\result.region);
*/
BP_MUST_CHECK struct bp_found bp_memblock_lookup(const struct bp_memblock *mb, enum bp_set which,
                                                 uint64_t address);

/* Whether some byte of a range is in the set, and whether every byte is (as for an empty range). */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns \nothing;
    ensures status: \result.status == query_status(mb, which);
    ensures exact: \result.status == BP_OK &&
      !none_in(set_of(mb, which), base, range_end(base, size))
      ? \result.value == 1 : \result.value == 0;
*/
BP_MUST_CHECK struct bp_result bp_memblock_overlaps(const struct bp_memblock *mb, enum bp_set which,
                                                    uint64_t base, uint64_t size);

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns \nothing;
    ensures status: \result.status == query_status(mb, which);
    ensures exact: \result.status == BP_OK && all_in(set_of(mb, which), base, range_end(base, size))
      ? \result.value == 1 : \result.value == 0;
*/
BP_MUST_CHECK struct bp_result bp_memblock_covers(const struct bp_memblock *mb, enum bp_set which,
                                                  uint64_t base, uint64_t size);

/* The bytes in a set. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns \nothing;
    ensures status: \result.status == query_status(mb, which);
    ensures exact: \result.value == (\result.status == BP_OK ?
      regions_total(set_of(mb, which)) : 0);
*/
BP_MUST_CHECK struct bp_result bp_memblock_total(const struct bp_memblock *mb, enum bp_set which);

/* The lowest free range at or above from, or the highest under below. It goes as far as it can in
 * one memory region, and has that region's tags. Regions with a skip flag are passed over.
 * To go on, pass the range's end, or its base. BP_NONE: there is no more. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns \nothing;
    ensures lowest: mb->retired ? \result.status == BP_RETIRED :
      is_next_free(mb, from, skip, \result);
    ensures blank: \result.status != BP_OK ==> is_blank(\result.region);
*/
BP_MUST_CHECK struct bp_found bp_memblock_next_free(const struct bp_memblock *mb, uint64_t from,
                                                    uint32_t skip);

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns \nothing;
    ensures highest: mb->retired ? \result.status == BP_RETIRED :
      is_prev_free(mb, below, skip, \result);
    ensures blank: \result.status != BP_OK ==> is_blank(\result.region);
*/
BP_MUST_CHECK struct bp_found bp_memblock_prev_free(const struct bp_memblock *mb, uint64_t below,
                                                    uint32_t skip);

/* Counts the pages that release would hand over: wholly free, in one region, and not BP_NOMAP. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns \nothing;
    ensures status: \result.status == live_status(mb);
    ensures exact: mb->retired ? \result.value == 0 :
      free_pages_under(mb, top_page(mb), \result.value);
*/
BP_MUST_CHECK struct bp_result bp_memblock_free_pages(const struct bp_memblock *mb);

/* Retires the allocator, so that release_next can hand its pages over. Grown arrays stay reserved,
 * so the sets can still be read. BP_INVALID: max_order is above BP_MAX_ORDER. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns mb->retired, mb->max_order;
    ensures ok: memblock_ok(mb) && all_entries_kept{Pre,Post}(mb) && free_pages_kept{Pre,Post}(mb);
    ensures status: \result ==
      \old(!mb->retired && max_order > BP_MAX_ORDER ? BP_INVALID : live_status(mb));
    ensures retired: \result == BP_OK ==> mb->retired && mb->max_order == max_order;
    ensures atomic: \result != BP_OK ==>
      mb->retired == \old(mb->retired) && mb->max_order == \old(mb->max_order);
    ensures kept: reservations_kept{Pre,Post}(mb);
*/
BP_MUST_CHECK enum bp_status bp_memblock_release(struct bp_memblock *mb, uint32_t max_order);

/* Hands over the next block, in address order, as large as its alignment, max_order and its free
 * range allow. BP_NONE: all are out. BP_INVALID: release has not been called. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns mb->release_page, mb->released_pages;
    ensures ok: memblock_ok(mb) && all_entries_kept{Pre,Post}(mb) && free_pages_kept{Pre,Post}(mb);
    ensures status: mb->retired ? \result.status == BP_OK || \result.status == BP_NONE
                                : \result.status == BP_INVALID;
    ensures block: \result.status == BP_OK ==> handed_over{Pre,Post}(mb, \result);
    ensures all_out: \result.status == BP_NONE ==>
      \old(no_page_free(mb, mb->release_page, top_page(mb)));
    ensures atomic: \result.status != BP_OK ==> \result.base == 0 && \result.order == 0 &&
      mb->release_page == \old(mb->release_page) && mb->released_pages == \old(mb->released_pages);
*/
BP_MUST_CHECK struct bp_block bp_memblock_release_next(struct bp_memblock *mb);

/* Checks the allocator's own records, but for its pointers.
 * BP_INVALID: something has overwritten them. */
/*@ requires memblock_storage(mb) && \object_pointer(mb->physmem.regions);
    terminates \true;
    assigns \nothing;
    ensures status: \result == BP_OK || \result == BP_INVALID;
    ensures exact: \result == BP_OK <==> records_ok(mb);
    ensures no_false_alarm: memblock_ok(mb) ==> \result == BP_OK;
*/
BP_MUST_CHECK enum bp_status bp_memblock_check(const struct bp_memblock *mb);

#ifdef __cplusplus
}
#endif

#endif
