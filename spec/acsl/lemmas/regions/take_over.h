/* The slots that taking a range over needs. */
#ifndef BOOTPROOF_ACSL_LEMMAS_REGIONS_TAKE_OVER_H
#define BOOTPROOF_ACSL_LEMMAS_REGIONS_TAKE_OVER_H

#include "lemmas.h"

/* How many ends of region x lie outside [from, to). */
#define BP_ENDS_CUT(x, from, to) (((x).base < (from) ? 1 : 0) + ((to) < (x).end ? 1 : 0))

/*@ ghost
  /@ requires regions_ordered(s) && i < s->count;
     terminates \true;
     assigns \nothing;
     ensures \forall integer a; s->regions[i].base <= a < s->regions[i].end ==> member(s, a);
     ensures \forall integer a, n, f; s->regions[i].base <= a < s->regions[i].end ==>
       (tagged(s, a, n, f) <==> n == s->regions[i].nid && f == s->regions[i].flags);
  @/
  static void lemma_region_bytes(struct bp_regions *s, uint32_t i)
  {
      /@ assert \forall integer a; holds(s->regions + i, a) ==>
           tagged(s, a, s->regions[i].nid, s->regions[i].flags); @/
      lemma_members_have_tags(s);
  }

  /@ requires regions_ok(s) && is_span(s, lo, hi, base, end);
     terminates \true;
     assigns \nothing;
     ensures \exists struct bp_region x; is_add(s, lo, hi, x, base, end, nid, flags) &&
       count_after_add(s, lo, hi, x) <= s->count + (hi - lo) + 1;
  @/
  static void lemma_add_takes_few_slots(struct bp_regions *s, uint32_t lo, uint32_t hi,
                                        uint64_t base, uint64_t end, int32_t nid, uint32_t flags)
  {
      struct bp_region *r = s->regions;
      struct bp_region x = {base, end, nid, flags};

      if (lo < hi && r[lo].base < base && r[lo].nid == nid && r[lo].flags == flags)
          x.base = r[lo].base;
      if (lo < hi && r[hi - 1].end > end && r[hi - 1].nid == nid && r[hi - 1].flags == flags)
          x.end = r[hi - 1].end;
      /@ assert is_add(s, lo, hi, x, base, end, nid, flags); @/
      /@ loop invariant lo <= k <= hi;
         loop invariant foreign_count(r, lo, k, x) <= k - lo && foreign_gaps(r, lo, k, x) <= k - lo;
         loop assigns k;
         loop variant hi - k; @/
      for (uint32_t k = lo; k < hi; k++) {}
      /@ assert count_after_add(s, lo, hi, x) <= s->count + (hi - lo) + 1; @/
  }
*/

#endif
