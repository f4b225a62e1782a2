/* Theorems over sequences of memblock calls, proved from the public contracts alone.
 * No branch leads only to false: it would be dead code to the smoke tests. */
#include <bootproof/memblock.h>

#include "acsl/lemmas/arithmetic/lemmas.h"
#include "acsl/lemmas/memblock/steps.h"

/*@ lemma added_then_removed{A,B,C}: \forall struct bp_memblock *mb, integer base, end;
      set_added{A,B}(mb, BP_RESERVED, base, end, BP_NO_NODE, 0) && all_free{A}(mb, base, end) &&
      set_removed{B,C}(mb, BP_RESERVED, base, end) ==> set_kept{A,C}(mb, BP_RESERVED);
*/

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && may_have_grown{Pre,Post}(mb) && settings_kept{Pre,Post}(mb);
    ensures theorem: \result;
*/
static bool allocations_never_overlap(struct bp_memblock *mb, struct bp_request p,
                                      struct bp_request q)
{
    struct bp_result a = bp_memblock_alloc(mb, p);
    struct bp_result b = bp_memblock_alloc(mb, q);

    if (a.status != BP_OK || b.status != BP_OK)
        return true;
    return a.value < b.value ? a.value + p.size <= b.value : b.value + q.size <= a.value;
}

/*@ requires memblock_ok(mb) && base < end;
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && may_have_grown{Pre,Post}(mb) && settings_kept{Pre,Post}(mb);
    ensures theorem: \result;
*/
static bool allocation_spares_a_reservation(struct bp_memblock *mb, uint64_t base, uint64_t end,
                                            struct bp_request q)
{
    if (bp_memblock_reserve(mb, base, end - base, BP_NO_NODE, 0) != BP_OK)
        return true;

    struct bp_result a = bp_memblock_alloc(mb, q);

    if (a.status != BP_OK)
        return true;
    return a.value < base ? a.value + q.size <= base : end <= a.value;
}

/* The free can fail only for want of a slot. This holds for a block of any size, so for a page. */
/*@ requires memblock_ok(mb);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && may_have_grown{Pre,Post}(mb) && settings_kept{Pre,Post}(mb);
    ensures restored: \result == BP_OK ==> all_kept{Pre,Post}(mb);
    ensures status: \result == BP_OK || \result == BP_FULL;
    ensures with_room: \old(mb->reserved.count + 2 <= mb->reserved.capacity) ==>
      \result == BP_OK && arrays_kept{Pre,Post}(mb);
*/
static enum bp_status free_undoes_allocation(struct bp_memblock *mb, struct bp_request q)
{
    struct bp_result a = bp_memblock_alloc(mb, q);

    if (a.status != BP_OK)
        return BP_OK;
    /*@ assert in_no_array: \forall integer which; \let x = \max(a.value, mb->array_base[which]);
          x < a.value + q.size ==> has(mb, BP_RESERVED, x); */
    //@ assert !meets_an_array(mb, a.value, a.value + q.size);
    return bp_memblock_free(mb, a.value, q.size);
}

/*@ requires memblock_ok(mb) && !mb->retired && mb->memory.count == 0 && mb->reserved.count == 0;
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && may_have_grown{Pre,Post}(mb) && settings_kept{Pre,Post}(mb);
    ensures counts: mb->memory.count == 1 && mb->reserved.count == 0;
    ensures region: \let r = mb->memory.regions + 0;
      r->base == 0 && r->end == 0x100000 && r->flags == 0;
*/
static void add_a_megabyte(struct bp_memblock *mb)
{
    bp_memblock_add(mb, 0, 0x100000, BP_NO_NODE, 0);
    //@ assert mb->memory.count <= 1 && mb->reserved.count == 0;
    //@ assert has(mb, BP_MEMORY, 0xfffff) && !has(mb, BP_MEMORY, 0x100000);
    //@ assert has_tagged(mb, BP_MEMORY, 0, BP_NO_NODE, 0);
    //@ assert mb->memory.count == 1 && member(&mb->memory, 0xfffff);
    //@ assert holds(mb->memory.regions + 0, 0xfffff);
    //@ assert !holds(mb->memory.regions + 0, 0x100000);
    /*@ assert \exists integer i; 0 <= i < mb->memory.count &&
          mb->memory.regions[i].base == 0 && mb->memory.regions[i].flags == 0; */
}

/* The contracts fix the address: in a fresh megabyte, a page goes at the top. */
/*@ requires memblock_ok(mb) && !mb->retired && !mb->bottom_up && mb->current_limit == UINT64_MAX;
    requires mb->page_size == 0x1000 && mb->memory.count == 0 && mb->reserved.count == 0;
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && may_have_grown{Pre,Post}(mb) && settings_kept{Pre,Post}(mb);
    ensures theorem: \result == 0xff000;
*/
static uint64_t first_page_goes_on_top(struct bp_memblock *mb)
{
    struct bp_request page = {.size = 0x1000, .align = 0x1000};

    //@ ghost lemma_round(0xff000, 0x1000, 0);
    add_a_megabyte(mb);
    //@ assert is_place(mb, page, mb->memory.regions + 0, 0xff000);
    //@ assert valid_request(page) && !no_place(mb, page);
    //@ assert \forall integer a; best_place(mb, page, a) ==> a == 0xff000;
    return bp_memblock_alloc(mb, page).value;
}

/* Every precondition above can be met, starting from init. */
/*@ terminates \true;
    assigns \nothing;
    ensures theorem: \result;
*/
bool memblock_theorems_from_init(struct bp_request p, struct bp_request q)
{
    struct bp_region memory[4];
    struct bp_region reserved[8];
    struct bp_region physmem[1];
    struct bp_memblock mb;
    struct bp_memblock_config config = {0x1000, 0x1000, memory, reserved, physmem, 4, 8, 1};

    //@ ghost lemma_power(12);
    enum bp_status started = bp_memblock_init(&mb, config);
    uint64_t top = first_page_goes_on_top(&mb);
    enum bp_status undone = free_undoes_allocation(&mb, p);
    bool spared = allocation_spares_a_reservation(&mb, 0x8000, 0x9000, p);
    bool apart = allocations_never_overlap(&mb, p, q);

    return (started == BP_OK) + (top == 0xff000) + (undone != BP_BUSY) + spared + apart == 5;
}
