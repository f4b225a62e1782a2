/* What memblock.h promises, done the plain way. Arguments are taken to be valid. */
#ifndef BOOTPROOF_MODEL_MEMBLOCK_H
#define BOOTPROOF_MODEL_MEMBLOCK_H

#include "ranges.h"

#include <bootproof/memblock.h>

#define BPM_SETS 3U

struct bpm_memblock {
    struct bpm_ranges sets[BPM_SETS];
    struct bpm_ranges free; /* memory minus reserved */
    struct bpm_ranges due;  /* after release: the pages that are still to be handed over */
    uint64_t totals[BPM_SETS];
    uint64_t free_pages;               /* that release would hand over */
    uint32_t free_flags;               /* each that some free range has */
    uint64_t changes;                  /* counts up whenever a set may have changed */
    size_t capacity[BPM_SETS];         /* 0 for a physmem that is left out */
    struct bp_region arrays[BPM_SETS]; /* empty until the set has grown */
    uint64_t page_size;
    uint64_t default_align;
    uint64_t lowest_address;
    uint64_t current_limit;
    uint64_t kernel_end;
    uint64_t grants; /* how many more arrays the hook will map; 0 until resizing is allowed */
    uint32_t max_order;
    bool bottom_up;
    bool movable_nodes;
};

/* The model must be all zeros or have been started before. */
void bpm_memblock_start(struct bpm_memblock *mb, uint64_t page_size, uint64_t default_align,
                        size_t capacity);

/* Works out the free ranges and the figures again, after a set was changed by hand. */
void bpm_memblock_recount(struct bpm_memblock *mb);

/* BP_OK or BP_FULL. An array that grows keeps clear of the range avoid. */
enum bp_status bpm_memblock_change(struct bpm_memblock *mb, enum bp_set set, enum bpm_change change,
                                   struct bp_region range, struct bp_region avoid);

/* Doubles one array on the way to making room in a set. False if it cannot. */
bool bpm_memblock_grow(struct bpm_memblock *mb, enum bp_set set, struct bp_region avoid);

void bpm_memblock_trim(struct bpm_memblock *mb, uint64_t align);
void bpm_memblock_cap(struct bpm_memblock *mb, uint64_t bytes);

static inline bool bpm_e820_is_ram(uint32_t type)
{
    return type == BP_E820_USABLE || type == BP_E820_KERNEL_RESERVED;
}

/* The bytes of a table's RAM entries, or of its others. */
void bpm_e820_bytes(const struct bp_e820_entry *table, size_t count, bool of_ram,
                    struct bpm_ranges *bytes);
enum bp_status bpm_memblock_fill_e820(struct bpm_memblock *mb, const struct bp_e820_entry *table,
                                      size_t count);

/* The flags of memory in which no block may lie. */
uint32_t bpm_memblock_unusable(const struct bpm_memblock *mb);
struct bp_result bpm_memblock_find(const struct bpm_memblock *mb, struct bp_request request);

/* The runs of pages that release hands over, in its order. */
void bpm_memblock_releasable(const struct bpm_memblock *mb, struct bpm_ranges *runs);

#endif
