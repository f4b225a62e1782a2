/* bootmem: a boot allocator that keeps one bit for each page of each node.
 *
 * After bp_bootmem_release, every call but release_next and check gives BP_RETIRED. */
#ifndef BOOTPROOF_BOOTMEM_H
#define BOOTPROOF_BOOTMEM_H

#include "types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The length of the bitmap of a node with this many pages. */
#define BP_BOOTMEM_MAP_WORDS(pages) (((pages) + 63U) / 64U)

/* The map_base of a bitmap that is not in managed memory, such as a static array. */
#define BP_MAP_OUTSIDE UINT64_MAX

/* The pages [first, end). Signed, so that the proofs know by type that no write to a bitmap can
 * change them. */
struct bp_page_span {
    int64_t first;
    int64_t end;
};

/* Storage for one node. Its fields are private. */
struct bp_bootmem_node {
    struct bp_page_span pages;
    struct bp_page_span map_pages; /* {0, 0} for a bitmap outside managed memory */
    uint64_t hint;                 /* a page */
    uint64_t last_end;             /* of the last block, while its last page is shared; else 0 */
    uint64_t *map;                 /* a set bit is a taken page */
    int32_t nid;
};

/* Callers may read released_pages. The other fields are private. */
struct bp_bootmem {
    uint64_t released_pages; /* handed out by release_next so far */
    uint64_t release_page;   /* release is handing out the pages [release_page, release_end) */
    uint64_t release_end;
    int64_t default_align_mask;
    struct bp_bootmem_node *nodes; /* in the order added */
    uint32_t node_count;
    uint32_t node_capacity;
    uint32_t page_shift;
    uint8_t max_order;
    bool has_allocated;
    bool retired;
    bool releasing_maps;
};

/* Starts with no nodes, and room for node_capacity of them in nodes.
 * BP_INVALID: a bad page size, a default_align that is no power of two, or no room for a node. */
enum bp_status bp_bootmem_init(struct bp_bootmem *bm, struct bp_bootmem_node *nodes,
                               uint32_t node_capacity, uint64_t page_size, uint64_t default_align);

/* Adds the whole pages of a range as a node, all taken. Nodes may come in any order.
 *
 * map is the node's bitmap, and map_base its physical address or BP_MAP_OUTSIDE. The bitmap's pages
 * are those that BP_BOOTMEM_MAP_WORDS words from map_base touch. They can be freed and reserved like
 * others, but no block is ever placed on them, and release hands them out last, taken or not.
 *
 * BP_INVALID: a negative or used nid; no whole page; overlap with another node; a null map or too
 *   few map_words; bitmap pages that do not start at map_base, reach the last page of the address
 *   space, or overlap those of another bitmap.
 * BP_BUSY: a map_base is given after the first allocation, which might lie there.
 * BP_FULL: there are node_capacity nodes already. */
enum bp_status bp_bootmem_add_node(struct bp_bootmem *bm, int32_t nid, uint64_t base, uint64_t size,
                                   uint64_t *map, size_t map_words, uint64_t map_base);

/* Frees the whole pages of a range, which may cross adjacent nodes. Each node's hint drops to the
 * first page freed in it, if that is lower. A freed page is no longer shared.
 * BP_INVALID: one of the pages is in no node, or is free. */
enum bp_status bp_bootmem_free(struct bp_bootmem *bm, uint64_t base, uint64_t size);

/* Takes every page that a range touches. None of them is shared any longer.
 * BP_INVALID: one of the pages is in no node. BP_BUSY: exclusive, and one of them is taken. */
enum bp_status bp_bootmem_reserve(struct bp_bootmem *bm, uint64_t base, uint64_t size,
                                  bool exclusive);

/* Allocates, and gives the block's address.
 *
 * In one node: the ceiling is the node's end, or the limit rounded down to a page if that is lower.
 * The goal applies if, rounded up to a page, it lies in the node and under the ceiling; the search
 * base is then that page, else the node's start. The run is the lowest ceil(size / page) free pages
 * that start at a multiple of the alignment, hold no bitmap and end at or under the ceiling. It is
 * sought from the node's hint if that is above the base, and failing that from the base. The hint
 * then moves to the first page wholly after the block.
 *
 * Sharing: if the node's last block ended inside a page that is still shared, and the run starts on
 * the next page, the block starts at that old end, aligned up, unless that is under a goal that
 * applies. Only the pages that the block touches are taken.
 *
 * The order of tries: the named node, if any; then, unless exact, all nodes in address order but for
 * those that end at or under the rounded goal; then the same two with no goal.
 *
 * BP_INVALID: a bad request, or one with a min. BP_NOMEM: no node has such a run. */
struct bp_result bp_bootmem_alloc(struct bp_bootmem *bm, struct bp_request request);

/* The lowest run of free pages that starts at or above from, as far as it goes in one node, with
 * that node's id and no flags. Pass its end to get the next. BP_NONE: there is no more. */
struct bp_found bp_bootmem_next_free(const struct bp_bootmem *bm, uint64_t from);

/* Counts the free pages of all nodes. */
struct bp_result bp_bootmem_free_pages(const struct bp_bootmem *bm);

/* Retires the allocator, so that release_next can hand its pages over.
 * BP_INVALID: max_order is above BP_MAX_ORDER. */
enum bp_status bp_bootmem_release(struct bp_bootmem *bm, uint32_t max_order);

/* Hands over the next block, which the caller may overwrite at once. Free pages that hold no bitmap
 * come first, in address order, each block as large as its alignment, max_order and its node allow.
 * The bitmaps' pages follow. BP_NONE: all are out. BP_INVALID: release has not been called. */
struct bp_block bp_bootmem_release_next(struct bp_bootmem *bm);

/* Checks the allocator's own records. BP_INVALID: something has overwritten them. */
enum bp_status bp_bootmem_check(const struct bp_bootmem *bm);

#ifdef __cplusplus
}
#endif

#endif
