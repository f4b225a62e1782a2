#include "map_model.h"

#include <stdlib.h>

void bpm_map_append(struct bpm_map *map, struct bp_range range)
{
    if (map->count == map->room) {
        map->room = 2 * map->room + 16;
        struct bp_range *larger = realloc(map->at, map->room * sizeof *larger);
        if (!larger)
            bpm_out_of_memory();
        map->at = larger;
    }
    map->at[map->count++] = range;
}

static bool says_ram(const struct bp_range *range)
{
    return range->kind == BP_FREE_RAM || range->kind == BP_USED_RAM;
}

static struct bp_region bytes_of(const struct bp_range *range, int32_t nid, uint32_t flags)
{
    return (struct bp_region){range->base, bpm_between(range->base, range->end).end, nid, flags};
}

static int by_tag(const void *a, const void *b)
{
    const struct bp_range *first = a;
    const struct bp_range *second = b;
    return (first->tag > second->tag) - (first->tag < second->tag);
}

/* A byte keeps the first paint that it gets. */
void bpm_map_paint(const struct bpm_map *map, struct bpm_ranges *ram, struct bpm_ranges *reserved)
{
    static struct bpm_map used;
    ram->count = reserved->count = used.count = 0;
    for (size_t i = 0; i < map->count; i++) {
        const struct bp_range *range = &map->at[i];
        if (says_ram(range))
            bpm_change(ram, BPM_ADD, bytes_of(range, range->nid, range->flags));
        if (range->kind != BP_FREE_RAM)
            bpm_map_append(&used, *range);
    }
    if (used.count)
        qsort(used.at, used.count, sizeof *used.at, by_tag);
    for (size_t i = 0; i < used.count; i++) {
        struct bp_region bytes = bytes_of(&used.at[i], BP_NO_NODE, used.at[i].tag);
        bpm_change(reserved, BPM_ADD, bytes);
        if (!says_ram(&used.at[i]) && used.at[i].kind != BP_USED_IF_RAM)
            bpm_change(ram, BPM_ERASE, bytes);
    }
}

struct bp_range bpm_describe(const struct bpm_ranges *ram, const struct bpm_ranges *reserved,
                             uint64_t base, uint64_t end)
{
    struct bp_found home = bpm_lookup(ram, base);
    struct bp_found use = bpm_lookup(reserved, base);
    uint32_t tag = use.status == BP_OK ? use.region.flags : BP_NO_TAG;
    if (home.status != BP_OK)
        return (struct bp_range){base, end, BP_NOT_RAM, tag, BP_NO_NODE, 0};
    uint32_t kind = use.status == BP_OK ? BP_USED_RAM : BP_FREE_RAM;
    return (struct bp_range){base, end, kind, tag, home.region.nid, home.region.flags};
}

struct bp_found_range bpm_map_next(const struct bpm_map *map, uint64_t from)
{
    static struct bpm_ranges ram;
    static struct bpm_ranges reserved;
    bpm_wide base = UINT64_MAX;
    for (size_t i = 0; i < map->count; i++)
        if (bpm_max(map->at[i].base, from) < map->at[i].end)
            base = bpm_min(base, bpm_max(map->at[i].base, from));
    if (base == UINT64_MAX)
        return (struct bp_found_range){.status = BP_NONE};

    bpm_wide end = UINT64_MAX;
    for (size_t i = 0; i < map->count; i++) {
        const struct bp_range *range = &map->at[i];
        if (range->base < range->end && range->base > base)
            end = bpm_min(end, range->base);
        if (range->base < range->end && range->end > base)
            end = bpm_min(end, range->end);
    }
    bpm_map_paint(map, &ram, &reserved);
    return (struct bp_found_range){BP_OK,
                                   bpm_describe(&ram, &reserved, (uint64_t)base, (uint64_t)end)};
}
