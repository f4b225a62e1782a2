#include "each.h"

void bph_request_block(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds is_by_bootmem = {1, .in = 2, .from = 1};
    struct bph_step step = bph_plain_step(op);
    bph_choose_request(decoder, &step.call);
    step.by_bootmem = decoder->run->partner && bph_hits(bph_next_byte(decoder), is_by_bootmem);
    if (op == BP_OP_ALLOC)
        bph_choose_repeat(decoder, &step);
    bph_emit(decoder, step);
    const struct bp_answer *answer = &decoder->run->last_answer;
    if (answer->status == BP_OK)
        decoder->last_block = bpm_range(answer->value, step.call.size);
}

/* Part or all of something taken, so that bootmem does not refuse it. */
void bph_free_taken(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds is_any_block = {1, .in = 4, .from = 1};
    const struct bph_odds is_any_taken = {2, .in = 4, .from = 2};
    const struct bph_odds is_whole_pages = {1, .in = 2, .from = 1, .place = 4};
    const struct bph_odds is_a_part = {1, .in = 4, .from = 3, .place = 8};
    unsigned choice = bph_next_byte(decoder);
    const struct bph_checker *view = decoder->view;
    struct bp_region range = decoder->last_block;
    if (bph_hits(choice, is_any_block))
        range = bph_choose_region(decoder, &view->blocks);
    if (bph_hits(choice, is_any_taken))
        range = bph_choose_region(decoder, bph_taken(view));
    if (bph_hits(choice, is_whole_pages) && view->is_bootmem)
        range = bpm_outward(range, decoder->page);
    if (bph_hits(choice, is_a_part)) {
        uint64_t skipped = bph_next_byte(decoder) % ((range.end - range.base) / decoder->page + 1);
        range.base += skipped * decoder->page;
        range = bpm_between(range.base,
                            bpm_min(range.end, (bpm_wide)range.base + bph_choose_size(decoder)));
    }
    bph_emit_on(decoder, op, range);
}

/* Takes what lies on both sides of a region, which then sits inside a larger one. */
void bph_surround(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds takes_pages = {1, .in = 2, .from = 1, .place = 128};
    const struct bph_checker *view = decoder->view;
    unsigned choice = bph_next_byte(decoder);
    struct bp_region inner =
        view->metadata_count ? view->metadata[choice % view->metadata_count] : decoder->last_block;
    uint64_t size = bph_hits(choice, takes_pages) ? decoder->page : view->granularity;
    bph_emit(decoder, bph_step_on(op, inner.base - size, size));
    bph_emit(decoder, bph_step_on(op, inner.end, size));
}
