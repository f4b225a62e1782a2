#include "oracle.h"
#include "blocks.h"
#include "model/loader_model.h"
#include "tables.h"

static struct bp_region range_of(const struct bp_call *call)
{
    struct bp_region range = bpm_range(call->base, call->size);
    return (struct bp_region){range.base, range.end, call->nid, call->flags};
}

static struct bpm_new_node node_of(const struct bp_call *call)
{
    return (struct bpm_new_node){range_of(call), call->map_base, call->null ? 0 : call->value};
}

static enum bp_status valid_if(bool holds)
{
    return holds ? BP_OK : BP_INVALID;
}

static enum bp_status bootmem_refusal(const struct bpm_bootmem *bm, const struct bp_call *call)
{
    switch (call->op) {
    case BP_OP_NODE:
        return bpm_bootmem_may_add(bm, node_of(call));
    case BP_OP_FREE:
        return bpm_bootmem_may_free(bm, call->base, call->size);
    case BP_OP_RESERVE:
        return bpm_bootmem_may_reserve(bm, call->base, call->size, call->exclusive);
    case BP_OP_ALLOC:
        return valid_if(bpm_request_is_valid(bph_request(call)) && call->min == 0);
    default:
        return BP_OK;
    }
}

static enum bp_status busy_if_on_metadata(const struct bph_checker *checker,
                                          const struct bp_call *call)
{
    for (size_t i = 0; i < checker->metadata_count; i++)
        if (bpm_meet(checker->metadata[i], range_of(call)))
            return BP_BUSY;
    return BP_OK;
}

static enum bp_status memblock_refusal(const struct bph_checker *checker,
                                       const struct bp_call *call)
{
    /* An argument that the operation lacks has a valid value. */
    if ((unsigned)call->set >= BPM_SETS || (call->nid < BP_NO_NODE && !bph_places(call)))
        return BP_INVALID;
    switch ((unsigned)call->op) {
    case BP_OP_RESERVE:
    case BP_OP_FREE:
        return busy_if_on_metadata(checker, call);
    case BP_OP_ALLOC:
    case BP_OP_FIND:
    case BPH_OP_ALLOC_TAGGED:
        return valid_if(bpm_request_is_valid(bph_request(call)));
    case BP_OP_ALLOC_AT:
    case BP_OP_REALLOC:
        return valid_if(call->size != 0);
    case BP_OP_TRIM:
        return valid_if(call->align == 0 || bpm_is_power_of_two(call->align));
    case BP_OP_FILL_E820:
        return valid_if(bph_memory(checker)->count == 0);
    case BP_OP_ALLOW_RESIZE:
        return valid_if(!call->null);
    default:
        return BP_OK;
    }
}

enum bp_status bph_refusal(const struct bph_checker *checker, const struct bp_call *call)
{
    switch ((unsigned)call->op) {
    case BP_OP_CHECK:
    case BPH_OP_DAMAGE:
    case BPH_OP_MAP_NEXT:
    case BPH_OP_RESTART:
        return BP_OK;
    case BPH_OP_REBASE:
        return valid_if(call->value == BPH_NONE_WRONG);
    case BPH_OP_RELEASE_NEXT:
    case BPH_OP_RELEASE_TAGGED:
        return valid_if(checker->is_retired);
    case BPH_OP_INIT:
        return valid_if(bpm_sizes_are_valid(call->size, call->align) &&
                        ((!call->null && call->value != 0) || bph_leaves_physmem_out(call)) &&
                        (checker->is_bootmem || call->value <= BP_MAX_CAPACITY));
    default:
        break;
    }
    if (checker->is_retired)
        return BP_RETIRED;
    if (call->op == BP_OP_RELEASE || (unsigned)call->op == BPH_OP_RETIRE)
        return valid_if(call->value <= BP_MAX_ORDER);
    return checker->is_bootmem ? bootmem_refusal(&checker->bootmem, call)
                               : memblock_refusal(checker, call);
}

