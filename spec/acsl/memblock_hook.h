/* The map hook, which is the platform's and so is trusted. */
#ifndef BOOTPROOF_ACSL_MEMBLOCK_HOOK_H
#define BOOTPROOF_ACSL_MEMBLOCK_HOOK_H

#include "arithmetic.h"
#include "regions.h"

#define BP_SLOTS(s) ((s).regions + (0..(s).capacity - 1))
#define BP_WINDOW (window + (0..window_length - 1))

/*@
  // Whatever the hook may hand out lies in this window. Nothing is assumed about its place or size.
  axiomatic Window {
    logic struct bp_region *window;
    logic integer window_length;
  }

  predicate in_window(struct bp_region *array, integer length) =
    \subset(array + (0 .. length - 1), BP_WINDOW);

  predicate is_fresh_array(struct bp_memblock *mb, struct bp_region *array, integer length) =
    \valid(array + (0 .. length - 1)) && in_window(array, length) &&
    \separated(array + (0 .. length - 1), BP_SLOTS(mb->memory)) &&
    \separated(array + (0 .. length - 1), BP_SLOTS(mb->reserved)) &&
    \separated(array + (0 .. length - 1), BP_SLOTS(mb->physmem));
*/

/* Stands for the caller's hook. What it requires is proved; what it ensures is trusted. */
/*@ requires in_memory: all_in(&mb->memory, base, base + size);
    requires free: none_in(&mb->reserved, base, base + size);
    requires pages: aligned(base, mb->page_size) && aligned(size, mb->page_size);
    terminates \true;
    assigns \result \from mb, base, size;
    ensures fresh: \result == \null || is_fresh_array(mb, \result, size / sizeof(struct bp_region));
*/
struct bp_region *bp_trusted_map_hook(const struct bp_memblock *mb, uint64_t base, uint64_t size);

#endif
