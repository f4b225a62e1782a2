/* lib/genalloc.c: a bitmap for each range that is added. */
#include "shim/services.h"

#include <bootproof/subject.h>
#include <linux/genalloc.h>

#define ORDER 6

static struct gen_pool *pool;

static void start(const struct bp_setup *setup)
{
    (void)setup;
    shim_reset_heap();
    pool = gen_pool_create(ORDER, -1);
}

static struct bp_answer make_call(const struct bp_call *call)
{
    struct genpool_data_align aligned = {(int)call->align};
    genpool_algo_t plain = call->size % 3 ? gen_pool_first_fit : gen_pool_best_fit;
    uint64_t totals[BP_PHYSMEM + 1] = {gen_pool_size(pool),
                                       gen_pool_size(pool) - gen_pool_avail(pool)};
    switch (call->op) {
    case BP_OP_ADD:
        return (struct bp_answer){.status = gen_pool_add(pool, call->base, call->size, -1) ? BP_FULL
                                                                                           : BP_OK};
    case BP_OP_FREE:
        gen_pool_free(pool, call->base, call->size);
        return (struct bp_answer){.status = BP_OK};
    case BP_OP_TOTAL:
        return (struct bp_answer){.value = totals[call->set]};
    default: {
        uint64_t address = gen_pool_alloc_algo(
            pool, call->size, call->align > 1 << ORDER ? gen_pool_first_fit_align : plain,
            &aligned);
        return (struct bp_answer){.status = address ? BP_OK : BP_NOMEM, .value = address};
    }
    }
}

/* An address of 0 stands for failure. */
static bool declines(const struct bp_call *call)
{
    return call->op == BP_OP_ADD && call->base == 0;
}

/* But no block spans two ranges, even if they touch. */
static bool always(const struct bp_call *call, struct bp_region free_range)
{
    (void)call;
    (void)free_range;
    return true;
}

static const struct bp_subject genalloc = {
    .name = "genalloc",
    .operations = BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_ALLOC) | BP_OP_BIT(BP_OP_FREE) |
                  BP_OP_BIT(BP_OP_TOTAL),
    .start = start,
    .call = make_call,
    .traits = BP_NO_OVERLAPS | BP_FREES_BLOCKS | BP_TAKES_ANY_SIZE,
    .granularity = 1 << ORDER,
    .max_align = 1 << 30,
    .declines = declines,
    .must_fit = always,
};

BP_HARNESS(genalloc)
