#include "bootmem.h"

#include <bootproof/bootmem.h>
#include <stdlib.h>

#define MOST_NODES 1024
#define MOST_PAGES (UINT64_C(1) << 28)
#define DEFAULT_ALIGN 64
#define RELEASE_ORDER 10

struct run {
    struct replay *replay;
    const struct boot *boot;
    struct holdings *holdings;
    FILE *trace;
    struct bp_bootmem bootmem;
    struct bp_bootmem_node nodes[MOST_NODES];
    LIST(uint64_t *) bitmaps;
    struct ranges bitmap_pages;
    struct ranges ever_free;
    uint64_t pages;
    const struct record *end;
};

static void add_node(struct run *run, const struct record *record)
{
    uint64_t pages = record->size / run->boot->page_size;
    run->pages = plus(run->pages, pages);
    if (run->pages > MOST_PAGES || run->bitmaps.count == MOST_NODES) {
        run->replay->obstacle = "its nodes are too many or too large";
        return;
    }
    size_t words = (size_t)BP_BOOTMEM_MAP_WORDS(pages);
    uint64_t *bitmap = bph_resize(NULL, words, sizeof *bitmap);
    PUSH(run->bitmaps, bitmap);
    if (bp_bootmem_add_node(&run->bootmem, node_of(record), record->base, record->size, bitmap,
                            words, record->map) != BP_OK)
        return;
    trace_line(run->trace, "node %" PRId32 " 0x%" PRIx64 " 0x%" PRIx64 " map=0x%" PRIx64,
               node_of(record), record->base, record->size, record->map);
    hold(run->holdings, record->base, record->end,
         (struct holder){.owner = OWNER_UNNAMED, .line = record->line});
    uint64_t map_end = round_up(plus(record->map, words * sizeof *bitmap), run->boot->page_size);
    ranges_set(&run->bitmap_pages, (struct range){record->map, map_end, 0});
}

static void free_pages(struct run *run, const struct record *record)
{
    if (bp_bootmem_free(&run->bootmem, record->base, record->size) == BP_OK)
        trace_line(run->trace, "free 0x%" PRIx64 " 0x%" PRIx64, record->base, record->size);
    let_go(run->holdings, record->base, record->end);
    ranges_set(&run->ever_free, (struct range){record->base, lower(record->end, RAM_TOP), 0});
}

static void reserve_pages(struct run *run, const struct record *record, enum owner owner)
{
    if (record->size == 0)
        return;
    if (bp_bootmem_reserve(&run->bootmem, record->base, record->size, false) == BP_OK)
        trace_line(run->trace, "reserve 0x%" PRIx64 " 0x%" PRIx64, record->base, record->size);
    hold(run->holdings, record->base, record->end,
         (struct holder){.owner = owner, .line = record->line});
}

static void examine_failure(struct run *run, const struct record *record)
{
    if (run->replay->failures++ >= MOST_FAILURES_EXAMINED)
        return;
    struct failure failure = {.request = record};
    uint64_t limit = record->limit ? record->limit : UINT64_MAX;
    for (struct bp_found free = bp_bootmem_next_free(&run->bootmem, 0); free.status == BP_OK;
         free = bp_bootmem_next_free(&run->bootmem, free.region.end)) {
        struct bp_region region = free.region;
        failure.largest_run = higher(failure.largest_run, region.end - region.base);
        if (region.nid == node_of(record) && region.base < limit)
            failure.largest_in_bounds =
                higher(failure.largest_in_bounds, lower(region.end, limit) - region.base);
    }
    run->replay->failure = failure;
}

/* The kernel logs the pages that a block newly takes, which leaves out one that it shares. */
static struct range new_pages(const struct run *run, uint64_t address, uint64_t size)
{
    uint64_t page = run->boot->page_size;
    return (struct range){round_up(address, page), round_up(plus(address, size), page), 0};
}

/* Takes back our block. The trace has both calls, as they move the node's hint. */
static void undo(struct run *run, struct bp_request request, struct miss outcome)
{
    trace_allocation(run->trace, request, outcome, true);
    if (outcome.predicted == NO_PLACE)
        return;
    struct range pages = new_pages(run, outcome.predicted, request.size);
    bp_bootmem_free(&run->bootmem, pages.base, pages.end - pages.base);
    trace_line(run->trace, "free 0x%" PRIx64 " 0x%" PRIx64 " # the kernel did otherwise",
               pages.base, pages.end - pages.base);
}

static struct miss allocate(struct run *run, struct bp_request request, const struct record *record,
                            const struct record *answer)
{
    struct bp_result result = bp_bootmem_alloc(&run->bootmem, request);
    return (struct miss){record, result.status == BP_OK ? result.value : NO_PLACE,
                         answer ? answer->base : NO_PLACE};
}

/* Keeps our block if it takes the same pages as the kernel's, and gives whether it does. */
static bool keep_if_same(struct run *run, struct bp_request request, struct miss outcome,
                         const struct record *answer)
{
    struct range pages = new_pages(run, outcome.predicted, request.size);
    bool same = answer ? pages.base == answer->base && pages.end == answer->end
                       : outcome.predicted == NO_PLACE;
    if (!same) {
        undo(run, request, outcome);
        return false;
    }
    trace_allocation(run->trace, request, outcome, true);
    if (answer)
        hold(run->holdings, outcome.predicted, plus(outcome.predicted, request.size),
             holder_of(outcome.request));
    return true;
}

