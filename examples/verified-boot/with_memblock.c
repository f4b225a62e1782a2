/* A kernel's first steps on memblock, and what Frama-C proves of them. */
#include <bootproof/memblock.h>

#include "layout.h"

#ifdef __FRAMAC__
#include <bootproof/acsl/memblock_caller.h>
#endif

#define REGIONS 128

static struct bp_memblock mb;
static struct bp_region memory[REGIONS], reserved[REGIONS], physmem[1];

/* Where RAM is mapped one to one. */
/*@ terminates \true;
    assigns \result \from base;
*/
static struct bp_region *map(const struct bp_memblock *owner, uint64_t base, uint64_t size)
{
    (void)owner, (void)size;
    return (struct bp_region *)(uintptr_t)base; /* NOLINT(performance-no-int-to-ptr) */
}

/*@ terminates \true;
    ensures apart: \result.ok ==> blocks_miss(\result.first, \result.second);
    ensures off_kernel: \result.ok ==> misses_kernel(\result.first) &&
      misses_kernel(\result.second);
    ensures own_data: page_table[0] == \old(page_table[0]);
    ensures noted: \result.ok ==> page_table[1] == \result.first;
*/
struct blocks boot(void)
{
    const struct blocks failed = {false, 0, 0};
    const struct bp_request request = {.size = BLOCK_SIZE, .align = PAGE_SIZE};
    const struct bp_memblock_config config = {
        .page_size = PAGE_SIZE,
        .default_align = PAGE_SIZE,
        .memory = memory,
        .reserved = reserved,
        .physmem = physmem,
        .memory_capacity = REGIONS,
        .reserved_capacity = REGIONS,
        .physmem_capacity = 1,
    };

    if (bp_memblock_init(&mb, config) != BP_OK ||
        bp_memblock_add(&mb, 0, RAM_SIZE, BP_NO_NODE, 0) != BP_OK ||
        bp_memblock_reserve(&mb, KERNEL_BASE, KERNEL_SIZE, BP_NO_NODE, 0) != BP_OK ||
        bp_memblock_allow_resize(&mb, map, NULL) != BP_OK)
        return failed;

    struct bp_result first = bp_memblock_alloc(&mb, request);

    if (first.status != BP_OK)
        return failed;
    //@ ghost Before:;
    set_entry(page_table, 1, first.value);
    //@ assert records_same{Before,Here}(&mb);

    struct bp_result second = bp_memblock_alloc(&mb, request);

    return (struct blocks){second.status == BP_OK, first.value, second.value};
}
