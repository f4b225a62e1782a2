/* Finds the run of pages for an allocation, and changes nothing. */
#ifndef BOOTPROOF_BOOTMEM_SEARCH_H
#define BOOTPROOF_BOOTMEM_SEARCH_H

#include "bootmem_nodes.h"

static inline uint64_t alignment_of(const struct bp_bootmem *bm, uint64_t align)
{
    return align != 0 ? align : (uint64_t)bm->default_align_mask + 1;
}

/* The node's end, or the limit's page if that is lower. */
static inline int64_t ceiling_of(const struct bp_bootmem *bm, uint32_t index, uint64_t limit)
{
    int64_t end = bm->nodes[index].pages.end;

    return limit != 0 ? lower(end, round_down(bm, limit)) : end;
}

static inline bool goal_applies(const struct bp_bootmem *bm, uint32_t index, uint64_t goal,
                                uint64_t limit)
{
    int64_t goal_page = round_up(bm, goal);

    return goal_page >= bm->nodes[index].pages.first && goal_page < ceiling_of(bm, index, limit);
}

/* Tries the named node, then the others, with this goal in place of the request's. */
struct node_page bp_bootmem_search(const struct bp_bootmem *bm, struct bp_request request,
                                   uint64_t goal);

#endif
