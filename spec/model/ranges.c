#include "ranges.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FEW_REGIONS 256U

void (*bpm_before_giving_up)(const char *cause);

void bpm_out_of_memory(void)
{
    if (bpm_before_giving_up)
        bpm_before_giving_up("out of memory");
    fputs("bootproof: out of memory\n", stderr);
    exit(2);
}

void bpm_make_room(struct bpm_ranges *set, size_t count)
{
    if (set->at && count <= set->room)
        return;
    set->room = 2 * count + 16;
    struct bp_region *larger = realloc(set->at, set->room * sizeof *larger);
    if (!larger)
        bpm_out_of_memory();
    set->at = larger;
}

static inline void append(struct bpm_ranges *set, uint64_t base, uint64_t end, int32_t nid,
                          uint32_t flags)
{
    if (base >= end)
        return;
    size_t count = set->count;
    struct bp_region *last = count ? &set->at[count - 1] : NULL;
    if (last && last->end == base && last->nid == nid && last->flags == flags) {
        last->end = end;
        return;
    }
    if (count == set->room)
        bpm_make_room(set, count + 1);
    set->at[count] = (struct bp_region){base, end, nid, flags};
    set->count = count + 1;
}

void bpm_append(struct bpm_ranges *set, struct bp_region range)
{
    append(set, range.base, range.end, range.nid, range.flags);
}

