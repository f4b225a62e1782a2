#include "check/invariants/invariants.h"
#include "each.h"

#define MAX_RELEASED_BLOCKS 100U

void bph_change_range(struct bph_decoder *decoder, unsigned op)
{
    const unsigned tags_one_in = op == BP_OP_ADD ? 2 : 4;
    struct bph_step step = bph_plain_step(op);
    bph_choose_range(decoder, &step.call);
    if (op == BP_OP_ADD || op == BP_OP_RESERVE)
        bph_choose_tags(decoder, &step.call, tags_one_in);
    if (op == BP_OP_SET_NODE || op == BP_OP_SET_FLAGS || op == BP_OP_CLEAR_FLAGS) {
        step.call.set = bph_choose_set(decoder);
        step.call.nid = bph_choose_nid(decoder);
        step.call.flags = bph_choose_flags(decoder);
    }
    bph_choose_repeat(decoder, &step);
    bph_emit(decoder, step);
}

void bph_query(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds skips_flags = {1, .in = 2, .from = 1};
    struct bph_step step = bph_plain_step(op);
    step.call.set = bph_choose_set(decoder);
    if (op == BP_OP_OVERLAPS || op == BP_OP_COVERS)
        bph_choose_range(decoder, &step.call);
    else
        step.call.base = bph_choose_address(decoder);
    if ((op == BP_OP_NEXT_FREE || op == BP_OP_PREV_FREE) &&
        bph_hits(bph_next_byte(decoder), skips_flags))
        step.call.flags = bph_choose_flags(decoder);
    bph_emit(decoder, step);
}

void bph_set_switch(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds is_on = {3, .in = 4};
    struct bph_step step = bph_plain_step(op);
    step.call.value = bph_hits(bph_next_byte(decoder), is_on);
    bph_emit(decoder, step);
}

void bph_set_address(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds lifts_limit = {1, .in = 4, .from = 3};
    bool lifts = op == BP_OP_CURRENT_LIMIT && bph_hits(bph_next_byte(decoder), lifts_limit);
    bph_emit(decoder, bph_step_on(op, lifts ? decoder->view->top : bph_choose_address(decoder), 0));
}

void bph_trim(struct bph_decoder *decoder, unsigned op)
{
    struct bph_step step = bph_plain_step(op);
    step.call.align = bph_choose_align(decoder);
    bph_emit(decoder, step);
}

/* The bytes under an address are the cap that ends memory there. */
void bph_cap_memory(struct bph_decoder *decoder, unsigned op)
{
    static const uint64_t nudges[] = {0, 1, UINT64_MAX};
    uint64_t bytes =
        bpm_bytes_in(bph_memory(decoder->view), bpm_between(0, bph_choose_address(decoder)));
    bph_emit(decoder, bph_step_on(op, 0, bytes + BPH_PICK(nudges, bph_next_byte(decoder))));
}

void bph_allow_resize(struct bph_decoder *decoder, unsigned op)
{
    static const uint64_t grants[] = {BPH_ENOUGH, BPH_ENOUGH, BPH_ENOUGH, BPH_ENOUGH, 0, 1, 2, 3};
    const struct bph_odds has_no_hook = {1, .in = 8, .from = 7};
    struct bph_step step = bph_plain_step(op);
    unsigned choice = decoder->view->traits & BP_CONFORMS ? bph_next_byte(decoder) : 0;
    step.call.null = bph_hits(choice, has_no_hook);
    step.call.value = BPH_PICK(grants, choice);
    bph_emit(decoder, step);
}

void bph_init_spare(struct bph_decoder *decoder, unsigned op)
{
    static const uint64_t pages[] = {
        BP_MIN_PAGE_SIZE,     BP_MAX_PAGE_SIZE,     0x1000, 0x1000, 0x3000,
        BP_MIN_PAGE_SIZE / 2, BP_MAX_PAGE_SIZE * 2, 0};
    static const uint32_t capacities[] = {1, 2, 0, BP_MAX_CAPACITY, BP_MAX_CAPACITY + 1};
    const struct bph_odds has_no_array = {5, .in = 32, .from = 27, .place = 8};
    unsigned choice = bph_next_byte(decoder);
    struct bph_step step = bph_step_on(op, 0, BPH_PICK(pages, choice));
    step.call.set = (enum bp_set)(choice / BPH_COUNT(pages) % BPM_SETS);
    step.call.null = bph_hits(choice, has_no_array);
    step.call.value = BPH_PICK(capacities, bph_next_byte(decoder));
    step.call.align = bph_choose_align(decoder);
    bph_emit(decoder, step);
}

void bph_damage(struct bph_decoder *decoder, unsigned op)
{
    struct bph_step step = bph_plain_step(op);
    step.call.value = bph_next_byte(decoder) % BPH_DAMAGE_KINDS;
    unsigned choice = bph_next_byte(decoder);
    step.call.set = (enum bp_set)(choice % BPM_SETS);
    step.call.flags = choice / BPM_SETS;
    bph_emit(decoder, step);
}

void bph_release(struct bph_decoder *decoder, unsigned op)
{
    static const uint8_t orders[] = {10, 0, 1, 2, 3, 5, 6, 7, 10, 4, 11, 18, 29, 30, 30, 31};
    struct bph_step step = bph_plain_step(op);
    step.call.value = BPH_PICK(orders, bph_next_byte(decoder));
    while (step.call.value < BP_MAX_ORDER &&
           bph_release_size(decoder->view, step.call.value) > MAX_RELEASED_BLOCKS)
        step.call.value++;
    bph_emit(decoder, step);
}
