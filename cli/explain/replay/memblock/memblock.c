#include "memblock.h"

#include "policy.h"

#include <stdlib.h>

/* A log that ends early may show no RAM but a few adds. They will do if the blocks lie in them. */
static bool shows_ram(const struct boot *boot, call_list calls, const struct ranges *ram)
{
    if (boot->first[MEMORY_ROW] || boot->first[NODE_RANGE] || boot->first[FIRMWARE_RAM])
        return ram->count != 0;
    size_t blocks = 0;
    for (size_t i = 0; i < calls.count; i++) {
        const struct call *call = &calls.items[i];
        if (call->kind != CALL_ALLOCATE || call->base == call->end)
            continue;
        if (ranges_next(ram, call->base, call->end).end == 0)
            return false;
        blocks++;
    }
    return blocks != 0;
}

/* With the log's start lost and no dump to make up for it, the state is unknown, and misses say
 * nothing about the allocator. A lone one still counts if the log has all since the node ranges. */
static bool starts_blind(const struct replay *replay, const struct boot *boot,
                         const struct holdings *holdings)
{
    size_t misses = replay->checked - replay->matched;
    const struct record *nodes = boot->first[NODE_RANGE];
    return !boot->first[VERSION] && !holdings->complete && misses != 0 &&
           (misses > 1 || (nodes && boot->first[MEMBLOCK_REQUEST] < nodes));
}

/* Settings are inferred from whole requests and their callers. */
static bool has_cut_lines(const struct boot *boot)
{
    for (EACH_EARLY_RECORD(record, boot))
        if (record->is_cut && (kind_of(record) == MEMBLOCK_REQUEST || kind_of(record) == DAMAGED))
            return true;
    return false;
}

static void withhold_verdict(struct replay *replay, const char *obstacle)
{
    replay->obstacle = obstacle;
    replay->checked = replay->matched = 0;
    replay->failure.request = NULL;
}

/* It takes two placements to infer a setting. So a log that stops before the zones are listed, at
 * its first miss, may have stopped at the first placement that a limit or a direction shaped. */
static bool stops_at_first_miss(const struct replay *replay, const struct boot *boot,
                                call_list calls)
{
    if (replay->checked - replay->matched != 1 || boot->first[NODE_RANGE] || boot->first[TOTALS] ||
        boot->first[PANIC])
        return false;
    for (size_t i = calls.count; i-- > 0;)
        if (calls.items[i].kind == CALL_ALLOCATE && calls.items[i].base < calls.items[i].end)
            return calls.items[i].record == replay->misses[0].request;
    return false;
}

void replay_memblock(struct replay *replay, const struct boot *boot, struct overrides overrides,
                     struct holdings *holdings, FILE *trace)
{
    call_list calls = list_memblock_calls(boot, holdings);
    replay->allocator = "memblock";
    for (size_t i = 0; i < calls.count; i++)
        replay->requests += calls.items[i].kind == CALL_ALLOCATE;
    if (shows_ram(boot, calls, &holdings->ram)) {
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
        ranges_destroy(&holdings->ram);
    }
    if (starts_blind(replay, boot, holdings))
        withhold_verdict(replay, "what was reserved before the first request is lost");
    else if (replay->matched < replay->checked && has_cut_lines(boot))
        withhold_verdict(replay, "requests are cut short");
    bool all_inferred = overrides.direction == DIRECTION_INFERRED && !overrides.current_limit;
    if (all_inferred && stops_at_first_miss(replay, boot, calls))
        replay->checked--;
    if (!holdings->complete)
        replay->released_pages = UNKNOWN;
    free(calls.items);
}
