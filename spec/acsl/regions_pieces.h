/* What retag makes of each entry. Its piece is the whole entry if nothing in it changes, and else
 * the part in the range, with the new tags. */
#ifndef BOOTPROOF_ACSL_REGIONS_PIECES_H
#define BOOTPROOF_ACSL_REGIONS_PIECES_H

#include "regions_changes.h"
#include "regions_runs.h"

/*@
  logic boolean changed(struct bp_region *p, integer base, integer end,
                        integer nid, integer clear, integer raise) =
    p->base < end && base < p->end &&
    (new_nid(p->nid, nid) != p->nid || new_flags(p->flags, clear, raise) != p->flags);

  logic boolean hit(struct bp_region *p, struct retag c) =
    changed(p, c.base, c.end, c.nid, c.clear, c.raise);

  logic integer piece_base(struct bp_region *p, struct retag c) =
    hit(p, c) && p->base < c.base ? c.base : p->base;
  logic integer piece_end(struct bp_region *p, struct retag c) =
    hit(p, c) && c.end < p->end ? c.end : p->end;
  logic integer piece_nid(struct bp_region *p, struct retag c) =
    hit(p, c) ? new_nid(p->nid, c.nid) : p->nid;
  logic integer piece_flags(struct bp_region *p, struct retag c) =
    hit(p, c) ? new_flags(p->flags, c.clear, c.raise) : p->flags;

  predicate piece_ends_as(struct bp_region *p, struct retag c,
                          integer end, integer nid, integer flags) =
    piece_end(p, c) == end && piece_nid(p, c) == nid && piece_flags(p, c) == flags;

  predicate in_piece(struct bp_region *p, struct retag c, integer a, integer n, integer f) =
    piece_base(p, c) <= a < piece_end(p, c) && piece_nid(p, c) == n && piece_flags(p, c) == f;

  predicate in_pieces(struct bp_region *r, integer count, struct retag c,
                      integer a, integer n, integer f) =
    \exists integer i; 0 <= i < count && in_piece(r + i, c, a, n, f);

  predicate retag_window(struct bp_regions *s, integer lo, integer hi, struct retag c) =
    regions_ok(s) && 0 <= lo < hi <= s->count && c.base < c.end &&
    touched(s, lo, hi, c.base, c.end);

  logic boolean joined(struct bp_region *p, struct bp_region *q, struct retag c) =
    piece_end(p, c) == piece_base(q, c) &&
    piece_nid(p, c) == piece_nid(q, c) && piece_flags(p, c) == piece_flags(q, c);

  logic integer merges(struct bp_region *r, integer lo, integer hi, struct retag c) =
    hi <= lo + 1 ? 0 : merges(r, lo, hi - 1, c) + (joined(r + (hi - 2), r + (hi - 1), c) ? 1 : 0);

  // It does not depend on the capacity.
  logic integer count_after_retag(struct bp_regions *s, integer lo, integer hi, struct retag c) =
    s->count - merges(s->regions, lo, hi, c) +
    (s->regions[lo].base < piece_base(s->regions + lo, c) ? 1 : 0) +
    (piece_end(s->regions + (hi - 1), c) < s->regions[hi - 1].end ? 1 : 0);

  // Byte a, with tags n and f, neither lies in this region nor would merge with it.
  predicate stands_apart(integer base, integer end, integer nid, integer flags,
                         integer a, integer n, integer f) =
    end <= base || a < base - 1 || a > end ||
    ((a == base - 1 || a == end) && (n != nid || f != flags));

  // The ends that retag cuts off.
  predicate is_under_piece(struct bp_region x, struct bp_region *p, struct retag c) =
    x.base == p->base && x.end == (hit(p, c) ? c.base : 0) && has_tags(p, x.nid, x.flags);
  predicate is_above_piece(struct bp_region x, struct bp_region *p, struct retag c) =
    x.base == (hit(p, c) ? c.end : UINT64_MAX) && x.end == p->end && has_tags(p, x.nid, x.flags);
*/

/*@ ghost
  /@ requires retag_window(s, lo, hi, c);
     requires is_under_piece(under, s->regions + lo, c);
     requires is_above_piece(above, s->regions + (hi - 1), c);
     terminates \true;
     assigns \nothing;
     ensures outside_kept: \forall integer a, n, f; !(c.base <= a < c.end) && tagged(s, a, n, f) ==>
       in_pieces(s->regions, s->count, c, a, n, f) ||
       is_in(under, a, n, f) || is_in(above, a, n, f);
     ensures ends_old: \forall integer a, n, f; is_in(under, a, n, f) || is_in(above, a, n, f) ==>
       !(c.base <= a < c.end) && tagged(s, a, n, f);
     ensures pieces_old: \forall integer a, n, f; in_pieces(s->regions, s->count, c, a, n, f) ==>
       member(s, a) && (c.base <= a < c.end || tagged(s, a, n, f));
     ensures inside: \forall integer a, n, f; c.base <= a < c.end && tagged(s, a, n, f) ==>
       in_pieces(s->regions, s->count, c, a, new_nid(n, c.nid), new_flags(f, c.clear, c.raise));
     ensures under: \forall integer a, n, f; in_pieces(s->regions, s->count, c, a, n, f) ==>
       stands_apart(under.base, under.end, under.nid, under.flags, a, n, f);
     ensures above: \forall integer a, n, f; in_pieces(s->regions, s->count, c, a, n, f) ==>
       stands_apart(above.base, above.end, above.nid, above.flags, a, n, f);
  @/
  static void lemma_pieces_and_ends(struct bp_regions *s, uint32_t lo, uint32_t hi, struct retag c,
                                    struct bp_region under, struct bp_region above) {}
*/

#endif
