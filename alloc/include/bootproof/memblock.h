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
 * stay usable for as long as that range holds an array. The hook must not call the allocator. */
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

/* The caller's three arrays must not overlap. */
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

/* Starts with empty sets: top-down, no current limit, kernel end 0, no movable nodes, no resizing.
 * BP_INVALID: a bad page size, a default_align that is no power of two, a null array, or a capacity
 * of 0 or above BP_MAX_CAPACITY. */
enum bp_status bp_memblock_init(struct bp_memblock *mb, struct bp_memblock_config config);

/* Settings. bp_memblock_find says what they do. */
enum bp_status bp_memblock_set_bottom_up(struct bp_memblock *mb, bool on);
enum bp_status bp_memblock_set_movable_nodes(struct bp_memblock *mb, bool on);
enum bp_status bp_memblock_set_current_limit(struct bp_memblock *mb, uint64_t limit);
enum bp_status bp_memblock_set_kernel_end(struct bp_memblock *mb, uint64_t end);

/* From now on, an array that a call's result would not fit doubles, as often as needed, before the
 * call takes effect. Reserve whatever is in use first.
 *
 * The new array takes whole pages, placed as find places a page-aligned request. It keeps clear of
 * the range of an add, reserve, remove, free or set_flags, and of the block being allocated: it is
 * sought above that range, then under it. It is reserved with no tags, and then the old array is
 * freed, unless the caller supplied it. To have room for both, reserved doubles until it has two
 * spare slots before another array does. With no place, or a hook that refuses, the call is BP_FULL.
 *
 * BP_INVALID: a null hook. */
enum bp_status bp_memblock_allow_resize(struct bp_memblock *mb, bp_map_hook *map, void *context);

/* Where a set's grown array lies: whole pages, with no tags. BP_NONE: it has not grown. */
struct bp_found bp_memblock_array_range(const struct bp_memblock *mb, enum bp_set set);

/* Set union, on memory, reserved and physmem. Bytes already present keep their tags.
 * BP_BUSY (reserve): the range overlaps a grown array. */
enum bp_status bp_memblock_add(struct bp_memblock *mb, uint64_t base, uint64_t size, int32_t nid,
                               uint32_t flags);
enum bp_status bp_memblock_reserve(struct bp_memblock *mb, uint64_t base, uint64_t size,
                                   int32_t nid, uint32_t flags);
enum bp_status bp_memblock_add_physmem(struct bp_memblock *mb, uint64_t base, uint64_t size);

/* Set difference, on memory and reserved. BP_BUSY (free): the range overlaps a grown array. */
enum bp_status bp_memblock_remove(struct bp_memblock *mb, uint64_t base, uint64_t size);
enum bp_status bp_memblock_free(struct bp_memblock *mb, uint64_t base, uint64_t size);

/* Change the tags of those bytes of a range that are in the set. */
enum bp_status bp_memblock_set_node(struct bp_memblock *mb, enum bp_set set, uint64_t base,
                                    uint64_t size, int32_t nid);
enum bp_status bp_memblock_set_flags(struct bp_memblock *mb, enum bp_set set, uint64_t base,
                                     uint64_t size, uint32_t flags);
enum bp_status bp_memblock_clear_flags(struct bp_memblock *mb, enum bp_set set, uint64_t base,
                                       uint64_t size, uint32_t flags);

/* Rounds each memory region inward, and drops those that vanish. An align of 0 is the default.
 * BP_INVALID: any other that is no power of two. */
enum bp_status bp_memblock_trim(struct bp_memblock *mb, uint64_t align);

/* Keeps only the lowest bytes of memory, this many of them. Reservations stay. */
enum bp_status bp_memblock_cap_memory(struct bp_memblock *mb, uint64_t bytes);

/* Fills memory with a table's RAM entries, untagged and in table order, then trims it to pages.
 * BP_INVALID: memory is not empty. BP_FULL: an entry did not fit, and memory is empty again. */
enum bp_status bp_memblock_fill_e820(struct bp_memblock *mb, const struct bp_e820_entry *table,
                                     uint32_t count);

/* Gives the address at which a block would go, and changes nothing.
 *
 * A block is free, aligned, in one memory region, and within [max(min, one page), limit). With no
 * limit, the current limit applies. It is never in a BP_NOMAP region, nor in a BP_HOTPLUG one while
 * movable nodes are on. Top-down gives the highest such place. Bottom-up gives the lowest at or above
 * the kernel's end, and failing that the highest.
 *
 * The order of tries: the named node's mirrored memory, any mirrored memory, the named node, any
 * memory; first at or above the goal, then all again with no goal. Exact leaves out each "any".
 *
 * BP_INVALID: a bad request. BP_NOMEM: there is no place. */
struct bp_result bp_memblock_find(const struct bp_memblock *mb, struct bp_request request);

/* Finds a place, reserves exactly size bytes there with no tags, and gives the address. */
struct bp_result bp_memblock_alloc(struct bp_memblock *mb, struct bp_request request);

/* The region that holds an address. BP_NONE: the address is not in the set. */
struct bp_found bp_memblock_lookup(const struct bp_memblock *mb, enum bp_set set, uint64_t address);

/* Whether some byte of a range is in the set, and whether every byte is (as for an empty range). */
struct bp_result bp_memblock_overlaps(const struct bp_memblock *mb, enum bp_set set, uint64_t base,
                                      uint64_t size);
struct bp_result bp_memblock_covers(const struct bp_memblock *mb, enum bp_set set, uint64_t base,
                                    uint64_t size);

/* The bytes in a set. */
struct bp_result bp_memblock_total(const struct bp_memblock *mb, enum bp_set set);

/* The lowest free range at or above from, or the highest under below. It goes as far as it can in
 * one memory region, and has that region's tags. Regions with any of the skip flags are passed over.
 * To go on, pass the range's end, or its base. BP_NONE: there is no more. */
struct bp_found bp_memblock_next_free(const struct bp_memblock *mb, uint64_t from, uint32_t skip);
struct bp_found bp_memblock_prev_free(const struct bp_memblock *mb, uint64_t below, uint32_t skip);

/* Counts the pages that release would hand over: wholly free, in one region, and not BP_NOMAP. */
struct bp_result bp_memblock_free_pages(const struct bp_memblock *mb);

/* Retires the allocator, so that release_next can hand its pages over. Grown arrays stay reserved,
 * so the sets can still be read. BP_INVALID: max_order is above BP_MAX_ORDER. */
enum bp_status bp_memblock_release(struct bp_memblock *mb, uint32_t max_order);

/* Hands over the next block, in address order, as large as its alignment, max_order and its free
 * range allow. BP_NONE: all are out. BP_INVALID: release has not been called. */
struct bp_block bp_memblock_release_next(struct bp_memblock *mb);

/* Checks the allocator's own records. BP_INVALID: something has overwritten them. */
enum bp_status bp_memblock_check(const struct bp_memblock *mb);

#ifdef __cplusplus
}
#endif

#endif
