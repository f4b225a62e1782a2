/* Terms that only the private contracts of region arrays use. */
#ifndef BOOTPROOF_ACSL_LEMMAS_REGIONS_TERMS_H
#define BOOTPROOF_ACSL_LEMMAS_REGIONS_TERMS_H

#include "../../regions/changes.h"
#include "../../regions/take_over.h"

/*@
  predicate regions_storage(struct bp_regions *s) =
    \valid(s) && s->capacity <= BP_MAX_CAPACITY && (s->capacity == 0 ==> s->regions == \null) &&
    \valid(s->regions + (0 .. s->capacity - 1)) &&
    \separated(s, s->regions + (0 .. s->capacity - 1));

  predicate regions_ok(struct bp_regions *s) = regions_storage(s) && regions_ordered(s);

  // Bytes already present keep their tags.
  predicate regions_added{A,B}(struct bp_regions *s, integer base, integer end,
                               integer nid, integer flags) =
    (\forall integer a; member{B}(s, a) <==> member{A}(s, a) || base <= a < end) &&
    (\forall integer a, n, f; tagged{B}(s, a, n, f) <==>
       tagged{A}(s, a, n, f) || (base <= a < end && !member{A}(s, a) && n == nid && f == flags));

  predicate regions_retagged{A,B}(struct bp_regions *s, integer base, integer end,
                                  integer nid, integer clear, integer raise) =
    (\forall integer a; member{B}(s, a) <==> member{A}(s, a)) &&
    (\forall integer a, n, f; !(base <= a < end) ==>
       (tagged{B}(s, a, n, f) <==> tagged{A}(s, a, n, f))) &&
    (\forall integer a, n, f; base <= a < end && tagged{A}(s, a, n, f) ==>
       tagged{B}(s, a, new_nid(n, nid), new_flags(f, clear, raise)));

  predicate tags_gave_way{A,B}(struct bp_regions *s, BP_TAKE_OVER_PARAMETERS) =
    \forall integer a, n, f; tagged{A}(s, a, n, f) ==>
      (base <= a < end && BP_GIVES_WAY(f, flags, forced)
         ? tagged{B}(s, a, nid, flags) : tagged{B}(s, a, n, f));

  predicate regions_taken_over{A,B}(struct bp_regions *s, BP_TAKE_OVER_PARAMETERS) =
    (\forall integer a; member{B}(s, a) <==> member{A}(s, a) || base <= a < end) &&
    (\forall integer a; base <= a < end && !member{A}(s, a) ==> tagged{B}(s, a, nid, flags)) &&
    tags_gave_way{A,B}(s, BP_TAKE_OVER);

  predicate starts_a_region(struct bp_regions *s, integer a) =
    \forall integer i; 0 <= i < s->count ==> !(s->regions[i].base < a < s->regions[i].end);
*/

#endif