bool bph_must_refuse(const struct bph_checker *checker, const struct bp_call *call)
{
    const uint64_t refusable = BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_RESERVE) |
                               BP_OP_BIT(BP_OP_REMOVE) | BP_OP_BIT(BP_OP_FREE);
    if (call->op == BP_OP_ALLOC_AT)
        return bpm_bytes_in(bph_free_ranges(checker), range_of(call)) != call->size;
    if (!checker->subject->refuses || !(refusable >> call->op & 1))
        return false;
    struct bph_block block = bph_block_at(checker, call->base);
    struct bp_usage usage = {bpm_bytes_in(bph_memory(checker), range_of(call)),
                             bpm_bytes_in(bph_taken(checker), range_of(call)),
                             bpm_bytes_in(bph_free_ranges(checker), range_of(call)),
                             bph_is_live(&block)};
    return checker->subject->refuses(call, &usage);
}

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

static struct bp_answer number(uint64_t value)
{
    return (struct bp_answer){.value = value};
}

static struct bp_answer bootmem_call(struct bpm_bootmem *bm, const struct bp_call *call)
{
    if (call->op == BP_OP_NEXT_FREE) {
        struct bp_region window = bpm_between(bpm_round_up(call->base, bm->page_size), UINT64_MAX);
        return bph_region_answer(bpm_piece_in(&bm->free, window, 0, false));
    }
    if (call->op == BP_OP_NODE)
        bpm_bootmem_add(bm, node_of(call));
    if (call->op == BP_OP_FREE)
        bpm_bootmem_free(bm, call->base, call->size);
    if (call->op == BP_OP_RESERVE)
        bpm_bootmem_reserve(bm, call->base, call->size);
    return bph_status_answer(BP_OK);
}

static struct bp_answer change(struct bpm_memblock *mb, enum bp_set set, enum bpm_change how,
                               const struct bp_call *call)
{
    bool avoids = how != BPM_SET_NODE && how != BPM_CLEAR_FLAGS;
    struct bp_region avoid = avoids ? range_of(call) : bpm_range(0, 0);
    return bph_status_answer(bpm_memblock_change(mb, set, how, range_of(call), avoid));
}

static struct bp_answer memblock_query(const struct bpm_memblock *mb, const struct bp_call *call)
{
    const struct bpm_ranges *set = &mb->sets[call->set];
    struct bp_found free_range;
    switch ((unsigned)call->op) {
    case BP_OP_LOOKUP:
        return bph_region_answer(bpm_lookup(set, call->base));
    case BP_OP_OVERLAPS:
        return number(bpm_bytes_in(set, range_of(call)) != 0);
    case BP_OP_COVERS:
        return number(bpm_covers(set, range_of(call)));
    case BP_OP_TOTAL:
        return number(mb->totals[call->set]);
    case BP_OP_NEXT_FREE:
        return bph_region_answer(
            bpm_piece_in(&mb->free, bpm_between(call->base, UINT64_MAX), call->flags, false));
    case BP_OP_PREV_FREE:
        return bph_region_answer(
            bpm_piece_in(&mb->free, bpm_between(0, call->base), call->flags, true));
    case BP_OP_FREE_SIZE:
        free_range = bpm_lookup(&mb->free, call->base);
        return number(free_range.status == BP_OK ? free_range.region.end - call->base : 0);
    default: /* BPH_OP_ARRAY_RANGE */
        return mb->arrays[call->set].end ? (struct bp_answer){.region = mb->arrays[call->set]}
                                         : bph_status_answer(BP_NONE);
    }
}

