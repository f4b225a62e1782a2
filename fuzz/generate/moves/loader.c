/* The moves of versions 3 and 4: maps, tags, and release a step at a time. */
#include "check/state/tables.h"
#include "each.h"
#include "model/loader_model.h"

#define MAP_ENTRIES_UNDER 8U
#define FIRST_ENTRY_PAGES 40U
#define MOST_STEPS 6U /* of a walk through a map, or through a tag's reservations */

/* Mostly one that a reservation has. */
static uint32_t choose_tag(struct bph_decoder *decoder)
{
    static const uint32_t tags[] = {1,         2,         1, BP_TAG_INITRD, 3, BP_TAG_LOADER,
                                    BP_NO_TAG, UINT32_MAX};
    const struct bph_odds is_in_use = {3, .in = 4, .place = 8};
    unsigned choice = bph_next_byte(decoder);
    uint32_t in_use = bph_choose_region(decoder, bph_taken(decoder->view)).flags;
    return in_use && bph_hits(choice, is_in_use) ? in_use : BPH_PICK(tags, choice);
}

static void add_map_entries(struct bph_decoder *decoder)
{
    static const unsigned kinds[] = {BP_FREE_RAM,    BP_FREE_RAM, BP_FREE_RAM, BP_USED_RAM,
                                     BP_USED_IF_RAM, BP_USED_RAM, BP_NOT_RAM,  BP_USED_IF_RAM + 1};
    const struct bph_odds meets_an_entry = {1, .in = 2, .from = 1, .place = 8};
    const struct bph_odds starts_at_its_end = {1, .in = 2, .from = 1, .place = 16};
    const unsigned tags_one_in = 2;
    for (unsigned left = bph_next_byte(decoder) % MAP_ENTRIES_UNDER; left > 0; left--) {
        unsigned choice = bph_next_byte(decoder);
        struct bph_step entry =
            bph_step_on(BPH_OP_MAP_ENTRY, decoder->site, FIRST_ENTRY_PAGES * decoder->page);
        if (bph_map.count)
            bph_choose_range(decoder, &entry.call);
        if (bph_map.count && bph_hits(choice, meets_an_entry)) {
            const struct bp_range *other = &bph_map.at[bph_next_byte(decoder) % bph_map.count];
            entry.call.base = bph_hits(choice, starts_at_its_end) ? other->end : other->base;
        }
        entry.call.set = (enum bp_set)BPH_PICK(kinds, choice);
        entry.call.value = choose_tag(decoder);
        bph_choose_tags(decoder, &entry.call, tags_one_in);
        bph_choose_repeat(decoder, &entry);
        bph_emit(decoder, entry);
    }
}

void bph_walk_map(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds starts_anywhere = {1, .in = 2, .from = 1};
    add_map_entries(decoder);
    bool is_anywhere = bph_hits(bph_next_byte(decoder), starts_anywhere);
    uint64_t from = is_anywhere ? bph_choose_address(decoder) : 0;
    for (unsigned steps = 0; steps < MOST_STEPS; steps++) {
        bph_emit(decoder, bph_step_on(op, from, 0));
        if (decoder->run->last_answer.status != BP_OK)
            return;
        from = decoder->run->last_answer.region.end;
    }
}

void bph_restart(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds has_no_physmem = {1, .in = 2, .from = 1};
    const struct bph_odds resizes = {3, .in = 4, .place = 2};
    unsigned choice = bph_next_byte(decoder);
    struct bph_step step = bph_plain_step(op);
    step.call.null = bph_hits(choice, has_no_physmem);
    bph_emit(decoder, step);
    if (bph_hits(choice, resizes))
        bph_emit(decoder, bph_plain_step(BP_OP_ALLOW_RESIZE));
}

/* Mostly as the next stage would: into a fresh allocator, from what the last one saved. */
void bph_load_map(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds saves = {1, .in = 2};
    const struct bph_odds restarts = {3, .in = 4, .place = 2};
    const struct bph_odds reserves_first = {1, .in = 16, .from = 15, .place = 8};
    unsigned choice = bph_next_byte(decoder);
    if (bph_hits(choice, saves))
        bph_emit(decoder, bph_plain_step(BPH_OP_SAVE));
    add_map_entries(decoder);
    if (bph_hits(choice, restarts))
        bph_restart(decoder, BPH_OP_RESTART);
    if (bph_hits(choice, reserves_first))
        bph_change_range(decoder, BP_OP_RESERVE);
    bph_emit(decoder, bph_plain_step(op));
}

void bph_save_map(struct bph_decoder *decoder, unsigned op)
{
    static struct bpm_map map;
    bpm_memblock_save(&decoder->view->memblock, &map);
    const uint64_t capacities[] = {BPH_ENOUGH,    map.count, map.count - (map.count > 0),
                                   map.count + 1, 0,         UINT32_MAX};
    struct bph_step step = bph_plain_step(op);
    step.call.value = BPH_PICK(capacities, bph_next_byte(decoder));
    bph_emit(decoder, step);
}

