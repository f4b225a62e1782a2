/* arch/powerpc/lib/rheap.c: lists of free and of taken ranges, kept outside them. */
#include "shim/services.h"

#include <asm/rheap.h>
#include <bootproof/subject.h>

#define GRANULE 8

static rh_info_t *heap;
static uint64_t added;
static bool is_at_block_end; /* of the last free */

static void start(const struct bp_setup *setup)
{
    (void)setup;
    shim_reset_heap();
    heap = rh_create(GRANULE);
    added = 0;
}

static unsigned long ask(const struct bp_call *call, int size)
{
    switch (call->op) {
    case BP_OP_ADD:
        added += call->size;
        return (unsigned long)rh_attach_region(heap, call->base, size);
    case BP_OP_REMOVE:
        return rh_detach_region(heap, call->base, size);
    case BP_OP_ALLOC:
        return rh_alloc_align(heap, size, (int)call->align, NULL);
    case BP_OP_ALLOC_AT:
        return rh_alloc_fixed(heap, call->base, size, NULL);
    default:
        is_at_block_end = rh_set_owner(heap, call->base - 1, NULL) > 0;
        return (unsigned long)rh_free(heap, call->base);
    }
}

static struct bp_answer make_call(const struct bp_call *call)
{
    unsigned long result = ask(call, (int)call->size);
    return (struct bp_answer){.status = IS_ERR_VALUE(result) ? BP_NOMEM : BP_OK, .value = result};
}

static size_t list(enum bp_list which, struct bp_region *regions, size_t room)
{
    static rh_stats_t ranges[1024];
    if (which != BP_LIST_FREE && which != BP_LIST_RESERVED)
        return BP_UNLISTED;
    size_t count = (size_t)rh_get_stats(heap, which == BP_LIST_FREE ? RHGS_FREE : RHGS_TAKEN,
                                        ARRAY_SIZE(ranges), ranges);
    for (size_t i = 0; i < min(count, min(room, ARRAY_SIZE(ranges))); i++)
        regions[i] = (struct bp_region){.base = ranges[i].start,
                                        .end = ranges[i].start + (uint64_t)ranges[i].size};
    return count;
}

/* Each size is an int. */
static bool declines(const struct bp_call *call)
{
    return call->size > INT_MAX || (call->op == BP_OP_ADD && added + call->size > INT_MAX);
}

static bool refuses(const struct bp_call *call, const struct bp_usage *range)
{
    return (call->op == BP_OP_REMOVE && range->free < call->size) ||
           (call->op == BP_OP_FREE && range->taken == 0);
}

static const char *known(const struct bp_call *call, const char *invariant)
{
    if (call->op == BP_OP_ALLOC_AT && call->size % GRANULE)
        return "fixed-rounds-down";
    if (call->op == BP_OP_FREE && strcmp(invariant, "refusal") == 0 && is_at_block_end)
        return "free-past-end";
    return call->op == BP_OP_ALLOC && call->size > INT_MAX - (GRANULE - 1) ? "size-wraps" : NULL;
}

static const struct bp_subject rheap = {
    .name = "rheap",
    .operations = BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_REMOVE) | BP_OP_BIT(BP_OP_ALLOC) |
                  BP_OP_BIT(BP_OP_ALLOC_AT) | BP_OP_BIT(BP_OP_FREE),
    .start = start,
    .call = make_call,
    .traits = BP_NO_OVERLAPS | BP_FREES_BLOCKS | BP_TAKES_ANY_SIZE | BP_UNSORTED | BP_UNMERGED,
    .address_bits = 32,
    .granularity = GRANULE,
    .max_align = 1 << 30,
    .list = list,
    .declines = declines,
    .known = known,
    .refuses = refuses,
};

BP_HARNESS(rheap)
