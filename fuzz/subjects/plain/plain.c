/* Makes a subject of an allocator's bare calls. */
#include "check/state/plain_rules.h"
#include "statics.h"

#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_POOLS 4U
#define MAX_USUAL_ARENA_SIZE (BPH_MAX_ARENA_SIZE / MAX_POOLS)

static struct bp_subject plain;
static bool (*own_declines)(const struct bp_call *call);

static struct {
    uint64_t highest_end; /* of all memory so far */
    uint64_t just_freed;
    size_t live_blocks;
    size_t live_bytes;
    bool is_past_counting; /* a request for nothing may or may not have taken or freed a block */
    bool has_stopped;
} now;

static void start(const struct bp_setup *setup)
{
    (void)setup;
    now.highest_end = now.just_freed = now.live_blocks = now.live_bytes = 0;
    now.is_past_counting = now.has_stopped = false;
    bph_reset_statics();
    if (bph_plain_calls->start)
        bph_plain_calls->start();
}

static void *pointer_to(uint64_t address)
{
    return (void *)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr): that is the job. */
}

static struct bp_answer status_if(bool holds)
{
    return bph_status_answer(holds ? BP_OK : BP_FULL);
}

static struct bp_answer give_memory(const struct bp_call *call)
{
    const struct bp_calls *calls = bph_plain_calls;
    bool is_first = now.highest_end == 0;
    now.highest_end = (uint64_t)bpm_max(now.highest_end, call->base + call->size);
    if (is_first && calls->init)
        now.has_stopped = !calls->init(pointer_to(call->base), (size_t)call->size);
    else if (calls->add)
        calls->add(pointer_to(call->base), (size_t)call->size);
    return status_if(!now.has_stopped);
}

static struct bp_answer count_block(const void *block, uint64_t size, uint64_t replaced_size)
{
    now.is_past_counting |= size == 0;
    if (!block)
        return bph_status_answer(BP_NOMEM);
    now.live_blocks += replaced_size == 0;
    now.live_bytes += (size_t)(size - replaced_size);
    return (struct bp_answer){.value = (uintptr_t)block};
}

static struct bp_answer pass_on(const struct bp_call *call)
{
    const struct bp_calls *calls = bph_plain_calls;
    void *base = pointer_to(call->base);
    size_t size = (size_t)call->size;
    size_t align = (size_t)call->align;
    size_t old_size = (size_t)call->old_size;
    switch ((unsigned)call->op) {
    case BP_OP_ADD:
        return give_memory(call);
    case BP_OP_RESERVE:
        return status_if(calls->reserve(base, size));
    case BP_OP_ALLOC:
        return count_block(
            calls->alloc(size, align, (uintptr_t)(call->limit ? call->limit : now.highest_end)),
            size, 0);
    case BPH_OP_CALLOC:
        return count_block(calls->calloc((size_t)call->value, old_size), size, 0);
    case BP_OP_REALLOC:
        return count_block(calls->realloc(base, old_size, size, align), size, old_size);
    case BP_OP_FREE:
        calls->free(base, size, align);
        now.live_blocks -= call->base != now.just_freed;
        now.live_bytes -= call->base != now.just_freed ? size : 0;
        return status_if(true);
    default:
        return status_if(now.is_past_counting || calls->check(now.live_blocks, now.live_bytes));
    }
}

static sigjmp_buf stop;

static void on_stop(int signal_number)
{
    siglongjmp(stop, signal_number); /* NOLINT(bugprone-signal-handler): raised by the call. */
}

/* An assertion or a panic is a fair way to refuse such a call. Nothing is asked after it. */
static struct bp_answer pass_on_or_stop(const struct bp_call *call)
{
    static const int signals[] = {SIGABRT, SIGILL, SIGTRAP};
    static struct sigaction before[BPH_COUNT(signals)];
    static struct bp_answer answer;
    for (size_t i = 0; i < BPH_COUNT(signals); i++)
        sigaction(signals[i], &(struct sigaction){.sa_handler = on_stop}, &before[i]);
    answer = bph_status_answer(BP_INVALID);
    if (sigsetjmp(stop, 1) == 0)
        answer = pass_on(call);
    else
        now.has_stopped = true;
    for (size_t i = 0; i < BPH_COUNT(signals); i++)
        sigaction(signals[i], &before[i], NULL);
    return answer;
}

