/* The memory that a flattened device tree describes. This part needs libfdt, and is fuzzed but not
 * proved. docs/device-tree.md lists what it reads, and what it does with a bad value.
 *
 * size is how many bytes may be read at blob: the tree's own size, or more.
 * BP_INVALID: the tree's structure or its root's cell counts are bad, it is over 16 MiB, or it does
 * not start at a multiple of 8. */
#ifndef BOOTPROOF_FDT_H
#define BOOTPROOF_FDT_H

#include <bootproof/loader.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Something that a call passed over or refused. */
struct bp_fdt_slip {
    int node;             /* its offset, for libfdt's calls; -1 outside any node */
    const char *property; /* or the part of the blob */
    const char *cause;    /* a few words, for a person */
};

/* Each field may be left 0. */
struct bp_fdt_options {
    void (*tell)(void *context, struct bp_fdt_slip slip);
    void *context;
    uint64_t cma_align;  /* placing: a power of two for Linux's CMA pools; 0 means 4 MiB */
    bool keep_what_fits; /* placing: a node with no place is a slip, and not BP_NOMEM */
    bool without_ram;    /* reading: only the reservations, as after a UEFI boot */
};

/* Writes a map of the tree's RAM and its reservations at fixed addresses, and gives its number of
 * ranges. The first is the blob itself, at the physical address blob_address.
 * BP_FULL: capacity is too small. A failed call writes nothing. */
BP_MUST_CHECK struct bp_result bp_read_fdt(struct bp_range *map, uint32_t capacity,
                                           const void *blob, size_t size, uint64_t blob_address);
BP_MUST_CHECK struct bp_result bp_read_fdt_with(struct bp_range *map, uint32_t capacity,
                                                const void *blob, size_t size,
                                                uint64_t blob_address,
                                                struct bp_fdt_options options);

struct bp_fdt_placement {
    struct bp_range range; /* BP_USED_RAM, or BP_NOT_RAM for no-map */
    int node;              /* its offset, for libfdt's calls */
};

/* Finds room for the children of /reserved-memory that have a size and no address, writes where
 * each went, and gives their number. Reserve whatever is in use first.
 *
 * Each starts on a page and gets BP_TAG_FIRMWARE. One that is no-map also leaves memory.
 * No array grows. BP_FULL, which here comes before BP_NOMEM: capacity is under their number, or
 * reserved lacks a spare slot for each, or memory for each that is no-map.
 * BP_NOMEM: one has no place. The sets are as they were, but placed may have been written.
 * BP_INVALID: also a cma_align that is no power of two. */
BP_MUST_CHECK struct bp_result bp_place_fdt_reservations(struct bp_memblock *mb,
                                                         struct bp_fdt_placement *placed,
                                                         uint32_t capacity, const void *blob,
                                                         size_t size);
BP_MUST_CHECK struct bp_result bp_place_fdt_reservations_with(struct bp_memblock *mb,
                                                              struct bp_fdt_placement *placed,
                                                              uint32_t capacity, const void *blob,
                                                              size_t size,
                                                              struct bp_fdt_options options);

/* Copies a tree for the next stage, with a map in it, and gives the copy's size. The map's RAM
 * replaces the memory nodes. What it reserves in RAM joins /reserved-memory, but for the blob and
 * the initrd. Each placed node gets its address. placed may be null if placed_count is 0.
 *
 * The copy must not overlap the blob, and is no tree after a failure. BP_FULL: it is too small.
 * BP_INVALID: also a copy that is not aligned to 8, a number that the root's cells cannot hold, a
 * /reserved-memory with other cell counts than the root's or with addresses to translate, and a
 * /reserved-memory or /chosen that is a memory node. */
BP_MUST_CHECK struct bp_result bp_write_fdt(void *copy, size_t copy_size, const void *blob,
                                            size_t size, const struct bp_range *map, uint32_t count,
                                            const struct bp_fdt_placement *placed,
                                            uint32_t placed_count);

#ifdef __cplusplus
}
#endif

#endif
