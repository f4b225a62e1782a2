/* arch/mips/cavium-octeon/executive/cvmx-bootmem.c: a sorted list in the free memory itself. */
#include "shim/services.h"

#include <asm/octeon/cvmx-bootmem.h>
#include <bootproof/subject.h>

static struct cvmx_bootmem_desc descriptor;

static void start(const struct bp_setup *setup)
{
    (void)setup;
    descriptor = (struct cvmx_bootmem_desc){.major_version = CVMX_BOOTMEM_DESC_MAJ_VER};
    cvmx_bootmem_init(&descriptor);
}

static struct bp_answer make_call(const struct bp_call *call)
{
    if (call->op != BP_OP_ALLOC) {
        uint64_t size = round_up(call->size, CVMX_BOOTMEM_ALIGNMENT_SIZE);
        return (struct bp_answer){
            .status = __cvmx_bootmem_phy_free(call->base, size, 0) ? BP_OK : BP_INVALID};
    }
    int64_t address = cvmx_bootmem_phy_alloc(
        call->size, call->min, call->limit ? call->limit : UINT64_MAX, call->align, 0);
    return (struct bp_answer){.status = address < 0 ? BP_NOMEM : BP_OK, .value = (uint64_t)address};
}

static size_t list(enum bp_list which, struct bp_region *regions, size_t room)
{
    if (which != BP_LIST_FREE)
        return BP_UNLISTED;
    size_t count = 0;
    for (uint64_t base = descriptor.head_addr; base && count < room; count++) {
        const struct cvmx_bootmem_block_header *header = cvmx_phys_to_ptr(base);
        regions[count] = (struct bp_region){.base = base, .end = base + header->size};
        base = header->next_block_addr;
    }
    return count;
}

static const char *known(const struct bp_call *call, const char *invariant)
{
    if (call->op != BP_OP_ALLOC)
        return NULL;
    if (round_up(call->size, CVMX_BOOTMEM_ALIGNMENT_SIZE) == 0)
        return "size-wraps";
    if (round_up(call->min, call->align) < call->min)
        return "min-wraps";
    return call->limit && strcmp(invariant, "atomicity") == 0 ? "refusal-splits" : NULL;
}

static const struct bp_subject octeon = {
    .name = "octeon",
    .operations = BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_ALLOC) | BP_OP_BIT(BP_OP_FREE),
    .start = start,
    .call = make_call,
    .placement = BP_PLACE_LOWEST,
    .traits = BP_TAKES_MIN | BP_TAKES_LIMIT,
    .granularity = CVMX_BOOTMEM_ALIGNMENT_SIZE,
    .arena_size = 0x10000,
    .list = list,
    .known = known,
};

BP_HARNESS(octeon)