static uint64_t lower(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static uint64_t higher(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

size_t bpm_count_under(const struct bpm_ranges *set, uint64_t address)
{
    const struct bp_region *at = set->at;
    size_t count = 0;
    for (size_t rest = set->count; rest > 0;) {
        size_t half = rest / 2;
        bool is_under = at[count + half].end < address;
        count += is_under ? half + 1 : 0;
        rest = is_under ? rest - half - 1 : half;
    }
    return count;
}

static struct bp_region retagged(struct bp_region old, enum bpm_change change,
                                 struct bp_region range)
{
    if (change == BPM_SET_NODE)
        old.nid = range.nid;
    if (change == BPM_SET_FLAGS)
        old.flags |= range.flags;
    if (change == BPM_CLEAR_FLAGS)
        old.flags &= ~range.flags;
    return old;
}

/* Under the sanitizers, a call of memmove costs more than moving a few by hand. */
static void move_regions(struct bp_region *to, const struct bp_region *from, size_t count)
{
    if (to != from && count > FEW_REGIONS) {
        memmove(to, from, count * sizeof *to);
        return;
    }
    if (to < from) {
        for (; count > 0; count--)
            *to++ = *from++;
    } else if (to > from) {
        for (to += count, from += count; count > 0; count--)
            *--to = *--from;
    }
}

/* The regions [first, last) overlap or touch the range. A patch takes their place. */
static bool patch_from(struct bpm_ranges *set, size_t first, enum bpm_change change,
                       struct bp_region range, size_t capacity)
{
    static struct bpm_ranges patch;
    patch.count = 0;
    size_t last = first;
    uint64_t gap_base = range.base;
    for (; last < set->count && set->at[last].base <= range.end; last++) {
        struct bp_region old = set->at[last];
        struct bp_region tags = retagged(old, change, range);
        append(&patch, old.base, lower(old.end, range.base), old.nid, old.flags);
        if (change == BPM_ADD)
            append(&patch, gap_base, old.base, range.nid, range.flags);
        if (change != BPM_ERASE)
            append(&patch, higher(old.base, range.base), lower(old.end, range.end), tags.nid,
                   tags.flags);
        append(&patch, higher(old.base, range.end), old.end, old.nid, old.flags);
        gap_base = old.end;
    }
    if (change == BPM_ADD)
        append(&patch, gap_base, range.end, range.nid, range.flags);

    size_t count = first + patch.count + (set->count - last);
    if (count > capacity)
        return false;
    bpm_make_room(set, count);
    struct bp_region *at = set->at;
    move_regions(at + first + patch.count, at + last, set->count - last);
    for (size_t i = 0; i < patch.count; i++)
        at[first + i] = patch.at[i];
    set->count = count;
    return true;
}

/* The commonest change to the one region that a range touches. False if it is another. */
static bool move_an_edge(struct bp_region *region, enum bpm_change change, struct bp_region range)
{
    uint64_t base = region->base;
    uint64_t end = region->end;
    if (change == BPM_ADD && region->nid == range.nid && region->flags == range.flags) {
        region->base = lower(base, range.base);
        region->end = higher(end, range.end);
        return true;
    }
    bool erases_base = range.base <= base;
    if (change != BPM_ERASE || erases_base == (end <= range.end))
        return false;
    region->base = erases_base ? range.end : base;
    region->end = erases_base ? end : range.base;
    return true;
}

static bool insert(struct bpm_ranges *set, size_t slot, struct bp_region range, size_t capacity)
{
    size_t count = set->count;
    if (count >= capacity)
        return false;
    if (count == set->room)
        bpm_make_room(set, count + 1);
    struct bp_region *at = set->at + slot;
    move_regions(at + 1, at, count - slot);
    *at = range;
    set->count = count + 1;
    return true;
}

bool bpm_change_between(struct bpm_ranges *set, enum bpm_change change, uint64_t base, uint64_t end,
                        int32_t nid, uint32_t flags, size_t capacity)
{
    if (base >= end)
        return true;
    struct bp_region range = {base, end, nid, flags};
    struct bp_region *at = set->at;
    size_t count = set->count;
    size_t first = bpm_count_under(set, base);
    if (first == count || at[first].base > end)
        return change != BPM_ADD || insert(set, first, range, capacity);
    bool touches_one = first + 1 == count || at[first + 1].base > end;
    return (touches_one && move_an_edge(&at[first], change, range)) ||
           patch_from(set, first, change, range, capacity);
}

void bpm_subtract_in(struct bpm_ranges *result, const struct bpm_ranges *from,
                     const struct bpm_ranges *taken, struct bp_region window)
{
    result->count = 0;
    size_t next = bpm_count_under(taken, window.base);
    for (size_t i = bpm_count_under(from, window.base);
         i < from->count && from->at[i].base < window.end; i++) {
        const struct bp_region *region = &from->at[i];
        uint64_t base = higher(region->base, window.base);
        uint64_t end = lower(region->end, window.end);
        for (; next < taken->count && taken->at[next].base < end; next++) {
            append(result, base, taken->at[next].base, region->nid, region->flags);
            base = higher(base, taken->at[next].end);
            if (base > end)
                break; /* it may reach into the next region too */
        }
        append(result, base, end, region->nid, region->flags);
    }
}

void bpm_subtract(struct bpm_ranges *result, const struct bpm_ranges *from,
                  const struct bpm_ranges *taken)
{
    bpm_subtract_in(result, from, taken, bpm_between(0, UINT64_MAX));
}

uint64_t bpm_bytes_between(const struct bpm_ranges *set, uint64_t base, uint64_t end)
{
    const struct bp_region *at = set->at;
    uint64_t bytes = 0;
    for (size_t i = bpm_count_under(set, base), count = set->count; i < count; i++) {
        struct bp_region region = at[i];
        if (region.base >= end)
            break;
        bytes += lower(region.end, end) - higher(region.base, base);
    }
    return bytes;
}

uint64_t bpm_total(const struct bpm_ranges *set)
{
    uint64_t bytes = 0;
    for (size_t i = 0; i < set->count; i++)
        bytes += set->at[i].end - set->at[i].base;
    return bytes;
}

struct bp_found bpm_lookup(const struct bpm_ranges *set, uint64_t address)
{
    for (size_t i = bpm_count_under(set, address); i < set->count && set->at[i].base <= address;
         i++)
        if (address < set->at[i].end)
            return (struct bp_found){BP_OK, set->at[i]};
    return (struct bp_found){.status = BP_NONE};
}

struct bp_found bpm_piece_in(const struct bpm_ranges *set, struct bp_region window, uint32_t skip,
                             bool last)
{
    for (size_t i = 0; i < set->count; i++) {
        struct bp_region piece = set->at[last ? set->count - 1 - i : i];
        piece.base = higher(piece.base, window.base);
        piece.end = lower(piece.end, window.end);
        if (piece.base < piece.end && !(piece.flags & skip))
            return (struct bp_found){BP_OK, piece};
    }
    return (struct bp_found){.status = BP_NONE};
}

bool bpm_sizes_are_valid(uint64_t page_size, uint64_t default_align)
{
    return bpm_is_power_of_two(page_size) && page_size >= BP_MIN_PAGE_SIZE &&
           page_size <= BP_MAX_PAGE_SIZE && bpm_is_power_of_two(default_align);
}
