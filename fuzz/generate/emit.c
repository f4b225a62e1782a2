#include "emit.h"
#include "check/state/blocks.h"
#include "check/state/needs.h"
#include "check/state/oracle.h"
#include "check/state/plain_rules.h"
#include "trace/syntax.h"

static void bend_tags(const struct bph_checker *view, struct bp_call *call)
{
    bool takes_nid = view->traits & BP_TAKES_NODES || call->op == BP_OP_NODE;
    if (!takes_nid || call->nid < BP_NO_NODE || call->nid == INT32_MAX)
        call->nid = BP_NO_NODE;
    if (view->traits & BP_TYPED) {
        bool has_type = bph_places(call) || call->op == BP_OP_ADD;
        call->nid = has_type ? (int32_t)bpm_max(call->nid, 0) : BP_NO_NODE;
        call->node = BP_NODE_EXACT;
    }
    if (call->nid == BP_NO_NODE)
        call->node = BP_NODE_ANY;
    if (!(view->traits & BP_TAKES_FLAGS) && bph_op(call) != BPH_OP_E820_ENTRY)
        call->flags = 0;
}

static void bend_numbers(const struct bph_checker *view, struct bp_call *call)
{
    uint32_t bits = view->subject->address_bits;
    uint64_t mask = (bits % 64 ? (UINT64_C(1) << bits) - 1 : UINT64_MAX) & ~(view->granularity - 1);
    call->base &= mask;
    bool is_any_size =
        view->traits & BP_TAKES_ANY_SIZE && (bph_asks_for_block(call) || call->op == BP_OP_FREE);
    if (!is_any_size)
        call->size = (call->size + view->granularity - 1) & mask;
    call->limit &= view->traits & BP_TAKES_LIMIT ? mask : 0;
    call->goal &= view->traits & BP_TAKES_GOAL ? mask : 0;
    call->min &= view->traits & BP_TAKES_MIN ? mask : 0;
    call->map_base &= call->map_base == BP_MAP_OUTSIDE ? UINT64_MAX : mask;
    if (bph_places(call) || call->op == BP_OP_TRIM) {
        if (!bpm_is_power_of_two(call->align & mask))
            call->align = view->granularity;
        if (view->subject->max_align)
            call->align = (uint64_t)bpm_min(call->align, view->subject->max_align);
    } else if (call->op != BP_OP_REALLOC && view->top != UINT64_MAX && call->base <= view->top) {
        call->size = (uint64_t)bpm_min(call->size, view->top - call->base);
    }
}

/* A size that is too large keeps its distance from the top. */
static void bend_for_calls(const struct bp_calls *calls, struct bp_call *call)
{
    uint64_t most = calls->max_size ? calls->max_size : SIZE_MAX;
    if (!bph_asks_for_block(call))
        return;
    if (call->size > most)
        call->size = most - (UINT64_MAX - call->size) % (most + 1);
    call->size = (uint64_t)bpm_max(call->size, calls->min_size);
    call->align = (uint64_t)bpm_max(call->align, calls->min_align);
}

static void bend_into_arena(const struct bph_checker *view, struct bp_call *call)
{
    uint64_t size = view->subject->arena_size;
    if (size && call->op == BP_OP_ADD) {
        uint64_t offset = (call->base - BPH_ARENA_BASE) % size;
        call->base = BPH_ARENA_BASE + offset;
        call->size = (uint64_t)bpm_min(call->size, size - offset);
    }
}

/* Keeps the first part of the range that the subject's narrowing traits allow. */
static void bend_range(const struct bph_checker *view, struct bp_call *call)
{
    static struct bpm_ranges unknown;
    struct bp_region range = bpm_range(call->base, call->size);
    struct bp_found part = {.status = BP_NONE};
    if (call->op == BP_OP_FREE && view->traits & BP_FREES_BLOCKS) {
        part = bpm_piece_in(&view->blocks, bpm_between(call->base, UINT64_MAX), 0, false);
        part = part.status == BP_OK ? bpm_lookup(&view->blocks, part.region.base) : part;
        if (part.status == BP_OK) /* as it was asked for, by which the shrinker knows it */
            part.region.end = part.region.base + bph_block_at(view, part.region.base).size;
    } else if ((call->op == BP_OP_RESERVE && view->traits & BP_NO_OVERLAPS) ||
               (call->op == BP_OP_REMOVE && view->subject->arena_size)) {
        part = bpm_piece_in(bph_free_ranges(view), range, 0, false);
    } else if (call->op == BP_OP_ADD && view->traits & BP_NO_OVERLAPS) {
        bpm_subtract(&unknown, &(struct bpm_ranges){&range, 1, 1}, bph_memory(view));
        part = bpm_piece_in(&unknown, range, 0, false);
    }
    if (part.status == BP_OK) {
        call->base = part.region.base;
        call->size = part.region.end - part.region.base;
    }
}

