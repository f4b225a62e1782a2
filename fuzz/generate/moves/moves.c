/* The moves that an input is made of, and how often each comes. */
#include "moves.h"
#include "check/invariants/invariants.h"
#include "each.h"

#include <string.h>

/* From this version on, the library's memblock has this weight. */
#define SINCE(version, weight) .changed[version] = ((weight) + 1)

/* A new move goes last. For any subject and version, the weights add up to at most 256. */
static const struct move {
    bph_move_function *make;
    unsigned op;
    uint8_t first[BPH_BOTH + 1]; /* in version 1: memblock, bootmem and lockstep */
    uint8_t heap;                /* in version 2, and from then on for the subjects that need it */
    uint8_t plain;               /* for plain subjects */
    uint8_t changed[BPH_LATEST_INPUT_VERSION + 1];
} moves[] = {
    {bph_request_block, BP_OP_ALLOC, .first = {34, 86, 70}, .heap = 16, SINCE(3, 18)},
    {bph_change_range, BP_OP_RESERVE, .first = {20, 34, 30}, .heap = 10, SINCE(3, 14)},
    {bph_change_range, BP_OP_FREE, .first = {10, 14, 12}, .heap = 4, SINCE(3, 8)},
    {bph_free_taken, BP_OP_FREE, .first = {10, 36, 30}, .heap = 6, SINCE(3, 7)},
    {bph_add_memory, BP_OP_ADD, .first = {10, 0, 8}, .heap = 4},
    {bph_add_memory, BP_OP_NODE, .first = {0, 20, 12}},
    {bph_change_range, BP_OP_ADD, .first = {14}, .heap = 6, SINCE(3, 10)},
    {bph_change_range, BP_OP_REMOVE, .first = {8, 0, 3}, .heap = 4, SINCE(3, 6)},
    {bph_request_block, BP_OP_FIND, .first = {18}, .heap = 6, SINCE(3, 6)},
    {bph_change_range, BP_OP_ADD_PHYSMEM, .first = {4}, .heap = 2},
    {bph_change_range, BP_OP_SET_NODE, .first = {8}, .heap = 4, SINCE(3, 6)},
    {bph_change_range, BP_OP_SET_FLAGS, .first = {9}, .heap = 5, SINCE(3, 7)},
    {bph_change_range, BP_OP_CLEAR_FLAGS, .first = {5}, .heap = 3, SINCE(3, 4)},
    {bph_fill_arrays, BP_OP_ADD, .first = {8}, .heap = 1},
    {bph_surround, BP_OP_RESERVE, .first = {4, 2, 2}, .heap = 2, SINCE(3, 3)},
    {bph_trim, BP_OP_TRIM, .first = {3, 0, 1}, .heap = 2, SINCE(3, 2)},
    {bph_cap_memory, BP_OP_CAP_MEMORY, .first = {2}, .heap = 1},
    {bph_fill_e820, BP_OP_FILL_E820, .first = {2}, .heap = 1, SINCE(3, 6)},
    {bph_set_switch, BP_OP_BOTTOM_UP, .first = {4, 0, 4}, .heap = 2, SINCE(3, 3)},
    {bph_set_switch, BP_OP_MOVABLE_NODES, .first = {3}, .heap = 2, SINCE(3, 2)},
    {bph_set_address, BP_OP_CURRENT_LIMIT, .first = {3, 0, 2}, .heap = 2, SINCE(3, 2)},
    {bph_set_address, BP_OP_KERNEL_END, .first = {3, 0, 2}, .heap = 2, SINCE(3, 2)},
    {bph_allow_resize, BP_OP_ALLOW_RESIZE, .first = {3}, .heap = 2},
    {bph_query, BP_OP_LOOKUP, .first = {4}, .heap = 2, SINCE(3, 2)},
    {bph_query, BP_OP_OVERLAPS, .first = {4}, .heap = 2, SINCE(3, 2)},
    {bph_query, BP_OP_COVERS, .first = {4}, .heap = 2, SINCE(3, 2)},
    {bph_query, BP_OP_NEXT_FREE, .first = {5, 8}, .heap = 3, SINCE(3, 2)},
    {bph_query, BP_OP_PREV_FREE, .first = {5}, .heap = 3, SINCE(3, 2)},
    {bph_query, BP_OP_TOTAL, .first = {2}, .heap = 1, SINCE(3, 1)},
    {bph_query, BP_OP_FREE_PAGES, .first = {1, 2}, .heap = 1},
    {bph_query, BPH_OP_ARRAY_RANGE, .first = {2}, SINCE(3, 1)},
    {bph_query, BPH_OP_RELEASE_NEXT, .first = {1, 2}},
    {bph_init_spare, BPH_OP_INIT, .first = {3, 6}, SINCE(3, 2)},
    {bph_damage, BPH_OP_DAMAGE, .first = {6, 16}, SINCE(3, 4)},
    {bph_release, BP_OP_RELEASE, .first = {1, 1, 1}, .heap = 1, SINCE(3, 0)},
    {bph_request_like_heap, BP_OP_ALLOC, .heap = 40, .plain = 90},
    {bph_free_block, BP_OP_FREE, .heap = 36, .plain = 70},
    {bph_resize_block, BP_OP_REALLOC, .heap = 24, .plain = 30},
    {bph_take_free_range, BP_OP_ALLOC_AT, .heap = 10},
    {bph_change_range, BP_OP_ALLOC_AT, .heap = 8},
    {bph_take_free_range, BP_OP_RESERVE, .heap = 4, .plain = 14},
    {bph_take_free_range, BP_OP_REMOVE, .heap = 2},
    {bph_query, BP_OP_FREE_SIZE, .heap = 6},
    {bph_free_all, BP_OP_FREE, .heap = 1, .plain = 2},
    {bph_probe, BP_OP_FREE, .heap = 1},
    {bph_walk_map, BPH_OP_MAP_NEXT, SINCE(3, 6)},
    {bph_load_map, BPH_OP_LOAD, SINCE(3, 7)},
    {bph_save_map, BPH_OP_SAVE, SINCE(3, 7)},
    {bph_restart, BPH_OP_RESTART, SINCE(3, 1)},
    {bph_claim, BPH_OP_CLAIM, SINCE(3, 20)},
    {bph_request_tagged, BPH_OP_ALLOC_TAGGED, SINCE(3, 16)},
    {bph_tag_reservation, BP_OP_SET_FLAGS, SINCE(3, 6)},
    {bph_give_back_tag, BPH_OP_FREE_TAGGED, SINCE(3, 7)},
    {bph_give_back_tag, BPH_OP_RELEASE_TAGGED, SINCE(3, 2)},
    {bph_rebase, BPH_OP_REBASE, SINCE(3, 5)},
    {bph_release_with_tags, BPH_OP_RETIRE, SINCE(3, 1)},
    {bph_take_over, BPH_OP_RETAG, SINCE(4, 4)},
    {bph_take_over, BP_OP_RESERVE, SINCE(4, 4)},
    {bph_add_pool, BP_OP_ADD, .plain = 6},
    {bph_request_under_limit, BP_OP_ALLOC, .plain = 14},
    {bph_request_zeroed, BPH_OP_CALLOC, .plain = 12},
    {bph_request_nothing, BP_OP_ALLOC, .plain = 3},
    {bph_request_nothing, BP_OP_REALLOC, .plain = 1},
    {bph_request_nothing, BPH_OP_CALLOC, .plain = 1},
    {bph_resize_null, BP_OP_REALLOC, .plain = 2},
    {bph_free_twice, BP_OP_FREE, .plain = 2},
};

