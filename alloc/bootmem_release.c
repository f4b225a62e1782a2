/* Walks the free pages: to list them, to count them, and to hand them over. */
#include "bootmem_nodes.h"

static struct node_page first_free(const struct bp_bootmem *bm, int64_t from)
{
    uint32_t index = bp_bootmem_node_from(bm, from);

    while (index < bm->node_count) {
        const struct bp_bootmem_node *node = &bm->nodes[index];
        int64_t end = node->pages.end;
        int64_t page = bp_bootmem_find_page(node, higher(from, node->pages.first), end, false);

        if (page < end) {
            return (struct node_page){index, page};
        }
        index = bp_bootmem_node_from(bm, end);
    }
    return (struct node_page){0, NO_PAGE};
}

/* Where the free pages from start end: at a taken page, the node's end or the ceiling. */
static int64_t run_end(const struct bp_bootmem *bm, struct node_page start, int64_t ceiling)
{
    const struct bp_bootmem_node *node = &bm->nodes[start.index];

    return bp_bootmem_find_page(node, start.page, lower(ceiling, node->pages.end), true);
}

struct bp_found bp_bootmem_next_free(const struct bp_bootmem *bm, uint64_t from)
{
    if (bm->retired) {
        return (struct bp_found){.status = BP_RETIRED};
    }
    struct node_page start = first_free(bm, round_up(bm, from));

    if (start.page == NO_PAGE) {
        return (struct bp_found){.status = BP_NONE};
    }
    uint64_t base = address_of(bm, start.page);
    uint64_t end = address_of(bm, run_end(bm, start, NO_PAGE));

    return (struct bp_found){BP_OK, {base, end, bm->nodes[start.index].nid, 0}};
}

struct bp_result bp_bootmem_free_pages(const struct bp_bootmem *bm)
{
    if (bm->retired) {
        return (struct bp_result){BP_RETIRED, 0};
    }
    int64_t count = 0;
    struct node_page start = first_free(bm, 0);

    while (start.page != NO_PAGE) {
        int64_t end = run_end(bm, start, NO_PAGE);

        count += end - start.page;
        start = first_free(bm, end);
    }
    return (struct bp_result){BP_OK, (uint64_t)count};
}

static void set_progress(struct bp_bootmem *bm, int64_t page, int64_t end, uint64_t released)
{
    bm->release_page = (uint64_t)page;
    bm->release_end = (uint64_t)end;
    bm->released_pages = released;
}

enum bp_status bp_bootmem_release(struct bp_bootmem *bm, uint32_t max_order)
{
    if (bm->retired) {
        return BP_RETIRED;
    }
    if (max_order > BP_MAX_ORDER) {
        return BP_INVALID;
    }
    bm->retired = true;
    bm->releasing_maps = false;
    bm->max_order = (uint8_t)max_order;
    set_progress(bm, 0, 0, 0);
    return BP_OK;
}

/* The lowest run of free pages that hold no bitmap, at or above from and in one node. */
static struct bp_page_span usable_run(const struct bp_bootmem *bm, int64_t from)
{
    struct node_page start = first_free(bm, from);

    while (start.page != NO_PAGE) {
        struct bp_page_span map = bp_bootmem_map_from(bm, start.page);

        if (start.page < map.first) {
            return (struct bp_page_span){start.page, run_end(bm, start, map.first)};
        }
        start = first_free(bm, map.end);
    }
    return (struct bp_page_span){NO_PAGE, NO_PAGE};
}

/* The run being handed out is remembered, so that a long one is scanned once. */
static struct bp_page_span run_to_release(struct bp_bootmem *bm)
{
    int64_t page = (int64_t)bm->release_page;

    if (bm->release_page < bm->release_end) {
        return (struct bp_page_span){page, (int64_t)bm->release_end};
    }
    if (bm->releasing_maps) {
        return bp_bootmem_map_from(bm, page);
    }
    struct bp_page_span run = usable_run(bm, page);

    if (run.first != NO_PAGE) {
        return run;
    }
    run = bp_bootmem_map_from(bm, 0);
    bm->releasing_maps = run.first != NO_PAGE;
    return run;
}

struct bp_block bp_bootmem_release_next(struct bp_bootmem *bm)
{
    if (!bm->retired) {
        return (struct bp_block){BP_INVALID, 0, 0};
    }
    struct bp_page_span run = run_to_release(bm);

    if (run.first == NO_PAGE) {
        return (struct bp_block){BP_NONE, 0, 0};
    }
    uint32_t order =
        bp_block_order((uint64_t)run.first, (uint64_t)(run.end - run.first), bm->max_order);
    uint64_t pages = bp_order_pages(order);

    set_progress(bm, run.first + (int64_t)pages, run.end, bm->released_pages + pages);
    return (struct bp_block){BP_OK, order, address_of(bm, run.first)};
}