/* A trace could not hold an argument that its operation lacks. */
static void keep_own_arguments(struct bph_step *step, enum bph_allocator allocator)
{
    uint32_t own = bph_fields_of(allocator, step->call.op);
#define KEEP(field, member, other) ((own >> (field)) & 1 ? (void)0 : (void)(step->member = (other)))
    KEEP(BPH_BASE, call.base, 0);
    KEEP(BPH_SIZE, call.size, 0);
    KEEP(BPH_ALIGN, call.align, 0);
    KEEP(BPH_MIN, call.min, 0);
    KEEP(BPH_GOAL, call.goal, 0);
    KEEP(BPH_LIMIT, call.limit, 0);
    KEEP(BPH_VALUE, call.value, 0);
    KEEP(BPH_MAP_BASE, call.map_base, 0);
    KEEP(BPH_NID, call.nid, BP_NO_NODE);
    KEEP(BPH_FLAGS, call.flags, 0);
    KEEP(BPH_SET, call.set, BP_MEMORY);
    KEEP(BPH_NODE_CHOICE, call.node, BP_NODE_ANY);
    KEEP(BPH_EXCLUSIVE, call.exclusive, false);
    KEEP(BPH_NULL, call.null, false);
    KEEP(BPH_BY_BOOTMEM, by_bootmem, false);
#undef KEEP
    step->stride = step->repeat > 1 ? step->stride : 0;
}

void bph_emit_exactly(struct bph_decoder *decoder, const struct bph_step *step,
                      const struct bph_limits *limits)
{
    struct bph_trace *decoded = &bph_progress->decoded;
    if (decoded->count == BPH_MAX_INPUT_STEPS || bph_spares_call(decoder->view, &step->call) ||
        !bph_within_limits(decoder->run, &step->call, limits))
        return;
    struct bph_step *kept = &decoded->steps[decoded->count++];
    *kept = *step;
    /* In earlier versions no entry takes RAM away, and all later moves build on that. */
    if (step->call.op == BP_OP_FILL_E820 && decoder->version < BPH_LOADER_VERSION)
        kept->ram_wins = decoder->view->traits & BPH_HAS_LOADER;
    bph_run_step(decoder->run, kept);
    if (kept->ends_at_refusal) {
        decoder->calls_left += kept->repeat - bph_progress->round;
        kept->repeat = bph_progress->round;
        kept->stride = kept->repeat > 1 ? kept->stride : 0;
        kept->ends_at_refusal = false;
    }
}

/* The shrinker can follow a block only if a step of its own made it. */
static void emit_each_round(struct bph_decoder *decoder, struct bph_step step,
                            const struct bph_limits *limits)
{
    uint64_t left = step.repeat;
    step.repeat = 1;
    do
        bph_emit_exactly(decoder, &step, limits);
    while (--left && decoder->run->last_answer.status == BP_OK);
    decoder->calls_left += left;
}

void bph_emit(struct bph_decoder *decoder, struct bph_step step)
{
    static const struct bph_limits limits = {512, 1024, 256};
    if (!bph_can(decoder, step.call.op) || decoder->calls_left == 0)
        return;
    if (!(decoder->view->traits & BP_CONFORMS)) {
        bend_tags(decoder->view, &step.call);
        bend_numbers(decoder->view, &step.call);
        const struct bp_calls *calls = bph_calls_of(decoder->view->subject);
        if (calls)
            bend_for_calls(calls, &step.call);
        else
            bend_into_arena(decoder->view, &step.call);
        const struct bph_odds tries_refusal = {1, .in = 2};
        bool is_meant =
            bph_is_odd_call(decoder->view, &step.call) ||
            (decoder->view->subject->refuses && bph_must_refuse(decoder->view, &step.call) &&
             bph_hits(bph_next_byte(decoder), tries_refusal));
        if (!is_meant)
            bend_range(decoder->view, &step.call);
        step.stride &= ~(decoder->view->granularity - 1);
    }
    step.repeat = (uint64_t)bpm_min(step.repeat, decoder->calls_left);
    decoder->calls_left -= step.repeat;
    step.ends_at_refusal = decoder->version >= BPH_PLAIN_VERSION && step.repeat > 1;
    keep_own_arguments(&step, decoder->run->target->allocator);
    if (decoder->view->traits & BPH_IS_PLAIN && step.ends_at_refusal && bph_places(&step.call))
        emit_each_round(decoder, step, &limits);
    else
        bph_emit_exactly(decoder, &step, &limits);
}

struct bph_step bph_step_on(unsigned op, uint64_t base, uint64_t size)
{
    struct bph_step step = bph_plain_step(op);
    step.call.base = base;
    step.call.size = size;
    return step;
}

void bph_emit_on(struct bph_decoder *decoder, unsigned op, struct bp_region range)
{
    bph_emit(decoder, bph_step_on(op, range.base, range.end - range.base));
}
