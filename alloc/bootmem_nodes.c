#include "bootmem_nodes.h"

#include "bootmem_bitmap.h"

uint32_t bp_bootmem_node_from(const struct bp_bootmem *bm, int64_t page)
{
    uint32_t lowest = bm->node_count;
    int64_t lowest_end = NO_PAGE;

    for (uint32_t i = 0; i < bm->node_count; i++) {
        int64_t end = bm->nodes[i].pages.end;

        if (page < end && end < lowest_end) {
            lowest = i;
            lowest_end = end;
        }
    }
    return lowest;
}

struct bp_page_span bp_bootmem_map_from(const struct bp_bootmem *bm, int64_t page)
{
    int64_t first = NO_PAGE;
    int64_t end = NO_PAGE;

    for (uint32_t i = 0; i < bm->node_count; i++) {
        if (page < bm->nodes[i].map_pages.end && bm->nodes[i].map_pages.end < end) {
            first = bm->nodes[i].map_pages.first;
            end = bm->nodes[i].map_pages.end;
        }
    }
    return (struct bp_page_span){first, end};
}

int64_t bp_bootmem_find_page(const struct bp_bootmem_node *node, int64_t from, int64_t to,
                             bool taken)
{
    int64_t first = node->pages.first;
    uint64_t bit =
        bp_bitmap_find(node->map, (uint64_t)(from - first), (uint64_t)(to - first), taken);

    return first + (int64_t)bit;
}

static void fill_pages(const struct bp_bootmem_node *node, int64_t from, int64_t to, bool taken)
{
    int64_t first = node->pages.first;

    bp_bitmap_fill(node->map, (uint64_t)(from - first), (uint64_t)(to - first), taken);
}

void bp_bootmem_update(struct bp_bootmem *bm, uint32_t index, int64_t from, int64_t to, bool taken,
                       uint64_t hint, uint64_t last_end)
{
    fill_pages(&bm->nodes[index], from, to, taken);
    bm->nodes[index].hint = hint;
    bm->nodes[index].last_end = last_end;
}