#define ALLOWING_BITS 48U /* later moves share the bits of the first */
#define CALLS_TO_RELEASE_IN_STEPS 100U

static bool has_heap_moves(const struct bph_decoder *decoder)
{
    const struct bph_target *target = decoder->run->target;
    return target->allocator == BPH_MEMBLOCK && decoder->version >= BPH_HEAP_VERSION &&
           (decoder->version == BPH_HEAP_VERSION || bph_is_later_subject(target->subject));
}

/* To any other subject, these versions have the moves of an input with no mark. */
static bool has_loader_moves(const struct bph_decoder *decoder)
{
    return decoder->version >= BPH_LOADER_VERSION &&
           decoder->run->target->subject->traits & BPH_HAS_LOADER;
}

void bph_allow_moves(struct bph_decoder *decoder, uint64_t allowed)
{
    enum bph_allocator allocator = decoder->run->target->allocator;
    bool is_heap = has_heap_moves(decoder);
    unsigned last_version = has_loader_moves(decoder) ? decoder->version : 1;
    unsigned count = 0;
    for (size_t move = 0; move < BPH_COUNT(moves); move++) {
        unsigned weight = is_heap ? moves[move].heap : moves[move].first[allocator];
        weight = decoder->view->traits & BPH_IS_PLAIN ? moves[move].plain : weight;
        for (unsigned version = BPH_LOADER_VERSION; version <= last_version; version++)
            weight = moves[move].changed[version] ? moves[move].changed[version] - 1U : weight;
        if (weight && allowed >> move % ALLOWING_BITS & 1 && bph_can(decoder, moves[move].op)) {
            memset(decoder->moves + count, (int)move, weight);
            count += weight;
        }
    }
    decoder->move_count = count;
}

