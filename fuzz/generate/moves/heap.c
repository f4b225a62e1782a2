#include "check/state/blocks.h"
#include "each.h"

#define MAX_OVERHEAD 80U /* of a block, as far as sizes are chosen to meet it */
#define MAX_ROW 64U
#define MAX_PROBES 24U

static uint64_t size_of(struct bp_region range)
{
    return range.end - range.base;
}

/* A little under or over a size, by bytes or by words. */
static uint64_t near(struct bph_decoder *decoder, uint64_t size)
{
    static const int64_t steps[] = {0, -1, -1, -4, -8, -8, 1, 8};
    unsigned choice = bph_next_byte(decoder);
    int64_t step = BPH_PICK(steps, choice);
    int64_t distance = (1 + choice / (unsigned)BPH_COUNT(steps)) * step % (int64_t)MAX_OVERHEAD;
    return size + (uint64_t)distance;
}

/* Where a size wraps when it is rounded or a header is added, or loses its high bits. */
static uint64_t choose_huge_size(struct bph_decoder *decoder)
{
    static const uint64_t edges[] = {UINT64_MAX,         UINT64_MAX,        UINT64_C(1) << 63,
                                     UINT64_C(1) << 32,  UINT64_C(1) << 31, UINT64_C(1) << 16,
                                     UINT64_MAX - 0xfff, UINT64_C(1) << 40};
    return near(decoder, BPH_PICK(edges, bph_next_byte(decoder)));
}

uint64_t bph_choose_block_size(struct bph_decoder *decoder)
{
    static const enum {
        TINY,
        SMALL,
        POWER,
        SHARE,
        HOLE,
        LAST,
        HUGE
    } kinds[] = {TINY,  TINY,  TINY,  SMALL, SMALL, SMALL, POWER, POWER,
                 SHARE, SHARE, SHARE, HOLE,  HOLE,  HOLE,  LAST,  HUGE};
    const struct bph_checker *view = decoder->view;
    unsigned choice = bph_next_byte(decoder);
    unsigned detail = choice / (unsigned)BPH_COUNT(kinds);
    switch (BPH_PICK(kinds, choice)) {
    case TINY:
        return 1 + bph_next_byte(decoder) % MAX_OVERHEAD;
    case SMALL:
        return (uint64_t)(1 + detail) * (1 + bph_next_byte(decoder));
    case POWER:
        return near(decoder, view->granularity << detail);
    case SHARE:
        return near(decoder, bpm_total(bph_memory(view)) / (2 + 2 * detail));
    case HOLE:
        return near(decoder, size_of(bph_choose_region(decoder, bph_free_ranges(view))));
    case LAST:
        return decoder->last_size;
    default:
        return choose_huge_size(decoder);
    }
}

static struct bph_step plain_request(const struct bph_decoder *decoder, uint64_t size)
{
    const struct bpm_ranges *memory = bph_memory(decoder->view);
    struct bph_step step = bph_step_on(BP_OP_ALLOC, 0, size);
    step.call.align = decoder->view->granularity;
    if (decoder->view->traits & BP_TYPED && memory->count)
        step.call.nid = memory->at[0].nid;
    return step;
}

static void emit_request(struct bph_decoder *decoder, struct bph_step step)
{
    decoder->last_size = step.call.size;
    bph_emit(decoder, step);
    const struct bp_answer *answer = &decoder->run->last_answer;
    if (answer->status == BP_OK)
        decoder->last_block = bpm_range(answer->value, step.call.size);
}

void bph_request_like_heap(struct bph_decoder *decoder, unsigned op)
{
    (void)op;
    const struct bph_odds is_aligned = {3, .in = 8, .from = 5};
    struct bph_step step = plain_request(decoder, bph_choose_block_size(decoder));
    if (bph_hits(bph_next_byte(decoder), is_aligned))
        step.call.align = bph_choose_align(decoder);
    if (decoder->view->traits & BP_TYPED)
        step.call.nid = bph_choose_region(decoder, bph_memory(decoder->view)).nid;
    bph_choose_repeat(decoder, &step);
    emit_request(decoder, step);
}

void bph_resize_block(struct bph_decoder *decoder, unsigned op)
{
    static const enum {
        ANY,
        SAME,
        DOUBLE,
        HALF,
        INTO_NEXT
    } kinds[] = {ANY, ANY, ANY, SAME, DOUBLE, HALF, INTO_NEXT, INTO_NEXT};
    struct bp_region block = bph_choose_region(decoder, &decoder->view->blocks);
    struct bp_found next = bpm_lookup(bph_free_ranges(decoder->view), block.end);
    const uint64_t sizes[] = {[SAME] = size_of(block),
                              [DOUBLE] = 2 * size_of(block),
                              [HALF] = size_of(block) / 2,
                              [INTO_NEXT] = size_of(block) + size_of(next.region)};
    unsigned kind = BPH_PICK(kinds, bph_next_byte(decoder));
    uint64_t size = kind == ANY ? bph_choose_block_size(decoder) : near(decoder, sizes[kind]);
    emit_request(decoder, bph_step_on(op, block.base, size));
}

