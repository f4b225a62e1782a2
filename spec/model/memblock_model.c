#include "memblock_model.h"

void bpm_memblock_start(struct bpm_memblock *mb, uint64_t page_size, uint64_t default_align,
                        size_t capacity)
{
    struct bpm_memblock fresh = {
        .free = {mb->free.at, 0, mb->free.room},
        .due = {mb->due.at, 0, mb->due.room},
        .page_size = page_size,
        .default_align = default_align,
        .lowest_address = page_size,
        .current_limit = UINT64_MAX,
    };
    for (size_t set = 0; set < BPM_SETS; set++) {
        fresh.sets[set] = (struct bpm_ranges){mb->sets[set].at, 0, mb->sets[set].room};
        fresh.capacity[set] = capacity;
    }
    *mb = fresh;
}

static void count_free_pages(struct bpm_memblock *mb)
{
    uint64_t in_page = mb->page_size - 1;
    uint64_t bytes = 0;
    uint32_t flags = 0;
    const struct bp_region *at = mb->free.at;
    for (size_t i = 0, count = mb->free.count; i < count; i++) {
        struct bp_region range = at[i];
        uint64_t skipped = (0 - range.base) & in_page;
        uint64_t size = range.end - range.base;
        if (size > skipped && !(range.flags & BP_NOMAP))
            bytes += (size - skipped) & ~in_page;
        flags |= range.flags;
    }
    mb->free_flags = flags;
    mb->free_pages = bytes / mb->page_size;
}

void bpm_memblock_recount(struct bpm_memblock *mb)
{
    bpm_subtract(&mb->free, &mb->sets[BP_MEMORY], &mb->sets[BP_RESERVED]);
    for (size_t set = 0; set < BPM_SETS; set++)
        mb->totals[set] = bpm_total(&mb->sets[set]);
    count_free_pages(mb);
    mb->changes++;
}

/* As bpm_memblock_recount, after one set has changed in one range. */
static void update_range(struct bpm_memblock *mb, enum bp_set set, enum bpm_change change,
                         struct bp_region range)
{
    static struct bpm_ranges fresh;
    mb->changes++;
    bool adds = change == BPM_ADD;
    bool erases = change == BPM_ERASE;
    if (set == BP_PHYSMEM || (set == BP_RESERVED && !adds && !erases))
        return;
    bool only_gains = set == BP_MEMORY ? adds : erases;
    bool only_loses = set == BP_MEMORY ? erases : adds;
    if (!only_gains)
        bpm_change(&mb->free, BPM_ERASE, range);
    fresh.count = 0;
    if (!only_loses)
        bpm_subtract_in(&fresh, &mb->sets[BP_MEMORY], &mb->sets[BP_RESERVED], range);
    for (size_t i = 0; i < fresh.count; i++)
        bpm_change(&mb->free, BPM_ADD, fresh.at[i]);
    count_free_pages(mb);
}

uint32_t bpm_memblock_unusable(const struct bpm_memblock *mb)
{
    return BP_NOMAP | (mb->movable_nodes ? BP_HOTPLUG : 0);
}

struct search {
    bpm_wide size;
    bpm_wide align;
    bpm_wide floor;
    bpm_wide ceiling;
    int32_t nid; /* BP_NO_NODE: any */
    uint32_t needed_flags;
};

static struct bp_result scan(const struct bpm_memblock *mb, struct search search, bool lowest)
{
    const struct bp_region *at = mb->free.at;
    size_t count = search.floor + search.size <= search.ceiling ? mb->free.count : 0;
    uint32_t telling_flags = search.needed_flags | bpm_memblock_unusable(mb);
    for (size_t i = 0; i < count; i++) {
        const struct bp_region *range = &at[lowest ? i : count - 1 - i];
        if ((range->flags & telling_flags) != search.needed_flags ||
            (search.nid != BP_NO_NODE && search.nid != range->nid))
            continue;
        bpm_wide base = bpm_max(range->base, search.floor);
        bpm_wide end = bpm_min(range->end, search.ceiling);
        bpm_wide place = lowest ? bpm_round_up(base, search.align)
                                : bpm_round_down(end - search.size, search.align);
        if (base <= place && place + search.size <= end)
            return (struct bp_result){BP_OK, (uint64_t)place};
    }
    return (struct bp_result){BP_NOMEM, 0};
}

static struct bp_result try_once(const struct bpm_memblock *mb, struct search search)
{
    if (mb->bottom_up) {
        struct search above_kernel = search;
        above_kernel.floor = bpm_max(search.floor, mb->kernel_end);
        struct bp_result place = scan(mb, above_kernel, true);
        if (place.status == BP_OK)
            return place;
    }
    return scan(mb, search, false);
}

struct bp_result bpm_memblock_find(const struct bpm_memblock *mb, struct bp_request request)
{
    /* Counting up through these bits drops the wishes in the promised order. */
    enum {
        ANY_NODE = 1,
        ANY_MEMORY = 2,
        NO_GOAL = 4,
        TRIES = 8
    };
    for (unsigned dropped = 0; dropped < (request.goal ? TRIES : NO_GOAL); dropped++) {
        if (request.node == (dropped & ANY_NODE ? BP_NODE_EXACT : BP_NODE_ANY) ||
            !(dropped & ANY_MEMORY || mb->free_flags & BP_MIRROR))
            continue;
        struct search search = {
            .size = request.size,
            .align = request.align ? request.align : mb->default_align,
            .floor = bpm_max(bpm_max(request.min, mb->lowest_address),
                             dropped & NO_GOAL ? 0 : request.goal),
            .ceiling = request.limit ? request.limit : mb->current_limit,
            .nid = dropped & ANY_NODE ? BP_NO_NODE : request.nid,
            .needed_flags = dropped & ANY_MEMORY ? 0 : BP_MIRROR,
        };
        struct bp_result place = try_once(mb, search);
        if (place.status == BP_OK)
            return place;
    }
    return (struct bp_result){BP_NOMEM, 0};
}

