/* A kernel's first steps on bootmem, and what Frama-C proves of them. */
#include <bootproof/bootmem.h>

#include "layout.h"

#ifdef __FRAMAC__
#include <bootproof/acsl/bootmem_caller.h>
#endif

#define MAP_WORDS BP_BOOTMEM_MAP_WORDS(RAM_SIZE / PAGE_SIZE)

static struct bp_bootmem bm;
static struct bp_bootmem_node node;
static uint64_t bitmap[MAP_WORDS];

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

    if (bp_bootmem_init(&bm, &node, 1, PAGE_SIZE, PAGE_SIZE) != BP_OK ||
        bp_bootmem_add_node(&bm, 0, 0, RAM_SIZE, bitmap, MAP_WORDS, BP_MAP_OUTSIDE) != BP_OK ||
        bp_bootmem_free(&bm, 0, RAM_SIZE) != BP_OK ||
        bp_bootmem_reserve(&bm, KERNEL_BASE, KERNEL_SIZE, false) != BP_OK)
        return failed;

    struct bp_result first = bp_bootmem_alloc(&bm, request);

    if (first.status != BP_OK)
        return failed;
    //@ ghost Before:;
    set_entry(page_table, 1, first.value);
    //@ assert records_same{Before,Here}(&bm);

    struct bp_result second = bp_bootmem_alloc(&bm, request);

    return (struct blocks){second.status == BP_OK, first.value, second.value};
}
