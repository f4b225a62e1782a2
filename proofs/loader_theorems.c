/* What a loader relies on, proved from the public contracts alone. */
#include <bootproof/loader.h>

#include "acsl/lemmas/memblock/caller.h"

/*@ lemma same_records_stay_mapped{A,B}: \forall struct bp_memblock *mb;
      records_same{A,B}(mb) && memblock_ok{A}(mb) && memblock_storage{B}(mb) ==> memblock_ok{B}(mb);
*/

/* The next stage gets the same memory and the same reservations, and so the same free memory. */
/*@ requires memblock_ok(mb) && map_storage(mb, map, capacity) && \valid(map + (0 .. capacity - 1));
    requires memblock_ok(next) && map_storage(next, map, capacity);
    terminates \true;
    assigns map[0 .. capacity - 1], next->mirror_seen, BP_ENTRIES(&next->memory),
      BP_ENTRIES(&next->reserved);
    ensures memory: \result ==> \forall integer a, n, f;
      tagged(&next->memory, a, n, f) <==> tagged{Pre}(&mb->memory, a, n, f);
    ensures reserved: \result ==> \forall integer a, n, f; tagged(&next->reserved, a, n, f) <==>
      n == BP_NO_NODE && has_tag{Pre}(&mb->reserved, a, f);
*/
bool a_hand_off_loses_nothing(const struct bp_memblock *mb, struct bp_memblock *next,
                              struct bp_range *map, uint32_t capacity)
{
    struct bp_result saved = bp_memblock_save(mb, map, capacity);

    //@ assert all_entries_kept{Pre,Here}(next);
    //@ assert arrays_kept{Pre,Here}(next) && settings_kept{Pre,Here}(next);
    //@ assert records_same{Pre,Here}(next);
    if (saved.status != BP_OK)
        return false;

    uint32_t count = (uint32_t)saved.value;

    //@ assert memblock_storage(next);
    //@ assert memblock_ok(next);
    //@ assert map_storage(next, map, count);
    return bp_memblock_load(next, map, count) == BP_OK;
}

/* The preconditions can be met: here by an allocator with no physmem. */
static struct bp_memblock first;
static struct bp_region memory[2], reserved[2], moved_memory[2], moved_reserved[2];

/*@ terminates \true;
    assigns first;
    ensures theorem: \result ==> memblock_ok(&first) && first.memory.regions == &moved_memory[0];
*/
bool an_empty_allocator_can_move(void)
{
    struct bp_memblock_config config = {
        .page_size = 4096,
        .default_align = 1,
        .memory = memory,
        .reserved = reserved,
        .memory_capacity = 2,
        .reserved_capacity = 2,
    };

    return bp_memblock_init(&first, config) == BP_OK &&
           bp_memblock_rebase(&first, moved_memory, moved_reserved, NULL) == BP_OK;
}
