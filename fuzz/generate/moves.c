/* The moves that an input is made of, and how often each comes. */
#include "moves.h"
#include "arguments.h"
#include "check/invariants/invariants.h"
#include "emit.h"
#include "trace/syntax.h"

static struct bph_step step_on(unsigned op, uint64_t base, uint64_t size)
{
    struct bph_step step = bph_plain_step(op);
    step.call.base = base;
    step.call.size = size;
    return step;
}

static void emit_on(struct bph_decoder *decoder, unsigned op, struct bp_region range)
{
    bph_emit(decoder, step_on(op, range.base, range.end - range.base));
}

static enum bp_set choose_set(struct bph_decoder *decoder)
{
    static const enum bp_set sets[] = {BP_MEMORY, BP_RESERVED, BP_MEMORY, BP_RESERVED, BP_PHYSMEM};
    unsigned choice = bph_next_byte(decoder) % 64;
    return choice >= 62 ? (enum bp_set)(BP_PHYSMEM + 1) : sets[choice % BPH_COUNT(sets)];
}

static void choose_tags(struct bph_decoder *decoder, struct bp_call *call, unsigned one_in)
{
    unsigned choice = bph_next_byte(decoder);
    if (choice % one_in == 1)
        call->nid = bph_choose_nid(decoder);
    if (choice / 16 % (2 * one_in) == 1)
        call->flags = bph_choose_flags(decoder);
    call->exclusive = choice >= 160;
}

static void change_range(struct bph_decoder *decoder, unsigned op)
{
    struct bph_step step = bph_plain_step(op);
    bph_choose_range(decoder, &step.call);
    if (op == BP_OP_ADD || op == BP_OP_RESERVE)
        choose_tags(decoder, &step.call, op == BP_OP_ADD ? 2 : 4);
    if (op == BP_OP_SET_NODE || op == BP_OP_SET_FLAGS || op == BP_OP_CLEAR_FLAGS) {
        step.call.set = choose_set(decoder);
        step.call.nid = bph_choose_nid(decoder);
        step.call.flags = bph_choose_flags(decoder);
    }
    bph_choose_repeat(decoder, &step);
    bph_emit(decoder, step);
}

static void query(struct bph_decoder *decoder, unsigned op)
{
    struct bph_step step = bph_plain_step(op);
    step.call.set = choose_set(decoder);
    if (op == BP_OP_OVERLAPS || op == BP_OP_COVERS)
        bph_choose_range(decoder, &step.call);
    else
        step.call.base = bph_choose_address(decoder);
    if (op == BP_OP_NEXT_FREE || op == BP_OP_PREV_FREE)
        step.call.flags = bph_next_byte(decoder) % 2 ? bph_choose_flags(decoder) : 0;
    bph_emit(decoder, step);
}

static void set_switch(struct bph_decoder *decoder, unsigned op)
{
    struct bph_step step = bph_plain_step(op);
    step.call.value = bph_next_byte(decoder) % 4 != 3;
    bph_emit(decoder, step);
}

static void set_address(struct bph_decoder *decoder, unsigned op)
{
    bool lifts = op == BP_OP_CURRENT_LIMIT && bph_next_byte(decoder) % 4 == 3;
    bph_emit(decoder, step_on(op, lifts ? decoder->view->top : bph_choose_address(decoder), 0));
}

static void request(struct bph_decoder *decoder, unsigned op)
{
    struct bph_step step = bph_plain_step(op);
    bph_choose_request(decoder, &step.call);
    step.by_bootmem = decoder->run->partner && bph_next_byte(decoder) % 2;
    if (op == BP_OP_ALLOC)
        bph_choose_repeat(decoder, &step);
    bph_emit(decoder, step);
    const struct bp_answer *answer = &decoder->run->last_answer;
    if (answer->status == BP_OK)
        decoder->last_block = bpm_range(answer->value, step.call.size);
}

/* Part or all of something taken, so that bootmem does not refuse it. */
static void free_taken(struct bph_decoder *decoder, unsigned op)
{
    unsigned choice = bph_next_byte(decoder);
    const struct bph_checker *view = decoder->view;
    struct bp_region range = decoder->last_block;
    if (choice % 4)
        range = bph_choose_region(decoder, choice % 4 == 1 ? &view->blocks : bph_taken(view));
    if (choice & 4 && view->is_bootmem)
        range = bpm_outward(range, decoder->page);
    if (choice / 8 % 4 == 3) {
        uint64_t skipped = bph_next_byte(decoder) % ((range.end - range.base) / decoder->page + 1);
        range.base += skipped * decoder->page;
        range = bpm_between(range.base,
                            bpm_min(range.end, (bpm_wide)range.base + bph_choose_size(decoder)));
    }
    emit_on(decoder, op, range);
}

