/* Frees and reserves ranges. Each is checked whole before any of it changes. */
#include "bootmem_nodes.h"

static bool all_in_nodes(const struct bp_bootmem *bm, int64_t first, int64_t end)
{
    int64_t page = first;

    while (page < end) {
        uint32_t index = bp_bootmem_node_from(bm, page);

        if (index == bm->node_count || bm->nodes[index].pages.first > page) {
            return false;
        }
        page = bm->nodes[index].pages.end;
    }
    return true;
}

/* Whether some node has a page in [first, end) that is taken, or free. */
static bool any_page_is(const struct bp_bootmem *bm, int64_t first, int64_t end, bool taken)
{
    for (uint32_t i = 0; i < bm->node_count; i++) {
        const struct bp_bootmem_node *node = &bm->nodes[i];
        int64_t from = higher(first, node->pages.first);
        int64_t to = lower(end, node->pages.end);

        if (from < to && bp_bootmem_find_page(node, from, to, taken) < to) {
            return true;
        }
    }
    return false;
}

static void mark_in_node(struct bp_bootmem *bm, uint32_t index, int64_t first, int64_t end,
                         bool taken)
{
    const struct bp_bootmem_node *node = &bm->nodes[index];
    int64_t from = higher(first, node->pages.first);
    int64_t to = lower(end, node->pages.end);

    if (from < to) {
        int64_t shared_page = round_up(bm, node->last_end) - 1;
        uint64_t last_end = from <= shared_page && shared_page < to ? 0 : node->last_end;
        uint64_t hint = !taken && (uint64_t)from < node->hint ? (uint64_t)from : node->hint;

        bp_bootmem_update(bm, index, from, to, taken, hint, last_end);
    }
}

static void mark(struct bp_bootmem *bm, int64_t first, int64_t end, bool taken)
{
    for (uint32_t i = 0; i < bm->node_count; i++) {
        mark_in_node(bm, i, first, end, taken);
    }
}

enum bp_status bp_bootmem_free(struct bp_bootmem *bm, uint64_t base, uint64_t size)
{
    if (bm->retired) {
        return BP_RETIRED;
    }
    int64_t first = round_up(bm, base);
    int64_t end = round_down(bm, bp_range_end(base, size));

    if (!all_in_nodes(bm, first, end) || any_page_is(bm, first, end, false)) {
        return BP_INVALID;
    }
    mark(bm, first, end, false);
    return BP_OK;
}

enum bp_status bp_bootmem_reserve(struct bp_bootmem *bm, uint64_t base, uint64_t size,
                                  bool exclusive)
{
    if (bm->retired) {
        return BP_RETIRED;
    }
    uint64_t end_address = bp_range_end(base, size);
    int64_t first = round_down(bm, base);
    int64_t end = end_address == base ? first : round_up(bm, end_address);

    if (!all_in_nodes(bm, first, end)) {
        return BP_INVALID;
    }
    if (exclusive && any_page_is(bm, first, end, true)) {
        return BP_BUSY;
    }
    mark(bm, first, end, true);
    return BP_OK;
}
