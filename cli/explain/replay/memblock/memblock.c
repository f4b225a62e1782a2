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

/* The state and the settings are inferred from the whole boot, up to its Memory: line or its panic.
 * Even a later dump can show what was no-map all along. */
static bool is_whole(const struct boot *boot, const struct holdings *holdings)
{
    if (!boot->first[VERSION])
        return false;
    return boot->first[TOTALS] ? holdings->complete : boot->first[PANIC] != NULL;
}

static bool sets_any(struct overrides overrides)
{
    return overrides.direction != DIRECTION_INFERRED || overrides.current_limit ||
           overrides.default_align || overrides.has_kernel_end;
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
    bool has_misses = replay->matched < replay->checked;
    if (has_misses && !boot->first[VERSION] && !holdings->complete)
        withhold_verdict(replay, "what was reserved before the first request is lost");
    else if (has_misses && has_cut_lines(boot))
        withhold_verdict(replay, "requests are cut short");
    else if (!is_whole(boot, holdings) && !sets_any(overrides))
        replay->checked = replay->matched;
    if (!holdings->complete)
        replay->released_pages = UNKNOWN;
    free(calls.items);
}
