#include "loader_model.h"

enum bp_status bpm_memblock_load(struct bpm_memblock *mb, const struct bpm_map *map)
{
    struct bpm_ranges *memory = &mb->sets[BP_MEMORY];
    struct bpm_ranges *reserved = &mb->sets[BP_RESERVED];
    if (memory->count || reserved->count)
        return BP_INVALID;
    bpm_map_paint(map, memory, reserved);
    if (memory->count > mb->capacity[BP_MEMORY] || reserved->count > mb->capacity[BP_RESERVED]) {
        memory->count = reserved->count = 0;
        return BP_FULL;
    }
    bpm_memblock_recount(mb);
    return BP_OK;
}

/* The lowest place above an address where a region starts or ends, or UINT64_MAX. */
static uint64_t edge_above(const struct bpm_ranges *set, uint64_t address)
{
    for (size_t i = 0; i < set->count; i++)
        if (set->at[i].end > address)
            return set->at[i].base > address ? set->at[i].base : set->at[i].end;
    return UINT64_MAX;
}

void bpm_memblock_save(const struct bpm_memblock *mb, struct bpm_map *map)
{
    const struct bpm_ranges *memory = &mb->sets[BP_MEMORY];
    const struct bpm_ranges *reserved = &mb->sets[BP_RESERVED];
    map->count = 0;
    for (uint64_t base = 0; base < UINT64_MAX;) {
        uint64_t end = (uint64_t)bpm_min(edge_above(memory, base), edge_above(reserved, base));
        if (bpm_lookup(memory, base).status == BP_OK || bpm_lookup(reserved, base).status == BP_OK)
            bpm_map_append(map, bpm_describe(memory, reserved, base, end));
        base = end;
    }
}

enum bp_status bpm_memblock_claim(struct bpm_memblock *mb, uint64_t base, uint64_t size,
                                  uint32_t tag)
{
    const struct bpm_ranges *memory = &mb->sets[BP_MEMORY];
    struct bp_region range = bpm_range(base, size);
    if (size == 0 || (bpm_wide)base + size > UINT64_MAX)
        return BP_INVALID;
    if (bpm_bytes_in(&mb->sets[BP_RESERVED], range))
        return BP_BUSY;
    if (!bpm_covers(memory, range))
        return BP_NOMEM;
    for (size_t i = 0; i < memory->count; i++)
        if (memory->at[i].flags & BP_NOMAP && bpm_meet(memory->at[i], range))
            return BP_NOMEM;
    range.flags = tag;
    return bpm_memblock_change(mb, BP_RESERVED, BPM_ADD, range, range);
}

/* The parts of a range whose reservations give way to its flags. */
static const struct bpm_ranges *giving_way(const struct bpm_memblock *mb, struct bp_region range,
                                           bool whatever_holds_it)
{
    static struct bpm_ranges parts;
    const struct bpm_ranges *reserved = &mb->sets[BP_RESERVED];
    parts.count = 0;
    for (size_t i = bpm_count_under(reserved, range.base);
         i < reserved->count && reserved->at[i].base < range.end; i++) {
        struct bp_region held = reserved->at[i];
        bool is_ours = held.flags >= BP_TAG_DEFECTIVE && held.flags <= BP_TAG_BOOT_SERVICES;
        if (whatever_holds_it ? held.flags != range.flags : is_ours && held.flags > range.flags)
            bpm_append(&parts,
                       bpm_between(bpm_max(held.base, range.base), bpm_min(held.end, range.end)));
    }
    return &parts;
}

static size_t slots_to_take_over(const struct bpm_ranges *reserved, struct bp_region range)
{
    size_t slots = reserved->count + 3;
    for (size_t i = 0; i < reserved->count; i++)
        slots += reserved->at[i].end >= range.base && reserved->at[i].base <= range.end;
    return range.base < range.end ? slots : 0;
}

