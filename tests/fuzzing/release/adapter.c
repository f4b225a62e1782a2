#include "early.h"

#include <bootproof/subject.h>

static void start(const struct bp_setup *setup)
{
    (void)setup;
    early_count = 0;
}

static struct bp_answer make_call(const struct bp_call *call)
{
    static const enum bp_status statuses[] = {
        [EARLY_OK] = BP_OK, [EARLY_NO_MEMORY] = BP_NOMEM, [EARLY_TABLE_FULL] = BP_FULL};
    uint32_t address = 0;
    enum early_status status =
        call->op == BP_OP_ALLOC ? early_alloc((uint32_t)call->size, (uint32_t)call->align, &address)
                                : early_give((uint32_t)call->base, (uint32_t)call->size);
    return (struct bp_answer){.status = statuses[status], .value = address};
}

static size_t list(enum bp_list which, struct bp_region *regions, size_t room)
{
    if (which != BP_LIST_FREE)
        return BP_UNLISTED;
    for (size_t i = 0; i < early_count && i < room; i++)
        regions[i] = (struct bp_region){.base = early_ranges[i].base, .end = early_ranges[i].end};
    return early_count;
}

static const struct bp_subject early = {
    .name = "early",
    .operations = BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_ALLOC) | BP_OP_BIT(BP_OP_FREE),
    .start = start,
    .call = make_call,
    .list = list,
    .placement = BP_PLACE_LOWEST,
    .traits = BP_NO_OVERLAPS | BP_FREES_BLOCKS,
    .address_bits = 32,
};

BP_HARNESS(early)