/* Takes what lies on both sides of a region, which then sits inside a larger one. */
static void surround(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_checker *view = decoder->view;
    unsigned choice = bph_next_byte(decoder);
    struct bp_region inner =
        view->metadata_count ? view->metadata[choice % view->metadata_count] : decoder->last_block;
    uint64_t size = choice & 128 ? decoder->page : view->granularity;
    bph_emit(decoder, step_on(op, inner.base - size, size));
    bph_emit(decoder, step_on(op, inner.end, size));
}

/* Other subjects are taken to double, from the set-up's capacity or from a power of two. */
static size_t likely_capacity(const struct bph_checker *view, enum bp_set set)
{
    if (view->traits & BP_CONFORMS)
        return view->memblock.capacity[set];
    bool is_set_up = view->traits & BP_TAKES_CAPACITY;
    size_t capacity = is_set_up ? (size_t)bpm_max(4, view->setup.capacity) : 8;
    while (capacity < view->memblock.sets[set].count ||
           (!is_set_up && capacity < view->subject->sure_capacity))
        capacity *= 2;
    return capacity;
}

static void fill_set(struct bph_decoder *decoder, enum bp_set set)
{
    static const unsigned ops[] = {BP_OP_ADD, BP_OP_RESERVE, BP_OP_ADD_PHYSMEM};
    const struct bph_checker *view = decoder->view;
    const struct bpm_ranges *regions = &view->memblock.sets[set];
    unsigned choice = bph_next_byte(decoder);
    size_t capacity = likely_capacity(view, set);
    size_t spare = choice % 8 < 5 ? 0 : choice % 2 + 1;
    size_t wanted = choice % 8 == 4 ? capacity + 1 : capacity > spare ? capacity - spare : 0;
    uint64_t size = choice & 8 ? decoder->page : (uint64_t)bpm_max(16, view->granularity);

    /* A second round makes up for what growth or merging did to the count. */
    for (unsigned round = 0; round < 2 && regions->count < wanted; round++) {
        uint64_t last = regions->count ? regions->at[regions->count - 1].end : decoder->arena;
        uint64_t first = regions->count ? regions->at[0].base : decoder->arena;
        bool goes_down = last > view->top / 2 + view->top / 4;
        struct bph_step step = step_on(ops[set], goes_down ? first - 2 * size : last + size, size);
        if (choice / 16 % 4 == 3 && round == 0)
            step.call.base = bph_choose_address(decoder);
        step.stride = goes_down ? 0 - 2 * size : 2 * size;
        step.repeat = wanted - regions->count;
        bph_emit(decoder, step);
    }
}

/* Brings one array or two to the brim, where the next change needs room. */
static void fill(struct bph_decoder *decoder, unsigned op)
{
    unsigned choice = bph_next_byte(decoder) % 8;
    if (choice != 0 && choice != 1)
        fill_set(decoder,
                 choice == 7 && bph_can(decoder, BP_OP_ADD_PHYSMEM) ? BP_PHYSMEM : BP_MEMORY);
    if (choice != 2)
        fill_set(decoder, BP_RESERVED);
    if (choice % 2)
        change_range(decoder, op);
}

static uint64_t choose_node_pages(struct bph_decoder *decoder)
{
    unsigned choice = bph_next_byte(decoder);
    switch (choice % 8) {
    case 0:
        return 256 - choice / 8;
    case 1:
        return 1 + choice / 8;
    case 2:
    case 3:
        return 64 * (1 + choice / 64) + choice / 8 % 3 - 1;
    case 4:
        /* Around where the bitmap of the smallest pages needs a second page. */
        return choice & 8 ? 2047 + choice / 16 % 3 : 300 * (1 + choice / 16);
    default:
        return 1 + bph_next_byte(decoder);
    }
}

static void choose_bitmap(struct bph_decoder *decoder, struct bp_call *call)
{
    unsigned choice = bph_next_byte(decoder);
    uint64_t words =
        bpm_bootmem_map_words(&decoder->view->bootmem, bpm_range(call->base, call->size));
    if (choice % 8 == 4 || choice % 8 == 5)
        call->map_base =
            call->base + bph_next_byte(decoder) % (call->size / decoder->page + 1) * decoder->page;
    if (choice % 8 == 6)
        call->map_base = choice & 8 ? call->base : 0 - (1 + choice / 16 % 3) * decoder->page;
    if (choice % 8 == 7)
        call->map_base = bph_choose_address(decoder);
    call->null = choice == 0xf8;
    call->value = choice == 0xf0 || choice == 0xe8 ? words - 1
                  : choice == 0xe0                 ? words + 1
                                                   : BPH_ENOUGH;
}

