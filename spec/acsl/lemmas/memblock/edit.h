/* One change of memblock/room.h, from its first try to its end. Private to the library. */
#ifndef BOOTPROOF_ACSL_LEMMAS_MEMBLOCK_EDIT_H
#define BOOTPROOF_ACSL_LEMMAS_MEMBLOCK_EDIT_H

#include "../../memblock/take_over.h"

/* For growth, a kind of change beside those of room.h. */
#define BP_TAKES_OVER (-1)

/*@
  predicate changes_reservations(integer kind, integer which) =
    kind <= BP_REMOVES && which == BP_RESERVED;

  predicate may_edit(struct bp_memblock *mb, BP_CHANGE_PARAMETERS) =
    known_set(which) && base <= end &&
    (changes_reservations(kind, which) ==> !meets_an_array(mb, base, end));

  predicate set_edited{A,B}(struct bp_memblock *mb, BP_CHANGE_PARAMETERS) =
    kind == BP_ADDS ? set_added{A,B}(mb, which, base, end, nid, flags) :
    kind == BP_REMOVES ? set_removed{A,B}(mb, which, base, end) :
    set_retagged{A,B}(mb, which, BP_AS_RETAG);

  // [base, end) was added, and then [old_base, old_end) removed.
  predicate regions_swapped{A,B}(struct bp_regions *s, integer base, integer end,
                                 integer old_base, integer old_end) =
    (\forall integer a; member{B}(s, a) <==>
       (member{A}(s, a) || base <= a < end) && !(old_base <= a < old_end)) &&
    (\forall integer a, n, f; !(base <= a < end) ==>
       (tagged{B}(s, a, n, f) <==> tagged{A}(s, a, n, f) && !(old_base <= a < old_end))) &&
    (\forall integer a; base <= a < end && !(old_base <= a < old_end) ==>
       tagged{B}(s, a, BP_NO_NODE, 0));

  predicate arrays_edited{A,B}(struct bp_memblock *mb, BP_CHANGE_PARAMETERS) =
    which == BP_RESERVED && kind >= BP_RAISES
      ? arrays_retagged{A,B}(mb, BP_AS_RETAG) : arrays_tagged{A,B}(mb);

  // An add or a remove takes at most one slot, and there is one.
  predicate surely_fits(struct bp_memblock *mb, BP_CHANGE_PARAMETERS) =
    BP_HAS_SPARE_SLOT(set_of(mb, which)) &&
    (kind == BP_REMOVES || none_in(set_of(mb, which), base, end));

  // Where the array that is next to double goes, or 0 if nowhere.
  predicate is_next_place(struct bp_memblock *mb, integer which, integer base, integer end,
                          integer place) =
    \let capacity = 2 * set_of(mb, next_to_double(mb, which))->capacity;
    place == 0 ? cannot_double(mb, next_to_double(mb, which), base, end) :
    0 < capacity <= BP_MAX_CAPACITY && aligned(place, mb->page_size) &&
    \exists integer size; is_array_size(mb, capacity, size) &&
      is_array_place(mb, size, base, end, place) && all_free(mb, place, place + size) &&
      place + size <= UINT64_MAX && (end <= place || place + size <= base);

  // One or more doublings, and nothing else.
  predicate grown{A,B}(struct bp_memblock *mb, integer which, integer base, integer end) =
    settings_kept{A,B}(mb) && all_kept{A,B}(mb) && grown_outside{A,B}(mb, base, end) &&
    arrays_tagged{A,B}(mb) && doubled_for{A,B}(mb, which, base, end) &&
    \at(BP_ALL_SLOTS(mb), A) < \at(BP_ALL_SLOTS(mb), B);

  // An edit, and nothing else.
  predicate edited{A,B}(struct bp_memblock *mb, BP_CHANGE_PARAMETERS) =
    settings_kept{A,B}(mb) && arrays_kept{A,B}(mb) && set_edited{A,B}(mb, BP_CHANGE) &&
    others_kept{A,B}(mb, which) && arrays_edited{A,B}(mb, BP_CHANGE);

  // Entry for entry, only this set may have changed.
  predicate only_entries{A,B}(struct bp_memblock *mb, integer which) =
    other_entries_kept{A,B}(mb, which) && arrays_kept{A,B}(mb) && settings_kept{A,B}(mb);

  // A whole call: any doublings, and then the edit or BP_FULL.
  predicate edit_done{A,B}(struct bp_memblock *mb, BP_CHANGE_PARAMETERS, integer status) =
    settings_kept{A,B}(mb) && (status == BP_OK ==> set_edited{A,B}(mb, BP_CHANGE)) &&
    rest_kept{A,B}(mb, which, status) && made_room{A,B}(mb, BP_CHANGE, status) &&
    grown_outside{A,B}(mb, BP_AVOIDED);

  predicate take_over_done{A,B}(struct bp_memblock *mb, BP_TAKE_OVER_PARAMETERS, integer status) =
    settings_kept{A,B}(mb) && (status == BP_OK ==> taken_over{A,B}(mb, BP_TAKE_OVER)) &&
    rest_kept{A,B}(mb, BP_RESERVED, status) && spared_slots{A,B}(mb, base, end, status) &&
    grown_outside{A,B}(mb, base, end);
*/

#endif
