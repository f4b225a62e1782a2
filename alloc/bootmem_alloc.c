/* Turns the run that the search finds into a block, and takes its pages. */
#include "bootmem_search.h"

/* A last_end of 0, or on a page boundary, needs no case of its own: it gives the run's start. */
static uint64_t block_start(const struct bp_bootmem *bm, struct node_page run,
                            struct bp_request request, uint64_t goal)
{
    uint64_t last_end = bm->nodes[run.index].last_end;

    if (round_up(bm, last_end) == run.page) {
        uint64_t shared = bp_align_up(last_end, alignment_of(bm, request.align));

        if (shared >= goal || !goal_applies(bm, run.index, goal, request.limit)) {
            return shared;
        }
    }
    return address_of(bm, run.page);
}

static void take(struct bp_bootmem *bm, uint32_t index, uint64_t base, uint64_t end)
{
    int64_t after_block = round_up(bm, end);

    bm->has_allocated = true;
    bp_bootmem_update(bm, index, round_down(bm, base), after_block, true, (uint64_t)after_block,
                      end);
}

struct bp_result bp_bootmem_alloc(struct bp_bootmem *bm, struct bp_request request)
{
    if (bm->retired) {
        return (struct bp_result){BP_RETIRED, 0};
    }
    if (!bp_request_is_valid(request) || request.min != 0) {
        return (struct bp_result){BP_INVALID, 0};
    }
    uint64_t goal = request.goal;
    struct node_page run = bp_bootmem_search(bm, request, goal);

    if (run.page == NO_PAGE && goal != 0) {
        goal = 0;
        run = bp_bootmem_search(bm, request, goal);
    }
    if (run.page == NO_PAGE) {
        return (struct bp_result){BP_NOMEM, 0};
    }
    uint64_t base = block_start(bm, run, request, goal);

    take(bm, run.index, base, base + request.size);
    return (struct bp_result){BP_OK, base};
}