static struct bp_answer make_call(const struct bp_call *call)
{
    if (call->op == BP_OP_CHECK)
        return pass_on(call);
    bool is_free = call->op == BP_OP_FREE;
    bool is_odd_arena = call->op == BP_OP_ADD && !bph_has_own_memory(&plain) &&
                        call->size != bph_plain_calls->arena_size && !bph_plain_calls->range_bits;
    bool may_stop = is_odd_arena || (is_free && call->size && call->base == now.just_freed) ||
                    (bph_asks_for_block(call) && call->size == 0) ||
                    (call->op == BP_OP_REALLOC && call->base == 0);
    struct bp_answer answer = may_stop ? pass_on_or_stop(call) : pass_on(call);
    now.just_freed = is_free && call->size ? call->base : 0;
    return answer;
}

static bool declines(const struct bp_call *call)
{
    return now.has_stopped || (call->op == BP_OP_CHECK && now.highest_end == 0) ||
           (own_declines && own_declines(call));
}

static bool need_not_fit(const struct bp_call *call, struct bp_region range)
{
    (void)call;
    (void)range;
    return false;
}

static const char *flaw_in(const struct bp_calls *calls)
{
    if (!calls->alloc || !bpm_is_power_of_two(calls->min_align))
        return "alloc must be set, and min_align must be a power of two";
    if (!bpm_is_power_of_two(calls->arena_size) || calls->arena_size < BPH_MIN_ARENA_SIZE ||
        calls->arena_size > MAX_USUAL_ARENA_SIZE)
        return "arena_size must be a power of two from 4 KiB to 64 MiB";
    if (calls->range_bits ? calls->calloc || calls->realloc || !(calls->init || calls->add)
                          : calls->reserve || calls->promises & BP_PROMISES_FIT)
        return "ranges need init or add, and only they take reserve and BP_PROMISES_FIT; only "
               "real memory takes calloc and realloc";
    return NULL;
}

static uint64_t bit_if(bool holds, enum bp_op op)
{
    return holds ? BP_OP_BIT(op) : 0;
}

const struct bp_subject *bp_subject_for(const struct bp_calls *calls)
{
    if (flaw_in(calls)) {
        fprintf(stderr, "bootproof: the calls are not usable: %s\n", flaw_in(calls));
        exit(2);
    }
    bool is_ranges = calls->range_bits;
    bph_plain_calls = calls;
    plain = (struct bp_subject){
        .name = calls->name,
        .operations = BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_ALLOC) |
                      bit_if(calls->free, BP_OP_FREE) | bit_if(calls->reserve, BP_OP_RESERVE) |
                      bit_if(calls->realloc, BP_OP_REALLOC) | bit_if(calls->check, BP_OP_CHECK),
        .start = start,
        .call = make_call,
        .traits = BPH_IS_PLAIN | BP_NO_OVERLAPS | BP_FREES_BLOCKS |
                  (calls->takes_limit ? BP_TAKES_LIMIT : 0),
        .address_bits = calls->range_bits,
        .granularity = is_ranges ? calls->min_align : 1,
        .arena_size = is_ranges ? 0 : calls->arena_size * (calls->add ? MAX_POOLS : 1),
        .max_align = (uint64_t)bpm_max(calls->min_align, calls->max_align),
        .must_fit = calls->promises & BP_PROMISES_FIT ? NULL : need_not_fit,
    };
    if (calls->refine)
        calls->refine(&plain);
    own_declines = plain.declines;
    plain.declines = declines;
    return &plain;
}
