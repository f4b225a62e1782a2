/* The invariants of an answer. Here the model makes the call. */
#include "invariants.h"
#include "trace/syntax.h"

/* A subject may split before it merges, and fill gaps one by one. */
static bool may_be_full(const struct bph_checker *checker, const struct bp_call *call)
{
    bool fills_gaps = call->op == BP_OP_ADD || call->op == BP_OP_RESERVE;
    const struct bpm_ranges *sets[] = {bph_memory(checker), bph_taken(checker),
                                       &checker->memblock.sets[BP_PHYSMEM], &checker->blocks};
    size_t count = checker->traits & BP_UNMERGED ? BPH_COUNT(sets) : BPM_SETS;
    for (size_t set = 0; set < count; set++) {
        size_t needed =
            sets[set]->count + 2 + (call->op == BP_OP_FILL_E820 ? (size_t)call->value : 0);
        for (size_t i = 0; fills_gaps && i < sets[set]->count; i++)
            needed += bpm_meet(sets[set]->at[i], bpm_range(call->base, call->size));
        if (needed > checker->subject->sure_capacity)
            return true;
    }
    return false;
}

static bool same_answer(const struct bp_answer *a, const struct bp_answer *b)
{
    return a->status == b->status && a->value == b->value && a->region.base == b->region.base &&
           a->region.end == b->region.end && a->region.nid == b->region.nid &&
           a->region.flags == b->region.flags;
}

__attribute__((noreturn)) static void reject_answer(const struct bp_call *call,
                                                    const struct bp_answer *expected,
                                                    const struct bp_answer *actual)
{
    const char *invariant = "result";
    if (expected->status == BP_OK && (actual->status == BP_NOMEM || actual->status == BP_FULL))
        invariant = "completeness";
    else if (expected->status == actual->status &&
             (call->op == BP_OP_TOTAL || call->op == BP_OP_FREE_PAGES))
        invariant = "accounting";
    else if (bph_op(call) == BPH_OP_RELEASE_NEXT || bph_op(call) == BPH_OP_RELEASE_TAGGED)
        invariant = expected->status == BP_OK || actual->status == BP_OK ? "release" : invariant;
    bph_picture_range("expected", expected->region);
    bph_picture_range("actual", actual->region);
    bool only_in_spare_fields = expected->status == actual->status && actual->status != BP_OK;
    bp_fail(invariant, "expected %s, but got %s%s", bph_show_answer(call, expected),
            bph_show_answer(call, actual),
            only_in_spare_fields ? " with fields that are not 0" : "");
}

static struct bp_answer answer_with(const struct bp_call *call, struct bp_result place)
{
    return call->op == BP_OP_ALLOC_AT ? bph_status_answer(place.status) : bph_value_answer(place);
}

static struct bp_region as_reserved(const struct bp_call *call, struct bp_region block)
{
    block.flags = bph_op(call) == BPH_OP_ALLOC_TAGGED ? bph_tag(call) : 0;
    return block;
}

/* Checks the block that the subject gave, takes it in the model, and gives the right answer. */
static struct bp_answer take_block(struct bph_checker *checker, const struct bp_call *call,
                                   struct bp_result place, const struct bp_answer *actual)
{
    if (place.status == BP_OK)
        bph_picture_range("expected", bpm_range(place.value, call->size));
    if (actual->status != BP_OK) {
        /* Only the model can tell whether a conforming subject's records are full. */
        struct bp_region block = as_reserved(call, bpm_range(place.value, call->size));
        bool may_be_full = call->op != BP_OP_FIND && place.status == BP_OK &&
                           actual->status != BP_NOMEM && checker->traits & BP_CONFORMS;
        return may_be_full && bph_model_take(checker, block) != BP_OK ? bph_status_answer(BP_FULL)
                                                                      : answer_with(call, place);
    }
    struct bph_block replaced = {0};
    if (call->op == BP_OP_REALLOC) {
        replaced = bph_block_at(checker, call->base);
        bph_model_call(checker, call);
    }
    struct bph_block block = bph_new_block(checker, call, actual);
    struct bp_region extent = bpm_between(block.extent.base, block.extent.end);
    bph_picture_range("actual", extent);
    bph_progress->lacks_size = actual->size == 0 && checker->traits & BP_TAKES_ANY_SIZE &&
                               !(checker->traits & BPH_IS_PLAIN);
    bph_check_block(checker, call, place, &block);
    if (call->op != BP_OP_FIND) {
        if (bph_model_take(checker, as_reserved(call, extent)) != BP_OK)
            return bph_status_answer(BP_FULL);
        bph_remember_block(checker, &block);
        if (checker->subject->arena_size)
            bph_fill_block(call, &block, &replaced);
    }
    bph_progress->lacks_size = false;
    return answer_with(call, (struct bp_result){BP_OK, extent.base});
}

/* Whether the subject had a right to fail this call, which the model would have made. */
static bool is_fair_refusal(const struct bph_checker *checker, const struct bp_call *call,
                            enum bp_status status)
{
    if (checker->traits & BP_CONFORMS)
        return bph_op(call) == BPH_OP_DAMAGE && status == BP_NONE;
    return (status == BP_FULL && may_be_full(checker, call)) ||
           (status != BP_OK && checker->subject->must_fit && bph_may_refuse(checker, call));
}

/* Our memblock has arrays that never fill, so it leaves out what the subject had no room for. */
static void run_beside(struct bph_checker *checker, const struct bp_call *call,
                       const struct bp_answer *actual)
{
    struct bp_call own_call = *call;
    struct bp_answer wanted = *actual;
    if (bph_places(call) && checker->subject->placement != BP_PLACE_FAMILY) {
        if (call->op == BP_OP_FIND || actual->status != BP_OK)
            return;
        own_call = (struct bp_call){
            .op = BP_OP_RESERVE, .base = actual->value, .size = call->size, .nid = BP_NO_NODE};
        wanted = bph_status_answer(BP_OK);
    }
    struct bp_answer own = bph_ask(checker, checker->reference, &own_call);
    if (!same_answer(&own, &wanted))
        bp_fail("lockstep", "%s and the model give %s, but the library's memblock gives %s",
                checker->subject->name, bph_show_answer(&own_call, &wanted),
                bph_show_answer(&own_call, &own));
}

void bph_check_answer(struct bph_checker *checker, const struct bp_call *call,
                      struct bph_forecast forecast, const struct bp_answer *actual)
{
    if (forecast.must_refuse && actual->status == BP_OK)
        bp_fail("refusal", "expected a refusal, but got ok");
    if (bph_promises_recovery(checker))
        bph_check_recovery(checker, call, actual->status);
    if (forecast.must_refuse || is_fair_refusal(checker, call, actual->status))
        return;

    bool was_retired = checker->is_retired;
    struct bp_answer expected = bph_status_answer(forecast.status);
    struct bp_result place = {forecast.status, forecast.place};
    if (forecast.takes_block)
        expected = take_block(checker, call, place, actual);
    else if (forecast.status == BP_OK)
        expected = bph_model_call(checker, call);
    if (!same_answer(&expected, actual))
        reject_answer(call, &expected, actual);
    if (bph_op(call) == BPH_OP_SAVE && actual->status == BP_OK)
        bph_check_saved_map(checker);

    if (checker->reference) {
        bool is_retired = checker->is_retired;
        checker->is_retired = was_retired; /* its release is due the same pages */
        run_beside(checker, call, actual);
        checker->is_retired = is_retired;
    }
}
