/* Runs bootmem and memblock on one sequence, in whole pages. Each is checked against its own model
 * as usual; this file checks them against each other. bootmem decides which calls are valid.
 *
 * bootmem places no block on a bitmap, free or not, so memblock keeps those pages reserved. */
#include "check/call.h"
#include "check/invariants/invariants.h"
#include "check/state/call_filter.h"
#include "library.h"
#include "trace/syntax.h"

#include <inttypes.h>
#include <string.h>

static struct bp_answer on(struct bph_checker *checker, struct bp_call call)
{
    if (!bph_takes_call(checker, &call))
        bph_refuse("%s does not take this call", checker->subject->name);
    struct bp_answer answer;
    bph_check_call(checker, &call, &answer);
    return answer;
}

static struct bp_call call_on_range(enum bp_op op, struct bp_region range)
{
    struct bp_call call = bph_plain_step(op).call;
    call.base = range.base;
    call.size = range.end - range.base;
    return call;
}

static void follow(struct bph_checker *checker, struct bp_call call)
{
    enum bp_status status = on(checker, call).status;
    if (status != BP_OK)
        bp_fail("lockstep", "%s cannot follow with %s %s: it is %s", checker->subject->name,
                bph_syntax_of(call.op)->name, bph_show_region(bpm_range(call.base, call.size)),
                bph_status_name(status));
}

static void reserve_bitmaps(struct bph_run *run)
{
    const struct bpm_ranges *bitmaps = &run->checker->bootmem.bitmaps;
    for (size_t i = 0; i < bitmaps->count; i++)
        if (bpm_bytes_in(bph_free_ranges(run->partner), bitmaps->at[i]))
            follow(run->partner, call_on_range(BP_OP_RESERVE, bitmaps->at[i]));
}

/* The first from this one on, wrapping to 0. Among one more than there are nodes, one is unused. */
static int32_t unused_nid(const struct bpm_ranges *nodes, int32_t first)
{
    static bool is_used[BPM_MAX_NODES + 1];
    if (first < 0)
        return first;
    memset(is_used, 0, nodes->count + 1);
    for (size_t i = 0; i < nodes->count; i++) {
        uint32_t distance = ((uint32_t)nodes->at[i].nid - (uint32_t)first) & INT32_MAX;
        if (distance <= nodes->count)
            is_used[distance] = true;
    }
    uint32_t distance = 0;
    while (is_used[distance])
        distance++;
    return (int32_t)(((uint32_t)first + distance) & INT32_MAX);
}

static struct bp_answer add_node(struct bph_run *run, struct bp_call call)
{
    bool is_free = call.op == BP_OP_ADD;
    struct bp_region span =
        bpm_inward(bpm_range(call.base, call.size), run->checker->setup.page_size);
    if (is_free && span.base == span.end && !run->checker->is_retired)
        return bph_status_answer(BP_OK);
    if (is_free) {
        int32_t nid = unused_nid(bph_memory(run->checker), call.nid == BP_NO_NODE ? 0 : call.nid);
        call = call_on_range(BP_OP_NODE, span);
        call.nid = nid;
    }
    struct bp_answer answer = on(run->checker, call);
    if (answer.status != BP_OK)
        return answer;
    struct bp_call add = call_on_range(BP_OP_ADD, span);
    add.nid = call.nid;
    follow(run->partner, add);
    follow(is_free ? run->checker : run->partner,
           call_on_range(is_free ? BP_OP_FREE : BP_OP_RESERVE, span));
    reserve_bitmaps(run);
    return answer;
}

static struct bp_answer mark(struct bph_run *run, struct bp_call call)
{
    uint64_t page_size = run->checker->setup.page_size;
    struct bp_region range = bpm_range(call.base, call.size);
    bool frees = call.op == BP_OP_FREE;
    range = frees ? bpm_inward(range, page_size) : bpm_outward(range, page_size);
    if (frees && !run->checker->is_retired && !bpm_covers(bph_memory(run->partner), range))
        return bph_status_answer(BP_INVALID);
    struct bp_call rounded = call_on_range(call.op, range);
    call.nid = BP_NO_NODE;
    call.flags = 0;
    struct bp_answer answer = on(run->checker, call);
    if (answer.status == BP_OK) {
        follow(run->partner, rounded);
        reserve_bitmaps(run);
    }
    return answer;
}

static struct bp_answer drop_memory(struct bph_run *run, struct bp_call call)
{
    static struct bpm_ranges dropped;
    if (call.op == BP_OP_REMOVE)
        call = call_on_range(
            call.op, bpm_outward(bpm_range(call.base, call.size), run->checker->setup.page_size));
    struct bp_answer answer = on(run->partner, call);
    bpm_subtract(&dropped, bph_free_ranges(run->checker), bph_memory(run->partner));
    for (size_t i = 0; i < dropped.count; i++)
        follow(run->checker, call_on_range(BP_OP_RESERVE, dropped.at[i]));
    return answer;
}

