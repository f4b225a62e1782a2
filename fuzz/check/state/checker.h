/* One subject beside its model. */
#ifndef BOOTPROOF_CHECKER_H
#define BOOTPROOF_CHECKER_H

#include "model/bootmem_model.h"
#include "model/memblock_model.h"
#include "trace/step.h"

struct bph_checker {
    const struct bp_subject *subject;
    const struct bp_subject *reference; /* runs beside it with BP_BESIDE_MEMBLOCK, or is NULL */
    uint32_t traits;                    /* with those that BP_CONFORMS implies */
    bool is_bootmem;
    bool is_retired;
    struct bp_setup setup;
    uint64_t granularity;
    uint64_t top;             /* no range ends above this, unless it is UINT64_MAX */
    struct bpm_ranges blocks; /* live, and tagged with serial numbers so that they stay apart */
    uint32_t serial;
    struct bp_region metadata[BP_MAX_METADATA];
    size_t metadata_count;
    struct bpm_memblock memblock;
    struct bpm_bootmem bootmem;
};

static inline const struct bpm_ranges *bph_memory(const struct bph_checker *checker)
{
    return checker->is_bootmem ? &checker->bootmem.memory : &checker->memblock.sets[BP_MEMORY];
}

static inline const struct bpm_ranges *bph_taken(const struct bph_checker *checker)
{
    return checker->is_bootmem ? &checker->bootmem.owned : &checker->memblock.sets[BP_RESERVED];
}

static inline const struct bpm_ranges *bph_free_ranges(const struct bph_checker *checker)
{
    return checker->is_bootmem ? &checker->bootmem.free : &checker->memblock.free;
}

#endif
