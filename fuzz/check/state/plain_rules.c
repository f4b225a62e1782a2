#include "plain_rules.h"
#include "blocks.h"

/* No call is made that would have the allocator clear or copy more than this. */
#define MAX_TOUCHED (UINT64_C(1) << 20)

struct bp_region bph_usual_arena(const struct bp_subject *subject)
{
    const struct bp_calls *calls = bph_calls_of(subject);
    if (bph_has_own_memory(subject))
        return bpm_range(BPH_OWN_BASE, BPH_OWN_SIZE);
    return bpm_range(calls->range_bits ? BPH_RANGE_BASE : BPH_ARENA_BASE, calls->arena_size);
}

uint64_t bph_calloc_size(const struct bp_call *call)
{
    size_t product = 0;
    return __builtin_mul_overflow(call->value, call->size, &product) ? UINT64_MAX : product;
}

static bool takes_arena(const struct bph_checker *checker, const struct bp_calls *calls,
                        struct bp_region range)
{
    struct bp_region usual = bph_usual_arena(checker->subject);
    uint64_t size = range.end - range.base;
    bool is_first = bph_memory(checker)->count == 0;
    bool is_any = calls->promises & BP_PROMISES_ANY_ARENA;
    if (is_first ? bpm_same_region(range, usual) : !calls->add)
        return is_first;
    if (bph_has_own_memory(checker->subject) || size == 0 ||
        size > (uint64_t)bpm_max(calls->arena_size, calls->max_arena_size))
        return false;
    if (calls->range_bits)
        return range.base >= BPH_OWN_BASE &&
               (calls->add || is_any ||
                (bpm_is_power_of_two(size) && range.base % size == 0 && size >= calls->arena_size));
    if (range.base == BPH_LARGE_ARENA_BASE)
        return is_first && bpm_is_power_of_two(size) && size > calls->arena_size &&
               size <= BPH_MAX_LARGE_ARENA_SIZE;
    if (is_first)
        return is_any && range.base >= usual.base && range.end <= usual.end &&
               size >= calls->arena_size / 2;
    return size == calls->arena_size && range.base % size == 0 && range.base >= usual.end &&
           range.end <= usual.base + checker->subject->arena_size &&
           bpm_covers(bph_memory(checker), usual);
}

static bool takes_size(const struct bp_calls *calls, uint64_t size)
{
    return size >= calls->min_size && size <= (calls->max_size ? calls->max_size : SIZE_MAX);
}

/* Whether the call might succeed, and then take long. */
static bool touches_much(const struct bph_checker *checker, uint64_t size)
{
    return size > MAX_TOUCHED && size <= bpm_total(bph_memory(checker)) &&
           (!bph_has_own_memory(checker->subject) || size < BPH_LARGE_ARENA_BASE);
}

static bool takes_calloc(const struct bph_checker *checker, const struct bp_calls *calls,
                         struct bp_call *call)
{
    call->old_size = call->size;
    call->size = bph_calloc_size(call);
    call->align = calls->min_align;
    return takes_size(calls, call->old_size) && call->size >= calls->min_size &&
           (call->value == 0 ||
            takes_size(calls, (uint64_t)bpm_max(call->value, calls->min_size))) &&
           !touches_much(checker, call->size);
}

static bool takes_realloc(const struct bph_checker *checker, const struct bp_calls *calls,
                          struct bp_call *call)
{
    struct bph_block old = bph_block_at(checker, call->base);
    call->old_size = old.size;
    call->align = calls->realloc_takes_align && old.align ? old.align : calls->min_align;
    return (bph_is_live(&old) || (call->base == 0 && calls->realloc_takes_null)) &&
           takes_size(calls, call->size) && bpm_min(old.size, call->size) <= MAX_TOUCHED;
}

bool bph_suits_plain(const struct bph_checker *checker, struct bp_call *call)
{
    const struct bp_calls *calls = bph_calls_of(checker->subject);
    if (call->op == BP_OP_ADD)
        return takes_arena(checker, calls, bpm_range(call->base, call->size));
    if (bph_memory(checker)->count == 0)
        return false;
    if (bph_op(call) == BPH_OP_CALLOC)
        return takes_calloc(checker, calls, call);
    if (call->op == BP_OP_REALLOC)
        return takes_realloc(checker, calls, call);
    if (call->op == BP_OP_FREE)
        call->align = bph_frees_twice(checker, call) ? checker->last_free.align : calls->min_align;
    if (call->op != BP_OP_ALLOC)
        return true;
    call->align = (uint64_t)bpm_max(call->align, calls->min_align);
    return takes_size(calls, call->size) && bpm_is_power_of_two(call->align) &&
           call->align <= checker->subject->max_align;
}

static size_t empty_block_at(const struct bph_checker *checker, uint64_t base)
{
    size_t index = 0;
    while (index < checker->empty_count && checker->empty_blocks[index] != base)
        index++;
    return index;
}

bool bph_frees_twice(const struct bph_checker *checker, const struct bp_call *call)
{
    return call->op == BP_OP_FREE && call->size && call->base == checker->last_free.base &&
           call->size == checker->last_free.size &&
           bph_promises(checker->subject, BP_PROMISES_DOUBLE_FREE);
}

bool bph_is_odd_call(const struct bph_checker *checker, const struct bp_call *call)
{
    if (!(checker->traits & BPH_IS_PLAIN))
        return false;
    if (call->op == BP_OP_FREE && call->size == 0)
        return empty_block_at(checker, call->base) < checker->empty_count;
    return bph_asks_for_block(call) ? call->size == 0 : bph_frees_twice(checker, call);
}

void bph_note_odd_blocks(struct bph_checker *checker, const struct bp_call *call,
                         const struct bp_answer *answer)
{
    bool is_first_free = call->op == BP_OP_FREE && !bph_frees_twice(checker, call);
    checker->last_free.size = 0;
    if (is_first_free)
        checker->last_free = *call;
    if (call->size != 0)
        return;
    if (call->op == BP_OP_FREE)
        checker->empty_blocks[empty_block_at(checker, call->base)] =
            checker->empty_blocks[checker->empty_count - 1];
    checker->empty_count -= call->op == BP_OP_FREE;
    if (bph_asks_for_block(call) && answer->status == BP_OK &&
        checker->empty_count < BPH_COUNT(checker->empty_blocks))
        checker->empty_blocks[checker->empty_count++] = answer->value;
}
