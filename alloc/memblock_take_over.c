/* memblock: reserving a range over reservations whose tags give way. Try, grow, and try again. */
#include "memblock_private.h"

#ifdef __FRAMAC__
#include "acsl/lemmas/memblock/frame.h"
#include "acsl/lemmas/memblock/take_over.h"
#endif

/*@ requires memblock_ok(mb) && base <= end && !meets_an_array(mb, base, end);
    terminates \true;
    assigns BP_ENTRIES(&mb->reserved);
    ensures ok: memblock_ok(mb) && only_entries{Pre,Post}(mb, BP_RESERVED);
    ensures taken: \result ==> only_taken{Pre,Post}(mb, BP_TAKE_OVER);
    ensures full: !\result ==> nothing_written{Pre,Post} &&
      lacks_slots{Pre}(&mb->reserved, base, end);
*/
static bool try_take_over(struct bp_memblock *mb, uint64_t base, uint64_t end, int32_t nid,
                          uint32_t flags, bool forced)
{
    //@ assert \forall integer a; in_an_array(mb, a) ==> !(base <= a < end);
    bool done = bp_regions_take_over(&mb->reserved, base, end, nid, flags, forced);

    //@ assert arrays_kept{Pre,Here}(mb) && settings_kept{Pre,Here}(mb);
    //@ assert other_entries_kept{Pre,Here}(mb, BP_RESERVED);
    //@ assert \forall integer a; in_an_array(mb, a) <==> in_an_array{Pre}(mb, a);
    //@ assert taken: done ==> taken_over{Pre,Here}(mb, BP_TAKE_OVER);
    //@ assert tags: done ==> arrays_tagged{Pre,Here}(mb);
    //@ assert \forall integer a; member(&mb->reserved, a) || !in_an_array{Pre}(mb, a);
    //@ assert arrays_sound(mb);
    //@ assert sets_sound(mb);
    return done;
}

enum bp_status bp_memblock_take_over(struct bp_memblock *mb, uint64_t base, uint64_t end,
                                     int32_t nid, uint32_t flags, bool forced)
{
    if (try_take_over(mb, base, end, nid, flags, forced))
        return BP_OK;

    /*@ loop invariant ok: memblock_ok(mb) && settings_kept{Pre,Here}(mb);
        loop invariant storage: may_have_grown{Pre,Here}(mb);
        loop invariant apart: !meets_an_array(mb, base, end);
        loop invariant needed: lacks_slots(&mb->reserved, base, end);
        loop invariant grown:
          nothing_written{Pre,Here} || grown{Pre,Here}(mb, BP_RESERVED, base, end);
        loop assigns BP_SETS_ON_ENTRY(mb);
        loop variant 3 * BP_MAX_CAPACITY - BP_ALL_SLOTS(mb);
    */
    for (;;) {
        uint64_t place = bp_memblock_place_array(mb, BP_RESERVED, base, end);

        if (!bp_memblock_grow(mb, BP_RESERVED,
                              place) /*@ ghost (base, end, BP_TAKES_OVER, base, end, 0, 0) */) {
            //@ assert stuck: cannot_spare{LoopCurrent}(mb, base, end);
            //@ assert stuck: cannot_spare(mb, base, end);
            //@ assert nothing_written{Pre,Here} || grown{Pre,Here}(mb, BP_RESERVED, base, end);
            //@ assert done: take_over_done{Pre,Here}(mb, BP_TAKE_OVER, BP_FULL);
            return BP_FULL;
        }
        //@ assert grown: grown{Pre,Here}(mb, BP_RESERVED, base, end);
        if (try_take_over(mb, base, end, nid, flags, forced)) {
            //@ assert done: take_over_done{Pre,Here}(mb, BP_TAKE_OVER, BP_OK);
            return BP_OK;
        }
        //@ assert grown: grown{Pre,Here}(mb, BP_RESERVED, base, end);
    }
}
