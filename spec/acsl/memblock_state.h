/* What holds of a memblock between calls. */
#ifndef BOOTPROOF_ACSL_MEMBLOCK_STATE_H
#define BOOTPROOF_ACSL_MEMBLOCK_STATE_H

#include "memblock_hook.h"

/*@
  predicate known_set(integer which) =
    which == BP_MEMORY || which == BP_RESERVED || which == BP_PHYSMEM;

  logic struct bp_regions *set_of(struct bp_memblock *mb, integer which) =
    which == BP_MEMORY ? &mb->memory : which == BP_RESERVED ? &mb->reserved : &mb->physmem;

  // The part that no code can check: the pointers are good, and nothing aliases.
  predicate memblock_storage(struct bp_memblock *mb) =
    \valid(mb) && \valid(BP_SLOTS(mb->memory)) && \valid(BP_SLOTS(mb->reserved)) &&
    \valid(BP_SLOTS(mb->physmem)) &&
    \separated(mb, BP_SLOTS(mb->memory), BP_SLOTS(mb->reserved), BP_SLOTS(mb->physmem)) &&
    \separated(mb, BP_WINDOW) && (mb->map == \null || mb->map == &bp_trusted_map_hook);

  predicate settings_sound(struct bp_memblock *mb) =
    valid_page_size(mb->page_size) && valid_page_shift(mb->page_shift) &&
    mb->page_size == 1 << mb->page_shift && power_of_two(mb->default_align) &&
    mb->max_order <= BP_MAX_ORDER && (mb->retired || mb->release_page == 0) &&
    mb->released_pages <= mb->release_page <= page_down(UINT64_MAX, mb->page_shift);

  predicate set_sound(struct bp_regions *s) =
    0 < s->capacity <= BP_MAX_CAPACITY && regions_ordered(s);

  predicate no_mirror(struct bp_regions *s) =
    \forall integer a, nid, flags; tagged(s, a, nid, flags) ==> (flags & BP_MIRROR) == 0;

  predicate sets_sound(struct bp_memblock *mb) =
    set_sound(&mb->memory) && set_sound(&mb->reserved) && set_sound(&mb->physmem) &&
    (mb->mirror_seen || no_mirror(&mb->memory));

  // Byte a belongs to the grown array of this set, or of any.
  predicate array_holds(struct bp_memblock *mb, integer which, integer a) =
    mb->array_base[which] <= a < mb->array_end[which];

  predicate in_an_array(struct bp_memblock *mb, integer a) =
    array_holds(mb, BP_MEMORY, a) || array_holds(mb, BP_RESERVED, a) ||
    array_holds(mb, BP_PHYSMEM, a);

  predicate array_meets(struct bp_memblock *mb, integer which, integer base, integer end) =
    \max(base, mb->array_base[which]) < \min(end, mb->array_end[which]);

  predicate meets_an_array(struct bp_memblock *mb, integer base, integer end) =
    array_meets(mb, BP_MEMORY, base, end) || array_meets(mb, BP_RESERVED, base, end) ||
    array_meets(mb, BP_PHYSMEM, base, end);

  predicate array_sound(struct bp_memblock *mb, integer which, integer other) =
    mb->array_base[which] <= mb->array_end[which] &&
    all_in(&mb->reserved, mb->array_base[which], mb->array_end[which]) &&
    !array_meets(mb, other, mb->array_base[which], mb->array_end[which]);

  // Grown arrays are reserved, and apart.
  predicate arrays_sound(struct bp_memblock *mb) =
    array_sound(mb, BP_MEMORY, BP_RESERVED) && array_sound(mb, BP_RESERVED, BP_PHYSMEM) &&
    array_sound(mb, BP_PHYSMEM, BP_MEMORY) &&
    (mb->array_base[BP_RESERVED] < mb->array_end[BP_RESERVED] ==> mb->reserved.capacity >= 2);

  predicate memblock_ok(struct bp_memblock *mb) =
    memblock_storage(mb) && settings_sound(mb) && sets_sound(mb) && arrays_sound(mb);

  predicate array_usable(struct bp_region *array, integer capacity) =
    array != \null && 0 < capacity <= BP_MAX_CAPACITY;

  predicate valid_config(struct bp_memblock_config c) =
    valid_page_size(c.page_size) && power_of_two(c.default_align) &&
    array_usable(c.memory, c.memory_capacity) && array_usable(c.reserved, c.reserved_capacity) &&
    array_usable(c.physmem, c.physmem_capacity);

  predicate config_storage(struct bp_memblock *mb, struct bp_memblock_config c) =
    \valid(c.memory + (0 .. c.memory_capacity - 1)) &&
    \valid(c.reserved + (0 .. c.reserved_capacity - 1)) &&
    \valid(c.physmem + (0 .. c.physmem_capacity - 1)) && \separated(mb, BP_WINDOW) &&
    \separated(mb, c.memory + (0 .. c.memory_capacity - 1),
               c.reserved + (0 .. c.reserved_capacity - 1),
               c.physmem + (0 .. c.physmem_capacity - 1));

  predicate starts_empty(struct bp_regions *s, struct bp_region *array, integer capacity) =
    s->regions == array && s->capacity == capacity && s->count == 0;

  predicate is_fresh(struct bp_memblock *mb, struct bp_memblock_config c) =
    starts_empty(&mb->memory, c.memory, c.memory_capacity) &&
    starts_empty(&mb->reserved, c.reserved, c.reserved_capacity) &&
    starts_empty(&mb->physmem, c.physmem, c.physmem_capacity) &&
    mb->page_size == c.page_size && mb->default_align == c.default_align &&
    mb->current_limit == UINT64_MAX && mb->kernel_end == 0 && !mb->bottom_up &&
    !mb->movable_nodes && !mb->retired && mb->map == \null && \forall integer a;
      !in_an_array(mb, a);

  // The status of a call that only a retired allocator refuses, and of one that names a set.
  logic integer live_status(struct bp_memblock *mb) = mb->retired ? BP_RETIRED : BP_OK;

  logic integer query_status(struct bp_memblock *mb, integer which) =
    mb->retired ? BP_RETIRED : BP_MEMORY <= which <= BP_PHYSMEM ? BP_OK : BP_INVALID;

  predicate lookup_status(struct bp_memblock *mb, integer which, integer status) =
    status == query_status(mb, which) || (query_status(mb, which) == BP_OK && status == BP_NONE);

  predicate is_entry(struct bp_regions *s, struct bp_region r) =
    \exists integer i; 0 <= i < s->count && s->regions[i].base == r.base &&
      s->regions[i].end == r.end && s->regions[i].nid == r.nid && s->regions[i].flags == r.flags;

  predicate is_blank(struct bp_region r) = r.base == r.end == 0 && r.nid == 0 && r.flags == 0;
*/

#endif
