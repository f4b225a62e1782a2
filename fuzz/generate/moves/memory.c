#include "each.h"

#define WORD_PAGES 64U /* in one word of a bitmap */
#define MAX_GAP_PAGES 70U
#define SMALL_REGION 16U
#define FIRST_E820_PAGES 40U
#define E820_ENTRIES_UNDER 8U

/* Other subjects are taken to double, from the set-up's capacity or from a power of two. */
static size_t likely_capacity(const struct bph_checker *view, enum bp_set set)
{
    const size_t least_given = 4;
    const size_t least_fixed = 8;
    if (view->traits & BP_CONFORMS)
        return view->memblock.capacity[set];
    bool is_set_up = view->traits & BP_TAKES_CAPACITY;
    size_t capacity = is_set_up ? (size_t)bpm_max(least_given, view->setup.capacity) : least_fixed;
    while (capacity < view->memblock.sets[set].count ||
           (!is_set_up && capacity < view->subject->sure_capacity))
        capacity *= 2;
    return capacity;
}

static void fill_set(struct bph_decoder *decoder, enum bp_set set)
{
    static const unsigned ops[] = {BP_OP_ADD, BP_OP_RESERVE, BP_OP_ADD_PHYSMEM};
    static const int past_the_brim[] = {0, 0, 0, 0, 1, -2, -1, -2};
    const struct bph_odds uses_pages = {1, .in = 2, .from = 1, .place = 8};
    const struct bph_odds starts_anywhere = {1, .in = 4, .from = 3, .place = 16};
    const struct bph_checker *view = decoder->view;
    const struct bpm_ranges *regions = &view->memblock.sets[set];
    unsigned choice = bph_next_byte(decoder);
    size_t wanted =
        (size_t)bpm_max(0, (bpm_wide)likely_capacity(view, set) + BPH_PICK(past_the_brim, choice));
    uint64_t size = bph_hits(choice, uses_pages)
                        ? decoder->page
                        : (uint64_t)bpm_max(SMALL_REGION, view->granularity);

    /* A second round makes up for what growth or merging did to the count. */
    for (unsigned round = 0; round < 2 && regions->count < wanted; round++) {
        uint64_t last = regions->count ? regions->at[regions->count - 1].end : decoder->site;
        uint64_t first = regions->count ? regions->at[0].base : decoder->site;
        bool goes_down = last > view->top / 2 + view->top / 4;
        struct bph_step step =
            bph_step_on(ops[set], goes_down ? first - 2 * size : last + size, size);
        if (bph_hits(choice, starts_anywhere) && round == 0)
            step.call.base = bph_choose_address(decoder);
        step.stride = goes_down ? 0 - 2 * size : 2 * size;
        step.repeat = wanted - regions->count;
        bph_emit(decoder, step);
    }
}

/* Brings one array or two to the brim, where the next change needs room. */
void bph_fill_arrays(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds fills_memory = {6, .in = 8, .from = 2};
    const struct bph_odds means_physmem = {1, .in = 8, .from = 7};
    const struct bph_odds spares_reserved = {1, .in = 8, .from = 2};
    const struct bph_odds changes_next = {1, .in = 2, .from = 1};
    unsigned choice = bph_next_byte(decoder);
    bool is_physmem = bph_hits(choice, means_physmem) && bph_can(decoder, BP_OP_ADD_PHYSMEM);
    if (bph_hits(choice, fills_memory))
        fill_set(decoder, is_physmem ? BP_PHYSMEM : BP_MEMORY);
    if (!bph_hits(choice, spares_reserved))
        fill_set(decoder, BP_RESERVED);
    if (bph_hits(choice, changes_next))
        bph_change_range(decoder, op);
}

static uint64_t choose_node_pages(struct bph_decoder *decoder)
{
    static const enum {
        MANY,
        FEW,
        NEAR_A_WORD,
        LARGE,
        ANY
    } kinds[] = {MANY, FEW, NEAR_A_WORD, NEAR_A_WORD, LARGE, ANY, ANY, ANY};
    const unsigned many = 256;
    const unsigned large = 300;
    const unsigned in_one_map_page = BP_MIN_PAGE_SIZE * 8;
    const struct bph_odds fills_a_map_page = {1, .in = 2, .from = 1, .place = 8};
    unsigned choice = bph_next_byte(decoder);
    unsigned detail = choice / (unsigned)BPH_COUNT(kinds);
    switch (BPH_PICK(kinds, choice)) {
    case MANY:
        return many - detail;
    case FEW:
        return 1 + detail;
    case NEAR_A_WORD:
        return WORD_PAGES * (1 + choice / WORD_PAGES) + detail % 3 - 1;
    case LARGE:
        return bph_hits(choice, fills_a_map_page) ? in_one_map_page + detail / 2 % 3 - 1
                                                  : large * (1 + detail / 2);
    default:
        return 1 + bph_next_byte(decoder);
    }
}

