/* Chunks lie end to end, each behind a header. A search merges the free ones that it passes. */
#include "heap.h"

#include <string.h>

struct header {
    uint32_t size;  /* with the header */
    uint32_t asked; /* 0 while it is free */
};

#define HEADER sizeof(struct header)

enum heap_fault heap_fault;
static uint64_t first;
static uint64_t end;

static void *pointer_to(uint64_t address)
{
    return (void *)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr) */
}

static struct header *header_at(uint64_t address)
{
    struct header *header = pointer_to(address);
    if (header->size < HEADER || header->size % HEADER || header->size > end - address)
        bp_fail("crash", "a header is damaged");
    return header;
}

static void start(const struct bp_setup *setup)
{
    (void)setup;
    first = end = 0;
}

static uint64_t chunk_size_for(uint64_t size)
{
    if (heap_fault == HEAP_SIZE_IS_CUT)
        size = (uint32_t)size;
    if (size > UINT32_MAX && heap_fault != HEAP_SIZE_WRAPS)
        return UINT64_MAX;
    uint64_t rounding = heap_fault == HEAP_OVERLAPS_NEXT_HEADER ? HEADER - 2 : HEADER - 1;
    return HEADER + (size + rounding) / HEADER * HEADER;
}

static void merge(uint64_t at)
{
    struct header *chunk = header_at(at);
    while (heap_fault != HEAP_NEVER_MERGES && at + chunk->size < end &&
           !header_at(at + chunk->size)->asked)
        chunk->size += header_at(at + chunk->size)->size;
}

static struct bp_answer allocate(uint64_t size)
{
    uint64_t needed = chunk_size_for(size);
    for (uint64_t at = first; at < end; at += header_at(at)->size) {
        struct header *chunk = header_at(at);
        if (chunk->asked)
            continue;
        merge(at);
        if (chunk->size < needed || (chunk->size == needed && heap_fault == HEAP_SKIPS_EXACT_FIT))
            continue;
        if (chunk->size > needed)
            *(struct header *)pointer_to(at + needed) =
                (struct header){(uint32_t)(chunk->size - needed), 0};
        *chunk = (struct header){(uint32_t)needed, (uint32_t)size | 1U << 31};
        uint64_t usable = heap_fault == HEAP_CLAIMS_TOO_MUCH    ? needed
                          : heap_fault == HEAP_GIVES_TOO_LITTLE ? size - 1
                          : heap_fault == HEAP_SOUND            ? needed - HEADER
                                                                : 0;
        return (struct bp_answer){.value = at + HEADER, .size = usable};
    }
    return (struct bp_answer){.status = BP_NOMEM};
}

static enum bp_status give_back(uint64_t block, uint64_t size)
{
    uint64_t at = first;
    while (at < end && at + HEADER != block)
        at += header_at(at)->size;
    if (at >= end || (!header_at(at)->asked && heap_fault != HEAP_FREES_TWICE))
        return BP_INVALID;
    if (header_at(at)->asked && header_at(at)->asked != ((uint32_t)size | 1U << 31))
        bp_fail("size", "a block is given back with another size than it was asked for with");
    header_at(at)->asked = 0;
    if (heap_fault == HEAP_SCRIBBLES && at > first + HEADER)
        ((uint8_t *)pointer_to(at))[-1] = 0;
    return BP_OK;
}

/* Unseen by AddressSanitizer, as in a library that was built without it. */
__attribute__((no_sanitize("address"))) static enum bp_status add(uint64_t base, uint64_t size)
{
    if (end || size < 2 * HEADER)
        return BP_INVALID;
    first = base;
    end = base + size;
    *(struct header *)pointer_to(first) = (struct header){(uint32_t)size, 0};
    if (heap_fault == HEAP_WRITES_PAST_END)
        *(uint8_t *)pointer_to(end) = 0;
    return BP_OK;
}

static struct bp_answer make_call(const struct bp_call *call)
{
    if (call->op == BP_OP_ADD)
        return (struct bp_answer){.status = add(call->base, call->size)};
    if (call->op == BP_OP_FREE)
        return (struct bp_answer){.status = give_back(call->base, call->size)};
    struct bp_answer answer = allocate(call->size);
    if (call->op == BP_OP_REALLOC && answer.status == BP_OK) {
        uint64_t kept = call->size < call->old_size ? call->size : call->old_size;
        kept -= heap_fault == HEAP_COPIES_TOO_LITTLE ? kept % HEADER : 0;
        memmove(pointer_to(answer.value), pointer_to(call->base), (size_t)kept);
        give_back(call->base, call->old_size);
    }
    return answer;
}

/* A free range holds the header of the block after it too, unless it ends the heap. */
static bool must_fit(const struct bp_call *call, struct bp_region range)
{
    uint64_t needed = chunk_size_for(call->size) + (range.end == end ? 0 : HEADER);
    return range.end - range.base >= needed;
}

static bool refuses(const struct bp_call *call, const struct bp_usage *range)
{
    return call->op == BP_OP_FREE && !range->starts_block;
}

const struct bp_subject heap_subject = {
    .name = "heap",
    .operations = BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_ALLOC) | BP_OP_BIT(BP_OP_FREE) |
                  BP_OP_BIT(BP_OP_REALLOC),
    .start = start,
    .call = make_call,
    .address_bits = 32,
    .granularity = HEADER,
    .arena_size = 0x4000,
    .max_align = HEADER,
    .must_fit = must_fit,
    .refuses = refuses,
};
