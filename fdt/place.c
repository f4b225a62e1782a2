/* The reservations that a tree leaves to the allocator. */
#include "tree.h"

/* With pages of 4 KiB, Linux wants this or half of it, by its version. */
#define DEFAULT_CMA_ALIGN 0x400000U

struct wish {
    uint64_t size; /* 0: the node asks for nothing, or is passed over */
    uint64_t align;
    struct bp_fdt_spans windows; /* next is null if anywhere will do */
    bool no_map;
};

static bool is_0_or_power_of_two(uint64_t number)
{
    return (number & (number - 1)) == 0;
}

static bool is_cma_pool(const struct bp_fdt_tree *tree, int node)
{
    return bp_fdt_has(tree, node, "reusable") && !bp_fdt_has(tree, node, "no-map") &&
           bp_fdt_lists(tree, node, "compatible", "shared-dma-pool");
}

static struct wish wish_of(const struct bp_fdt_tree *tree, struct bp_fdt_reserved at)
{
    const struct wish none = {.size = 0};
    struct wish wish = {.no_map = bp_fdt_has(tree, at.node, "no-map")};

    if (bp_fdt_has(tree, at.node, "reg") || !bp_fdt_number(tree, at.node, "size", &wish.size) ||
        (bp_fdt_has(tree, at.node, "alignment") &&
         !bp_fdt_number(tree, at.node, "alignment", &wish.align)))
        return none;
    if (!is_0_or_power_of_two(wish.align)) {
        bp_fdt_tell(tree, at.node, "alignment", "is no power of two");
        return none;
    }
    if (is_cma_pool(tree, at.node) && wish.align < tree->options.cma_align)
        wish.align = tree->options.cma_align;
    wish.windows = bp_fdt_windows(tree, at.node, "alloc-ranges", at.cells);
    return wish.windows.is_sound ? wish : none;
}

/* With a spare slot for every change, only the search can fail, and undoing cannot. */
static enum bp_status check_wishes(const struct bp_memblock *mb, uint32_t capacity,
                                   const struct bp_fdt_tree *tree)
{
    uint32_t count = 0;
    uint32_t no_map_count = 0;

    for (struct bp_fdt_reserved at = bp_fdt_first_reserved(tree); at.node >= 0;
         bp_fdt_next_reserved(tree, &at)) {
        struct wish wish = wish_of(tree, at);

        count += wish.size > 0;
        no_map_count += wish.size > 0 && wish.no_map;
    }
    if (count > capacity || count > mb->reserved.capacity - mb->reserved.count ||
        no_map_count > mb->memory.capacity - mb->memory.count)
        return BP_FULL;
    return BP_OK;
}

static struct bp_result grant(struct bp_memblock *mb, struct wish wish)
{
    struct bp_request request = {.size = wish.size,
                                 .align = wish.align > mb->page_size ? wish.align : mb->page_size};
    struct bp_result block = {BP_NOMEM, 0};

    if (wish.windows.next == NULL)
        return bp_memblock_alloc_tagged(mb, request, BP_TAG_FIRMWARE);
    while (wish.windows.count > 0 && block.status == BP_NOMEM) {
        struct bp_fdt_span window = bp_fdt_take_span(&wish.windows);

        request.min = window.base;
        request.limit = window.end;
        if (window.base < window.end)
            block = bp_memblock_alloc_tagged(mb, request, BP_TAG_FIRMWARE);
    }
    return block;
}

static void undo(struct bp_memblock *mb, const struct bp_fdt_placement *placed, uint32_t count)
{
    while (count > 0) {
        const struct bp_range *range = &placed[--count].range;

        (void)!bp_memblock_free(mb, range->base, range->end - range->base);
    }
}

static struct bp_result grant_all(struct bp_memblock *mb, struct bp_fdt_placement *placed,
                                  const struct bp_fdt_tree *tree)
{
    struct bp_fdt_tree quiet = *tree;
    uint32_t count = 0;

    quiet.options.tell = NULL;
    for (struct bp_fdt_reserved at = bp_fdt_first_reserved(&quiet); at.node >= 0;
         bp_fdt_next_reserved(tree, &at)) {
        struct wish wish = wish_of(&quiet, at);

        if (wish.size == 0)
            continue;

        struct bp_result block = grant(mb, wish);

        if (block.status != BP_OK) {
            bp_fdt_tell(tree, at.node, "size", "has no place");
            if (tree->options.keep_what_fits)
                continue;
            undo(mb, placed, count);
            return block;
        }

        struct bp_range range = {
            block.value, block.value + wish.size, BP_NOT_RAM, BP_TAG_FIRMWARE, BP_NO_NODE, 0};

        if (!wish.no_map) {
            struct bp_region ram = bp_memblock_lookup(mb, BP_MEMORY, block.value).region;

            range.kind = BP_USED_RAM;
            range.nid = ram.nid;
            range.flags = ram.flags;
        }
        placed[count++] = (struct bp_fdt_placement){range, at.node};
    }
    return (struct bp_result){BP_OK, count};
}

struct bp_result bp_place_fdt_reservations_with(struct bp_memblock *mb,
                                                struct bp_fdt_placement *placed, uint32_t capacity,
                                                const void *blob, size_t size,
                                                struct bp_fdt_options options)
{
    if (mb->retired)
        return (struct bp_result){BP_RETIRED, 0};
    if (!is_0_or_power_of_two(options.cma_align))
        return (struct bp_result){BP_INVALID, 0};
    if (options.cma_align == 0)
        options.cma_align = DEFAULT_CMA_ALIGN;

    struct bp_fdt_tree tree = bp_fdt_open(blob, size, options);
    enum bp_status status = tree.root < 0 ? BP_INVALID : check_wishes(mb, capacity, &tree);

    if (status != BP_OK)
        return (struct bp_result){status, 0};

    struct bp_result count = grant_all(mb, placed, &tree);

    for (uint32_t i = 0; i < count.value; i++) {
        const struct bp_range *range = &placed[i].range;

        if (range->kind == BP_NOT_RAM)
            (void)!bp_memblock_remove(mb, range->base, range->end - range->base);
    }
    return count;
}

struct bp_result bp_place_fdt_reservations(struct bp_memblock *mb, struct bp_fdt_placement *placed,
                                           uint32_t capacity, const void *blob, size_t size)
{
    return bp_place_fdt_reservations_with(mb, placed, capacity, blob, size,
                                          (struct bp_fdt_options){.tell = NULL});
}
