/* Each bitmap is a heap block of its exact size, and is overwritten as release hands it over. */
#include "library.h"
#include "model/bootmem_model.h"
#include "trace/text.h"

#include <stdlib.h>
#include <string.h>

#define SPARE_SIZES 0x401U
#define MANY_NODES 256U /* bp_bootmem_check takes time in their square */

static struct bp_bootmem bm;
static struct bp_bootmem_node *nodes;
static uint32_t node_capacity;
static uint64_t page_size;

/* One more than there can be nodes, for the call in progress. */
static struct bitmap {
    uint64_t *words;
    size_t size;
    struct bp_region range;
} bitmaps[BPM_MAX_NODES + 1];
static size_t bitmap_count;

/* By their size in words. Under ASan, malloc is slow and gives memory that is not in the cache. */
static void *spare_blocks[SPARE_SIZES];

static void *new_block(size_t size)
{
    size_t words = size / sizeof(uint64_t);
    void *spare = words < SPARE_SIZES ? spare_blocks[words] : NULL;
    if (!spare)
        return bph_resize(NULL, size, 1);
    spare_blocks[words] = NULL;
    return spare;
}

static void drop_block(void *block, size_t size)
{
    size_t words = size / sizeof(uint64_t);
    if (words < SPARE_SIZES && !spare_blocks[words])
        spare_blocks[words] = block;
    else
        free(block);
}

static void drop_last_bitmap(void)
{
    bitmap_count--;
    drop_block(bitmaps[bitmap_count].words, bitmaps[bitmap_count].size);
}

static void start(const struct bp_setup *setup)
{
    while (bitmap_count)
        drop_last_bitmap();
    if (setup->capacity != node_capacity) {
        drop_block(nodes, node_capacity * sizeof *nodes);
        nodes = new_block(setup->capacity * sizeof *nodes);
        node_capacity = setup->capacity;
    }
    memset(nodes, 1, (size_t)bpm_min(node_capacity, BP_DEFAULT_CAPACITY) * sizeof *nodes);
    memset(&bm, 1, sizeof bm); /* every flag is set, and every number wrong */
    page_size = setup->page_size;
    if (bp_bootmem_init(&bm, nodes, setup->capacity, page_size, setup->default_align) != BP_OK)
        bp_fail("result", "init refuses a valid set-up");
}

static enum bp_status init_spare(const struct bp_call *call)
{
    struct bp_bootmem spare;
    memcpy(&spare, &bm, sizeof bm);
    enum bp_status status = bp_bootmem_init(&spare, call->null ? NULL : nodes,
                                            (uint32_t)call->value, call->size, call->align);
    if (status != BP_OK && memcmp((char *)&spare, (char *)&bm, sizeof bm) != 0)
        bp_fail("atomicity", "a failed init changes the allocator");
    if (status == BP_OK && (bp_bootmem_check(&spare) != BP_OK || spare.released_pages))
        bp_fail("state", "init leaves the allocator wrongly set up");
    return status;
}

static enum bp_status add_node(const struct bp_call *call)
{
    struct bp_region span = bpm_inward(bpm_range(call->base, call->size), page_size);
    uint64_t needed = (uint64_t)bpm_round_up((span.end - span.base) / page_size, 64) / 64;
    /* Only a node that is to be refused is larger than the limit. */
    size_t words = needed > BPH_MAX_MAP_WORDS ? 0 : (size_t)bpm_min(needed, call->value);
    size_t bytes = words * sizeof(uint64_t);
    uint64_t *map = memset(new_block(bytes), BPH_JUNK, bytes);
    bitmaps[bitmap_count++] = (struct bitmap){map, bytes, bpm_range(call->map_base, bytes)};

    enum bp_status status =
        bp_bootmem_add_node(&bm, call->nid, call->base, call->size, call->null ? NULL : map,
                            (size_t)bpm_min(call->value, SIZE_MAX), call->map_base);
    if (status == BP_OK)
        return BP_OK;
    for (size_t i = 0; i < words; i++)
        if (map[i] != UINT64_MAX / UINT8_MAX * BPH_JUNK)
            bp_fail("atomicity", "a failed call writes to the bitmap");
    drop_last_bitmap();
    return status;
}

