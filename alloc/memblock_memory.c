/* memblock: the calls that shape memory as a whole. */
#include "memblock_private.h"

#ifdef __FRAMAC__
#include "acsl/memblock_frame.h"
#include "acsl/memblock_steps.h"
#endif

enum bp_status bp_memblock_trim(struct bp_memblock *mb, uint64_t align)
{
    if (mb->retired)
        return BP_RETIRED;
    if (align != 0 && !bp_is_power_of_two(align))
        return BP_INVALID;
    bp_regions_trim(&mb->memory, align != 0 ? align : mb->default_align);
    //@ assert not_grown{Pre,Here}(mb) && settings_kept{Pre,Here}(mb);
    //@ assert others_same{Pre,Here}(mb, BP_MEMORY);
    /*@ assert no_new_tags: \forall integer a, n, f;
          tagged(&mb->memory, a, n, f) ==> tagged{Pre}(&mb->memory, a, n, f); */
    return BP_OK;
}

enum bp_status bp_memblock_cap_memory(struct bp_memblock *mb, uint64_t bytes)
{
    if (mb->retired)
        return BP_RETIRED;
    bp_regions_cap(&mb->memory, bytes);
    //@ assert not_grown{Pre,Here}(mb) && settings_kept{Pre,Here}(mb);
    //@ assert others_same{Pre,Here}(mb, BP_MEMORY);
    return BP_OK;
}

/*@ requires memblock_ok(mb);
    terminates \true;
    assigns mb->memory.count;
    ensures ok: memblock_ok(mb) && mb->memory.count == 0;
    ensures rest: others_kept{Pre,Post}(mb, BP_MEMORY);
*/
static void forget_memory(struct bp_memblock *mb)
{
    mb->memory.count = 0;
    //@ assert others_same{Pre,Here}(mb, BP_MEMORY);
}

/*@ requires memblock_ok(mb) && !mb->retired && mb->memory.count == 0;
    requires table_storage(mb, table, count);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb);
    ensures added: \result ==> untagged(&mb->memory) &&
      \forall integer a; member(&mb->memory, a) <==> listed{Pre}(table, count, a);
    ensures rest: others_kept{Pre,Post}(mb, BP_MEMORY);
    ensures growth: may_have_grown{Pre,Post}(mb);
*/
static bool add_ram(struct bp_memblock *mb, const struct bp_e820_entry *table, uint32_t count)
{
    /*@ loop invariant ok: i <= count && memblock_ok(mb) && settings_kept{Pre,Here}(mb);
        loop invariant untagged: \forall integer a, n, f;
          has_tagged(mb, BP_MEMORY, a, n, f) ==> n == BP_NO_NODE && f == 0;
        loop invariant added: \forall integer a;
          has(mb, BP_MEMORY, a) <==> listed{Pre}(table, i, a);
        loop invariant rest: others_kept{Pre,Here}(mb, BP_MEMORY);
        loop invariant growth: may_have_grown{Pre,Here}(mb);
        loop assigns i, BP_SETS_ON_ENTRY(mb);
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        uint32_t type = table[i].type;

        /*@ assert entry_kept: \let k = i; type == \at(table[k].type, Pre) &&
              table[k].base == \at(table[k].base, Pre) &&
                table[k].size == \at(table[k].size, Pre); */
        if ((type == BP_E820_USABLE || type == BP_E820_KERNEL_RESERVED) &&
            bp_memblock_add(mb, table[i].base, table[i].size, BP_NO_NODE, 0) != BP_OK)
            return false;
    }
    return true;
}

enum bp_status bp_memblock_fill_e820(struct bp_memblock *mb, const struct bp_e820_entry *table,
                                     uint32_t count)
{
    if (mb->retired)
        return BP_RETIRED;
    if (mb->memory.count > 0)
        return BP_INVALID;
    if (!add_ram(mb, table, count)) {
        forget_memory(mb);
        //@ assert all_kept{Pre,Here}(mb);
        return BP_FULL;
    }
    //@ ghost lemma_trim_untagged(&mb->memory, mb->page_size);
    /*@ assert \forall integer base, end;
          all_in(&mb->memory, base, end) <==> all_listed{Pre}(table, count, base, end); */
    /*@ assert \forall integer a; in_whole_page(&mb->memory, mb->page_size, a) <==>
          \at(page_listed(table, count, mb->page_size, a), Pre); */
    bp_memblock_trim(mb, mb->page_size);
    //@ assert others_kept{Pre,Here}(mb, BP_MEMORY);
    return BP_OK;
}
