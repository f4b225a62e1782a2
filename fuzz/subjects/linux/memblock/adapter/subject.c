/* Linux's memblock as a subject of the harness. */
#include "trials/trials.h"

#include <setjmp.h>

/* Doubling frees one range and reserves another, which a smaller array has no room for. The kernel's
 * own smallest is 4. */
#define MIN_CAPACITY 4U

static jmp_buf array_is_full;

static void stop(enum linux_stop how, const char *function)
{
    if (how == LINUX_UNKNOWN)
        bp_fail("unknown", "this tree needs what the shim lacks: %s", function);
    /* Where 6.1 gives -ENOMEM, 6.12 panics by design, and before it has changed anything. */
    if (how == LINUX_PANIC && !growth.allowed && growth.may_be_full)
        longjmp(array_is_full, 1);
    bp_fail("crash", "%s in %s", how == LINUX_PANIC ? "panic" : "BUG", function);
}

static void start(const struct bp_setup *setup)
{
    unsigned long capacity = max(setup->capacity, MIN_CAPACITY);
    struct linux_machine settings = {.page_shift = (unsigned)__builtin_ctzll(setup->page_size),
                                     .default_align = setup->default_align,
                                     .image_address = UINT64_MAX,
                                     .stop = stop};
    linux_boot(settings, capacity, capacity, capacity);
    growth = (struct growth){0};
}

static bool declines(const struct bp_call *call)
{
    if (BP_OP_BIT(call->op) & REQUESTS)
        return declines_request(call);
    if (BP_OP_BIT(call->op) & QUERIES)
        return declines_query(call);
    return call->op == BP_OP_RELEASE ? declines_release() : declines_change(call);
}

static struct bp_answer change_or_allocate(const struct bp_call *call)
{
    if (setjmp(array_is_full))
        return (struct bp_answer){.status = BP_FULL};
    switch (call->op) {
    case BP_OP_ALLOC:
        return allocate(call);
    case BP_OP_FIND:
        return find(call);
    case BP_OP_CAP_MEMORY:
        return cap_memory(call->size);
    case BP_OP_RELEASE:
        return release(call);
    default:
        return change(call);
    }
}

static struct bp_answer ask_linux(const struct bp_call *call)
{
    if (call->op == BP_OP_OVERLAPS) {
        try_cap_to_range(call);
        try_driver_managed(call);
    }
    if (BP_OP_BIT(call->op) & QUERIES)
        return query(call);
    if (BP_OP_BIT(call->op) & STEPS)
        return step_free(call);

    before_growth(call);
    bool may_warn = mixes_tags(call);
    struct bp_answer answer = change_or_allocate(call);
    if (may_warn)
        linux_machine.warned_in = NULL;
    linux_fence_arrays();
    if (linux_machine.image_was_used)
        bp_fail("image", "the %s array's first storage is freed, but lies in the kernel's image",
                set_of(growth.set)->name);
    if (call->op != BP_OP_RELEASE)
        check_growth(answer.status);
    return answer;
}

static struct bp_answer call_linux(const struct bp_call *call)
{
    struct bp_answer answer = ask_linux(call);
    if (linux_machine.warned_in)
        bp_fail("warning", "WARN in %s", linux_machine.warned_in);
    return answer;
}

static size_t list(enum bp_list which, struct bp_region *regions, size_t room)
{
    if (which == BP_LIST_FREE)
        return list_free(regions, room);
    size_t count = region_count((enum bp_set)which);
    for (size_t i = 0; i < min(count, room); i++)
        regions[i] = region_at((enum bp_set)which, i);
    return count;
}

/* An array may take the very place that another has just left, and the harness would see no move.
 * So it is listed in two parts, cut after as many bytes as there have been arrays there before. */
static size_t metadata(struct bp_region ranges[BP_MAX_METADATA])
{
    size_t count = 0;
    for (enum bp_set set = BP_MEMORY; set < SETS; set++) {
        struct bp_region array = array_range(set);
        if (array.base == 0)
            continue;
        uint64_t cut = array.base - 1;
        for (unsigned i = 0; i < linux_machine.arrays_mapped; i++)
            cut += linux_mapped_address(i) == array.base;
        if (cut > array.base)
            ranges[count++] = (struct bp_region){array.base, cut, BP_NO_NODE, 0};
        ranges[count++] = (struct bp_region){cut, array.end, BP_NO_NODE, 0};
    }
    return count;
}

static const struct bp_subject linux_memblock = {
    .name = "linux",
    .operations = CHANGES | QUERIES | REQUESTS | STEPS | BP_OP_BIT(BP_OP_RELEASE),
    .start = start,
    .call = call_linux,
    .placement = BP_PLACE_FAMILY,
    .traits = BP_TAKES_LIMIT | BP_TAKES_MIN | BP_TAKES_GOAL | BP_TAKES_NODES | BP_TAKES_FLAGS |
              BP_TAKES_EMPTY | BP_TAKES_TOP | BP_TAKES_CAPACITY | BP_BESIDE_MEMBLOCK,
    .max_order = 10,
    .list = list,
    .metadata = metadata,
    .declines = declines,
};

BP_HARNESS(linux_memblock)
