#include "oracle.h"
#include "blocks.h"
#include "model/loader_model.h"
#include "tables.h"

#include <stdlib.h>

struct bp_result bph_model_find(const struct bph_checker *checker, const struct bp_call *call)
{
    struct bp_request request = bph_request(call);
    return checker->is_bootmem ? bpm_bootmem_find(&checker->bootmem, &request)
                               : bpm_memblock_find(&checker->memblock, request);
}

enum bp_status bph_model_take(struct bph_checker *checker, struct bp_region block)
{
    if (!checker->is_bootmem)
        return bpm_memblock_change(&checker->memblock, BP_RESERVED, BPM_ADD, block, block);
    bpm_bootmem_take(&checker->bootmem, block.base, block.end);
    return BP_OK;
}

uint64_t bph_model_figure(const struct bph_checker *checker, enum bph_figure figure)
{
    static struct bpm_ranges taken_pages;
    const struct bpm_ranges *reserved = bph_taken(checker);
    if (checker->is_bootmem && (figure == BPH_RESERVED_SIZE || figure == BPH_RESERVED_COUNT)) {
        bpm_subtract(&taken_pages, &checker->bootmem.memory, &checker->bootmem.free);
        reserved = &taken_pages;
    }
    switch (figure) {
    case BPH_MEMORY_SIZE:
        return bpm_total(bph_memory(checker));
    case BPH_MEMORY_COUNT:
        return bph_memory(checker)->count;
    case BPH_RESERVED_SIZE:
        return bpm_total(reserved);
    case BPH_RESERVED_COUNT:
        return reserved->count;
    default:
        return checker->is_bootmem ? checker->bootmem.free_pages : checker->memblock.free_pages;
    }
}

static const struct bp_answer done = {.status = BP_OK};

static struct bp_answer number(uint64_t value)
{
    return (struct bp_answer){.value = value};
}

static struct bp_answer change(struct bpm_memblock *mb, enum bp_set set, enum bpm_change how,
                               const struct bp_call *call)
{
    bool avoids = how != BPM_SET_NODE && how != BPM_CLEAR_FLAGS;
    struct bp_region avoid = avoids ? bph_range_of(call) : bpm_range(0, 0);
    return bph_status_answer(bpm_memblock_change(mb, set, how, bph_range_of(call), avoid));
}

static void take_back(struct bph_checker *checker, struct bp_region range)
{
    bpm_memblock_change(&checker->memblock, BP_RESERVED, BPM_ERASE, range, range);
    bpm_change(&checker->blocks, BPM_ERASE, range);
}

/* The calls that bear on blocks or pools as well. */
static struct bp_answer change_holdings(struct bph_checker *checker, const struct bp_call *call)
{
    const struct bp_subject *subject = checker->subject;
    struct bp_region range = bpm_range(call->base, call->size);
    if (bph_gives_back(call) && checker->traits & BP_FREES_BLOCKS && !checker->is_bootmem &&
        !(checker->traits & BP_CONFORMS)) {
        take_back(checker, bph_block_at(checker, call->base).extent);
        return done;
    }
    if (call->op != BP_OP_FREE && checker->traits & BP_TYPED) {
        take_back(checker, range);
        bpm_memblock_change(&checker->memblock, BP_MEMORY, BPM_ERASE, range, range);
    }
    struct bp_answer answer = done;
    if (checker->is_bootmem)
        bpm_bootmem_free(&checker->bootmem, call->base, call->size);
    else
        answer = change(&checker->memblock, call->op == BP_OP_FREE ? BP_RESERVED : BP_MEMORY,
                        call->op == BP_OP_ADD ? BPM_ADD : BPM_ERASE, call);
    if (call->op == BP_OP_FREE && answer.status == BP_OK)
        bpm_change(&checker->blocks, BPM_ERASE,
                   checker->is_bootmem ? bpm_inward(range, checker->setup.page_size) : range);
    if (call->op == BP_OP_ADD && (subject->must_fit || subject->arena_size)) {
        bpm_change(&checker->pools, BPM_ERASE, range);
        range.flags = checker->serial++;
        bpm_change(&checker->pools, BPM_ADD, range);
    }
    return answer;
}

static struct bp_answer save(const struct bpm_memblock *mb, uint64_t capacity)
{
    static struct bpm_map map;
    bpm_memblock_save(mb, &map);
    return map.count > capacity ? bph_status_answer(BP_FULL) : number(map.count);
}

static enum bp_status free_tagged(struct bph_checker *checker, uint32_t tag)
{
    static struct bpm_ranges freed;
    enum bp_status status = bpm_memblock_free_tagged(&checker->memblock, tag);
    bpm_subtract(&freed, &checker->blocks, bph_taken(checker));
    for (size_t i = 0; i < freed.count; i++)
        bpm_change(&checker->blocks, BPM_ERASE, freed.at[i]);
    return status;
}

static struct bp_found next_free(const struct bph_checker *checker, const struct bp_call *call)
{
    if (!checker->is_bootmem)
        return bpm_piece_in(&checker->memblock.free, bpm_between(call->base, UINT64_MAX),
                            call->flags, false);
    bpm_wide from = bpm_round_up(call->base, checker->bootmem.page_size);
    return bpm_piece_in(&checker->bootmem.free, bpm_between(from, UINT64_MAX), 0, false);
}

static uint64_t free_size(const struct bpm_memblock *mb, uint64_t base)
{
    struct bp_found range = bpm_lookup(&mb->free, base);
    return range.status == BP_OK ? range.region.end - base : 0;
}

