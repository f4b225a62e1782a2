#include "states.h"
#include "check/state/blocks.h"
#include "trace/text.h"

#include <stdlib.h>
#include <string.h>

#define MAX_LISTED 256U
#define FIRST_ROOM 1024U

static void mix(struct bph_fingerprint *print, uint64_t value)
{
    print->low = (print->low ^ value) * UINT64_C(0x9e3779b97f4a7c15);
    print->low ^= print->low >> 32;
    print->high = (print->high + print->low + value) * UINT64_C(0xd1342543de82ef95);
    print->high ^= print->high >> 29;
}

static void mix_regions(struct bph_fingerprint *print, const struct bp_region *at, size_t count,
                        bool with_flags)
{
    mix(print, count);
    for (size_t i = 0; i < count; i++) {
        mix(print, at[i].base);
        mix(print, at[i].end);
        mix(print, (uint64_t)(uint32_t)at[i].nid << 32 | (with_flags ? at[i].flags : 0));
    }
}

static void mix_model(struct bph_fingerprint *print, const struct bph_checker *checker)
{
    const struct bpm_memblock *memblock = &checker->memblock;
    const struct bpm_bootmem *bootmem = &checker->bootmem;
    const struct bpm_ranges *sets[] = {bph_memory(checker), bph_taken(checker),
                                       bph_free_ranges(checker), &memblock->sets[BP_PHYSMEM]};
    for (size_t i = 0; i < BPH_COUNT(sets); i++)
        mix_regions(print, sets[i]->at, sets[i]->count, true);
    /* The flags of these two are serial numbers, which tell only of the way here. */
    mix_regions(print, checker->blocks.at, checker->blocks.count, false);
    mix_regions(print, checker->pools.at, checker->pools.count, false);
    mix_regions(print, checker->metadata, checker->metadata_count, false);
    for (size_t i = 0; checker->traits & BP_FREES_BLOCKS && i < checker->blocks.count; i++) {
        struct bph_block block = bph_block_at(checker, checker->blocks.at[i].base);
        mix(print, block.size);
        mix(print, block.align);
    }
    for (size_t i = 0; i < bootmem->memory.count; i++) {
        mix(print, bootmem->nodes[i].hint);
        mix(print, bootmem->nodes[i].shared_from);
    }
    const uint64_t settings[] = {
        memblock->current_limit, memblock->kernel_end,   memblock->grants,   memblock->bottom_up,
        memblock->movable_nodes, bootmem->has_allocated, checker->is_retired};
    for (size_t i = 0; i < BPH_COUNT(settings); i++)
        mix(print, settings[i]);
}

/* BP_UNLISTED, or how many of the list's first regions have been written. */
static size_t list(const struct bph_checker *checker, enum bp_list which,
                   struct bp_region regions[MAX_LISTED])
{
    if (!checker->subject->list || checker->is_retired ||
        (checker->is_bootmem && which != BP_LIST_FREE))
        return BP_UNLISTED;
    size_t count = checker->subject->list(which, regions, MAX_LISTED);
    return count == BP_UNLISTED || count < MAX_LISTED ? count : MAX_LISTED;
}

static struct bp_region listed[MAX_LISTED];

bool bph_shows_state(const struct bph_run *run)
{
    return list(run->checker, BP_LIST_FREE, listed) != BP_UNLISTED ||
           list(run->checker, BP_LIST_RESERVED, listed) != BP_UNLISTED;
}

struct bph_fingerprint bph_fingerprint_of(const struct bph_run *run, uint64_t seed)
{
    struct bph_fingerprint print = {1, seed};
    mix_model(&print, run->checker);
    if (run->partner)
        mix_model(&print, run->partner);
    for (enum bp_list which = BP_LIST_MEMORY; which <= BP_LIST_FREE; which++) {
        size_t count = list(run->checker, which, listed);
        if (count != BP_UNLISTED)
            mix_regions(&print, listed, count, false);
    }
    print.high |= 1;
    return print;
}

static bool insert(struct bph_states *states, struct bph_fingerprint state)
{
    size_t slot = (size_t)state.low & (states->room - 1);
    for (; states->slots[slot].high; slot = (slot + 1) & (states->room - 1))
        if (states->slots[slot].low == state.low && states->slots[slot].high == state.high)
            return false;
    states->slots[slot] = state;
    states->count++;
    return true;
}

bool bph_add_state(struct bph_states *states, struct bph_fingerprint state)
{
    if (2 * states->count >= states->room) {
        struct bph_states larger = {.room = states->room ? 2 * states->room : FIRST_ROOM};
        larger.slots = bph_resize(NULL, larger.room, sizeof state);
        memset(larger.slots, 0, larger.room * sizeof state);
        for (size_t i = 0; i < states->room; i++)
            if (states->slots[i].high)
                insert(&larger, states->slots[i]);
        free(states->slots);
        *states = larger;
    }
    return insert(states, state);
}
