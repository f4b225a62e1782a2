/* memblock: the calls that shape memory as a whole. */
#include "memblock_private.h"

enum bp_status bp_memblock_trim(struct bp_memblock *mb, uint64_t align)
{
    if (mb->retired)
        return BP_RETIRED;
    if (align != 0 && !bp_is_power_of_two(align))
        return BP_INVALID;
    bp_regions_trim(&mb->memory, align != 0 ? align : mb->default_align);
    return BP_OK;
}

enum bp_status bp_memblock_cap_memory(struct bp_memblock *mb, uint64_t bytes)
{
    if (mb->retired)
        return BP_RETIRED;
    bp_regions_cap(&mb->memory, bytes);
    return BP_OK;
}

static bool add_if_ram(struct bp_memblock *mb, struct bp_e820_entry entry)
{
    return (entry.type != BP_E820_USABLE && entry.type != BP_E820_KERNEL_RESERVED) ||
           bp_memblock_add(mb, entry.base, entry.size, BP_NO_NODE, 0) == BP_OK;
}

enum bp_status bp_memblock_fill_e820(struct bp_memblock *mb, const struct bp_e820_entry *table,
                                     uint32_t count)
{
    if (mb->retired)
        return BP_RETIRED;
    if (mb->memory.count > 0)
        return BP_INVALID;

    for (uint32_t i = 0; i < count; i++) {
        if (!add_if_ram(mb, table[i])) {
            bp_memblock_cap_memory(mb, 0);
            return BP_FULL;
        }
    }
    return bp_memblock_trim(mb, mb->page_size);
}