static enum bp_status take_over(struct bpm_memblock *mb, struct bp_region range,
                                bool whatever_holds_it)
{
    struct bpm_ranges *reserved = &mb->sets[BP_RESERVED];
    while (slots_to_take_over(reserved, range) > mb->capacity[BP_RESERVED])
        if (!bpm_memblock_grow(mb, BP_RESERVED, range))
            return BP_FULL;
    const struct bpm_ranges *parts = giving_way(mb, range, whatever_holds_it);
    for (size_t i = 0; i < parts->count; i++)
        bpm_change(reserved, BPM_ERASE, parts->at[i]);
    bpm_change(reserved, BPM_ADD, range);
    bpm_memblock_recount(mb);
    return BP_OK;
}

enum bp_status bpm_memblock_reserve(struct bpm_memblock *mb, struct bp_region range)
{
    if (giving_way(mb, range, false)->count)
        return take_over(mb, range, false);
    return bpm_memblock_change(mb, BP_RESERVED, BPM_ADD, range, range);
}

enum bp_status bpm_memblock_retag(struct bpm_memblock *mb, struct bp_region range)
{
    return take_over(mb, range, true);
}

static const struct bpm_ranges *reservations_with(const struct bpm_memblock *mb, uint32_t tag)
{
    static struct bpm_ranges tagged;
    const struct bpm_ranges *reserved = &mb->sets[BP_RESERVED];
    tagged.count = 0;
    for (size_t i = 0; i < reserved->count; i++)
        if (reserved->at[i].flags == tag)
            bpm_append(&tagged, reserved->at[i]);
    return &tagged;
}

static bool holds_an_array(const struct bpm_memblock *mb, const struct bpm_ranges *ranges)
{
    for (size_t set = 0; set < BPM_SETS; set++)
        if (bpm_bytes_in(ranges, mb->arrays[set]))
            return true;
    return false;
}

enum bp_status bpm_memblock_free_tagged(struct bpm_memblock *mb, uint32_t tag)
{
    const struct bpm_ranges *tagged = reservations_with(mb, tag);
    if (tag == BP_NO_TAG)
        return BP_INVALID;
    if (holds_an_array(mb, tagged))
        return BP_BUSY;
    for (size_t i = 0; i < tagged->count; i++)
        bpm_change(&mb->sets[BP_RESERVED], BPM_ERASE, tagged->at[i]);
    bpm_memblock_recount(mb);
    return BP_OK;
}

void bpm_memblock_retire(struct bpm_memblock *mb, uint32_t max_order)
{
    bpm_memblock_releasable(mb, &mb->due);
    mb->max_order = max_order;
}

static struct bp_found hand_over(struct bpm_memblock *mb, struct bp_region pages)
{
    bpm_change(&mb->due, BPM_ERASE, pages);
    return (struct bp_found){BP_OK, bpm_between(pages.base, pages.end)};
}

struct bp_found bpm_memblock_release_next(struct bpm_memblock *mb)
{
    if (mb->due.count == 0)
        return (struct bp_found){.status = BP_NONE};
    return hand_over(mb, bpm_first_block(mb->due.at[0], (bpm_wide)mb->page_size << mb->max_order));
}

struct bp_found bpm_memblock_release_tagged(struct bpm_memblock *mb, uint32_t tag)
{
    static struct bpm_ranges before;
    static struct bpm_ranges after;
    const struct bpm_ranges *tagged = reservations_with(mb, tag);
    if (tag == BP_NO_TAG)
        return (struct bp_found){.status = BP_INVALID};
    if (mb->due.count || holds_an_array(mb, tagged))
        return (struct bp_found){.status = BP_BUSY};
    if (tagged->count == 0)
        return (struct bp_found){.status = BP_NONE};

    struct bp_region freed = tagged->at[0];
    freed.end = (uint64_t)bpm_min(freed.end, edge_above(&mb->sets[BP_MEMORY], freed.base));
    bpm_memblock_releasable(mb, &before);
    bpm_change(&mb->sets[BP_RESERVED], BPM_ERASE, freed);
    bpm_memblock_recount(mb);
    bpm_memblock_releasable(mb, &after);
    bpm_subtract(&mb->due, &after, &before);
    return hand_over(mb, mb->due.count ? mb->due.at[0] : bpm_range(0, 0));
}
