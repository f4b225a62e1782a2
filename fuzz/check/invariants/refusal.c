/* What holds for an allocator that may refuse though there is a place. */
#include "check/state/needs.h"
#include "invariants.h"
#include "trace/syntax.h"

#include <inttypes.h>

bool bph_promises_recovery(const struct bph_checker *checker)
{
    if (bph_spares_recovery())
        return false;
    if (checker->traits & BPH_IS_PLAIN)
        return bph_promises(checker->subject, BP_PROMISES_MERGING) && !checker->may_have_leaked;
    return checker->subject->must_fit;
}

static bool has_place_in(const struct bp_call *call, struct bp_region range)
{
    bpm_wide base = call->op == BP_OP_ALLOC_AT ? call->base : bpm_round_up(range.base, call->align);
    return base >= range.base && base + call->size <= range.end;
}

/* The part of a free range that the request may use. */
static struct bp_region usable_part(const struct bph_checker *checker, const struct bp_call *call,
                                    struct bp_region range)
{
    const struct bpm_memblock *model = &checker->memblock;
    if (range.flags & bpm_memblock_unusable(model) ||
        (call->node == BP_NODE_EXACT && range.nid != call->nid))
        return bpm_range(0, 0);
    range.base = (uint64_t)bpm_max(range.base, bpm_max(call->min, model->lowest_address));
    range.end = (uint64_t)bpm_min(range.end, call->limit ? call->limit : model->current_limit);
    return range;
}

bool bph_may_refuse(const struct bph_checker *checker, const struct bp_call *call)
{
    if (!bph_asks_for_block(call))
        return call->op == BP_OP_ADD;
    const struct bpm_ranges *free = bph_free_ranges(checker);
    for (size_t i = 0; i < free->count; i++) {
        struct bp_region rest = usable_part(checker, call, free->at[i]);
        while (rest.base < rest.end && has_place_in(call, rest)) {
            struct bp_region piece = rest;
            struct bp_found pool = bpm_lookup(&checker->pools, rest.base);
            if (pool.status == BP_OK)
                piece.end = (uint64_t)bpm_min(rest.end, pool.region.end);
            if (has_place_in(call, piece) && checker->subject->must_fit(call, piece))
                return false;
            rest.base = piece.end;
        }
    }
    return true;
}

/* Which in a row this request is since no block was live, or 0 if it is in no such row. How many
 * blocks fit may depend on where the first goes, unless none is larger than its alignment. */
static uint64_t place_in_row(const struct bph_checker *checker, const struct bp_call *call)
{
    const struct bph_grant *streak = &checker->streak;
    if (checker->blocks.count == 0)
        return 1;
    bool goes_on =
        streak->times && call->size <= call->align && bph_same_request(call, &streak->request);
    return goes_on ? streak->times + 1 : 0;
}

static void check_request(struct bph_checker *checker, const struct bp_call *call,
                          enum bp_status status)
{
    struct bph_grant now = {*call, place_in_row(checker, call), checker->pools.count};
    if (status == BP_OK)
        checker->streak = now;
    if (now.times == 0)
        return;
    size_t index = 0;
    while (index < checker->grant_count && !bph_same_request(call, &checker->grants[index].request))
        index++;
    if (index == checker->grant_count || checker->grants[index].times < now.times) {
        if (status == BP_OK) {
            checker->grant_count += index == checker->grant_count && index < BPH_MAX_GRANTS;
            checker->grants[index < BPH_MAX_GRANTS ? index : index - 1] = now;
        }
        return;
    }
    /* Later adds may have used up its records. */
    bool may_be_full = status == BP_FULL && checker->grants[index].pool_count != now.pool_count;
    if (status != BP_OK && !may_be_full)
        bp_fail("recovery",
                "with all freed, this request once got %" PRIu64 " in a row, but now "
                "number %" PRIu64 " is %s",
                checker->grants[index].times, now.times, bph_status_name(status));
}

void bph_check_recovery(struct bph_checker *checker, const struct bp_call *call,
                        enum bp_status status)
{
    if (call->op == BP_OP_ALLOC) {
        check_request(checker, call, status);
        return;
    }
    bool is_query = call->op != BP_OP_REALLOC && bph_syntax_of(call->op)->gives != BPH_GIVES_STATUS;
    if (status != BP_OK || is_query || call->op == BP_OP_CHECK)
        return;
    checker->streak.times = 0;
    bool only_adds = call->op == BP_OP_ADD && !(checker->traits & BP_TYPED);
    if (!only_adds && !bph_gives_back(call) && !bph_asks_for_block(call))
        checker->grant_count = 0;
}