/* A new stretch of memory: in the arena, or next to one that exists. */
static void add_memory(struct bph_decoder *decoder, unsigned op)
{
    const struct bph_checker *view = decoder->view;
    const struct bpm_ranges *memory = bph_memory(view);
    unsigned choice = bph_next_byte(decoder);
    struct bph_step step = step_on(op, decoder->arena, choose_node_pages(decoder) * decoder->page);
    uint64_t gap = choice & 4 ? bph_next_byte(decoder) % 70 * decoder->page : 0;
    step.call.base += gap;
    if (memory->count && choice % 4 < 2)
        step.call.base = memory->at[memory->count - 1].end + gap;
    if (memory->count && choice % 4 == 2)
        step.call.base = memory->at[0].base - step.call.size - gap;
    if (memory->count && choice % 4 == 3)
        bph_choose_range(decoder, &step.call);
    if (op != BP_OP_NODE) {
        choose_tags(decoder, &step.call, 2);
        bph_emit(decoder, step);
        return;
    }
    step.call.nid = choice / 8 % 8 == 7 ? bph_choose_nid(decoder) : (int32_t)(memory->count ^ 1);
    choose_bitmap(decoder, &step.call);
    bph_emit(decoder, step);
    if (choice < 224 && decoder->run->last_answer.status == BP_OK)
        bph_emit(decoder, step_on(BP_OP_FREE, step.call.base, step.call.size));
}

static void fill_e820(struct bph_decoder *decoder, unsigned op)
{
    static const uint32_t types[] = {1, 1, 1, 1, 128, 128, 2, 0, 127, 129, 3, 1};
    unsigned choice = bph_next_byte(decoder);
    for (unsigned i = 0; i < choice % 8; i++) {
        struct bph_step entry = step_on(BPH_OP_E820_ENTRY, decoder->arena, 40 * decoder->page);
        if (i > 0 || choice & 8)
            bph_choose_range(decoder, &entry.call);
        entry.call.flags = types[bph_next_byte(decoder) % BPH_COUNT(types)];
        bph_choose_repeat(decoder, &entry);
        bph_emit(decoder, entry);
    }
    if (choice >= 128 && bph_memory(decoder->view)->count)
        bph_emit(decoder, step_on(BP_OP_REMOVE, 0, decoder->view->top));
    bph_emit(decoder, bph_plain_step(op));
}

static void trim(struct bph_decoder *decoder, unsigned op)
{
    struct bph_step step = bph_plain_step(op);
    step.call.align = bph_choose_align(decoder);
    bph_emit(decoder, step);
}

/* The bytes under an address are the cap that ends memory there. */
static void cap_memory(struct bph_decoder *decoder, unsigned op)
{
    uint64_t bytes =
        bpm_bytes_in(bph_memory(decoder->view), bpm_between(0, bph_choose_address(decoder)));
    bph_emit(decoder, step_on(op, 0, bytes + (bph_next_byte(decoder) + 1) % 3 - 1));
}

static void allow_resize(struct bph_decoder *decoder, unsigned op)
{
    struct bph_step step = bph_plain_step(op);
    unsigned choice = decoder->view->traits & BP_CONFORMS ? bph_next_byte(decoder) % 8 : 0;
    step.call.null = choice == 7;
    step.call.value = choice >= 4 ? choice - 4 : BPH_ENOUGH;
    bph_emit(decoder, step);
}

static void init_spare(struct bph_decoder *decoder, unsigned op)
{
    static const uint64_t pages[] = {
        BP_MIN_PAGE_SIZE,     BP_MAX_PAGE_SIZE,     0x1000, 0x1000, 0x3000,
        BP_MIN_PAGE_SIZE / 2, BP_MAX_PAGE_SIZE * 2, 0};
    static const uint32_t capacities[] = {1, 2, 0, BP_MAX_CAPACITY, BP_MAX_CAPACITY + 1};
    unsigned choice = bph_next_byte(decoder);
    struct bph_step step = step_on(op, 0, pages[choice % 8]);
    step.call.set = (enum bp_set)(choice / 8 % 3);
    step.call.null = choice >= 216;
    step.call.value = capacities[bph_next_byte(decoder) % BPH_COUNT(capacities)];
    step.call.align = bph_choose_align(decoder);
    bph_emit(decoder, step);
}

static void damage(struct bph_decoder *decoder, unsigned op)
{
    struct bph_step step = bph_plain_step(op);
    step.call.value = bph_next_byte(decoder) % BPH_DAMAGE_KINDS;
    unsigned choice = bph_next_byte(decoder);
    step.call.set = (enum bp_set)(choice % 3);
    step.call.flags = choice / 3;
    bph_emit(decoder, step);
}

static void release(struct bph_decoder *decoder, unsigned op)
{
    static const uint8_t orders[] = {10, 0, 1, 2, 3, 5, 6, 7, 10, 4, 11, 18, 29, 30, 30, 31};
    struct bph_step step = bph_plain_step(op);
    step.call.value = orders[bph_next_byte(decoder) % BPH_COUNT(orders)];
    while (step.call.value < BP_MAX_ORDER && bph_release_size(decoder->view, step.call.value) > 100)
        step.call.value++;
    bph_emit(decoder, step);
}

