/* One subject beside its model. */
#ifndef BOOTPROOF_CHECKER_H
#define BOOTPROOF_CHECKER_H

#include "model/bootmem_model.h"
#include "model/memblock_model.h"
#include "snapshot.h"
#include "trace/step.h"

/* The same in every run, so that a trace can hold pointers. No sanitizer claims these addresses. */
#define BPH_ARENA_BASE UINT64_C(0x60000000)
#define BPH_MIN_ARENA_SIZE 0x1000U
#define BPH_MAX_ARENA_SIZE 0x10000000U

/* A plain heap may have a large arena instead, whose pages exist only once they are touched. */
#if UINTPTR_MAX > UINT32_MAX
#define BPH_LARGE_ARENA_BASE UINT64_C(0x300000000000)
#define BPH_MAX_LARGE_ARENA_SIZE (UINT64_C(1) << 33)
#else
#define BPH_LARGE_ARENA_BASE UINT64_C(0x80000000)
#define BPH_MAX_LARGE_ARENA_SIZE (UINT64_C(1) << 30)
#endif

#define BPH_MAX_GRANTS 64U
#define BPH_MAX_EMPTY_BLOCKS 8U

struct bph_block {
    struct bp_region extent; /* with its serial number as flags; empty if there is no block */
    uint64_t size;           /* as asked */
    uint64_t align;
    uint64_t usable; /* what its owner may write */
};

/* A request that succeeded so many times in a row, from when no block was live. */
struct bph_grant {
    struct bp_call request;
    uint64_t times;
    size_t pool_count;
};

struct bph_checker {
    const struct bp_subject *subject;
    const struct bp_subject *reference; /* runs beside it with BP_BESIDE_MEMBLOCK, or is NULL */
    uint64_t states_checked;
    uint64_t walked_at;  /* states_checked, when the lists were last compared */
    uint64_t checked_at; /* the model's count of changes at the last whole check, plus one; or 0 */
    bool has_unmet;      /* the model had no place for this request, and has not changed since */
    struct bp_call unmet;
    uint32_t traits; /* with those that are implied */
    bool is_bootmem;
    bool is_retired;
    bool is_finishing;    /* the run has made its last call */
    bool may_have_leaked; /* realloc to size 0 need not free */
    struct bp_setup setup;
    uint64_t granularity;
    uint64_t top;             /* no range ends above this, unless it is UINT64_MAX */
    struct bpm_ranges blocks; /* live, and tagged with serial numbers so that they stay apart */
    uint32_t serial;
    struct bph_block *records; /* by serial number; kept only with BP_FREES_BLOCKS */
    size_t record_room;
    struct bpm_ranges pools; /* what each add brought, kept apart; only with must_fit or an arena */
    struct bph_grant grants[BPH_MAX_GRANTS];
    size_t grant_count;
    struct bph_grant streak; /* the grant that the latest calls are making, if times is not 0 */
    uint64_t empty_blocks[BPH_MAX_EMPTY_BLOCKS]; /* what requests of size 0 gave */
    size_t empty_count;
    struct bp_call last_free; /* the call before, if it was a free; else its size is 0 */
    struct bp_region metadata[BP_MAX_METADATA];
    size_t metadata_count;
    struct bpm_memblock memblock;
    struct bpm_bootmem bootmem;
    struct bph_snapshot snapshot; /* as of that check */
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