/* An allocation, where one can, so that the next block shares its last page as in the kernel. */
static void follow_kernel(struct run *run, struct bp_request request, const struct record *record,
                          const struct record *answer)
{
    request.goal = answer->base;
    request.limit = answer->end;
    if (!keep_if_same(run, request, allocate(run, request, record, answer), answer))
        reserve_pages(run, answer, OWNER_OTHER);
}

static bool is_retry(const struct record *first, const struct record *next)
{
    return kind_of(next) == BOOTMEM_REQUEST && next->size == first->size &&
           next->align == first->align && next->limit == first->limit;
}

/* The kernel logs each try at a node, with and without the goal. Together they are one call. */
static const struct record *follow_request(struct run *run, const struct record *first)
{
    struct bp_request request = {.size = first->size,
                                 .align = first->align,
                                 .goal = first->from,
                                 .limit = first->limit,
                                 .node = BP_NODE_EXACT,
                                 .nid = node_of(first)};
    const struct record *last = first;
    for (; last + 1 < run->end && is_retry(first, last + 1); last++)
        if (last[1].nid != first->nid)
            request.node = BP_NODE_PREFER;
    const struct record *answer =
        last + 1 < run->end && kind_of(last + 1) == BOOTMEM_RESERVE ? last + 1 : NULL;
    const struct record *next = (answer ? answer : last) + 1;

    run->replay->requests++;
    if (run->bitmaps.count == 0 || request.size == 0 || !is_power_of_two(request.align) ||
        request.nid == BP_NO_NODE)
        return last + 1;
    struct miss outcome = allocate(run, request, first, answer);
    bool matched = keep_if_same(run, request, outcome, answer);
    /* A request with no answer has failed, or else the answer's line is lost. */
    if (matched || answer || last != first || is_reported_failed(run->boot, last))
        count_placement(run->replay, outcome, matched);
    if (matched && !answer)
        examine_failure(run, first);
    if (!matched && answer)
        follow_kernel(run, request, first, answer);
    return next;
}

static void release(struct run *run)
{
    bp_bootmem_release(&run->bootmem, RELEASE_ORDER);
    while (bp_bootmem_release_next(&run->bootmem).status == BP_OK)
        continue;
    run->replay->released_pages = amount(run->bootmem.released_pages);
    trace_line(run->trace, "release => 0x%" PRIx64, run->bootmem.released_pages);
    for (EACH_RANGE(pages, &run->bitmap_pages))
        let_go(run->holdings, pages.base, pages.end);

    uint64_t released = 0;
    for (EACH_EARLY_RECORD(record, run->boot)) {
        if (kind_of(record) == BOOTMEM_RELEASE && GIVEN(record, count)) {
            released = plus(released, record->count);
            run->replay->kernel_released_pages = amount(released);
        }
    }
}

static void follow_records(struct run *run)
{
    const struct record *record = run->boot->records;
    while (record < run->end && kind_of(record) != BOOTMEM_RELEASE && !run->replay->obstacle) {
        if (kind_of(record) == BOOTMEM_REQUEST) {
            record = follow_request(run, record);
            continue;
        }
        if (kind_of(record) == BOOTMEM_NODE)
            add_node(run, record);
        else if (kind_of(record) == BOOTMEM_FREE)
            free_pages(run, record);
        else if (kind_of(record) == BOOTMEM_RESERVE)
            reserve_pages(run, record, OWNER_UNNAMED);
        record++;
    }
}

void replay_bootmem(struct replay *replay, const struct boot *boot, struct holdings *holdings,
                    FILE *trace)
{
    struct run run = {.replay = replay,
                      .boot = boot,
                      .holdings = holdings,
                      .trace = trace,
                      .end = boot->records + boot->early_count};
    replay->allocator = "bootmem";
    bp_bootmem_init(&run.bootmem, run.nodes, MOST_NODES, boot->page_size, DEFAULT_ALIGN);
    trace_line(trace, "allocator bootmem page=0x%" PRIx64 " capacity=%d", boot->page_size,
               MOST_NODES);
    follow_records(&run);
    if (run.bitmaps.count == 0 && !replay->obstacle)
        replay->obstacle = "the log lacks the lines that set up the nodes";
    holdings->complete = !replay->obstacle;
    if (holdings->complete && (boot->first[BOOTMEM_RELEASE] || boot->first[TOTALS]))
        release(&run);

    /* A node's span has holes. With no map, RAM is what was ever free. */
    if (holdings->complete && boot->node_ram.count == 0 && boot->firmware_ram.count == 0 &&
        !boot->first[TOTALS])
        for (EACH_RANGE(range, &run.ever_free))
            ranges_set(&holdings->ram, range);
    for (size_t i = 0; i < run.bitmaps.count; i++)
        free(run.bitmaps.items[i]);
    free(run.bitmaps.items);
    ranges_destroy(&run.bitmap_pages);
    ranges_destroy(&run.ever_free);
}
