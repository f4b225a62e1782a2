#include "needs.h"
#include "plain_rules.h"

#include <stdlib.h>
#include <string.h>

#define USUAL_ALIGN_LIMIT 0x1000U
#define USUAL_ADDRESS_LIMIT (UINT64_C(1) << 31)
#define USUAL_SIZE_LIMIT (UINT64_C(1) << 24) /* of a request, unless an arena is smaller */

/* causes.py, in cli/fuzz, has the same names with their words for people. */
#define NEEDS(ROW)                                                                                 \
    ROW(DOUBLE_FREE, "double-free")                                                                \
    ROW(WRAP, "wrap")                                                                              \
    ROW(ZERO, "zero")                                                                              \
    ROW(NULL_BLOCK, "null")                                                                        \
    ROW(HUGE_ALIGN, "huge-align")                                                                  \
    ROW(HUGE_SIZE, "huge-size")                                                                    \
    ROW(LARGE, "large")                                                                            \
    ROW(RAGGED, "ragged")                                                                          \
    ROW(CALLOC, "calloc")                                                                          \
    ROW(REALLOC, "realloc")                                                                        \
    ROW(LIMIT, "limit")                                                                            \
    ROW(RESERVE, "reserve")                                                                        \
    ROW(ALIGN, "over-align")                                                                       \
    ROW(MERGING, "merges")

#define AS_ID(id, name) id,
#define AS_NAME(id, name) name,
enum need {
    NEEDS(AS_ID)
};
static const char *const names[] = {NEEDS(AS_NAME)};

static uint32_t need_if(bool holds, enum need need)
{
    return (uint32_t)holds << need;
}

static uint32_t needs_of_request(const struct bph_checker *checker, const struct bp_call *call)
{
    const struct bp_calls *calls = bph_calls_of(checker->subject);
    bool is_calloc = bph_op(call) == BPH_OP_CALLOC;
    bool is_realloc = call->op == BP_OP_REALLOC;
    uint64_t size = is_calloc ? bph_calloc_size(call) : call->size;
    uint64_t memory = bpm_total(bph_memory(checker));
    if (bph_has_own_memory(checker->subject))
        memory = USUAL_SIZE_LIMIT;
    if (!checker->subject->arena_size)
        memory = (uint64_t)bpm_max(memory, USUAL_SIZE_LIMIT);
    return need_if(is_calloc, CALLOC) | need_if(is_realloc, REALLOC) |
           need_if(is_calloc && size == UINT64_MAX, WRAP) | need_if(size == 0, ZERO) |
           need_if(is_realloc && call->base == 0, NULL_BLOCK) | need_if(size > memory, HUGE_SIZE) |
           need_if(call->align > USUAL_ALIGN_LIMIT, HUGE_ALIGN) | need_if(call->limit, LIMIT) |
           need_if(calls && call->align > calls->min_align, ALIGN);
}

uint32_t bph_needs_of(const struct bph_checker *checker, const struct bp_call *call)
{
    if (bph_asks_for_block(call))
        return needs_of_request(checker, call);
    if (call->op != BP_OP_ADD && call->op != BP_OP_NODE)
        return need_if(bph_frees_twice(checker, call), DOUBLE_FREE) |
               need_if(call->op == BP_OP_RESERVE, RESERVE);
    if (bph_has_own_memory(checker->subject))
        return 0;
    const struct bp_calls *calls = bph_calls_of(checker->subject);
    bool is_large = bpm_range(call->base, call->size).end > USUAL_ADDRESS_LIMIT ||
                    call->size > (uint64_t)bpm_max(USUAL_SIZE_LIMIT, checker->subject->arena_size);
    bool is_ragged = calls && !calls->range_bits && call->size < calls->arena_size;
    return need_if(is_large, LARGE) | need_if(is_ragged, RAGGED);
}

void bph_needs_write(FILE *out, uint32_t needs)
{
    for (size_t need = 0; need < BPH_COUNT(names); need++)
        if (needs >> need & 1)
            fprintf(out, " %s", names[need]);
}

static uint32_t spared(void)
{
    static bool is_read;
    static uint32_t needs;
    const char *text = is_read ? NULL : getenv("BOOTPROOF_SPARE");
    for (size_t need = 0; text && need < BPH_COUNT(names); need++)
        needs |= need_if(strstr(text, names[need]), (enum need)need);
    is_read = true;
    return needs;
}

bool bph_spares_call(const struct bph_checker *checker, const struct bp_call *call)
{
    return spared() && spared() & bph_needs_of(checker, call);
}

bool bph_spares_recovery(void)
{
    return spared() & need_if(true, MERGING);
}
