#include "exports.h"

#include <bootproof/subject.h>

static void start(const struct bp_setup *setup)
{
    (void)setup;
    heap_reset();
}

static struct bp_answer make_call(const struct bp_call *call)
{
    if (call->op == BP_OP_ALLOC) {
        uintptr_t block = heap_allocate(call->size, call->align);
        return (struct bp_answer){.status = block ? BP_OK : BP_NOMEM, .value = block};
    }
    if (call->op == BP_OP_ADD)
        heap_give(call->base, call->size);
    else
        heap_deallocate(call->base, call->size, call->align);
    return (struct bp_answer){.status = BP_OK};
}

static const struct bp_subject heap = {
    .name = "heap",
    .operations = BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_ALLOC) | BP_OP_BIT(BP_OP_FREE),
    .start = start,
    .call = make_call,
    .placement = BP_PLACE_LOWEST,
    .granularity = 2 * sizeof(void *),
    .arena_size = 0x10000,
};

BP_HARNESS(heap)
