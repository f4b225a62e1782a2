/* With both headers in view, the compiler checks our declarations against the tree's. */
#include "kernel.h"

#include "linux_memblock.h"

void linux_memblock_reset(void)
{
    linux_boot((struct linux_machine){.page_shift = 12, .default_align = 64}, 128, 128, 128);
}

void linux_memblock_set_bottom_up(bool on)
{
    memblock_set_bottom_up(on);
}

int linux_memblock_add_node(uint64_t base, uint64_t size, int nid)
{
    return memblock_add_node(base, size, nid, MEMBLOCK_NONE);
}
