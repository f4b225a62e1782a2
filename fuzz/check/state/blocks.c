#include "blocks.h"
#include "trace/text.h"

struct bph_block bph_new_block(const struct bph_checker *checker, const struct bp_call *call,
                               const struct bp_answer *answer)
{
    uint64_t base = call->op == BP_OP_ALLOC_AT ? call->base : answer->value;
    uint64_t usable = answer->size ? answer->size : call->size;
    uint64_t granule = checker->traits & BP_TAKES_ANY_SIZE ? checker->granularity : 1;
    struct bph_block block = {bpm_between(base, base + bpm_round_up(usable, granule)), call->size,
                              call->align ? call->align : checker->granularity, usable};
    block.extent.flags = checker->serial;
    return block;
}

void bph_remember_block(struct bph_checker *checker, const struct bph_block *block)
{
    bpm_change(&checker->blocks, BPM_ADD, block->extent);
    checker->serial++;
    if (!(checker->traits & BP_FREES_BLOCKS))
        return;
    if (checker->serial > checker->record_room) {
        checker->record_room = 2 * (size_t)checker->serial;
        checker->records = bph_resize(checker->records, checker->record_room, sizeof *block);
    }
    checker->records[block->extent.flags] = *block;
}

struct bph_block bph_block_at(const struct bph_checker *checker, uint64_t base)
{
    struct bp_found found = bpm_lookup(&checker->blocks, base);
    if (found.status != BP_OK || found.region.base != base)
        return (struct bph_block){0};
    uint64_t size = found.region.end - base;
    if (checker->traits & BP_FREES_BLOCKS) {
        const struct bph_block *record = &checker->records[found.region.flags];
        if (record->extent.base == base && record->extent.end == found.region.end)
            return *record;
    }
    return (struct bph_block){found.region, size, checker->granularity, size};
}