/* All of a free range, or its start, its middle or its end. */
void bph_take_free_range(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds spares_start = {1, .in = 2};
    const struct bph_odds spares_end = {3, .in = 4, .place = 2};
    const unsigned parts = 8;
    struct bp_region range = bph_choose_region(decoder, bph_free_ranges(decoder->view));
    unsigned choice = bph_next_byte(decoder);
    uint64_t part = size_of(range) / parts;
    range.base += bph_hits(choice, spares_start) ? part * (choice / parts % parts) : 0;
    if (bph_hits(choice, spares_end))
        range.end =
            (uint64_t)bpm_min(range.end, (bpm_wide)range.base + bph_choose_block_size(decoder));
    bph_emit_on(decoder, op, range);
}

static void free_at(struct bph_decoder *decoder, struct bp_region block)
{
    struct bph_block live = bph_block_at(decoder->view, block.base);
    bph_emit(decoder, bph_step_on(BP_OP_FREE, block.base, live.size ? live.size : size_of(block)));
}

void bph_free_block(struct bph_decoder *decoder, unsigned op)
{
    (void)op;
    const struct bph_odds frees_twice = {1, .in = 8, .from = 7};
    struct bp_region block = bph_choose_region(decoder, &decoder->view->blocks);
    free_at(decoder, block);
    if (decoder->view->subject->refuses && bph_hits(bph_next_byte(decoder), frees_twice))
        free_at(decoder, block);
}

/* Upwards, downwards or scattered. A block that stays is passed over. */
void bph_free_all(struct bph_decoder *decoder, unsigned op)
{
    (void)op;
    static const enum {
        UP,
        DOWN,
        SCATTERED
    } orders[] = {UP, DOWN, SCATTERED, SCATTERED};
    const size_t scatter = 7;
    const struct bpm_ranges *blocks = &decoder->view->blocks;
    unsigned order = BPH_PICK(orders, bph_next_byte(decoder));
    for (size_t left = blocks->count; left > 0 && blocks->count > 0; left--) {
        size_t index = order == UP     ? 0
                       : order == DOWN ? blocks->count - 1
                                       : scatter % blocks->count;
        free_at(decoder, blocks->at[index]);
    }
}

static void find_largest_block(struct bph_decoder *decoder)
{
    uint64_t granule = decoder->view->granularity;
    uint64_t granted = 0;
    uint64_t refused = bpm_total(bph_free_ranges(decoder->view)) / granule + 1;
    if (bph_has_own_memory(decoder->view->subject))
        refused = UINT64_C(1) << MAX_PROBES;
    for (unsigned probes = 0; probes < MAX_PROBES && granted + 1 < refused; probes++) {
        uint64_t size = granted + (refused - granted) / 2;
        bph_emit(decoder, plain_request(decoder, size * granule));
        *(decoder->view->blocks.count ? &granted : &refused) = size;
        bph_free_all(decoder, BP_OP_FREE);
    }
}

static void fill_with_equal_blocks(struct bph_decoder *decoder)
{
    uint64_t size = decoder->view->granularity;
    while (size < bpm_total(bph_free_ranges(decoder->view)) / MAX_ROW)
        size *= 2;
    struct bph_step step = plain_request(decoder, size);
    step.call.align = size;
    step.repeat = MAX_ROW + 1;
    bph_emit(decoder, step);
    bph_free_all(decoder, BP_OP_FREE);
}

/* Learns how much can be had when all is free, for the invariant of recovery. */
void bph_probe(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds counts_blocks = {1, .in = 4, .from = 3};
    bph_free_all(decoder, op);
    if (decoder->view->blocks.count || !bph_can(decoder, op))
        return;
    if (bph_hits(bph_next_byte(decoder), counts_blocks))
        fill_with_equal_blocks(decoder);
    else
        find_largest_block(decoder);
}

void bph_add_first_pool(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds is_whole = {1, .in = 2};
    const struct bph_odds is_ragged = {1, .in = 4, .from = 3, .place = 2};
    const unsigned parts = 32;
    uint64_t arena_size = decoder->view->subject->arena_size;
    uint64_t part = arena_size / parts;
    unsigned choice = bph_next_byte(decoder);
    if (!bph_hits(choice, is_whole)) {
        uint64_t base = BPH_ARENA_BASE + bph_next_byte(decoder) % (parts / 2) * part;
        uint64_t size = (1 + bph_next_byte(decoder) % (parts / 2)) * part;
        base += bph_hits(choice, is_ragged) ? bph_next_byte(decoder) : 0;
        size = bph_hits(choice, is_ragged) ? near(decoder, size) : size;
        bph_emit(decoder, bph_step_on(op, base, size));
    }
    if (bph_memory(decoder->view)->count == 0)
        bph_emit(decoder, bph_step_on(op, BPH_ARENA_BASE, arena_size));
}

static void ask_for(struct bph_decoder *decoder, struct bph_grant grant)
{
    bph_free_all(decoder, BP_OP_FREE);
    bph_emit(decoder, (struct bph_step){.call = grant.request, .repeat = grant.times});
}

void bph_ask_again(struct bph_decoder *decoder)
{
    const struct bph_checker *view = decoder->view;
    if (view->grant_count == 0)
        return;
    struct bph_grant largest = view->grants[0];
    struct bph_grant longest = view->grants[0];
    for (size_t i = 1; i < view->grant_count; i++) {
        largest = view->grants[i].request.size > largest.request.size ? view->grants[i] : largest;
        longest = view->grants[i].times > longest.times ? view->grants[i] : longest;
    }
    decoder->calls_left += view->blocks.count + 2 * largest.times + longest.times;
    ask_for(decoder, largest);
    if (longest.times > largest.times)
        ask_for(decoder, longest);
}
