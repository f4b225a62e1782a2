#include "call_filter.h"
#include "blocks.h"
#include "oracle.h"
#include "plain_rules.h"

static bool has_traits_for(const struct bph_checker *checker, const struct bp_call *call)
{
    bool names_node = call->nid != BP_NO_NODE && call->op != BP_OP_NODE;
    uint32_t needed = (call->limit ? BP_TAKES_LIMIT : 0) | (call->min ? BP_TAKES_MIN : 0) |
                      (call->goal ? BP_TAKES_GOAL : 0) | (names_node ? BP_TAKES_NODES : 0) |
                      (call->flags ? BP_TAKES_FLAGS : 0) |
                      (bph_is(call, BPH_ON_RANGE) && call->size == 0 ? BP_TAKES_EMPTY : 0);
    return (checker->traits & needed) == needed;
}

static bool numbers_fit(const struct bph_checker *checker, uint64_t bits)
{
    uint32_t width = checker->subject->address_bits;
    return (bits & (checker->granularity - 1)) == 0 && (width % 64 == 0 || bits >> width == 0);
}

static bool range_fits(const struct bph_checker *checker, uint64_t base, uint64_t size)
{
    return checker->top == UINT64_MAX || (bpm_wide)base + size <= checker->top;
}

static bool fits_addresses(const struct bph_checker *checker, const struct bp_call *call)
{
    for (size_t i = 0; call->op == BP_OP_FILL_E820 && i < call->value; i++)
        if (!numbers_fit(checker, call->table[i].base | call->table[i].size) ||
            !range_fits(checker, call->table[i].base, call->table[i].size))
            return false;
    uint64_t map_base = call->map_base == BP_MAP_OUTSIDE ? 0 : call->map_base;
    bool is_any_size =
        checker->traits & BP_TAKES_ANY_SIZE && (bph_asks_for_block(call) || call->op == BP_OP_FREE);
    uint64_t size = is_any_size ? 0 : call->size;
    return numbers_fit(checker, call->base | size | call->align | call->min | call->goal |
                                    call->limit | map_base) &&
           (!bph_is(call, BPH_ON_RANGE) || range_fits(checker, call->base, call->size));
}

/* The subject may touch whatever memory it is given. */
static bool stays_in_arena(const struct bph_checker *checker, const struct bp_call *call)
{
    uint64_t size = checker->subject->arena_size;
    bool gives_memory = call->op == BP_OP_ADD || call->op == BP_OP_FREE;
    return !size || !gives_memory || checker->traits & BPH_IS_PLAIN ||
           (call->base >= BPH_ARENA_BASE &&
            (bpm_wide)call->base + call->size <= BPH_ARENA_BASE + size);
}

static bool suits_request_rules(const struct bph_checker *checker, const struct bp_call *call)
{
    uint64_t max_align = checker->subject->max_align;
    if (bph_places(call) && max_align && call->align > max_align)
        return false;
    if (checker->traits & BP_TYPED && (bph_places(call) || call->op == BP_OP_ADD))
        return call->nid >= 0 && (call->op == BP_OP_ADD || call->node == BP_NODE_EXACT);
    return true;
}

/* Tells the subject how the block was asked for. A free may name it by that size or its true one. */
static bool names_block(const struct bph_checker *checker, struct bp_call *call)
{
    struct bph_block block = bph_block_at(checker, call->base);
    bool is_whole = call->size == block.size || call->size == block.usable ||
                    call->size == block.extent.end - block.extent.base;
    if (!bph_is_live(&block) || (call->op == BP_OP_FREE && !is_whole))
        return false;
    *(call->op == BP_OP_FREE ? &call->size : &call->old_size) = block.size;
    call->align = block.align;
    if (checker->traits & BP_TYPED) {
        call->nid = bpm_lookup(bph_memory(checker), call->base).region.nid;
        call->node = BP_NODE_EXACT;
    }
    return true;
}

static bool keeps_narrow_rules(const struct bph_checker *checker, struct bp_call *call)
{
    struct bp_region range = bpm_range(call->base, call->size);
    if (call->op == BP_OP_REALLOC && checker->traits & BPH_IS_PLAIN)
        return true;
    if (bph_gives_back(call) && checker->traits & BP_FREES_BLOCKS)
        return names_block(checker, call);
    if (call->op == BP_OP_REMOVE && checker->subject->arena_size)
        return bpm_covers(bph_free_ranges(checker), range);
    if (call->op == BP_OP_ADD && checker->traits & BP_NO_OVERLAPS)
        return !bpm_bytes_in(bph_memory(checker), range) &&
               !bpm_bytes_in(bph_taken(checker), range);
    if (call->op == BP_OP_RESERVE && checker->traits & BP_NO_OVERLAPS)
        return bpm_covers(bph_free_ranges(checker), range);
    return true;
}

static uint64_t usual_align(const struct bph_checker *checker)
{
    uint64_t align = (uint64_t)bpm_max(checker->setup.default_align, checker->granularity);
    uint64_t most = checker->subject->max_align;
    return most && most < align ? most : align;
}

static bool suits_other_subject(const struct bph_checker *checker, struct bp_call *call)
{
    if (checker->traits & BPH_IS_PLAIN && !bph_suits_plain(checker, call))
        return false;
    if (bph_is_odd_call(checker, call))
        return true;
    if (call->align == 0 && (bph_places(call) || call->op == BP_OP_TRIM))
        call->align = usual_align(checker);
    if (call->op == BP_OP_RELEASE)
        call->value = checker->subject->max_order;
    if (call->op == BP_OP_ALLOW_RESIZE && call->value != BPH_ENOUGH)
        return false;
    if (checker->is_retired || !has_traits_for(checker, call) || !fits_addresses(checker, call) ||
        !stays_in_arena(checker, call) || !suits_request_rules(checker, call))
        return false;
    enum bp_status refusal = bph_refusal(checker, call);
    bool asks_if_busy = refusal == BP_BUSY && call->exclusive;
    return (refusal == BP_OK || asks_if_busy) &&
           (keeps_narrow_rules(checker, call) || bph_must_refuse(checker, call));
}

bool bph_takes_call(const struct bph_checker *checker, struct bp_call *call)
{
    const struct bp_subject *subject = checker->subject;
    if (call->op == BP_OP_NODE && call->value == BPH_ENOUGH)
        call->value = bpm_bootmem_map_words(&checker->bootmem, bpm_range(call->base, call->size));
    if (bph_leaves_physmem_out(call) && !(checker->traits & BPH_HAS_LOADER))
        return false;
    return bph_supports(subject, call->op) &&
           (checker->traits & BP_CONFORMS || suits_other_subject(checker, call)) &&
           !(subject->declines && subject->declines(call));
}