static void choose_bitmap(struct bph_decoder *decoder, struct bp_call *call)
{
    const struct bph_odds is_inside = {2, .in = 8, .from = 4};
    const struct bph_odds is_at_the_top = {1, .in = 16, .from = 6};
    const struct bph_odds is_at_the_base = {1, .in = 16, .from = 14};
    const struct bph_odds is_anywhere = {1, .in = 8, .from = 7};
    const unsigned top_pages = 3;
    enum {
        TOO_LONG = 0xe0,
        TOO_SHORT = 0xe8,
        ALSO_TOO_SHORT = 0xf0,
        MISSING = 0xf8
    };
    unsigned choice = bph_next_byte(decoder);
    uint64_t words =
        bpm_bootmem_map_words(&decoder->view->bootmem, bpm_range(call->base, call->size));
    if (bph_hits(choice, is_inside))
        call->map_base =
            call->base + bph_next_byte(decoder) % (call->size / decoder->page + 1) * decoder->page;
    if (bph_hits(choice, is_at_the_top))
        call->map_base = 0 - (1 + choice / is_at_the_top.in % top_pages) * decoder->page;
    if (bph_hits(choice, is_at_the_base))
        call->map_base = call->base;
    if (bph_hits(choice, is_anywhere))
        call->map_base = bph_choose_address(decoder);
    call->null = choice == MISSING;
    call->value = choice == TOO_SHORT || choice == ALSO_TOO_SHORT ? words - 1
                  : choice == TOO_LONG                            ? words + 1
                                                                  : BPH_ENOUGH;
}

/* A new stretch of memory: at the site, or next to one that exists. */
void bph_add_memory(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_odds is_above = {2, .in = 4};
    const struct bph_odds is_under = {1, .in = 4, .from = 2};
    const struct bph_odds is_anywhere = {1, .in = 4, .from = 3};
    const struct bph_odds leaves_a_gap = {1, .in = 2, .from = 1, .place = 4};
    const struct bph_odds has_any_nid = {1, .in = 8, .from = 7, .place = 8};
    const struct bph_odds is_then_freed = {7, .in = 8, .place = 32};
    const unsigned tags_one_in = 2;
    const struct bpm_ranges *memory = bph_memory(decoder->view);
    unsigned choice = bph_next_byte(decoder);
    struct bph_step step =
        bph_step_on(op, decoder->site, choose_node_pages(decoder) * decoder->page);
    uint64_t gap =
        bph_hits(choice, leaves_a_gap) ? bph_next_byte(decoder) % MAX_GAP_PAGES * decoder->page : 0;
    step.call.base += gap;
    if (memory->count && bph_hits(choice, is_above))
        step.call.base = memory->at[memory->count - 1].end + gap;
    if (memory->count && bph_hits(choice, is_under))
        step.call.base = memory->at[0].base - step.call.size - gap;
    if (memory->count && bph_hits(choice, is_anywhere))
        bph_choose_range(decoder, &step.call);
    if (op != BP_OP_NODE) {
        bph_choose_tags(decoder, &step.call, tags_one_in);
        bph_emit(decoder, step);
        return;
    }
    step.call.nid =
        bph_hits(choice, has_any_nid) ? bph_choose_nid(decoder) : (int32_t)(memory->count ^ 1);
    choose_bitmap(decoder, &step.call);
    bph_emit(decoder, step);
    if (bph_hits(choice, is_then_freed) && decoder->run->last_answer.status == BP_OK)
        bph_emit(decoder, bph_step_on(BP_OP_FREE, step.call.base, step.call.size));
}

void bph_fill_e820(struct bph_decoder *decoder, unsigned op)
{
    static const uint32_t types[] = {1, 1, 1, 1, 128, 128, 2, 0, 127, 129, 3, 1};
    const struct bph_odds starts_anywhere = {1, .in = 2, .from = 1, .place = 8};
    const struct bph_odds empties_memory = {1, .in = 2, .from = 1, .place = 128};
    unsigned choice = bph_next_byte(decoder);
    for (unsigned i = 0; i < choice % E820_ENTRIES_UNDER; i++) {
        struct bph_step entry =
            bph_step_on(BPH_OP_E820_ENTRY, decoder->site, FIRST_E820_PAGES * decoder->page);
        if (i > 0 || bph_hits(choice, starts_anywhere))
            bph_choose_range(decoder, &entry.call);
        entry.call.flags = BPH_PICK(types, bph_next_byte(decoder));
        bph_choose_repeat(decoder, &entry);
        bph_emit(decoder, entry);
    }
    if (bph_hits(choice, empties_memory) && bph_memory(decoder->view)->count)
        bph_emit(decoder, bph_step_on(BP_OP_REMOVE, 0, decoder->view->top));
    bph_emit(decoder, bph_plain_step(op));
}
