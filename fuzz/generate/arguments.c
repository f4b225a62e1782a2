/* Chooses arguments. Faults live at edges, so most are an edge that exists, moved a little.
 * No expression here reads two bytes: C leaves their order open, and the format must not. */
#include "arguments.h"

static uint64_t pages(struct bph_decoder *decoder, unsigned most)
{
    return bph_next_byte(decoder) % most * decoder->page;
}

struct bp_region bph_choose_region(struct bph_decoder *decoder, const struct bpm_ranges *set)
{
    unsigned choice = bph_next_byte(decoder);
    if (set->count == 0)
        return bpm_range(decoder->site + choice * decoder->page, 4 * decoder->page);
    if (set->count <= 16)
        return set->at[choice % set->count];
    /* In a long list, the ends matter most. */
    if (choice % 4 == 0)
        return set->at[choice & 4 ? set->count - 1 - choice / 8 % 3 : choice / 8 % 3];
    return set->at[choice * set->count / 256];
}

static struct bp_region choose_special_region(struct bph_decoder *decoder)
{
    const struct bph_checker *view = decoder->view;
    if (view->is_bootmem && view->bootmem.bitmaps.count)
        return bph_choose_region(decoder, &view->bootmem.bitmaps);
    if (view->metadata_count)
        return view->metadata[bph_next_byte(decoder) % view->metadata_count];
    return bph_choose_region(decoder, &view->blocks);
}

static struct bp_region choose_any_region(struct bph_decoder *decoder, unsigned choice)
{
    const struct bph_checker *view = decoder->view;
    const struct bpm_ranges *physmem = &view->memblock.sets[BP_PHYSMEM];
    switch (choice % 8) {
    case 0:
    case 1:
        return bph_choose_region(decoder, bph_memory(view));
    case 2:
    case 3:
        return bph_choose_region(decoder, bph_free_ranges(view));
    case 4:
        return bph_choose_region(decoder, bph_taken(view));
    case 5:
        return bph_choose_region(decoder, physmem->count ? physmem : bph_taken(view));
    case 6:
        return decoder->last_block;
    default:
        return choose_special_region(decoder);
    }
}

static uint64_t choose_landmark(struct bph_decoder *decoder)
{
    const struct bph_checker *view = decoder->view;
    const uint64_t landmarks[] = {
        0,
        decoder->page,
        UINT64_C(1) << 32,
        view->top,
        view->top - (decoder->page - 1),
        UINT64_C(1) << 63,
        view->memblock.current_limit,
        view->memblock.kernel_end,
    };
    return landmarks[bph_next_byte(decoder) % BPH_COUNT(landmarks)];
}

/* A whole number of steps into a region. */
static uint64_t choose_inside(struct bph_decoder *decoder, struct bp_region region, uint64_t step)
{
    return region.base + bph_next_byte(decoder) % ((region.end - region.base) / step + 1) * step;
}

static uint64_t choose_anchor(struct bph_decoder *decoder, unsigned choice)
{
    const struct bph_checker *view = decoder->view;
    struct bp_region region;
    switch (choice) {
    case 0:
    case 1:
        return decoder->site + pages(decoder, 256);
    case 2:
        return choose_landmark(decoder);
    case 3:
        return decoder->last_address;
    case 4:
    case 5:
        return choose_inside(decoder, bph_choose_region(decoder, bph_memory(view)), decoder->page);
    case 6:
        return choose_inside(decoder, bph_choose_region(decoder, bph_free_ranges(view)),
                             decoder->page);
    case 7: /* the edge of a bitmap word */
        return choose_inside(decoder, bph_choose_region(decoder, bph_memory(view)),
                             64 * decoder->page);
    default:
        region = choose_any_region(decoder, bph_next_byte(decoder));
        return choice % 2 ? region.end : region.base;
    }
}

static uint64_t choose_nudge(struct bph_decoder *decoder, unsigned choice)
{
    switch (choice) {
    case 7:
        return 1;
    case 8:
        return UINT64_MAX;
    case 9:
        return decoder->page;
    case 10:
        return 0 - decoder->page;
    case 11:
        return decoder->last_size;
    case 12:
        return 0 - decoder->last_size;
    case 13:
        return pages(decoder, 16) - 8 * decoder->page;
    case 14:
        return pages(decoder, 256) / 64 - 2 * decoder->page;
    case 15:
        return (uint64_t)bph_next_byte(decoder) - 128;
    default:
        return 0;
    }
}

uint64_t bph_choose_address(struct bph_decoder *decoder)
{
    unsigned choice = bph_next_byte(decoder);
    uint64_t anchor = choose_anchor(decoder, choice % 16);
    return decoder->last_address = anchor + choose_nudge(decoder, choice / 16);
}

static uint64_t choose_plain_size(struct bph_decoder *decoder, unsigned choice)
{
    struct bp_region region;
    switch (choice) {
    case 0:
    case 1:
        return decoder->page;
    case 2:
    case 3:
        return decoder->page + pages(decoder, 4);
    case 4:
    case 5:
        return 1 + bph_next_byte(decoder);
    case 6:
    case 7:
        return (decoder->page + pages(decoder, 32)) / 16;
    case 8:
        return decoder->page + pages(decoder, 24);
    case 9:
        return decoder->page + pages(decoder, 256);
    case 10:
        return UINT64_C(1) << bph_next_byte(decoder) % 64;
    case 11:
        return decoder->last_size;
    case 12:
        return bph_next_byte(decoder) % 2 ? 0 : decoder->view->top;
    default:
        region = bph_choose_region(decoder, bph_free_ranges(decoder->view));
        region = choice == 13 ? bpm_inward(region, decoder->page) : region;
        return region.end - region.base;
    }
}