void bph_release_all(struct bph_decoder *decoder)
{
    release(decoder, BP_OP_RELEASE);
}

/* The weights of each column add up to at most 256. */
static const struct move {
    void (*make)(struct bph_decoder *decoder, unsigned op);
    unsigned op;
    uint8_t weights[3]; /* by bph_allocator: memblock, bootmem, both */
} moves[] = {
    {request, BP_OP_ALLOC, {34, 86, 70}},
    {change_range, BP_OP_RESERVE, {20, 34, 30}},
    {change_range, BP_OP_FREE, {10, 14, 12}},
    {free_taken, BP_OP_FREE, {10, 36, 30}},
    {add_memory, BP_OP_ADD, {10, 0, 8}},
    {add_memory, BP_OP_NODE, {0, 20, 12}},
    {change_range, BP_OP_ADD, {14, 0, 0}},
    {change_range, BP_OP_REMOVE, {8, 0, 3}},
    {request, BP_OP_FIND, {18, 0, 0}},
    {change_range, BP_OP_ADD_PHYSMEM, {4, 0, 0}},
    {change_range, BP_OP_SET_NODE, {8, 0, 0}},
    {change_range, BP_OP_SET_FLAGS, {9, 0, 0}},
    {change_range, BP_OP_CLEAR_FLAGS, {5, 0, 0}},
    {fill, BP_OP_ADD, {8, 0, 0}},
    {surround, BP_OP_RESERVE, {4, 2, 2}},
    {trim, BP_OP_TRIM, {3, 0, 1}},
    {cap_memory, BP_OP_CAP_MEMORY, {2, 0, 0}},
    {fill_e820, BP_OP_FILL_E820, {2, 0, 0}},
    {set_switch, BP_OP_BOTTOM_UP, {4, 0, 4}},
    {set_switch, BP_OP_MOVABLE_NODES, {3, 0, 0}},
    {set_address, BP_OP_CURRENT_LIMIT, {3, 0, 2}},
    {set_address, BP_OP_KERNEL_END, {3, 0, 2}},
    {allow_resize, BP_OP_ALLOW_RESIZE, {3, 0, 0}},
    {query, BP_OP_LOOKUP, {4, 0, 0}},
    {query, BP_OP_OVERLAPS, {4, 0, 0}},
    {query, BP_OP_COVERS, {4, 0, 0}},
    {query, BP_OP_NEXT_FREE, {5, 8, 0}},
    {query, BP_OP_PREV_FREE, {5, 0, 0}},
    {query, BP_OP_TOTAL, {2, 0, 0}},
    {query, BP_OP_FREE_PAGES, {1, 2, 0}},
    {query, BPH_OP_ARRAY_RANGE, {2, 0, 0}},
    {query, BPH_OP_RELEASE_NEXT, {1, 2, 0}},
    {init_spare, BPH_OP_INIT, {3, 6, 0}},
    {damage, BPH_OP_DAMAGE, {6, 16, 0}},
    {release, BP_OP_RELEASE, {1, 1, 1}},
};

static unsigned weight_of(const struct bph_decoder *decoder, size_t move, uint64_t allowed)
{
    unsigned weight = moves[move].weights[decoder->run->target->allocator];
    return weight && allowed >> move & 1 && bph_can(decoder, moves[move].op) ? weight : 0;
}

void bph_allow_moves(struct bph_decoder *decoder, uint64_t allowed)
{
    decoder->move_count = 0;
    for (size_t move = 0; move < BPH_COUNT(moves); move++)
        for (unsigned weight = weight_of(decoder, move, allowed); weight > 0; weight--)
            decoder->moves[decoder->move_count++] = (uint8_t)move;
}

void bph_move(struct bph_decoder *decoder, unsigned choice)
{
    if (decoder->move_count == 0)
        return;
    const struct move *move = &moves[decoder->moves[choice % decoder->move_count]];
    move->make(decoder, move->op);
}

void bph_open(struct bph_decoder *decoder, unsigned choice)
{
    if (choice % 4 != 3)
        bph_emit(decoder, bph_plain_step(BP_OP_ALLOW_RESIZE));
    if (choice / 4 % 4 == 3)
        set_switch(decoder, BP_OP_BOTTOM_UP);
    if (choice / 16 == 15)
        return;
    if (choice / 16 == 14 && bph_can(decoder, BP_OP_FILL_E820))
        fill_e820(decoder, BP_OP_FILL_E820);
    else
        for (unsigned count = 0; count <= choice / 16 % 3; count++)
            add_memory(decoder, decoder->view->is_bootmem ? BP_OP_NODE : BP_OP_ADD);
}
