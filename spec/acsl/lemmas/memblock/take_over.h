/* Growth, followed by taking a range over. Private to the library. */
#ifndef BOOTPROOF_ACSL_LEMMAS_MEMBLOCK_TAKE_OVER_H
#define BOOTPROOF_ACSL_LEMMAS_MEMBLOCK_TAKE_OVER_H

#include "retry.h"

/*@
  // The taking over, and nothing else.
  predicate only_taken{A,B}(struct bp_memblock *mb, BP_TAKE_OVER_PARAMETERS) =
    settings_kept{A,B}(mb) && arrays_kept{A,B}(mb) && taken_over{A,B}(mb, BP_TAKE_OVER) &&
    others_kept{A,B}(mb, BP_RESERVED) && arrays_tagged{A,B}(mb);

  lemma still_lacks_slots{A,B}: \forall struct bp_regions *s, integer base, end;
    nothing_written{A,B} && lacks_slots{A}(s, base, end) ==> lacks_slots{B}(s, base, end);

  lemma still_cannot_spare{A,B}: \forall struct bp_memblock *mb, integer base, end;
    nothing_written{A,B} && cannot_spare{A}(mb, base, end) ==> cannot_spare{B}(mb, base, end);

  lemma kept_then_taken{A,B,C}: \forall struct bp_memblock *mb, BP_TAKE_OVER_PARAMETERS;
    all_kept{A,B}(mb) && taken_over{B,C}(mb, BP_TAKE_OVER) ==> taken_over{A,C}(mb, BP_TAKE_OVER);

  lemma taken_at_once{A,B}: \forall struct bp_memblock *mb, BP_TAKE_OVER_PARAMETERS;
    only_taken{A,B}(mb, BP_TAKE_OVER) ==> take_over_done{A,B}(mb, BP_TAKE_OVER, BP_OK);

  lemma taken_after_growth{A,B,C}: \forall struct bp_memblock *mb, BP_TAKE_OVER_PARAMETERS;
    \at(lacks_slots(&mb->reserved, base, end), A) && grown{A,B}(mb, BP_RESERVED, base, end) &&
    only_taken{B,C}(mb, BP_TAKE_OVER) ==> take_over_done{A,C}(mb, BP_TAKE_OVER, BP_OK);

  lemma no_slots_at_once{A,B}: \forall struct bp_memblock *mb, BP_TAKE_OVER_PARAMETERS;
    \at(lacks_slots(&mb->reserved, base, end), A) && nothing_written{A,B} &&
    cannot_spare{B}(mb, base, end) ==> take_over_done{A,B}(mb, BP_TAKE_OVER, BP_FULL);

  lemma no_slots_after_growth{A,B}: \forall struct bp_memblock *mb, BP_TAKE_OVER_PARAMETERS;
    \at(lacks_slots(&mb->reserved, base, end), A) && grown{A,B}(mb, BP_RESERVED, base, end) &&
    cannot_spare{B}(mb, base, end) ==> take_over_done{A,B}(mb, BP_TAKE_OVER, BP_FULL);
*/

#endif