static bool double_array(struct bpm_memblock *mb, enum bp_set set, struct bp_region avoid)
{
    size_t capacity = 2 * mb->capacity[set];
    if (mb->grants == 0 || capacity == 0 || capacity > BP_MAX_CAPACITY)
        return false;
    uint64_t size = (uint64_t)bpm_round_up(capacity * sizeof(struct bp_region), mb->page_size);
    struct bp_request above = {.size = size, .align = mb->page_size, .min = avoid.end};
    struct bp_request under = {.size = size, .align = mb->page_size};
    under.limit = (uint64_t)bpm_min(avoid.base, mb->current_limit);
    struct bp_result place = bpm_memblock_find(mb, above);
    if (place.status != BP_OK && under.limit != 0)
        place = bpm_memblock_find(mb, under);
    if (place.status != BP_OK)
        return false;

    bpm_change(&mb->sets[BP_RESERVED], BPM_ADD, bpm_range(place.value, size));
    bpm_change(&mb->sets[BP_RESERVED], BPM_ERASE, mb->arrays[set]);
    bpm_memblock_recount(mb);
    mb->arrays[set] = bpm_range(place.value, size);
    mb->capacity[set] = capacity;
    mb->grants--;
    return true;
}

bool bpm_memblock_grow(struct bpm_memblock *mb, enum bp_set set, struct bp_region avoid)
{
    while (set != BP_RESERVED && mb->sets[BP_RESERVED].count + 2 > mb->capacity[BP_RESERVED])
        if (!double_array(mb, BP_RESERVED, avoid))
            return false;
    return double_array(mb, set, avoid);
}

enum bp_status bpm_memblock_change(struct bpm_memblock *mb, enum bp_set set, enum bpm_change change,
                                   struct bp_region range, struct bp_region avoid)
{
    struct bpm_ranges *changed = &mb->sets[set];
    uint64_t before = bpm_bytes_in(changed, range);
    while (!bpm_change_within(changed, change, range, mb->capacity[set])) {
        if (!bpm_memblock_grow(mb, set, avoid))
            return BP_FULL;
        before = bpm_bytes_in(changed, range);
    }
    uint64_t after = change == BPM_ADD ? range.end - range.base : change == BPM_ERASE ? 0 : before;
    mb->totals[set] += after - before;
    bool retags = change != BPM_ADD && change != BPM_ERASE;
    if (after != before || (retags && before))
        update_range(mb, set, change, range);
    return BP_OK;
}

void bpm_memblock_trim(struct bpm_memblock *mb, uint64_t align)
{
    struct bpm_ranges *memory = &mb->sets[BP_MEMORY];
    size_t count = memory->count;
    memory->count = 0;
    for (size_t i = 0; i < count; i++)
        bpm_append(memory, bpm_inward(memory->at[i], align ? align : mb->default_align));
    bpm_memblock_recount(mb);
}

void bpm_memblock_cap(struct bpm_memblock *mb, uint64_t bytes)
{
    struct bpm_ranges *memory = &mb->sets[BP_MEMORY];
    size_t count = memory->count;
    memory->count = 0;
    for (size_t i = 0; i < count; i++) {
        struct bp_region kept = memory->at[i];
        kept.end = (uint64_t)bpm_min(kept.end, (bpm_wide)kept.base + bytes);
        bytes -= kept.end - kept.base;
        bpm_append(memory, kept);
    }
    bpm_memblock_recount(mb);
}

void bpm_e820_bytes(const struct bp_e820_entry *table, size_t count, bool of_ram,
                    struct bpm_ranges *bytes)
{
    bytes->count = 0;
    for (size_t i = 0; i < count; i++)
        if (bpm_e820_is_ram(table[i].type) == of_ram)
            bpm_change(bytes, BPM_ADD, bpm_range(table[i].base, table[i].size));
}

enum bp_status bpm_memblock_fill_e820(struct bpm_memblock *mb, const struct bp_e820_entry *table,
                                      size_t count)
{
    static struct bpm_ranges withheld;
    static struct bpm_ranges parts;
    bpm_e820_bytes(table, count, false, &withheld);
    for (size_t i = 0; i < count; i++) {
        if (!bpm_e820_is_ram(table[i].type))
            continue;
        struct bp_region range = bpm_range(table[i].base, table[i].size);
        bpm_subtract_in(&parts, &(struct bpm_ranges){&range, 1, 1}, &withheld, range);
        for (size_t part = 0; part < parts.count; part++) {
            if (bpm_memblock_change(mb, BP_MEMORY, BPM_ADD, parts.at[part], parts.at[part]) !=
                BP_OK) {
                bpm_memblock_cap(mb, 0);
                return BP_FULL;
            }
        }
    }
    bpm_memblock_trim(mb, mb->page_size);
    return BP_OK;
}

void bpm_memblock_releasable(const struct bpm_memblock *mb, struct bpm_ranges *runs)
{
    runs->count = 0;
    for (size_t i = 0; i < mb->free.count; i++) {
        const struct bp_region *range = &mb->free.at[i];
        if (range->end - range->base >= mb->page_size && !(range->flags & BP_NOMAP))
            bpm_append(runs, bpm_inward(*range, mb->page_size));
    }
}
