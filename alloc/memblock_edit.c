/* memblock: one edit, made in the arrays as they are. */
#include "memblock_private.h"

#ifdef __FRAMAC__
#include "acsl/memblock_frame.h"
#endif

/*@ requires regions_ok(s) && base <= end;
    terminates \true;
    assigns s->count, *BP_SLOTS(*s);
    ensures ok: regions_ok(s);
    ensures edited: \result ==> regions_edited{Pre,Post}(s, base, end, edit);
    ensures atomic: !\result ==> regions_same{Pre,Post}(s) && nothing_written{Pre,Post};
    ensures fits: \old(surely_fits(s, base, end, edit)) ==>
      \result && s->count <= \old(s->count) + 1;
    ensures full: !\result ==> edit_overflows{Pre}(s, base, end, edit);
    ensures mirror: \old(no_mirror(s)) && (edit.flags & BP_MIRROR) == 0 ==> no_mirror(s);
*/
static bool edit_regions(struct bp_regions *s, uint64_t base, uint64_t end, struct bp_edit edit)
{
    if (edit.kind == BP_EDIT_ADD)
        return bp_regions_add(s, base, end, edit.nid, edit.flags);
    if (edit.kind == BP_EDIT_REMOVE)
        return bp_regions_remove(s, base, end);

    //@ ghost lemma_one_tag_a_byte(s);
    bool done =
        bp_regions_retag(s, base, end, edit.kind == BP_EDIT_SET_NODE ? edit.nid : BP_SAME_NODE,
                         edit.kind == BP_EDIT_CLEAR_FLAGS ? edit.flags : 0,
                         edit.kind == BP_EDIT_SET_FLAGS ? edit.flags : 0);

    //@ ghost lemma_one_tag_a_byte(s);
    return done;
}

/*@ requires memblock_storage(mb) && settings_sound(mb) && sets_sound(mb);
    requires known_set(edit.which) && base <= end;
    terminates \true;
    assigns mb->mirror_seen, BP_ENTRIES(set_of(mb, edit.which));
    ensures others: others_same{Pre,Post}(mb, edit.which);
    ensures not_grown: not_grown{Pre,Post}(mb);
    ensures settings: settings_kept{Pre,Post}(mb) && settings_sound(mb);
    ensures sound: memblock_storage(mb) && sets_sound(mb);
    ensures edited: \result ==> regions_edited{Pre,Post}(set_of(mb, edit.which), base, end, edit);
    ensures atomic: !\result ==> regions_same{Pre,Post}(set_of(mb, edit.which)) &&
      nothing_written{Pre,Post};
    ensures full: !\result ==> edit_overflows{Pre}(set_of{Pre}(mb, edit.which), base, end, edit);
    ensures fits: \old(surely_fits(set_of(mb, edit.which), base, end, edit)) ==>
      \result && set_of(mb, edit.which)->count <= \old(set_of(mb, edit.which)->count) + 1;
*/
static bool edit_set(struct bp_memblock *mb, uint64_t base, uint64_t end, struct bp_edit edit)
{
    bool done = edit_regions(bp_memblock_set(mb, edit.which), base, end, edit);

    //@ assert not_grown{Pre,Here}(mb);
    //@ assert others_same{Pre,Here}(mb, edit.which);
    if (done && edit.which == BP_MEMORY && (edit.flags & BP_MIRROR) != 0)
        mb->mirror_seen = true;
    return done;
}

bool bp_memblock_try_edit(struct bp_memblock *mb, uint64_t base, uint64_t end, struct bp_edit edit)
{
    bool done = edit_set(mb, base, end, edit);

    /*@ assert done && changes_reservations(edit) ==>
          \forall integer a; base <= a < end ==> !in_an_array(mb, a); */
    //@ assert \forall integer a; in_an_array(mb, a) <==> in_an_array{Pre}(mb, a);
    //@ assert edited: done ==> set_edited{Pre,Here}(mb, base, end, edit);
    //@ assert tags: done ==> arrays_edited{Pre,Here}(mb, base, end, edit);
    //@ assert \forall integer a; in_an_array(mb, a) ==> member(&mb->reserved, a);
    //@ assert arrays_sound(mb);
    return done;
}
