/* The moves themselves. Each is given the operation that it is mainly about. */
#ifndef BOOTPROOF_MOVES_EACH_H
#define BOOTPROOF_MOVES_EACH_H

#include "generate/arguments.h"
#include "generate/emit.h"
#include "trace/syntax.h"

typedef void bph_move_function(struct bph_decoder *decoder, unsigned op);

/* single.c: one call with chosen arguments. */
bph_move_function bph_change_range, bph_query, bph_set_switch, bph_set_address, bph_trim,
    bph_cap_memory, bph_allow_resize, bph_init_spare, bph_damage, bph_release;

/* memory.c: new memory, and arrays at their brim. */
bph_move_function bph_add_memory, bph_fill_e820, bph_fill_arrays;

/* blocks.c: taking and giving back. */
bph_move_function bph_request_block, bph_free_taken, bph_surround;
/* heap.c: those of version 2, for allocators that round, resize and refuse. */
bph_move_function bph_request_like_heap, bph_resize_block, bph_take_free_range, bph_free_block,
    bph_free_all, bph_probe, bph_add_first_pool;
/* Frees all, and asks again for the most that was granted when all was free. */
void bph_ask_again(struct bph_decoder *decoder);
uint64_t bph_choose_block_size(struct bph_decoder *decoder);

/* plain.c: those of version 4, for plain subjects. */
bph_move_function bph_open_plain, bph_add_pool, bph_request_under_limit, bph_request_zeroed,
    bph_request_nothing, bph_resize_null, bph_free_twice;

/* loader.c: those of versions 3 and 4, for the library's memblock. */
bph_move_function bph_walk_map, bph_restart, bph_load_map, bph_save_map, bph_claim,
    bph_request_tagged, bph_tag_reservation, bph_give_back_tag, bph_rebase, bph_release_with_tags,
    bph_take_over;

#endif