static struct bp_answer memblock_call(struct bpm_memblock *mb, const struct bp_call *call)
{
    switch (call->op) {
    case BP_OP_ADD:
        return change(mb, BP_MEMORY, BPM_ADD, call);
    case BP_OP_RESERVE:
        return change(mb, BP_RESERVED, BPM_ADD, call);
    case BP_OP_ADD_PHYSMEM:
        return change(mb, BP_PHYSMEM, BPM_ADD, call);
    case BP_OP_REMOVE:
        return change(mb, BP_MEMORY, BPM_ERASE, call);
    case BP_OP_FREE:
        return change(mb, BP_RESERVED, BPM_ERASE, call);
    case BP_OP_SET_NODE:
        return change(mb, call->set, BPM_SET_NODE, call);
    case BP_OP_SET_FLAGS:
        return change(mb, call->set, BPM_SET_FLAGS, call);
    case BP_OP_CLEAR_FLAGS:
        return change(mb, call->set, BPM_CLEAR_FLAGS, call);
    case BP_OP_FILL_E820:
        return bph_status_answer(bpm_memblock_fill_e820(mb, call->table, (size_t)call->value));
    case BP_OP_TRIM:
        bpm_memblock_trim(mb, call->align);
        break;
    case BP_OP_CAP_MEMORY:
        bpm_memblock_cap(mb, call->size);
        break;
    case BP_OP_BOTTOM_UP:
        mb->bottom_up = call->value;
        break;
    case BP_OP_MOVABLE_NODES:
        mb->movable_nodes = call->value;
        break;
    case BP_OP_CURRENT_LIMIT:
        mb->current_limit = call->base;
        break;
    case BP_OP_KERNEL_END:
        mb->kernel_end = call->base;
        break;
    case BP_OP_ALLOW_RESIZE:
        mb->grants = call->value;
        break;
    default:
        return memblock_query(mb, call);
    }
    return bph_status_answer(BP_OK);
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
        return bph_status_answer(BP_OK);
    }
    if (call->op != BP_OP_FREE && checker->traits & BP_TYPED) {
        take_back(checker, range);
        bpm_memblock_change(&checker->memblock, BP_MEMORY, BPM_ERASE, range, range);
    }
    struct bp_answer answer = checker->is_bootmem ? bootmem_call(&checker->bootmem, call)
                                                  : memblock_call(&checker->memblock, call);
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

static struct bp_answer loader_call(struct bph_checker *checker, const struct bp_call *call)
{
    struct bpm_memblock *mb = &checker->memblock;
    enum bp_status status = BP_OK;
    switch ((unsigned)call->op) {
    case BPH_OP_MAP_NEXT:
        return bph_range_answer(bpm_map_next(&bph_map, call->base));
    case BPH_OP_SAVE:
        return save(mb, call->value);
    case BPH_OP_RELEASE_TAGGED:
        return bph_region_answer(bpm_memblock_release_tagged(mb, bph_tag(call)));
    case BPH_OP_LOAD:
        status = bpm_memblock_load(mb, &bph_map);
        break;
    case BPH_OP_CLAIM:
        status = bpm_memblock_claim(mb, call->base, call->size, bph_tag(call));
        break;
    case BPH_OP_FREE_TAGGED:
        status = free_tagged(checker, bph_tag(call));
        break;
    case BPH_OP_RETIRE:
        checker->is_retired = true;
        bpm_memblock_retire(mb, (uint32_t)call->value);
        break;
    case BPH_OP_RESTART:
        mb->capacity[BP_PHYSMEM] = call->null ? 0 : mb->capacity[BP_PHYSMEM];
        break;
    default: /* a rebase changes nothing that the model has */
        break;
    }
    return bph_status_answer(status);
}

struct bp_answer bph_model_call(struct bph_checker *checker, const struct bp_call *call)
{
    uint64_t bitmap_pages = 0;
    if ((unsigned)call->op >= BPH_FIRST_LOADER_OP)
        return loader_call(checker, call);
    switch ((unsigned)call->op) {
    case BP_OP_CHECK:
    case BPH_OP_INIT:
        return bph_status_answer(BP_OK);
    case BP_OP_ADD:
    case BP_OP_REMOVE:
    case BP_OP_FREE:
    case BP_OP_REALLOC: /* only its first half, which frees */
        return change_holdings(checker, call);
    case BPH_OP_DAMAGE:
        return bph_status_answer(BP_INVALID);
    case BPH_OP_RELEASE_NEXT:
        return bph_region_answer(bpm_memblock_release_next(&checker->memblock));
    case BP_OP_FREE_PAGES:
        return number(bph_model_figure(checker, BPH_FREE_PAGES));
    case BP_OP_RELEASE:
        checker->is_retired = true;
        for (size_t i = 0; checker->is_bootmem && i < checker->bootmem.bitmaps.count; i++) {
            struct bp_region bitmap = checker->bootmem.bitmaps.at[i];
            uint64_t taken =
                bitmap.end - bitmap.base - bpm_bytes_in(&checker->bootmem.free, bitmap);
            bitmap_pages += taken / checker->setup.page_size;
        }
        return number(bph_model_figure(checker, BPH_FREE_PAGES) + bitmap_pages);
    default:
        return checker->is_bootmem ? bootmem_call(&checker->bootmem, call)
                                   : memblock_call(&checker->memblock, call);
    }
}
