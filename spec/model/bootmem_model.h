/* What bootmem.h promises, with lists of ranges and no bitmap. */
#ifndef BOOTPROOF_MODEL_BOOTMEM_H
#define BOOTPROOF_MODEL_BOOTMEM_H

#include "ranges.h"

#include <bootproof/bootmem.h>

#define BPM_MAX_NODES 4096U

struct bpm_node {
    struct bp_region span;
    uint64_t hint;
    uint64_t shared_from; /* the end of the last block while its page is shared, else 0 */
};

struct bpm_bootmem {
    struct bpm_ranges memory; /* the nodes' spans */
    struct bpm_ranges free;   /* tagged by node, like memory */
    struct bpm_ranges owned;  /* taken pages, less the bytes that no block in them was given */
    struct bpm_ranges bitmaps;
    struct bpm_ranges off_bitmaps; /* free minus bitmaps, once there are any */
    uint64_t page_size;
    uint64_t default_align;
    size_t capacity;
    uint64_t free_pages;
    uint64_t changes; /* counts up whenever the nodes or the free pages change */
    bool has_allocated;
    struct bpm_node nodes[BPM_MAX_NODES]; /* one for each region of memory, in its order */
};

struct bpm_new_node {
    struct bp_region range; /* with the node's id */
    uint64_t map_base;
    uint64_t map_words; /* 0 for a null map */
};

/* The model must be all zeros or have been started before. */
void bpm_bootmem_start(struct bpm_bootmem *bm, uint64_t page_size, uint64_t default_align,
                       size_t capacity);

/* The free pages in which a block may lie. */
static inline const struct bpm_ranges *bpm_bootmem_usable(const struct bpm_bootmem *bm)
{
    return bm->bitmaps.count ? &bm->off_bitmaps : &bm->free;
}

uint64_t bpm_bootmem_pages_in(const struct bpm_bootmem *bm, struct bp_region range);
uint64_t bpm_bootmem_map_words(const struct bpm_bootmem *bm, struct bp_region range);

/* The status of each call. Its effect, below, follows only on BP_OK. */
enum bp_status bpm_bootmem_may_add(const struct bpm_bootmem *bm, struct bpm_new_node node);
enum bp_status bpm_bootmem_may_free(const struct bpm_bootmem *bm, uint64_t base, uint64_t size);
enum bp_status bpm_bootmem_may_reserve(const struct bpm_bootmem *bm, uint64_t base, uint64_t size,
                                       bool exclusive);
struct bp_result bpm_bootmem_find(const struct bpm_bootmem *bm, const struct bp_request *request);

void bpm_bootmem_add(struct bpm_bootmem *bm, struct bpm_new_node node);
void bpm_bootmem_free(struct bpm_bootmem *bm, uint64_t base, uint64_t size);
void bpm_bootmem_reserve(struct bpm_bootmem *bm, uint64_t base, uint64_t size);
void bpm_bootmem_take(struct bpm_bootmem *bm, uint64_t base, uint64_t end);

#endif
