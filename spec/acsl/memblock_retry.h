/* Growth, followed by more growth or by an edit. Private to the library. */
#ifndef BOOTPROOF_ACSL_MEMBLOCK_RETRY_H
#define BOOTPROOF_ACSL_MEMBLOCK_RETRY_H

#include "memblock_edit.h"
#include "memblock_steps.h"

/*@
  lemma kept_then_edited{A,B,C}: \forall struct bp_memblock *mb, integer base, end,
    struct bp_edit e;
    all_kept{A,B}(mb) && set_edited{B,C}(mb, base, end, e) && known_set(e.which) ==>
    set_edited{A,C}(mb, base, end, e);

  lemma grown_outside_twice{A,B,C}: \forall struct bp_memblock *mb, integer base, end;
    grown_outside{A,B}(mb, base, end) && grown_outside{B,C}(mb, base, end) && all_kept{A,B}(mb) &&
    \at(mb->map, A) == \at(mb->map, B) ==> grown_outside{A,C}(mb, base, end);

  lemma grown_outside_then_not{A,B,C}: \forall struct bp_memblock *mb, integer base, end;
    grown_outside{A,B}(mb, base, end) && not_grown{B,C}(mb) ==> grown_outside{A,C}(mb, base, end);
*/

#endif
