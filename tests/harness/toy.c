/* One flag for each 256 bytes of a 16-bit address space, and first fit. It cannot list its state. */
#include "toy.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define UNIT 0x100U
#define UNITS 0x100U

const char *toy_fault;
static bool is_free[UNITS];
static unsigned frees;

static bool has_fault(const char *name)
{
    const char *faults = toy_fault ? toy_fault : getenv("TOY_FAULT");
    return faults && strstr(faults, name);
}

static void start(const struct bp_setup *setup)
{
    (void)setup;
    memset(is_free, 0, sizeof is_free);
    frees = 0;
}

static void mark(uint64_t base, uint64_t size, bool value)
{
    for (uint64_t unit = base / UNIT; unit < (base + size) / UNIT; unit++)
        is_free[unit] = value;
}

static struct bp_answer allocate(uint64_t size, uint64_t align)
{
    align = has_fault("misalign") ? UNIT : align;
    for (uint64_t base = 0; base + size <= UNITS * UNIT; base += align) {
        if (!memchr(&is_free[base / UNIT], false, (size_t)(size / UNIT))) {
            mark(base, size, false);
            return (struct bp_answer){.value = base};
        }
    }
    return (struct bp_answer){.status = BP_NOMEM};
}

static void misbehave_in_second_free(uint64_t size)
{
    if (++frees != 2)
        return;
    assert(!has_fault("assert"));
    if (has_fault("abort"))
        abort();
    if (has_fault("exit"))
        _exit(0);
    if (has_fault("overrun"))
        mark(size, UNITS * UNIT, true);
    if (has_fault("panic"))
        bp_fail("crash", "panic: \033[31msecond free");
    if (has_fault("sleep"))
        pause();
    for (volatile bool spins = has_fault("spin"); spins;)
        continue;
}

static struct bp_answer make_call(const struct bp_call *call)
{
    if (call->op == BP_OP_ALLOC)
        return allocate(call->size, call->align);
    if (call->op == BP_OP_FREE)
        misbehave_in_second_free(call->size);
    mark(call->base, call->size, call->op != BP_OP_RESERVE);
    return (struct bp_answer){.status = BP_OK};
}

static const char *known(const struct bp_call *call, const char *invariant)
{
    bool matches = call->op == BP_OP_ALLOC && strcmp(invariant, "alignment") == 0;
    return matches && has_fault("known") ? "ignores alignment" : NULL;
}

const struct bp_subject toy_subject = {
    .name = "toy",
    .operations = BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_RESERVE) | BP_OP_BIT(BP_OP_FREE) |
                  BP_OP_BIT(BP_OP_ALLOC),
    .start = start,
    .call = make_call,
    .placement = BP_PLACE_LOWEST,
    .traits = BP_NO_OVERLAPS | BP_FREES_BLOCKS,
    .address_bits = 16,
    .granularity = UNIT,
    .page_size = UNIT,
    .known = known,
};
