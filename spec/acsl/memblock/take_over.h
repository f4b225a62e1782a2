/* A reservation that takes bytes over from another tag. */
#ifndef BOOTPROOF_ACSL_MEMBLOCK_TAKE_OVER_H
#define BOOTPROOF_ACSL_MEMBLOCK_TAKE_OVER_H

#include "../regions/take_over.h"
#include "room.h"

/*@
  predicate taken_over{A,B}(struct bp_memblock *mb, BP_TAKE_OVER_PARAMETERS) =
    (\forall integer a; has{B}(mb, BP_RESERVED, a) <==>
       has{A}(mb, BP_RESERVED, a) || base <= a < end) &&
    (\forall integer a; base <= a < end && !has{A}(mb, BP_RESERVED, a) ==>
       has_tagged{B}(mb, BP_RESERVED, a, nid, flags)) &&
    (\forall integer a, n, f; has_tagged{A}(mb, BP_RESERVED, a, n, f) ==>
       (base <= a < end && BP_GIVES_WAY(f, flags, forced)
          ? has_tagged{B}(mb, BP_RESERVED, a, nid, flags)
          : has_tagged{B}(mb, BP_RESERVED, a, n, f)));

  predicate cannot_spare(struct bp_memblock *mb, integer base, integer end) =
    lacks_slots(&mb->reserved, base, end) && cannot_double(mb, BP_RESERVED, base, end);

  // As made_room, for a call that needs its spare slots before it starts.
  predicate spared_slots{A,B}(struct bp_memblock *mb, integer base, integer end, integer status) =
    (status == BP_FULL ==> cannot_spare{B}(mb, base, end)) &&
    ((arrays_kept{A,B}(mb) && status != BP_FULL) || \at(lacks_slots(&mb->reserved, base, end), A))
    && (arrays_kept{A,B}(mb) || doubled_for{A,B}(mb, BP_RESERVED, base, end)) &&
    arrays_tagged{A,B}(mb);
*/

#endif
