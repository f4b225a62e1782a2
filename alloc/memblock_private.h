/* What memblock's source files share. */
#ifndef BOOTPROOF_MEMBLOCK_PRIVATE_H
#define BOOTPROOF_MEMBLOCK_PRIVATE_H

#include "address.h"
#include "regions.h"

enum bp_edit_kind {
    BP_EDIT_ADD,
    BP_EDIT_REMOVE,
    BP_EDIT_NODE,
    BP_EDIT_FLAGS,
};

/* A change to the bytes [base, end) of one set. */
struct bp_edit {
    enum bp_edit_kind kind;
    enum bp_set set;
    uint64_t base;
    uint64_t end;
    int32_t nid;
    uint32_t raise; /* flags */
    uint32_t clear;
};

static inline uint64_t bp_min(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t bp_max(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static inline bool bp_set_is_known(enum bp_set set)
{
    return set == BP_MEMORY || set == BP_RESERVED || set == BP_PHYSMEM;
}

static inline struct bp_regions *bp_memblock_set(struct bp_memblock *mb, enum bp_set set)
{
    if (set == BP_RESERVED)
        return &mb->reserved;
    return set == BP_MEMORY ? &mb->memory : &mb->physmem;
}

/* Makes an edit if its result fits the array as it is. */
bool bp_memblock_try_edit(struct bp_memblock *mb, struct bp_edit edit);

/* Doubles one array on the way to making room in a set. The new one avoids [base, end). */
bool bp_memblock_grow(struct bp_memblock *mb, enum bp_set set, uint64_t base, uint64_t end);

/* The one path of every call that may need a larger array. */
enum bp_status bp_memblock_edit(struct bp_memblock *mb, struct bp_edit edit);

/* bp_memblock_next_free, for a retired allocator too. */
struct bp_found bp_memblock_free_above(const struct bp_memblock *mb, uint64_t from, uint32_t skip);

#endif
