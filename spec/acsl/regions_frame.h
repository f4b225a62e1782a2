/* What stays true of a set whose entries have not changed. */
#ifndef BOOTPROOF_ACSL_REGIONS_FRAME_H
#define BOOTPROOF_ACSL_REGIONS_FRAME_H

#include "regions.h"

/*@
  lemma regions_same_ordered{A,B}: \forall struct bp_regions *s;
    regions_same{A,B}(s) && \at(ordered(s->regions, 0, s->count), A) ==>
    \at(ordered(s->regions, 0, s->count), B);

  lemma regions_same_tagged{A,B}: \forall struct bp_regions *s, integer a, nid, flags;
    regions_same{A,B}(s) ==> (tagged{A}(s, a, nid, flags) <==> tagged{B}(s, a, nid, flags));

  lemma regions_same_member{A,B}: \forall struct bp_regions *s, integer a;
    regions_same{A,B}(s) ==> (member{A}(s, a) <==> member{B}(s, a));
*/

#endif
