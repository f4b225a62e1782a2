#include "call.h"
#include "invariants/invariants.h"
#include "state/plain_rules.h"
#include "trace/syntax.h"

#define ALL_WIDENING_TRAITS                                                                        \
    (BP_TAKES_LIMIT | BP_TAKES_MIN | BP_TAKES_GOAL | BP_TAKES_NODES | BP_TAKES_FLAGS |             \
     BP_TAKES_EMPTY | BP_TAKES_TOP)

static uint64_t top_of(const struct bph_checker *checker)
{
    uint32_t bits = checker->subject->address_bits;
    bool takes_top = checker->traits & BP_TAKES_TOP;
    if (bits % 64 == 0)
        return takes_top ? UINT64_MAX
                         : (uint64_t)bpm_round_down(UINT64_MAX - 1, checker->granularity);
    return (UINT64_C(1) << bits) - (takes_top ? 0 : checker->granularity);
}

static uint32_t traits_of(const struct bp_subject *subject)
{
    return subject->traits | (subject->traits & BP_CONFORMS ? ALL_WIDENING_TRAITS : 0) |
           (subject->traits & BP_TYPED ? BP_TAKES_NODES | BP_FREES_BLOCKS : 0) |
           (subject->arena_size ? BP_NO_OVERLAPS | BP_FREES_BLOCKS | BP_TAKES_ANY_SIZE : 0) |
           (bph_supports(subject, BP_OP_REALLOC) ? BP_FREES_BLOCKS : 0);
}

void bph_checker_start(struct bph_checker *checker, const struct bp_subject *subject,
                       const struct bp_subject *reference, struct bp_setup setup)
{
    bool conforms = subject->traits & BP_CONFORMS;
    checker->subject = subject;
    checker->reference = reference;
    checker->traits = traits_of(subject);
    checker->is_bootmem = subject->family == BP_LIKE_BOOTMEM;
    checker->has_unmet = checker->is_retired = checker->is_finishing = false;
    checker->states_checked = checker->walked_at = checker->checked_at = 0;
    checker->setup = setup;
    checker->granularity = subject->granularity ? subject->granularity : 1;
    checker->top = top_of(checker);
    checker->blocks.count = checker->metadata_count = checker->serial = 0;
    checker->pools.count = checker->grant_count = checker->streak.times = 0;
    checker->last_free.size = checker->empty_count = 0;
    checker->may_have_leaked = false;

    size_t capacity = conforms ? setup.capacity : SIZE_MAX;
    bpm_bootmem_start(&checker->bootmem, setup.page_size, setup.default_align, capacity);
    bpm_memblock_start(&checker->memblock, setup.page_size, setup.default_align, capacity);
    if (subject->placement != BP_PLACE_FAMILY)
        checker->memblock.lowest_address = subject->lowest_address;
    checker->memblock.bottom_up = subject->placement == BP_PLACE_LOWEST;

    bph_release_forget();
    if (subject->arena_size)
        bph_clear_arena(checker);
    subject->start(&setup);
    setup.capacity = BPH_MAX_CAPACITY;
    if (reference)
        reference->start(&setup);
}

/* Clears the parts of an answer that only a conforming subject must get right. */
static void tidy(const struct bph_checker *checker, const struct bp_call *call,
                 struct bp_answer *answer)
{
    enum bph_gives gives = bph_syntax_of(call->op)->gives;
    if (answer->status != BP_OK || gives != BPH_GIVES_VALUE)
        answer->value = 0;
    if (!(checker->traits & BP_TAKES_ANY_SIZE) || !bph_asks_for_block(call))
        answer->size = 0;
    if (!(checker->traits & BP_TAKES_NODES) && !checker->is_bootmem)
        answer->region.nid = BP_NO_NODE;
    if (answer->status != BP_OK || gives != BPH_GIVES_REGION)
        answer->region = (struct bp_region){0};
}

static struct {
    const struct bph_checker *checker;
    uint64_t base;
    uint64_t size;
    bool has_range;
} pictured;