/* bootmem gives its bitmaps' pages too. */
static uint64_t pages_to_release(const struct bph_checker *checker)
{
    uint64_t pages = bph_model_figure(checker, BPH_FREE_PAGES);
    for (size_t i = 0; checker->is_bootmem && i < checker->bootmem.bitmaps.count; i++) {
        struct bp_region bitmap = checker->bootmem.bitmaps.at[i];
        uint64_t taken = bitmap.end - bitmap.base - bpm_bytes_in(&checker->bootmem.free, bitmap);
        pages += taken / checker->setup.page_size;
    }
    return pages;
}

struct bp_answer bph_model_call(struct bph_checker *checker, const struct bp_call *call)
{
    struct bpm_memblock *mb = &checker->memblock;
    switch (bph_op(call)) {
    case BPH_OP_ADD:
    case BPH_OP_REMOVE:
    case BPH_OP_FREE:
    case BPH_OP_REALLOC: /* only its first half, which frees */
        return change_holdings(checker, call);
    case BPH_OP_RESERVE:
        if (!checker->is_bootmem)
            return bph_status_answer(bpm_memblock_reserve(mb, bph_range_of(call)));
        bpm_bootmem_reserve(&checker->bootmem, call->base, call->size);
        return done;
    case BPH_OP_NODE:
        bpm_bootmem_add(&checker->bootmem, bph_node_of(call));
        return done;
    case BPH_OP_ADD_PHYSMEM:
        return change(mb, BP_PHYSMEM, BPM_ADD, call);
    case BPH_OP_SET_NODE:
        return change(mb, call->set, BPM_SET_NODE, call);
    case BPH_OP_SET_FLAGS:
        return change(mb, call->set, BPM_SET_FLAGS, call);
    case BPH_OP_CLEAR_FLAGS:
        return change(mb, call->set, BPM_CLEAR_FLAGS, call);
    case BPH_OP_FILL_E820:
        return bph_status_answer(bpm_memblock_fill_e820(mb, call->table, (size_t)call->value));
    case BPH_OP_TRIM:
        bpm_memblock_trim(mb, call->align);
        return done;
    case BPH_OP_CAP_MEMORY:
        bpm_memblock_cap(mb, call->size);
        return done;
    case BPH_OP_BOTTOM_UP:
        mb->bottom_up = call->value;
        return done;
    case BPH_OP_MOVABLE_NODES:
        mb->movable_nodes = call->value;
        return done;
    case BPH_OP_CURRENT_LIMIT:
        mb->current_limit = call->base;
        return done;
    case BPH_OP_KERNEL_END:
        mb->kernel_end = call->base;
        return done;
    case BPH_OP_ALLOW_RESIZE:
        mb->grants = call->value;
        return done;
    case BPH_OP_LOOKUP:
        return bph_region_answer(bpm_lookup(&mb->sets[call->set], call->base));
    case BPH_OP_OVERLAPS:
        return number(bpm_bytes_in(&mb->sets[call->set], bph_range_of(call)) != 0);
    case BPH_OP_COVERS:
        return number(bpm_covers(&mb->sets[call->set], bph_range_of(call)));
    case BPH_OP_TOTAL:
        return number(mb->totals[call->set]);
    case BPH_OP_NEXT_FREE:
        return bph_region_answer(next_free(checker, call));
    case BPH_OP_PREV_FREE:
        return bph_region_answer(
            bpm_piece_in(&mb->free, bpm_between(0, call->base), call->flags, true));
    case BPH_OP_FREE_SIZE:
        return number(free_size(mb, call->base));
    case BPH_OP_FREE_PAGES:
        return number(bph_model_figure(checker, BPH_FREE_PAGES));
    case BPH_OP_ARRAY_RANGE:
        return mb->arrays[call->set].end ? (struct bp_answer){.region = mb->arrays[call->set]}
                                         : bph_status_answer(BP_NONE);
    case BPH_OP_RELEASE:
        checker->is_retired = true;
        return number(pages_to_release(checker));
    case BPH_OP_RETIRE:
        checker->is_retired = true;
        bpm_memblock_retire(mb, (uint32_t)call->value);
        return done;
    case BPH_OP_RELEASE_NEXT:
        return bph_region_answer(bpm_memblock_release_next(mb));
    case BPH_OP_RELEASE_TAGGED:
        return bph_region_answer(bpm_memblock_release_tagged(mb, bph_tag(call)));
    case BPH_OP_MAP_NEXT:
        return bph_range_answer(bpm_map_next(&bph_map, call->base));
    case BPH_OP_LOAD:
        return bph_status_answer(bpm_memblock_load(mb, &bph_map));
    case BPH_OP_SAVE:
        return save(mb, call->value);
    case BPH_OP_CLAIM:
        return bph_status_answer(bpm_memblock_claim(mb, call->base, call->size, bph_tag(call)));
    case BPH_OP_RETAG:
        return bph_status_answer(bpm_memblock_retag(mb, bph_range_of(call)));
    case BPH_OP_FREE_TAGGED:
        return bph_status_answer(free_tagged(checker, bph_tag(call)));
    case BPH_OP_RESTART:
        mb->capacity[BP_PHYSMEM] = call->null ? 0 : mb->capacity[BP_PHYSMEM];
        return done;
    case BPH_OP_DAMAGE:
        return bph_status_answer(BP_INVALID);
    case BPH_OP_CHECK:
    case BPH_OP_INIT:
    case BPH_OP_REBASE:
        return done;
    case BPH_OP_ALLOC: /* these go through bph_model_find and bph_model_take */
    case BPH_OP_FIND:
    case BPH_OP_ALLOC_AT:
    case BPH_OP_ALLOC_TAGGED:
    case BPH_OP_CALLOC:
    case BPH_OP_E820_ENTRY: /* and these stay in the harness */
    case BPH_OP_MAP_ENTRY:
    case BPH_OP_EXPECT:
        break;
    }
    abort();
}
