/* What a struct bp_edit means. Private to the library. */
#ifndef BOOTPROOF_ACSL_MEMBLOCK_EDIT_H
#define BOOTPROOF_ACSL_MEMBLOCK_EDIT_H

#include "memblock_room.h"

/* An edit of [base, end), as a change of memblock_room.h. */
#define CHANGE(e, base, end) (e).kind, (e).which, base, end, (e).nid, (e).flags
#define AVOIDED(e, base, end) ((e).kind <= BP_RAISES ? base : 0), ((e).kind <= BP_RAISES ? end : 0)

/*@
  predicate changes_bytes(struct bp_edit e) = e.kind == BP_EDIT_ADD || e.kind == BP_EDIT_REMOVE;

  predicate changes_reservations(struct bp_edit e) = changes_bytes(e) && e.which == BP_RESERVED;

  logic integer edit_node(struct bp_edit e) = e.kind == BP_EDIT_SET_NODE ? e.nid : BP_SAME_NODE;
  logic integer edit_clears(struct bp_edit e) = e.kind == BP_EDIT_CLEAR_FLAGS ? e.flags : 0;
  logic integer edit_raises(struct bp_edit e) = e.kind == BP_EDIT_SET_FLAGS ? e.flags : 0;

  predicate regions_edited{A,B}(struct bp_regions *s, integer base, integer end, struct bp_edit e) =
    e.kind == BP_EDIT_ADD ? regions_added{A,B}(s, base, end, e.nid, e.flags) :
    e.kind == BP_EDIT_REMOVE ? regions_removed{A,B}(s, base, end) :
    regions_retagged{A,B}(s, base, end, edit_node(e), edit_clears(e), edit_raises(e));

  predicate set_edited{A,B}(struct bp_memblock *mb, integer base, integer end, struct bp_edit e) =
    e.kind == BP_EDIT_ADD ? set_added{A,B}(mb, e.which, base, end, e.nid, e.flags) :
    e.kind == BP_EDIT_REMOVE ? set_removed{A,B}(mb, e.which, base, end) :
    set_retagged{A,B}(mb, e.which, base, end, edit_node(e), edit_clears(e), edit_raises(e));

  // [base, end) was added, and then [old_base, old_end) removed.
  predicate regions_swapped{A,B}(struct bp_regions *s, integer base, integer end,
                                 integer old_base, integer old_end) =
    (\forall integer a; member{B}(s, a) <==>
       (member{A}(s, a) || base <= a < end) && !(old_base <= a < old_end)) &&
    (\forall integer a, n, f; !(base <= a < end) ==>
       (tagged{B}(s, a, n, f) <==> tagged{A}(s, a, n, f) && !(old_base <= a < old_end))) &&
    (\forall integer a; base <= a < end && !(old_base <= a < old_end) ==>
       tagged{B}(s, a, BP_NO_NODE, 0));

  predicate edit_overflows(struct bp_regions *s, integer base, integer end, struct bp_edit e) =
    e.kind == BP_EDIT_ADD ? add_overflows(s, base, end, e.nid, e.flags) :
    e.kind == BP_EDIT_REMOVE ? remove_overflows(s, base, end) :
    retag_overflows(s, base, end, edit_node(e), edit_clears(e), edit_raises(e));

  predicate arrays_edited{A,B}(struct bp_memblock *mb, integer base, integer end,
                               struct bp_edit e) =
    e.which == BP_RESERVED && !changes_bytes(e)
      ? arrays_retagged{A,B}(mb, base, end, edit_node(e), edit_clears(e), edit_raises(e))
      : arrays_tagged{A,B}(mb);

  // The edit takes at most one slot, and there is one.
  predicate surely_fits(struct bp_regions *s, integer base, integer end, struct bp_edit e) =
    BP_HAS_SPARE_SLOT(s) &&
    (e.kind == BP_EDIT_REMOVE || (e.kind == BP_EDIT_ADD && none_in(s, base, end)));

  predicate grown_for{A,B}(struct bp_memblock *mb, integer base, integer end, struct bp_edit e) =
    grown_outside{A,B}(mb, AVOIDED(e, base, end));

  // One or more doublings, and nothing else.
  predicate grown{A,B}(struct bp_memblock *mb, integer which, integer base, integer end) =
    settings_kept{A,B}(mb) && all_kept{A,B}(mb) && grown_outside{A,B}(mb, base, end) &&
    arrays_tagged{A,B}(mb) && doubled_for{A,B}(mb, which, base, end) &&
    \at(BP_ALL_SLOTS(mb), A) < \at(BP_ALL_SLOTS(mb), B);

  // An edit, and nothing else.
  predicate edited{A,B}(struct bp_memblock *mb, integer base, integer end, struct bp_edit e) =
    settings_kept{A,B}(mb) && not_grown{A,B}(mb) && set_edited{A,B}(mb, base, end, e) &&
    others_kept{A,B}(mb, e.which) && arrays_edited{A,B}(mb, base, end, e);

  // A whole call: any doublings, and then the edit or BP_FULL.
  predicate edit_done{A,B}(struct bp_memblock *mb, integer base, integer end, struct bp_edit e,
                           integer status) =
    settings_kept{A,B}(mb) && (status == BP_OK ==> set_edited{A,B}(mb, base, end, e)) &&
    rest_kept{A,B}(mb, e.which, status) && made_room{A,B}(mb, CHANGE(e, base, end), status) &&
    grown_for{A,B}(mb, base, end, e);
*/

#endif
