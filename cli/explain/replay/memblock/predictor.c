#include "predictor.h"

#include <stdlib.h>

void predictor_set_policy(struct predictor *predictor, struct policy policy)
{
    predictor->policy = policy;
    bp_memblock_set_current_limit(&predictor->memblock, policy.current_limit);
    bp_memblock_set_kernel_end(&predictor->memblock, policy.kernel_end);
    bp_memblock_set_bottom_up(&predictor->memblock, policy.bottom_up);
    bp_memblock_set_movable_nodes(&predictor->memblock, policy.movable_nodes);
}

void predictor_init(struct predictor *predictor, struct policy policy, uint32_t capacity)
{
    struct bp_region *storage = bph_resize(NULL, 2 * (size_t)capacity + 1, sizeof *storage);
    *predictor = (struct predictor){.storage = storage};
    bp_memblock_init(&predictor->memblock, (struct bp_memblock_config){
                                               .page_size = policy.page_size,
                                               .default_align = policy.default_align,
                                               .physmem = storage,
                                               .memory = storage + 1,
                                               .reserved = storage + 1 + capacity,
                                               .physmem_capacity = 1,
                                               .memory_capacity = capacity,
                                               .reserved_capacity = capacity,
                                           });
    predictor_set_policy(predictor, policy);
}

void predictor_destroy(struct predictor *predictor)
{
    free(predictor->storage);
    ranges_destroy(&predictor->gaps);
}

static void move_gaps_to_tree(struct predictor *predictor)
{
    const struct bp_regions *reserved = &predictor->memblock.reserved;
    ranges_set(&predictor->gaps, (struct range){0, UINT64_MAX, 0});
    for (uint32_t i = 0; i < reserved->count; i++)
        ranges_clear(&predictor->gaps, reserved->regions[i].base, reserved->regions[i].end);
    predictor->crowded = true;
}

static void change_reserved(struct predictor *predictor, const struct call *call)
{
    uint64_t size = call->end - call->base;
    if (!predictor->crowded) {
        enum bp_status status =
            call->kind == CALL_FREE
                ? bp_memblock_free(&predictor->memblock, call->base, size)
                : bp_memblock_reserve(&predictor->memblock, call->base, size, BP_NO_NODE, 0);
        if (status != BP_FULL)
            return;
        move_gaps_to_tree(predictor);
    }
    if (call->kind == CALL_FREE)
        ranges_set(&predictor->gaps, (struct range){call->base, call->end, 0});
    else
        ranges_clear(&predictor->gaps, call->base, call->end);
}

bool predictor_apply(struct predictor *predictor, const struct call *call)
{
    struct bp_memblock *memblock = &predictor->memblock;
    uint64_t size = call->end - call->base;
    enum bp_status status = BP_OK;
    if (call->kind == CALL_ADD)
        status = bp_memblock_add(memblock, call->base, size, call->nid, call->flags);
    else if (call->kind == CALL_REMOVE)
        status = bp_memblock_remove(memblock, call->base, size);
    else
        change_reserved(predictor, call);
    uint64_t reserved = predictor->crowded ? predictor->gaps.count + 1 : memblock->reserved.count;
    predictor->most_regions =
        (size_t)higher(predictor->most_regions, higher(reserved, memblock->memory.count));
    return status == BP_OK &&
           (!predictor->crowded || memblock->memory.count <= MOST_REGIONS_WHEN_CROWDED);
}

static void show_gap(struct predictor *predictor, struct fit fit, uint64_t floor, bool lowest)
{
    fit.base = higher(fit.base, floor);
    fit.lowest = lowest;
    struct range gap = ranges_fit(&predictor->gaps, fit);
    bp_memblock_free(&predictor->memblock, gap.base, gap.end - gap.base);
}

/* Whichever preferences memblock drops, its answer is the highest place in some region, or the
 * lowest above the kernel's end, or the lowest above that and the goal. */
static void show_outermost_gaps(struct predictor *predictor, struct bp_request request)
{
    const struct policy *policy = &predictor->policy;
    const struct bp_regions *memory = &predictor->memblock.memory;
    bp_memblock_reserve(&predictor->memblock, 0, UINT64_MAX, BP_NO_NODE, 0);
    for (uint32_t i = 0; i < memory->count; i++) {
        struct fit fit = {
            .base = higher(memory->regions[i].base, higher(request.min, policy->page_size)),
            .end = lower(memory->regions[i].end,
                         request.limit ? request.limit : policy->current_limit),
            .size = request.size,
            .align = request.align ? request.align : policy->default_align,
        };
        show_gap(predictor, fit, 0, false);
        if (policy->bottom_up) {
            show_gap(predictor, fit, policy->kernel_end, true);
            show_gap(predictor, fit, higher(policy->kernel_end, request.goal), true);
        }
    }
}

struct bp_result predictor_find(struct predictor *predictor, struct bp_request request)
{
    if (predictor->crowded && (request.align == 0 || is_power_of_two(request.align)))
        show_outermost_gaps(predictor, request);
    return bp_memblock_find(&predictor->memblock, request);
}
