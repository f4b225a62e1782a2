#include "check/state/blocks.h"
#include "check/state/plain_rules.h"
#include "each.h"

#define MIDDLE_ARENA_SIZE (UINT64_C(1) << 24)
#define MAX_RAGGED_BYTES 80U

static const struct bp_calls *calls_in(const struct bph_decoder *decoder)
{
    return bph_calls_of(decoder->view->subject);
}

/* A larger arena seldom reaches new code, so no fuzzer would keep a byte that asks for one. */
static unsigned sum_of_bytes(const struct bph_decoder *decoder)
{
    unsigned sum = 0;
    for (size_t i = 0; i < decoder->size; i++)
        sum += decoder->data[i];
    return sum;
}

static struct bp_region large_arena(const struct bph_decoder *decoder, unsigned choice)
{
    const uint64_t most = BPH_MAX_LARGE_ARENA_SIZE;
    const uint64_t sizes[] = {most, most, most / 2, MIDDLE_ARENA_SIZE};
    uint64_t size = BPH_PICK(sizes, choice);
    while (size > calls_in(decoder)->max_arena_size)
        size /= 2;
    return bpm_range(calls_in(decoder)->range_bits ? size : BPH_LARGE_ARENA_BASE, size);
}

/* The subject declines an arena that it does not take, and then gets the usual one. */
void bph_open_plain(struct bph_decoder *decoder, unsigned op)
{
    unsigned choice = sum_of_bytes(decoder);
    const struct bph_odds is_large = {1, .in = 8, .from = 7};
    const struct bph_odds is_ragged = {3, .in = 8, .from = 4};
    const struct bph_odds is_anywhere = {1, .in = 4, .from = 3, .place = 8};
    const struct bp_subject *subject = decoder->view->subject;
    const struct bp_calls *calls = calls_in(decoder);
    struct bp_region usual = bph_usual_arena(subject);
    if (!calls->range_bits || !bph_hits(choice, is_anywhere))
        decoder->site = usual.base;
    if (bph_hits(choice, is_large) && calls->max_arena_size > calls->arena_size) {
        bph_emit_on(decoder, op, large_arena(decoder, choice / is_large.in));
    } else if (calls->range_bits && calls->add) {
        bph_add_memory(decoder, op);
    } else if (bph_hits(choice, is_ragged) && bph_promises(subject, BP_PROMISES_ANY_ARENA)) {
        uint64_t base = usual.base + bph_next_byte(decoder) % MAX_RAGGED_BYTES;
        uint64_t end = usual.end - bph_next_byte(decoder) % MAX_RAGGED_BYTES;
        end -= bph_next_byte(decoder) % 4 * (calls->arena_size / 8);
        bph_emit_on(decoder, op, bpm_between(base, end));
    }
    if (bph_memory(decoder->view)->count == 0)
        bph_emit_on(decoder, op, usual);
}

void bph_add_pool(struct bph_decoder *decoder, unsigned op)
{
    const struct bp_calls *calls = calls_in(decoder);
    if (calls->add && calls->range_bits) {
        bph_add_memory(decoder, op);
    } else if (calls->add) {
        uint64_t offset = bph_next_byte(decoder) * (uint64_t)calls->arena_size %
                          decoder->view->subject->arena_size;
        bph_emit(decoder, bph_step_on(op, BPH_ARENA_BASE + offset, calls->arena_size));
    }
}

void bph_request_under_limit(struct bph_decoder *decoder, unsigned op)
{
    if (calls_in(decoder)->takes_limit)
        bph_request_block(decoder, op);
}

/* Half of the products wrap to a small size, in 32 bits or in 64. */
void bph_request_zeroed(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds wraps = {1, .in = 4, .from = 3};
    const struct bph_odds is_narrow = {1, .in = 2, .place = 4};
    const struct bph_odds is_swapped = {1, .in = 2, .place = 8};
    unsigned choice = bph_next_byte(decoder);
    uint64_t count = 1 + choice / 16;
    uint64_t size = bph_choose_block_size(decoder) / count + 1;
    if (bph_hits(choice, wraps)) {
        uint64_t most = bph_hits(choice, is_narrow) ? UINT32_MAX : SIZE_MAX;
        count = UINT64_C(2) << bph_next_byte(decoder) % (most == UINT32_MAX ? 16 : 32);
        size = most / count + 1 + choice / 16;
    }
    struct bph_step step = bph_step_on(op, 0, bph_hits(choice, is_swapped) ? count : size);
    step.call.value = bph_hits(choice, is_swapped) ? size : count;
    bph_emit(decoder, step);
}

/* Asks for nothing, or frees what such a request gave. */
void bph_request_nothing(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds frees = {1, .in = 2};
    const struct bph_checker *view = decoder->view;
    unsigned choice = bph_next_byte(decoder);
    if (calls_in(decoder)->min_size)
        return;
    struct bph_step step = bph_plain_step(op);
    if (view->empty_count && bph_hits(choice, frees))
        step = bph_step_on(BP_OP_FREE, view->empty_blocks[choice / 2 % view->empty_count], 0);
    else if (op == BP_OP_REALLOC && view->blocks.count)
        step.call.base = bph_choose_region(decoder, &view->blocks).base;
    bph_emit(decoder, step);
}

void bph_resize_null(struct bph_decoder *decoder, unsigned op)
{
    if (calls_in(decoder)->realloc_takes_null)
        bph_emit(decoder, bph_step_on(op, 0, bph_choose_block_size(decoder)));
}

void bph_free_twice(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_checker *view = decoder->view;
    if (!bph_promises(view->subject, BP_PROMISES_DOUBLE_FREE) || view->blocks.count == 0)
        return;
    uint64_t base = bph_choose_region(decoder, &view->blocks).base;
    struct bph_step step = bph_step_on(op, base, bph_block_at(view, base).size);
    bph_emit(decoder, step);
    bph_emit(decoder, step);
}