static void overwrite(struct bp_region block)
{
    for (size_t i = 0; i < bitmap_count; i++) {
        struct bp_region range = bitmaps[i].range;
        if (!bpm_meet(range, block))
            continue;
        uint64_t base = (uint64_t)bpm_max(range.base, block.base);
        memset((char *)bitmaps[i].words + (base - range.base), BPH_JUNK,
               (size_t)(bpm_min(range.end, block.end) - base));
    }
}

static struct bp_answer release(uint32_t max_order)
{
    enum bp_status status = bp_bootmem_release(&bm, max_order);
    if (status != BP_OK)
        return bph_status_answer(status);
    for (uint64_t pages = 0, blocks = 0;; blocks++) {
        bool takes_turns = bitmap_count > MANY_NODES;
        if ((!takes_turns || blocks % bitmap_count == 0) && bp_bootmem_check(&bm) != BP_OK)
            bp_fail("state", "the allocator's own check fails during release");
        struct bp_block block = bp_bootmem_release_next(&bm);
        if (block.status != BP_OK)
            return (struct bp_answer){.status = block.status == BP_NONE ? BP_OK : block.status,
                                      .value = bm.released_pages};
        bp_released(block.base, block.order);
        overwrite(bpm_range(block.base, page_size << block.order));
        pages += UINT64_C(1) << block.order;
        if (bm.released_pages != pages)
            bp_fail("release", "released_pages does not keep up with the blocks");
    }
}

static struct bp_answer make_call(const struct bp_call *call)
{
    struct bp_block block;
    switch ((enum bph_bootmem_op)call->op) {
    case BPH_BOOTMEM_NODE:
        return bph_status_answer(add_node(call));
    case BPH_BOOTMEM_FREE:
        return bph_status_answer(bp_bootmem_free(&bm, call->base, call->size));
    case BPH_BOOTMEM_RESERVE:
        return bph_status_answer(bp_bootmem_reserve(&bm, call->base, call->size, call->exclusive));
    case BPH_BOOTMEM_ALLOC:
        return bph_value_answer(bp_bootmem_alloc(&bm, bph_request(call)));
    case BPH_BOOTMEM_NEXT_FREE:
        return bph_region_answer(bp_bootmem_next_free(&bm, call->base));
    case BPH_BOOTMEM_FREE_PAGES:
        return bph_value_answer(bp_bootmem_free_pages(&bm));
    case BPH_BOOTMEM_RELEASE:
        return release((uint32_t)call->value);
    case BPH_BOOTMEM_CHECK:
        return bph_status_answer(bp_bootmem_check(&bm));
    case BPH_BOOTMEM_INIT:
        return bph_status_answer(init_spare(call));
    case BPH_BOOTMEM_DAMAGE:
        return bph_status_answer(bph_check_damaged_bootmem(&bm, call));
    case BPH_BOOTMEM_RELEASE_NEXT:
        block = bp_bootmem_release_next(&bm);
        return (struct bp_answer){.status = block.status, .value = block.base | block.order};
    case BPH_BOOTMEM_EXPECT:
        break;
    }
    abort();
}

static size_t list(enum bp_list which, struct bp_region *regions, size_t room)
{
    (void)which;
    size_t count = 0;
    struct bp_found run = bp_bootmem_next_free(&bm, 0);
    for (; run.status == BP_OK && count < room; run = bp_bootmem_next_free(&bm, run.region.end))
        regions[count++] = run.region;
    return run.status == BP_RETIRED ? BP_UNLISTED : count;
}

static void storage(void (*part)(const void *start, size_t size))
{
    part(&bm, sizeof bm);
    part(nodes, bitmap_count * sizeof *nodes);
    for (size_t i = 0; i < bitmap_count; i++)
        part(bitmaps[i].words, bitmaps[i].size);
}

#define AS_BIT(id, number, name, m, b, ...) BPH_IF_##b(BP_OP_BIT(number) |)

const struct bp_subject bph_library_bootmem = {
    .name = "bootmem",
    .operations = BPH_OPERATIONS(AS_BIT) 0,
    .start = start,
    .call = make_call,
    .family = BP_LIKE_BOOTMEM,
    .placement = BP_PLACE_FAMILY,
    .traits = BP_CONFORMS,
    .list = list,
    .storage = storage,
};
