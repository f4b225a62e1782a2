/* What loader.h promises, and release a block at a time. Whether the allocator has been released
 * is for the caller to know. */
#ifndef BOOTPROOF_MODEL_LOADER_H
#define BOOTPROOF_MODEL_LOADER_H

#include "map_model.h"
#include "memblock_model.h"

/* Before release. */
enum bp_status bpm_memblock_load(struct bpm_memblock *mb, const struct bpm_map *map);
void bpm_memblock_save(const struct bpm_memblock *mb, struct bpm_map *map);
enum bp_status bpm_memblock_claim(struct bpm_memblock *mb, uint64_t base, uint64_t size,
                                  uint32_t tag);
/* These two take a range with its new node and flags. */
enum bp_status bpm_memblock_reserve(struct bpm_memblock *mb, struct bp_region range);
enum bp_status bpm_memblock_retag(struct bpm_memblock *mb, struct bp_region range);
enum bp_status bpm_memblock_free_tagged(struct bpm_memblock *mb, uint32_t tag);

/* Makes all free pages due. Each of the other two hands over pages that are due, and strikes them
 * off, so none comes twice and none is lost. */
void bpm_memblock_retire(struct bpm_memblock *mb, uint32_t max_order);
struct bp_found bpm_memblock_release_next(struct bpm_memblock *mb);
struct bp_found bpm_memblock_release_tagged(struct bpm_memblock *mb, uint32_t tag);

#endif