void bph_move(struct bph_decoder *decoder, unsigned choice)
{
    if (decoder->move_count == 0)
        return;
    const struct move *move = &moves[decoder->moves[choice % decoder->move_count]];
    move->make(decoder, move->op);
}

static void open_with_memory(struct bph_decoder *decoder, unsigned choice)
{
    const struct bph_odds resizes = {3, .in = 4};
    const struct bph_odds sets_direction = {1, .in = 4, .from = 3, .place = 4};
    const struct bph_odds has_no_memory = {1, .in = 16, .from = 15, .place = 16};
    const struct bph_odds reads_e820 = {1, .in = 16, .from = 14, .place = 16};
    const unsigned most_adds = 3;
    if (bph_hits(choice, resizes))
        bph_emit(decoder, bph_plain_step(BP_OP_ALLOW_RESIZE));
    if (bph_hits(choice, sets_direction))
        bph_set_switch(decoder, BP_OP_BOTTOM_UP);
    if (bph_hits(choice, has_no_memory))
        return;
    if (bph_hits(choice, reads_e820) && bph_can(decoder, BP_OP_FILL_E820))
        bph_fill_e820(decoder, BP_OP_FILL_E820);
    else
        for (unsigned count = 0; count <= choice / reads_e820.place % most_adds; count++)
            bph_add_memory(decoder, decoder->view->is_bootmem ? BP_OP_NODE : BP_OP_ADD);
}

void bph_open(struct bph_decoder *decoder, unsigned choice)
{
    const struct bph_odds probes = {1, .in = 2, .from = 1};
    const struct bp_subject *subject = decoder->view->subject;
    if (bph_calls_of(subject))
        bph_open_plain(decoder, BP_OP_ADD);
    else if (has_heap_moves(decoder) && subject->arena_size)
        bph_add_first_pool(decoder, BP_OP_ADD);
    else
        open_with_memory(decoder, choice);
    if (has_heap_moves(decoder) && bph_promises_recovery(decoder->view) && bph_hits(choice, probes))
        bph_probe(decoder, BP_OP_FREE);
}

void bph_close(struct bph_decoder *decoder)
{
    if (has_loader_moves(decoder)) {
        decoder->calls_left += CALLS_TO_RELEASE_IN_STEPS;
        bph_release_with_tags(decoder, BPH_OP_RETIRE);
        return;
    }
    if (has_heap_moves(decoder))
        bph_ask_again(decoder);
    if (bph_has_own_memory(decoder->view->subject)) { /* it may have mapped them */
        decoder->calls_left += decoder->view->blocks.count;
        bph_free_all(decoder, BP_OP_FREE);
    }
    bph_release(decoder, BP_OP_RELEASE);
}