/* memblock never gives page 0, and bootmem takes no min. */
static void compare_verdicts(const struct bp_call *call, struct bp_answer of_bootmem,
                             struct bp_answer of_memblock)
{
    bool needs_page_zero = of_bootmem.status == BP_OK && of_bootmem.value == 0;
    if (of_bootmem.status != of_memblock.status && !needs_page_zero && call->min == 0)
        bp_fail("lockstep", "bootmem answers %s, but memblock answers %s",
                bph_show_answer(call, &of_bootmem), bph_show_answer(call, &of_memblock));
}

static struct bp_answer allocate(struct bph_run *run, struct bp_call call, bool by_bootmem)
{
    const struct bpm_memblock *settings = &run->partner->memblock;
    call.size = bpm_outward(bpm_range(0, call.size), settings->page_size).end;
    call.align = call.align ? call.align : settings->default_align;
    if (bpm_is_power_of_two(call.align))
        call.align = (uint64_t)bpm_max(call.align, settings->page_size);
    if (call.limit == 0)
        call.limit = (uint64_t)bpm_max(settings->current_limit, 1);

    struct bp_answer of_bootmem = on(run->checker, call);
    call.op = by_bootmem ? BP_OP_FIND : BP_OP_ALLOC;
    struct bp_answer of_memblock = on(run->partner, call);
    compare_verdicts(&call, of_bootmem, of_memblock);

    if (of_bootmem.status == BP_OK)
        follow(by_bootmem ? run->partner : run->checker,
               call_on_range(by_bootmem ? BP_OP_RESERVE : BP_OP_FREE,
                             bpm_range(of_bootmem.value, call.size)));
    if (!by_bootmem && of_memblock.status == BP_OK) {
        struct bp_call take = call_on_range(BP_OP_RESERVE, bpm_range(of_memblock.value, call.size));
        take.exclusive = true;
        follow(run->checker, take);
    }
    return by_bootmem ? of_bootmem : of_memblock;
}

/* Each has handed over just its free pages, and those were equal, so the counts settle it. */
static struct bp_answer release(struct bph_run *run, struct bp_call call)
{
    struct bp_answer of_bootmem = on(run->checker, call);
    struct bp_answer of_memblock = on(run->partner, call);
    if (of_memblock.status == BP_OK)
        of_memblock.value +=
            bpm_total(&run->checker->bootmem.bitmaps) / run->checker->setup.page_size;
    if (of_bootmem.status != of_memblock.status || of_bootmem.value != of_memblock.value)
        bp_fail("lockstep", "bootmem releases %s, but memblock, with the bitmaps' pages, %s",
                bph_show_answer(&call, &of_bootmem), bph_show_answer(&call, &of_memblock));
    return of_bootmem;
}

/* The check of bootmem's state has just shown that its next_free gives the model's runs. */
static void compare_free_pages(const struct bph_run *run)
{
    static const struct bp_region none = {0, 0, BP_NO_NODE, 0};
    static struct bp_call next = {.op = BP_OP_NEXT_FREE, .nid = BP_NO_NODE};
    const struct bpm_ranges *runs = bpm_bootmem_usable(&run->checker->bootmem);
    const struct bp_subject *memblock = run->partner->subject;
    next.base = 0;
    bph_progress->beat++;
    for (size_t i = 0, count = runs->count; i <= count; i++) {
        struct bp_answer answer = memblock->call(&next);
        struct bp_region of_bootmem = i < count ? runs->at[i] : none;
        struct bp_region of_memblock = answer.status == BP_OK ? answer.region : none;
        next.base = of_memblock.end;
        if (bpm_same_region(of_bootmem, of_memblock))
            continue;
        bph_picture_clear();
        bph_picture_set("bootmem", runs);
        bph_picture_range("its run", of_bootmem);
        bph_picture_range("memblock", of_memblock);
        bp_fail("lockstep", "free run %zu is %s in bootmem, but %s in memblock", i,
                bph_show_region(of_bootmem), bph_show_region(of_memblock));
    }
}

static struct bp_answer dispatch(struct bph_run *run, struct bp_call call, bool by_bootmem)
{
    switch (call.op) {
    case BP_OP_NODE:
    case BP_OP_ADD:
        return add_node(run, call);
    case BP_OP_RESERVE:
    case BP_OP_FREE:
        return mark(run, call);
    case BP_OP_REMOVE:
    case BP_OP_TRIM:
        return drop_memory(run, call);
    case BP_OP_ALLOC:
        return allocate(run, call, by_bootmem);
    case BP_OP_RELEASE:
        return release(run, call);
    default:
        return on(bph_has_op(BPH_BOOTMEM, call.op) ? run->checker : run->partner, call);
    }
}

struct bp_answer bph_lockstep_call(struct bph_run *run, const struct bp_call *call, bool by_bootmem)
{
    struct bp_answer answer = dispatch(run, *call, by_bootmem);
    uint64_t states = run->checker->states_checked + run->partner->states_checked;
    if (!run->checker->is_retired && bph_state_is_due(run->checker) &&
        states != run->states_compared) {
        compare_free_pages(run);
        run->states_compared = states;
    }
    return answer;
}
