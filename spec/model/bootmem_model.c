#include "bootmem_model.h"

void bpm_bootmem_start(struct bpm_bootmem *bm, uint64_t page_size, uint64_t default_align,
                       size_t capacity)
{
    bm->memory.count = bm->free.count = bm->owned.count = bm->bitmaps.count = 0;
    bm->page_size = page_size;
    bm->default_align = default_align;
    bm->capacity = capacity;
    bm->free_pages = 0;
    bm->has_allocated = false;
}

uint64_t bpm_bootmem_pages_in(const struct bpm_bootmem *bm, struct bp_region range)
{
    struct bp_region pages = bpm_inward(range, bm->page_size);
    return (pages.end - pages.base) / bm->page_size;
}

uint64_t bpm_bootmem_map_words(const struct bpm_bootmem *bm, struct bp_region range)
{
    return (uint64_t)bpm_round_up(bpm_bootmem_pages_in(bm, range), 64) / 64;
}

/* Empty for a bitmap outside managed memory. It ends at UINT64_MAX if it reaches the last page. */
static struct bp_region bitmap_pages(const struct bpm_bootmem *bm, struct bpm_new_node node)
{
    uint64_t bytes = bpm_bootmem_map_words(bm, node.range) * sizeof(uint64_t);
    return bpm_outward(bpm_range(node.map_base, bytes), bm->page_size);
}

enum bp_status bpm_bootmem_may_add(const struct bpm_bootmem *bm, struct bpm_new_node node)
{
    uint64_t words = bpm_bootmem_map_words(bm, node.range);
    if (node.range.nid < 0 || words == 0 || node.map_words < words ||
        bpm_bytes_in(&bm->memory, bpm_inward(node.range, bm->page_size)))
        return BP_INVALID;
    for (size_t i = 0; i < bm->memory.count; i++)
        if (bm->memory.at[i].nid == node.range.nid)
            return BP_INVALID;
    if (node.map_base != BP_MAP_OUTSIDE) {
        struct bp_region bitmap = bitmap_pages(bm, node);
        if (bitmap.base != node.map_base || bitmap.end == UINT64_MAX ||
            bpm_bytes_in(&bm->bitmaps, bitmap))
            return BP_INVALID;
        if (bm->has_allocated)
            return BP_BUSY;
    }
    return bm->memory.count == bm->capacity ? BP_FULL : BP_OK;
}

static void note_change(struct bpm_bootmem *bm)
{
    if (bm->bitmaps.count)
        bpm_subtract(&bm->off_bitmaps, &bm->free, &bm->bitmaps);
    bm->changes++;
}

void bpm_bootmem_add(struct bpm_bootmem *bm, struct bpm_new_node node)
{
    struct bp_region span = bpm_inward(node.range, bm->page_size);
    size_t slot = bm->memory.count;
    for (; slot > 0 && bm->nodes[slot - 1].span.base > span.base; slot--)
        bm->nodes[slot] = bm->nodes[slot - 1];
    bm->nodes[slot] = (struct bpm_node){.span = span, .hint = span.base};
    bpm_change(&bm->memory, BPM_ADD, span);
    bpm_change(&bm->owned, BPM_ADD, bpm_between(span.base, span.end));
    bpm_change(&bm->bitmaps, BPM_ADD, bitmap_pages(bm, node));
    note_change(bm);
}

enum bp_status bpm_bootmem_may_free(const struct bpm_bootmem *bm, uint64_t base, uint64_t size)
{
    struct bp_region pages = bpm_inward(bpm_range(base, size), bm->page_size);
    return bpm_covers(&bm->memory, pages) && !bpm_bytes_in(&bm->free, pages) ? BP_OK : BP_INVALID;
}

enum bp_status bpm_bootmem_may_reserve(const struct bpm_bootmem *bm, uint64_t base, uint64_t size,
                                       bool exclusive)
{
    struct bp_region pages = bpm_outward(bpm_range(base, size), bm->page_size);
    if (!bpm_covers(&bm->memory, pages))
        return BP_INVALID;
    return exclusive && !bpm_covers(&bm->free, pages) ? BP_BUSY : BP_OK;
}

static inline void stop_sharing(struct bpm_bootmem *bm, struct bp_region pages)
{
    for (size_t i = 0; i < bm->memory.count; i++)
        if (bpm_meet(pages, bpm_range(bm->nodes[i].shared_from, 1)))
            bm->nodes[i].shared_from = 0;
}

void bpm_bootmem_free(struct bpm_bootmem *bm, uint64_t base, uint64_t size)
{
    struct bp_region pages = bpm_inward(bpm_range(base, size), bm->page_size);
    for (size_t i = 0; i < bm->memory.count; i++) {
        struct bpm_node *node = &bm->nodes[i];
        if (!bpm_meet(pages, node->span))
            continue;
        struct bp_region part =
            bpm_between(bpm_max(pages.base, node->span.base), bpm_min(pages.end, node->span.end));
        part.nid = node->span.nid;
        bpm_change(&bm->free, BPM_ADD, part);
        node->hint = (uint64_t)bpm_min(node->hint, part.base);
    }
    bpm_change(&bm->owned, BPM_ERASE, pages);
    stop_sharing(bm, pages);
    bm->free_pages += (pages.end - pages.base) / bm->page_size;
    if (pages.base < pages.end)
        note_change(bm);
}

