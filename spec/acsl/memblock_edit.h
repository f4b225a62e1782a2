/* What a struct bp_edit means. Private to the library. */
#ifndef BOOTPROOF_ACSL_MEMBLOCK_EDIT_H
#define BOOTPROOF_ACSL_MEMBLOCK_EDIT_H

#include "memblock_changes.h"
#include "memblock_growth.h"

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
       (tagged{B}(s, a, n, f) <==> tagged{A}(s, a, n, f) && !(old_base <= a < old_end)));

  // The edit takes at most one slot, and there is one.
  predicate surely_fits(struct bp_regions *s, integer base, integer end, struct bp_edit e) =
    BP_HAS_SPARE_SLOT(s) &&
    (e.kind == BP_EDIT_REMOVE || (e.kind == BP_EDIT_ADD && none_in(s, base, end)));

  predicate grown_for{A,B}(struct bp_memblock *mb, integer base, integer end, struct bp_edit e) =
    changes_bytes(e) || e.kind == BP_EDIT_SET_FLAGS ? grown_outside{A,B}(mb, base, end)
                                                    : grown_outside{A,B}(mb, 0, 0);
*/

#endif
