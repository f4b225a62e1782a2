/* memblock: the check of its own records. */
#include "memblock_private.h"

static bool settings_are_sound(const struct bp_memblock *mb)
{
    return bp_page_size_is_valid(mb->page_size) && mb->page_shift == bp_page_shift(mb->page_size) &&
           bp_is_power_of_two(mb->default_align) && mb->max_order <= BP_MAX_ORDER &&
           mb->released_pages <= mb->release_page &&
           mb->release_page <= bp_page_down(UINT64_MAX, mb->page_shift);
}

static bool set_is_sound(const struct bp_regions *s)
{
    return s->capacity > 0 && s->capacity <= BP_MAX_CAPACITY && bp_regions_check(s);
}

static bool has_mirror(const struct bp_regions *s)
{
    for (uint32_t i = 0; i < s->count; i++)
        if ((s->regions[i].flags & BP_MIRROR) != 0)
            return true;
    return false;
}

static bool array_is_sound(const struct bp_memblock *mb, enum bp_set set, enum bp_set other)
{
    uint64_t base = mb->array_base[set];
    uint64_t end = mb->array_end[set];

    return base <= end && bp_regions_covers(&mb->reserved, base, end) &&
           (end <= mb->array_base[other] || mb->array_end[other] <= base);
}

enum bp_status bp_memblock_check(const struct bp_memblock *mb)
{
    bool sound =
        settings_are_sound(mb) && set_is_sound(&mb->memory) && set_is_sound(&mb->reserved) &&
        set_is_sound(&mb->physmem) && (mb->mirror_seen || !has_mirror(&mb->memory)) &&
        array_is_sound(mb, BP_MEMORY, BP_RESERVED) && array_is_sound(mb, BP_RESERVED, BP_PHYSMEM) &&
        array_is_sound(mb, BP_PHYSMEM, BP_MEMORY) &&
        (mb->array_end[BP_RESERVED] == 0 || mb->reserved.capacity >= 2);

    return sound ? BP_OK : BP_INVALID;
}