static void name_columns(void)
{
    const struct bph_checker *checker = pictured.checker;
    bph_picture_set("memory", bph_memory(checker));
    bph_picture_set(checker->is_bootmem ? "taken" : "reserved", bph_taken(checker));
    if (pictured.has_range && (pictured.base || pictured.size))
        bph_picture_range("call", bpm_range(pictured.base, pictured.size ? pictured.size : 1));
}

static void start_picture(const struct bph_checker *checker, const struct bp_call *call)
{
    pictured.checker = checker;
    pictured.base = call->base;
    pictured.size = call->size;
    pictured.has_range = !bph_places(call) && call->op != BP_OP_CAP_MEMORY;
    bph_picture_open(name_columns);
}

static struct bph_forecast forecast_of(struct bph_checker *checker, const struct bp_call *call)
{
    enum bp_status refusal = bph_refusal(checker, call);
    if (refusal != BP_OK || !bph_asks_for_block(call))
        return (struct bph_forecast){.status = refusal};
    /* A request that found no place has left the model as it was, so it would find none again. */
    if (checker->has_unmet && call->op == BP_OP_ALLOC && bph_same_request(call, &checker->unmet))
        return (struct bph_forecast){BP_NOMEM, .takes_block = true};
    struct bp_result place = bph_expected_place(checker, call);
    checker->has_unmet =
        call->op == BP_OP_ALLOC && place.status == BP_NOMEM && !checker->subject->place;
    if (checker->has_unmet)
        checker->unmet = *call;
    return (struct bph_forecast){place.status, .takes_block = true, .place = place.value};
}

static void check_state_after(struct bph_checker *checker, const struct bp_call *call, bool failed)
{
    if (!bph_state_is_as_checked(checker)) {
        bph_check_metadata(checker, call);
        checker->states_checked++;
        bph_check_state(checker, checker->subject, failed);
    }
    if (checker->reference)
        bph_check_state(checker, checker->reference, false);
}

/* Any answer will do. Harm shows in the live blocks, or in later calls. */
static void take_odd_call(struct bph_checker *checker, const struct bp_call *call)
{
    checker->may_have_leaked |= call->size == 0;
    checker->has_unmet = false;
    if (call->op == BP_OP_REALLOC)
        bph_model_call(checker, call);
}

void bph_check_call(struct bph_checker *checker, const struct bp_call *call,
                    struct bp_answer *answer)
{
    if (bph_op(call) == BPH_OP_RESTART)
        bph_checker_start(checker, checker->subject, NULL, checker->setup);
    bool conforms = checker->traits & BP_CONFORMS;
    bool has_arena = checker->subject->arena_size;
    start_picture(checker, call);
    bool is_odd = bph_is_odd_call(checker, call);
    struct bph_forecast forecast = forecast_of(checker, call);
    forecast.must_refuse = !conforms && bph_must_refuse(checker, call);
    if (has_arena && (!is_odd || call->op == BP_OP_REALLOC))
        bph_ready_arena(checker, call);
    *answer = bph_ask(checker, checker->subject, call);
    if (has_arena && call->op == BP_OP_ADD && answer->status != BP_OK)
        bph_close_range(checker, call);
    if (conforms)
        answer->size = 0;
    else
        tidy(checker, call, answer);
    if (is_odd)
        take_odd_call(checker, call);
    else
        bph_check_answer(checker, call, forecast, answer);
    if (checker->traits & BPH_IS_PLAIN)
        bph_note_odd_blocks(checker, call, answer);
    checker->has_unmet &= forecast.status != BP_OK && answer->status != BP_OK;
    if (conforms || !checker->is_retired)
        check_state_after(checker, call, answer->status != BP_OK);
}

void bph_checker_finish(struct bph_checker *checker)
{
    bool is_behind = !bph_state_is_due(checker);
    checker->is_finishing = true;
    if (checker->is_retired)
        return;
    if (is_behind)
        bph_check_state(checker, checker->subject, false);
    if (checker->subject->arena_size) {
        start_picture(checker, &(struct bp_call){0});
        bph_check_arena(checker);
    }
}