static inline void take_pages(struct bpm_bootmem *bm, struct bp_region pages)
{
    uint64_t bytes = bpm_bytes_in(&bm->free, pages);
    if (bytes == 0)
        return;
    bpm_change(&bm->free, BPM_ERASE, pages);
    if (bm->bitmaps.count)
        bpm_change(&bm->off_bitmaps, BPM_ERASE, pages);
    bm->free_pages -= bytes / bm->page_size;
    bm->changes++;
}

void bpm_bootmem_reserve(struct bpm_bootmem *bm, uint64_t base, uint64_t size)
{
    struct bp_region pages = bpm_outward(bpm_range(base, size), bm->page_size);
    take_pages(bm, pages);
    bpm_change(&bm->owned, BPM_ADD, pages);
    stop_sharing(bm, pages);
}

void bpm_bootmem_take(struct bpm_bootmem *bm, uint64_t base, uint64_t end)
{
    struct bp_region block = bpm_between(base, end);
    struct bp_region pages = bpm_outward(block, bm->page_size);
    take_pages(bm, pages);
    bpm_change(&bm->owned, BPM_ADD, block);
    for (size_t i = 0; i < bm->memory.count; i++) {
        if (bpm_meet(block, bm->nodes[i].span)) {
            bm->nodes[i].hint = pages.end;
            bm->nodes[i].shared_from = block.end < pages.end ? block.end : 0;
        }
    }
    bm->has_allocated = true;
}

#define NOWHERE (-1)

static bpm_wide lowest_run(const struct bpm_ranges *usable, bpm_wide floor, bpm_wide ceiling,
                           bpm_wide size, bpm_wide align)
{
    const struct bp_region *at = usable->at;
    size_t count = floor + size <= ceiling ? usable->count : 0;
    for (size_t i = count ? bpm_count_under(usable, (uint64_t)floor) : 0;
         i < count && at[i].base < ceiling; i++) {
        bpm_wide base = bpm_round_up(bpm_max(at[i].base, floor), align);
        if (base + size <= bpm_min(at[i].end, ceiling))
            return base;
    }
    return NOWHERE;
}

static bpm_wide place_in(const struct bpm_bootmem *bm, const struct bpm_ranges *usable,
                         const struct bpm_node *node, const struct bp_request *request,
                         uint64_t goal_address)
{
    bpm_wide page = bm->page_size;
    bpm_wide align = request->align ? request->align : bm->default_align;
    bpm_wide size = bpm_round_up(request->size, page);
    bpm_wide ceiling = node->span.end;
    if (request->limit)
        ceiling = bpm_min(ceiling, bpm_round_down(request->limit, page));
    bpm_wide goal = bpm_round_up(goal_address, page);
    bool goal_applies = node->span.base <= goal && goal < ceiling;
    bpm_wide base = goal_applies ? goal : node->span.base;

    bpm_wide run = lowest_run(usable, bpm_max(base, node->hint), ceiling, size, align);
    if (run == NOWHERE && node->hint > base)
        run = lowest_run(usable, base, ceiling, size, align);

    bpm_wide packed = bpm_round_up(node->shared_from, align);
    bool follows = node->shared_from && run == bpm_round_up(node->shared_from, page);
    return follows && !(goal_applies && packed < goal_address) ? packed : run;
}

static bpm_wide place_in_any(const struct bpm_bootmem *bm, const struct bpm_ranges *usable,
                             const struct bp_request *request, uint64_t goal_address)
{
    bpm_wide place = NOWHERE;
    for (size_t i = 0; i < bm->memory.count && request->node != BP_NODE_ANY; i++)
        if (bm->nodes[i].span.nid == request->nid)
            place = place_in(bm, usable, &bm->nodes[i], request, goal_address);
    for (size_t i = 0; i < bm->memory.count && request->node != BP_NODE_EXACT; i++)
        if (place == NOWHERE && bm->nodes[i].span.end > bpm_round_up(goal_address, bm->page_size))
            place = place_in(bm, usable, &bm->nodes[i], request, goal_address);
    return place;
}

struct bp_result bpm_bootmem_find(const struct bpm_bootmem *bm, const struct bp_request *request)
{
    const struct bpm_ranges *usable = bpm_bootmem_usable(bm);
    bpm_wide place = place_in_any(bm, usable, request, request->goal);
    if (place == NOWHERE && request->goal)
        place = place_in_any(bm, usable, request, 0);
    if (place == NOWHERE)
        return (struct bp_result){BP_NOMEM, 0};
    return (struct bp_result){BP_OK, (uint64_t)place};
}
