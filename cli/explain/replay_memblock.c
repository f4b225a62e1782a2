#include "policy.h"

#include <stdlib.h>

static bool adds_memory(call_list calls)
{
    for (size_t i = 0; i < calls.count; i++)
        if (calls.items[i].kind == CALL_ADD)
            return true;
    return false;
}

void replay_memblock(struct replay *replay, const struct boot *boot, struct overrides overrides,
                     struct holdings *holdings, FILE *trace)
{
    call_list calls = list_memblock_calls(boot, holdings);
    replay->allocator = "memblock";
    for (size_t i = 0; i < calls.count; i++)
        replay->requests += calls.items[i].kind == CALL_ALLOCATE;
    if (adds_memory(calls)) {
        struct policy policy = infer_policy(replay, boot, calls, overrides);
        size_t regions = run_calls(replay, boot, calls, policy, NULL);
        if (trace) {
            trace_line(
                trace,
                "allocator memblock page=0x%" PRIx64 " align=0x%" PRIx64 " capacity=%" PRIu64,
                policy.page_size, policy.default_align, round_up(regions, BP_DEFAULT_CAPACITY));
            run_calls(&(struct replay){0}, boot, calls, policy, trace);
        }
    } else {
        replay->obstacle = "the log does not say where the RAM is";
    }
    if (!holdings->complete)
        replay->released_pages = UNKNOWN;
    free(calls.items);
}
