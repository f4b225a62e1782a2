/* The short way to put an allocator under the harness: name its calls, as `bootproof fuzz` does in
 * the adapter that it writes, and end with BP_HARNESS(*bp_subject_for(&calls)).
 *
 * Only what every allocator promises is checked, and what `promises` adds. Later versions only
 * append fields, each of which is off while it is 0. */
#ifndef BOOTPROOF_CALLS_H
#define BOOTPROOF_CALLS_H

#include <bootproof/subject.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BP_PROMISES_MERGING 0x1U     /* with all freed, it grants again what it granted before */
#define BP_PROMISES_FIT 0x2U         /* it refuses only if there is no place; for ranges only */
#define BP_PROMISES_DOUBLE_FREE 0x4U /* a block freed twice in a row is ignored, or it aborts */
#define BP_PROMISES_ANY_ARENA 0x8U   /* its memory may have any address, size and contents */

struct bp_calls {
    const char *name;

    /* Only alloc is needed. A call that fails gives 0 or NULL. Memory goes first to init, and then
     * to add; with neither, the allocator has memory of its own. */
    void (*start)(void);
    int (*init)(void *arena, size_t arena_size);
    void (*add)(void *arena, size_t arena_size);
    int (*reserve)(void *base, size_t size);
    void *(*alloc)(size_t size, size_t align, uintptr_t limit);
    void *(*calloc)(size_t count, size_t size);
    void *(*realloc)(void *block, size_t old_size, size_t size, size_t align);
    void (*free)(void *block, size_t size, size_t align);
    int (*check)(size_t live_blocks, size_t live_bytes); /* after each call */

    size_t arena_size;     /* the usual one: a power of two from 4 KiB to 64 MiB */
    size_t max_arena_size; /* larger ones are tried too, up to this or 8 GiB */
    size_t min_size;       /* if it is 0, requests of size 0 are made */
    size_t max_size;       /* 0: no bound */
    size_t min_align;      /* every block has this alignment; ranges are multiples of it */
    size_t max_align;      /* 0: alloc takes none */
    uint32_t range_bits;   /* if not 0, memory is only numbers of so many bits, and never touched */
    uint32_t promises;
    bool takes_limit;
    bool realloc_takes_null;
    bool realloc_takes_align; /* else it need only keep min_align */

    /* May set list, placement, place, must_fit, declines or known: see subject.h. */
    void (*refine)(struct bp_subject *subject);
};

const struct bp_subject *bp_subject_for(const struct bp_calls *calls);

#ifdef __cplusplus
}
#endif

#endif
