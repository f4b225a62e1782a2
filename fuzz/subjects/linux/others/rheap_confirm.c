/* Shows rheap's faults by direct calls, with no harness and no model. */
#include "confirm.h"

#include <asm/rheap.h>

static rh_info_t *heap_at(unsigned long base)
{
    rh_info_t *heap = rh_create(8);
    rh_attach_region(heap, base, 0x1000);
    return heap;
}

int main(void)
{
    rh_info_t *heap = heap_at(0x1000);
    unsigned long block = rh_alloc_fixed(heap, 0x1000, 12, NULL);
    report("fixed-rounds-down", block == 0x1000 && rh_free(heap, block) < 12);

    heap = heap_at(0x1000);
    unsigned long first = rh_alloc(heap, 16, NULL);
    unsigned long second = rh_alloc(heap, 16, NULL);
    rh_free(heap, second);
    bool frees_twice = rh_free(heap, second) > 0;
    report("free-past-end", frees_twice && rh_alloc(heap, 16, NULL) == first);

    report("size-wraps", !IS_ERR_VALUE(rh_alloc(heap_at(0x90000000), INT_MAX, NULL)));
    return 0;
}