void bph_claim(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds stays_free = {1, .in = 2};
    struct bph_step step = bph_plain_step(op);
    bph_choose_range(decoder, &step.call);
    struct bp_found part = bpm_piece_in(bph_free_ranges(decoder->view),
                                        bpm_range(step.call.base, step.call.size), 0, false);
    if (bph_hits(bph_next_byte(decoder), stays_free) && part.status == BP_OK)
        step = bph_step_on(op, part.region.base, part.region.end - part.region.base);
    step.call.value = choose_tag(decoder);
    bph_choose_repeat(decoder, &step);
    bph_emit(decoder, step);
}

void bph_request_tagged(struct bph_decoder *decoder, unsigned op)
{
    struct bph_step step = bph_plain_step(op);
    bph_choose_request(decoder, &step.call);
    step.call.value = choose_tag(decoder);
    bph_choose_repeat(decoder, &step);
    bph_emit(decoder, step);
}

/* Gives a tag to a grown array, or to any reservation. */
void bph_tag_reservation(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds is_an_array = {1, .in = 4, .from = 3, .place = 8};
    const struct bph_checker *view = decoder->view;
    unsigned choice = bph_next_byte(decoder);
    struct bp_region range = view->metadata_count && bph_hits(choice, is_an_array)
                                 ? view->metadata[choice % view->metadata_count]
                                 : bph_choose_region(decoder, bph_taken(view));
    struct bph_step step = bph_step_on(op, range.base, range.end - range.base);
    step.call.set = BP_RESERVED;
    step.call.flags = choose_tag(decoder);
    bph_emit(decoder, step);
}

/* A range that mostly meets reservations, with a tag that is often at either end of ours. */
void bph_take_over(struct bph_decoder *decoder, unsigned op)
{
    static const uint32_t ends[] = {BP_TAG_DEFECTIVE - 1, BP_TAG_DEFECTIVE, BP_TAG_BOOT_SERVICES,
                                    BP_TAG_BOOT_SERVICES + 1};
    const struct bph_odds is_at_an_end = {1, .in = 2, .place = 4};
    const struct bph_odds is_reserved_again = {1, .in = 2, .place = 8};
    const unsigned tags_one_in = 2;
    unsigned choice = bph_next_byte(decoder);
    struct bph_step step = bph_plain_step(op);
    bph_choose_range(decoder, &step.call);
    if (op == BP_OP_RESERVE)
        bph_choose_tags(decoder, &step.call, tags_one_in);
    step.call.flags = bph_hits(choice, is_at_an_end) ? BPH_PICK(ends, choice) : choose_tag(decoder);
    bph_emit(decoder, step);
    if (!bph_hits(choice, is_reserved_again)) {
        /* Each neighbour takes one more slot, so some call has just one too few. */
        for (unsigned left = bph_next_byte(decoder) % MOST_STEPS; left > 0; left--) {
            step = bph_step_on(op, step.call.base + step.call.size, decoder->page);
            step.call.flags = left;
            bph_emit(decoder, step);
        }
        return;
    }
    step = bph_step_on(BP_OP_RESERVE, step.call.base + step.call.size / 2, step.call.size / 4 + 1);
    step.call.flags = choose_tag(decoder);
    bph_emit(decoder, step);
}

void bph_give_back_tag(struct bph_decoder *decoder, unsigned op)
{
    struct bph_step step = bph_plain_step(op);
    step.call.value = choose_tag(decoder);
    if (op == BPH_OP_RELEASE_TAGGED && decoder->view->is_retired)
        step.repeat = 1 + bph_next_byte(decoder) % MOST_STEPS;
    bph_emit(decoder, step);
}

void bph_rebase(struct bph_decoder *decoder, unsigned op)
{
    static const uint8_t wrong[] = {
        0, 0, 0, 0, 0, BPH_WRONG_MEMORY, BPH_WRONG_RESERVED, BPH_WRONG_PHYSMEM};
    struct bph_step step = bph_plain_step(op);
    step.call.value = BPH_PICK(wrong, bph_next_byte(decoder));
    bph_emit(decoder, step);
}

/* Releases, at once or in steps, and then gives back what has tags. */
void bph_release_with_tags(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds is_at_once = {1, .in = 2};
    const struct bph_odds rebases = {1, .in = 4, .from = 3, .place = 2};
    const struct bph_odds is_hasty = {1, .in = 2, .from = 1, .place = 8};
    const unsigned most_blocks = 64;
    const unsigned tags = 3;
    unsigned choice = bph_next_byte(decoder);
    bph_release(decoder, bph_hits(choice, is_at_once) ? BP_OP_RELEASE : op);
    if (bph_hits(choice, rebases))
        bph_rebase(decoder, BPH_OP_REBASE);
    for (unsigned blocks = 0; blocks < most_blocks && decoder->view->memblock.due.count; blocks++) {
        if (bph_hits(choice, is_hasty) && decoder->view->memblock.due.count == 1)
            bph_give_back_tag(decoder, BPH_OP_RELEASE_TAGGED);
        bph_emit(decoder, bph_plain_step(BPH_OP_RELEASE_NEXT));
    }
    for (unsigned i = 0; i < tags; i++) {
        bph_give_back_tag(decoder, BPH_OP_RELEASE_TAGGED);
        bph_emit(decoder, bph_plain_step(BPH_OP_RELEASE_NEXT));
    }
}
