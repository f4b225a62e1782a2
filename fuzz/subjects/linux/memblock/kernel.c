/* The tree's memblock.c is included, not linked, as its static variables must be reset. */
#include "kernel.h"

#include <mm/memblock.c> /* NOLINT(bugprone-suspicious-include) */

void linux_reset_variables(void)
{
    static struct memblock first_memblock;
    static struct memblock_type first_physmem;
    if (!first_physmem.regions) {
        first_memblock = memblock;
        first_physmem = physmem;
    }
    memblock = first_memblock;
    physmem = first_physmem;
    memblock_memory = &memblock.memory;
    memblock_can_resize = 0;
    memblock_memory_in_slab = 0;
    memblock_reserved_in_slab = 0;
    system_has_some_mirror = false;
    max_low_pfn = ULONG_MAX;
}
