/* arch/arm64/kvm/hyp/nvhe/page_alloc.c: a buddy allocator, with its lists in the free pages. */
#include "shim/services.h"

#include <bootproof/subject.h>
#include <nvhe/gfp.h>

#define PAGES 256

static struct hyp_pool pool;
static struct hyp_page pages[PAGES];

static void start(const struct bp_setup *setup)
{
    (void)setup;
    pool.range_end = 0;
    memset(pages, 0, sizeof pages);
}

static unsigned short order_of(const struct bp_call *call)
{
    return (unsigned short)get_order(max(call->size, call->align));
}

static struct bp_answer make_call(const struct bp_call *call)
{
    if (call->op == BP_OP_ALLOC) {
        void *block = hyp_alloc_pages(&pool, order_of(call));
        return (struct bp_answer){.status = block ? BP_OK : BP_NOMEM,
                                  .value = (uintptr_t)block,
                                  .size = PAGE_SIZE << order_of(call)};
    }
    if (call->op == BP_OP_ADD) {
        __hyp_vmemmap = (uintptr_t)pages - PFN_DOWN(call->base) * sizeof *pages;
        hyp_pool_init(&pool, PFN_DOWN(call->base), (unsigned)PFN_DOWN(call->size), 0);
    } else {
        hyp_put_page(&pool, hyp_phys_to_virt(call->base));
    }
    return (struct bp_answer){.status = BP_OK};
}

/* A pool is one range, and is given first. */
static bool declines(const struct bp_call *call)
{
    return (call->op == BP_OP_ADD) == (pool.range_end != 0);
}

static bool must_fit(const struct bp_call *call, struct bp_region free_range)
{
    uint64_t size = PAGE_SIZE << order_of(call);
    return order_of(call) <= MAX_PAGE_ORDER &&
           round_up(free_range.base, size) + size <= free_range.end;
}

static const struct bp_subject hyp = {
    .name = "hyp",
    .operations = BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_ALLOC) | BP_OP_BIT(BP_OP_FREE),
    .start = start,
    .call = make_call,
    .granularity = PAGE_SIZE,
    .arena_size = PAGES * PAGE_SIZE,
    .declines = declines,
    .must_fit = must_fit,
};

BP_HARNESS(hyp)
