/* Taking a range over: bytes that are already in the set may get the new tags too. */
#ifndef BOOTPROOF_ACSL_REGIONS_TAKE_OVER_H
#define BOOTPROOF_ACSL_REGIONS_TAKE_OVER_H

#include "count.h"

/* The old flags give way to the new: any others if forced, and else a higher tag of ours. */
#define BP_GIVES_WAY(old, flags, forced)                                                           \
    ((forced) != 0 ? (old) != (flags)                                                              \
                   : (flags) < (old) && BP_TAG_DEFECTIVE <= (old) <= BP_TAG_BOOT_SERVICES)

#define BP_TAKE_OVER_PARAMETERS                                                                    \
    integer base, integer end, integer nid, integer flags, integer forced
#define BP_TAKE_OVER base, end, nid, flags, forced

/*@
  predicate outranks(struct bp_regions *s, integer base, integer end, integer flags) =
    \exists integer a, n, f; base <= a < end && tagged(s, a, n, f) && BP_GIVES_WAY(f, flags, 0);

  // It needs a spare slot for each region that the range touches, and three more.
  predicate lacks_slots(struct bp_regions *s, integer base, integer end) =
    base < end && \forall integer lo, hi;
      is_span(s, lo, hi, base, end) ==> s->count + (hi - lo) + 3 > s->capacity;
*/

#endif
