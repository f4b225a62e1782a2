/* The calls that change a set or a setting. */
#include "adapter.h"

static bool declines_flags(const struct bp_call *call)
{
    if (call->set != BP_MEMORY)
        return call->set != BP_RESERVED || call->op != BP_OP_SET_FLAGS || call->flags != 1 ||
               !memblock_reserved_mark_noinit;
    uint32_t offered = call->op == BP_OP_SET_FLAGS ? MEMORY_FLAGS : BP_HOTPLUG | BP_NOMAP;
    if (call->flags == 0 || (call->flags & ~offered))
        return true;
    /* Each flag is a call of its own, and a later one must not be the first to fail. */
    bool several = (call->flags & (call->flags - 1)) != 0;
    return several && !has_spare_slots(BP_MEMORY, 4);
}

bool declines_change(const struct bp_call *call)
{
    switch (call->op) {
    case BP_OP_ADD:
        return call->nid >= MAX_NUMNODES || !flags_fit(call->flags);
    case BP_OP_RESERVE:
        return call->nid != BP_NO_NODE || call->flags != 0;
    case BP_OP_SET_NODE:
        return call->nid >= MAX_NUMNODES;
    case BP_OP_SET_FLAGS:
    case BP_OP_CLEAR_FLAGS:
        return declines_flags(call);
    case BP_OP_TRIM:
        return call->align == 0 || (call->align & (call->align - 1)) != 0;
    case BP_OP_CAP_MEMORY:
        /* To Linux, 0 is no cap. And its call cannot report a full array. */
        return call->size == 0 || !has_spare_slots(BP_MEMORY, 2) ||
               !has_spare_slots(BP_RESERVED, 2);
    default:
        return false;
    }
}

bool mixes_tags(const struct bp_call *call)
{
    if (call->op != BP_OP_ADD && call->op != BP_OP_RESERVE && call->op != BP_OP_ADD_PHYSMEM)
        return false;
    struct bp_region range = range_of(call);
    if (call->op == BP_OP_ADD_PHYSMEM)
        range = (struct bp_region){range.base, range.end, BP_NO_NODE, 0};
    for (size_t i = 0; i < region_count(growth.set); i++) {
        struct bp_region region = region_at(growth.set, i);
        if (ranges_overlap(region, range) &&
            (region.nid != range.nid || region.flags != range.flags))
            return true;
    }
    return false;
}

static int add(const struct bp_call *call)
{
    if (call->nid == BP_NO_NODE && call->flags == 0)
        return memblock_add(call->base, call->size);
    /* Only marking turns on the preference for mirrored memory. */
    if (call->flags & BP_MIRROR)
        memblock_mark_mirror(0, 0);
    return memblock_add_node(call->base, call->size, to_linux_node(call->nid),
                             to_linux_flags(call->flags));
}

static int change_flags(const struct bp_call *call)
{
    if (call->set == BP_RESERVED)
        return memblock_reserved_mark_noinit(call->base, call->size);
    bool on = call->op == BP_OP_SET_FLAGS;
    int error = 0;
    if (call->flags & BP_HOTPLUG)
        error |= (on ? memblock_mark_hotplug : memblock_clear_hotplug)(call->base, call->size);
    if (call->flags & BP_MIRROR)
        error |= memblock_mark_mirror(call->base, call->size);
    if (call->flags & BP_NOMAP)
        error |= (on ? memblock_mark_nomap : memblock_clear_nomap)(call->base, call->size);
    return error;
}

static int change_or_error(const struct bp_call *call)
{
    switch (call->op) {
    case BP_OP_ADD:
        return add(call);
    case BP_OP_RESERVE:
        return memblock_reserve(call->base, call->size);
    case BP_OP_REMOVE:
        return memblock_remove(call->base, call->size);
    case BP_OP_FREE:
        return memblock_phys_free(call->base, call->size);
    case BP_OP_ADD_PHYSMEM:
        return memblock_physmem_add(call->base, call->size);
    case BP_OP_SET_NODE:
        return memblock_set_node(call->base, call->size, set_of(call->set),
                                 to_linux_node(call->nid));
    case BP_OP_SET_FLAGS:
    case BP_OP_CLEAR_FLAGS:
        return change_flags(call);
    case BP_OP_TRIM:
        memblock_trim_memory(call->align);
        break;
    case BP_OP_BOTTOM_UP:
        memblock_set_bottom_up(call->value != 0);
        break;
    case BP_OP_MOVABLE_NODES:
        linux_machine.movable_nodes = call->value != 0;
        break;
    case BP_OP_CURRENT_LIMIT:
        memblock_set_current_limit(call->base);
        break;
    case BP_OP_ALLOW_RESIZE:
        memblock_allow_resize();
        growth.allowed = true;
        break;
    default:
        abort();
    }
    return 0;
}

struct bp_answer change(const struct bp_call *call)
{
    int error = change_or_error(call);
    if (error != 0 && error != -ENOMEM)
        bp_fail("status", "Linux gives %d, which is neither success nor -ENOMEM", error);
    return (struct bp_answer){.status = error ? BP_FULL : BP_OK};
}
