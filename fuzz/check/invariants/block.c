/* The invariants of a new block. The model still has the state from before the call. */
#include "invariants.h"

#include <inttypes.h>

struct bp_result bph_expected_place(const struct bph_checker *checker, const struct bp_call *call)
{
    if (call->op == BP_OP_ALLOC_AT)
        return (struct bp_result){BP_OK, call->base};
    struct bp_result place = bph_model_find(checker, call);
    const struct bpm_ranges *free = bph_free_ranges(checker);
    if (place.status == BP_OK && checker->subject->place && bph_places(call))
        place.value = checker->subject->place(call, free->at, free->count);
    return place;
}

static const char *objection_to(const struct bph_checker *checker, struct bp_region block)
{
    struct bp_found home = bpm_lookup(bph_memory(checker), block.base);
    if (home.status != BP_OK || block.end > home.region.end)
        return "does not lie in one region of memory";
    if (bpm_bytes_in(bph_taken(checker), block))
        return bpm_bytes_in(&checker->blocks, block) ? "overlaps a live block"
                                                     : "overlaps a reservation";
    if (!checker->is_bootmem && home.region.flags & bpm_memblock_unusable(&checker->memblock))
        return "lies in memory whose flags forbid it";
    return NULL;
}

static bool is_on_metadata(const struct bph_checker *checker, struct bp_region block)
{
    for (size_t i = 0; i < checker->metadata_count; i++)
        if (bpm_meet(checker->metadata[i], block))
            return true;
    return checker->is_bootmem && bpm_bytes_in(&checker->bootmem.bitmaps, block);
}

static bpm_wide ceiling_of(const struct bph_checker *checker, const struct bp_call *call)
{
    if (call->limit)
        return call->limit;
    return checker->is_bootmem ? UINT64_MAX : checker->memblock.current_limit;
}

__attribute__((noreturn)) static void reject(const char *invariant, const char *objection,
                                             struct bp_result expected, struct bp_region block)
{
    if (expected.status != BP_OK)
        bp_fail(invariant, "expected nomem, but got %s, which %s", bph_show_region(block),
                objection);
    bp_fail(invariant, "expected 0x%" PRIx64 ", but got %s, which %s", expected.value,
            bph_show_region(block), objection);
}

void bph_check_block(const struct bph_checker *checker, const struct bp_call *call,
                     struct bp_result expected, const struct bph_block *given)
{
    uint64_t address = given->extent.base;
    struct bp_region block = bpm_between(address, given->extent.end);
    if (given->usable < call->size)
        bp_fail("extent", "asked for 0x%" PRIx64 " bytes, but got %s", call->size,
                bph_show_region(bpm_range(address, given->usable)));
    if (call->op == BP_OP_ALLOC_AT) {
        if (!bpm_covers(bph_free_ranges(checker), block))
            reject("no-overlap", "is not all free", expected, block);
        return;
    }
    uint64_t floor = checker->is_bootmem ? 0 : checker->memblock.lowest_address;
    if ((bpm_wide)address + call->size > ceiling_of(checker, call))
        reject("limit", "ends above the limit", expected, block);
    if (is_on_metadata(checker, block))
        reject("metadata", "overlaps the allocator's own records", expected, block);
    const char *objection = objection_to(checker, block);
    if (objection)
        reject("no-overlap", objection, expected, block);
    if (address % (call->align ? call->align : checker->setup.default_align))
        reject("alignment", "is not aligned", expected, block);
    if (address < call->min || address < floor)
        reject("limit", "starts under the lowest address allowed", expected, block);
    if (call->node == BP_NODE_EXACT &&
        bpm_lookup(bph_memory(checker), address).region.nid != call->nid)
        reject("limit", "is not in the node that was demanded", expected, block);
    if (address < call->goal && expected.status == BP_OK && expected.value >= call->goal)
        reject("goal", "is under a goal that can be met", expected, block);
    bool states_policy = checker->subject->placement != BP_PLACE_ANY || checker->subject->place;
    if (states_policy && bph_places(call) &&
        (expected.status != BP_OK || expected.value != address))
        reject("placement", "is not where the policy puts it", expected, block);
}