uint64_t bph_choose_size(struct bph_decoder *decoder)
{
    unsigned choice = bph_next_byte(decoder);
    uint64_t size = choose_plain_size(decoder, choice % 16);
    return decoder->last_size = size + choose_nudge(decoder, choice / 16 > 10 ? 0 : choice / 16);
}

uint64_t bph_choose_align(struct bph_decoder *decoder)
{
    unsigned choice = bph_next_byte(decoder);
    unsigned detail = choice / 8;
    switch (choice % 8) {
    case 0:
        return decoder->page;
    case 1:
        return 0;
    case 2:
        return 1;
    case 3:
    case 4:
        return UINT64_C(1) << detail % 13;
    case 5:
    case 6:
        return decoder->page << detail % 8;
    default:
        if (detail < 8)
            return (UINT64_C(3) << 8 * detail) + (detail == 7);
        return UINT64_C(1) << (detail < 12 ? 63 : bph_next_byte(decoder) % 64);
    }
}

int32_t bph_choose_nid(struct bph_decoder *decoder)
{
    unsigned choice = bph_next_byte(decoder) % 64;
    if (choice >= 61)
        return choice == 61 ? -2 : choice == 62 ? INT32_MAX : INT32_MIN;
    return choice < 24 ? BP_NO_NODE : (int32_t)(choice % 3);
}

uint32_t bph_choose_flags(struct bph_decoder *decoder)
{
    static const uint32_t flags[] = {BP_MIRROR, BP_HOTPLUG, BP_NOMAP, BP_MIRROR, BP_HOTPLUG,  8,
                                     3,         6,          5,        0,         0x80000000U, 7};
    return flags[bph_next_byte(decoder) % BPH_COUNT(flags)];
}

enum bp_set bph_choose_set(struct bph_decoder *decoder)
{
    static const enum bp_set sets[] = {BP_MEMORY, BP_RESERVED, BP_MEMORY, BP_RESERVED, BP_PHYSMEM};
    const struct bph_odds is_unknown = {2, .in = 64, .from = 62};
    unsigned choice = bph_next_byte(decoder) % is_unknown.in;
    return bph_hits(choice, is_unknown) ? (enum bp_set)(BP_PHYSMEM + 1) : BPH_PICK(sets, choice);
}

void bph_choose_tags(struct bph_decoder *decoder, struct bp_call *call, unsigned one_in)
{
    const struct bph_odds has_node = {1, .in = one_in, .from = 1};
    const struct bph_odds has_flags = {1, .in = 2 * one_in, .from = 1, .place = 16};
    const struct bph_odds is_exclusive = {3, .in = 8, .from = 5, .place = 32};
    unsigned choice = bph_next_byte(decoder);
    if (bph_hits(choice, has_node))
        call->nid = bph_choose_nid(decoder);
    if (bph_hits(choice, has_flags))
        call->flags = bph_choose_flags(decoder);
    call->exclusive = bph_hits(choice, is_exclusive);
}

void bph_choose_range(struct bph_decoder *decoder, struct bp_call *call)
{
    unsigned choice = bph_next_byte(decoder);
    if (choice % 8 == 7) {
        struct bp_region region = choose_any_region(decoder, choice / 8);
        call->base = region.base;
        call->size = region.end - region.base;
        return;
    }
    call->base = bph_choose_address(decoder);
    if (choice % 8 < 5) {
        call->size = bph_choose_size(decoder);
        call->base -= choice % 8 == 4 ? call->size : 0;
        return;
    }
    uint64_t other = bph_choose_address(decoder);
    call->size = other > call->base ? other - call->base : call->base - other;
    call->base = other > call->base ? call->base : other;
}

void bph_choose_request(struct bph_decoder *decoder, struct bp_call *call)
{
    call->size = bph_choose_size(decoder);
    call->align = bph_choose_align(decoder);
    unsigned given = bph_next_byte(decoder);
    if (given % 4 == 3)
        call->limit = bph_choose_address(decoder);
    if (given / 4 % 8 >= 5)
        call->goal = bph_choose_address(decoder);
    if (given / 4 % 8 == 4 || given / 4 % 8 == 5) {
        bool is_error = decoder->view->is_bootmem;
        call->min = is_error && bph_next_byte(decoder) % 16 != 15 ? 0 : bph_choose_address(decoder);
    }
    if (given / 32 < 5)
        return;
    unsigned how = bph_next_byte(decoder) % 32;
    call->nid = how < 24 ? bph_choose_region(decoder, bph_memory(decoder->view)).nid
                         : bph_choose_nid(decoder);
    call->nid = how < 24 && call->nid < 0 ? 0 : call->nid;
    call->node = how == 31 ? BP_NODE_EXACT + 1 : how == 30 ? BP_NODE_ANY : BP_NODE_PREFER + how % 2;
}

void bph_choose_repeat(struct bph_decoder *decoder, struct bph_step *step)
{
    unsigned choice = bph_next_byte(decoder);
    if (choice % 8 != 7)
        return;
    uint64_t size = step->call.size;
    const uint64_t strides[] = {2 * size, size + decoder->page, 0 - 2 * size, size};
    step->stride = bph_places(&step->call) ? 0 : strides[choice / 8 % 4];
    step->repeat = 2 + bph_next_byte(decoder) % (choice / 32 == 7 ? 150 : 7);
}
