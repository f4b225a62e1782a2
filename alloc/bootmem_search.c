#include "bootmem_search.h"

static int64_t align_page_up(int64_t page, int64_t step)
{
    return (int64_t)bp_align_up((uint64_t)page, (uint64_t)step);
}

/* Gives page if count pages from it are free and hold no bitmap. Otherwise gives a later page,
 * before which no such run starts. */
static int64_t skip_obstacle(const struct bp_bootmem *bm, uint32_t index, int64_t page,
                             int64_t count)
{
    int64_t end = page + count;
    struct bp_page_span map = bp_bootmem_map_from(bm, page);

    if (map.first < end) {
        return map.end;
    }
    int64_t taken = bp_bootmem_find_page(&bm->nodes[index], page, end, true);

    return taken < end ? taken + 1 : page;
}

/* The lowest run of count pages in [from, ceiling) that starts at a multiple of step. */
static int64_t lowest_run(const struct bp_bootmem *bm, uint32_t index, int64_t from,
                          int64_t ceiling, int64_t count, int64_t step)
{
    int64_t page = from;

    while (page <= ceiling - count) {
        int64_t free_page = bp_bootmem_find_page(&bm->nodes[index], page, ceiling, false);
        int64_t start = align_page_up(free_page, step);

        if (start > ceiling - count) {
            break;
        }
        page = skip_obstacle(bm, index, start, count);
        if (page == start) {
            return start;
        }
    }
    return NO_PAGE;
}

static int64_t search_node(const struct bp_bootmem *bm, uint32_t index, struct bp_request request,
                           uint64_t goal)
{
    int64_t count = round_up(bm, request.size);
    int64_t step = round_up(bm, alignment_of(bm, request.align));
    int64_t ceiling = ceiling_of(bm, index, request.limit);
    int64_t hint = (int64_t)bm->nodes[index].hint;
    int64_t base = goal_applies(bm, index, goal, request.limit) ? round_up(bm, goal)
                                                                : bm->nodes[index].pages.first;

    if (hint > base) {
        int64_t page = lowest_run(bm, index, hint, ceiling, count, step);

        if (page != NO_PAGE) {
            return page;
        }
    }
    return lowest_run(bm, index, base, ceiling, count, step);
}

static struct node_page search_named(const struct bp_bootmem *bm, struct bp_request request,
                                     uint64_t goal)
{
    for (uint32_t i = 0; i < bm->node_count; i++) {
        if (bm->nodes[i].nid == request.nid) {
            return (struct node_page){i, search_node(bm, i, request, goal)};
        }
    }
    return (struct node_page){0, NO_PAGE};
}

static struct node_page search_in_order(const struct bp_bootmem *bm, struct bp_request request,
                                        uint64_t goal)
{
    uint32_t index = bp_bootmem_node_from(bm, round_up(bm, goal));

    while (index < bm->node_count) {
        int64_t page = search_node(bm, index, request, goal);

        if (page != NO_PAGE) {
            return (struct node_page){index, page};
        }
        index = bp_bootmem_node_from(bm, bm->nodes[index].pages.end);
    }
    return (struct node_page){0, NO_PAGE};
}

struct node_page bp_bootmem_search(const struct bp_bootmem *bm, struct bp_request request,
                                   uint64_t goal)
{
    if (request.node != BP_NODE_ANY) {
        struct node_page run = search_named(bm, request, goal);

        if (run.page != NO_PAGE || request.node == BP_NODE_EXACT) {
            return run;
        }
    }
    return search_in_order(bm, request, goal);
}
