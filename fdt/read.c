/* From a tree to a map. */
#include "tree.h"

/* Loaders round what they reserve up to their page size, which is at most this. */
#define LARGEST_PAGE 0x10000U

struct reading {
    struct bp_fdt_tree tree;
    int chosen; /* negative if there is none, and libfdt then finds no property in it */
    struct bp_fdt_span blob;
    struct bp_fdt_span initrd;
    struct bp_fdt_spans usable; /* next is null if all RAM is */
    struct bp_range *map;       /* null while counting */
    uint32_t count;
};

static void add(struct reading *r, struct bp_range range)
{
    if (range.base >= range.end)
        return;
    if (r->map != NULL)
        r->map[r->count] = range;
    r->count++;
}

static void withhold(struct reading *r, struct bp_fdt_span span, uint32_t kind, uint32_t tag)
{
    add(r, (struct bp_range){span.base, span.end, kind, tag, BP_NO_NODE, 0});
}

static void add_usable_parts(struct reading *r, struct bp_range ram)
{
    if (r->usable.next == NULL)
        add(r, ram);
    for (struct bp_fdt_spans windows = r->usable; windows.count > 0;) {
        struct bp_fdt_span window = bp_fdt_take_span(&windows);
        struct bp_range part = ram;

        part.base = ram.base > window.base ? ram.base : window.base;
        part.end = ram.end < window.end ? ram.end : window.end;
        add(r, part);
    }
}

static int32_t nid_of(const struct bp_fdt_tree *tree, int node)
{
    uint64_t nid = 0;

    if (!bp_fdt_number(tree, node, "numa-node-id", &nid))
        return BP_NO_NODE;
    if (nid <= INT32_MAX)
        return (int32_t)nid;
    bp_fdt_tell(tree, node, "numa-node-id", "is too large");
    return BP_NO_NODE;
}

static void read_memory_node(struct reading *r, int node)
{
    const struct bp_fdt_tree *tree = &r->tree;
    int32_t nid = nid_of(tree, node);
    uint32_t flags = bp_fdt_has(tree, node, "hotpluggable") ? BP_HOTPLUG : 0;
    struct bp_fdt_spans banks = bp_fdt_spans(tree, node, "linux,usable-memory", tree->cells);

    if (banks.next == NULL)
        banks = bp_fdt_spans(tree, node, "reg", tree->cells);
    while (banks.count > 0) {
        struct bp_fdt_span bank = bp_fdt_take_span(&banks);

        if (!bank.is_cut)
            add_usable_parts(
                r, (struct bp_range){bank.base, bank.end, BP_FREE_RAM, BP_NO_TAG, nid, flags});
    }
}

/* Only the bytes that an entry shares with the thing that it repeats get that thing's tag: firmware
 * may keep something in the rest. Gives that rest. An entry that holds more than the thing and its
 * padding is the firmware's own area. */
static struct bp_fdt_span withhold_repeat(struct reading *r, struct bp_fdt_span entry,
                                          struct bp_fdt_span thing, uint32_t tag)
{
    if (thing.base >= thing.end || entry.base != thing.base ||
        entry.end - 1 > ((thing.end - 1) | (LARGEST_PAGE - 1)))
        return entry;
    if (entry.end < thing.end)
        thing.end = entry.end;
    withhold(r, thing, BP_USED_IF_RAM, tag);
    entry.base = thing.end;
    return entry;
}

/* False if it has no end. */
static bool read_reservation_block(struct reading *r)
{
    uint64_t base = 0;
    uint64_t size = 0;

    for (int i = 0; fdt_get_mem_rsv(r->tree.blob, i, &base, &size) == 0; i++) {
        if (base == 0 && size == 0)
            return true;

        struct bp_fdt_span entry = bp_fdt_span(base, size);

        if (entry.is_cut)
            bp_fdt_tell(&r->tree, -1, "reservation block", "has a range that passes 2^64");
        entry = withhold_repeat(r, entry, r->blob, BP_TAG_DEVICE_TREE);
        entry = withhold_repeat(r, entry, r->initrd, BP_TAG_INITRD);
        withhold(r, entry, BP_USED_IF_RAM, BP_TAG_FIRMWARE);
    }
    bp_fdt_tell(&r->tree, -1, "reservation block", "has no end");
    return false;
}

static void withhold_translated(struct reading *r, struct bp_fdt_reserved at,
                                struct bp_fdt_span span, uint32_t kind)
{
    for (int i = 0; i < BP_FDT_MAX_WINDOWS; i++) {
        struct bp_fdt_translation entry = bp_fdt_translation(&r->tree, at, i);
        uint64_t base = span.base > entry.from.base ? span.base : entry.from.base;
        uint64_t end = span.end < entry.from.end ? span.end : entry.from.end;

        if (base < end && entry.to != entry.from.base)
            withhold(r, bp_fdt_span(bp_fdt_span(entry.to, base - entry.from.base).end, end - base),
                     kind, BP_TAG_FIRMWARE);
    }
}

/* Linux takes each address as it stands, and the specification translates it. Both are withheld. */
static void read_reserved_memory(struct reading *r)
{
    const struct bp_fdt_tree *tree = &r->tree;
    struct bp_fdt_reserved at = bp_fdt_first_reserved(tree);

    if (!bp_fdt_is_one_to_one(tree, at))
        bp_fdt_tell(tree, at.parent, "ranges", "is not one to one");
    for (; at.node >= 0; bp_fdt_next_reserved(tree, &at)) {
        uint32_t kind = bp_fdt_has(tree, at.node, "no-map") ? BP_NOT_RAM : BP_USED_IF_RAM;

        for (struct bp_fdt_spans reg = bp_fdt_spans(tree, at.node, "reg", at.cells);
             reg.count > 0;) {
            struct bp_fdt_span span = bp_fdt_take_span(&reg);

            withhold(r, span, kind, BP_TAG_FIRMWARE);
            withhold_translated(r, at, span, kind);
        }
    }
}

static bool read_ranges(struct reading *r)
{
    const struct bp_fdt_tree *tree = &r->tree;

    r->count = 0;
    withhold(r, r->blob, BP_USED_IF_RAM, BP_TAG_DEVICE_TREE);
    withhold(r, r->initrd, BP_USED_IF_RAM, BP_TAG_INITRD);
    for (struct bp_fdt_spans core = bp_fdt_spans(tree, r->chosen, "linux,elfcorehdr", tree->cells);
         core.count > 0;)
        withhold(r, bp_fdt_take_span(&core), BP_USED_IF_RAM, BP_TAG_FIRMWARE);
    if (!read_reservation_block(r))
        return false;
    read_reserved_memory(r);
    for (int node = fdt_first_subnode(tree->blob, tree->root);
         node >= 0 && !tree->options.without_ram; node = fdt_next_subnode(tree->blob, node))
        if (bp_fdt_is_memory(tree, node))
            read_memory_node(r, node);
    return true;
}

static void read_chosen(struct reading *r)
{
    const struct bp_fdt_tree *tree = &r->tree;
    struct bp_fdt_span initrd = {0, 0, false};

    r->chosen = fdt_subnode_offset(tree->blob, tree->root, "chosen");

    bool has_start = bp_fdt_number(tree, r->chosen, "linux,initrd-start", &initrd.base);
    bool has_end = bp_fdt_number(tree, r->chosen, "linux,initrd-end", &initrd.end);

    if (has_start != has_end || initrd.end < initrd.base)
        bp_fdt_tell(tree, r->chosen, "linux,initrd-end", "makes no range with the start");
    else
        r->initrd = initrd;
    r->usable = bp_fdt_windows(tree, r->chosen, "linux,usable-memory-range", tree->cells);
}

struct bp_result bp_read_fdt_with(struct bp_range *map, uint32_t capacity, const void *blob,
                                  size_t size, uint64_t blob_address, struct bp_fdt_options options)
{
    struct reading r = {.tree = bp_fdt_open(blob, size, options)};

    if (r.tree.root < 0 || fdt_totalsize(blob) > UINT64_MAX - blob_address)
        return (struct bp_result){BP_INVALID, 0};
    r.blob = bp_fdt_span(blob_address, fdt_totalsize(blob));
    read_chosen(&r);
    if (!read_ranges(&r))
        return (struct bp_result){BP_INVALID, 0};
    if (r.count > capacity)
        return (struct bp_result){BP_FULL, 0};
    r.map = map;
    r.tree.options.tell = NULL;
    read_ranges(&r);
    return (struct bp_result){BP_OK, r.count};
}

struct bp_result bp_read_fdt(struct bp_range *map, uint32_t capacity, const void *blob, size_t size,
                             uint64_t blob_address)
{
    return bp_read_fdt_with(map, capacity, blob, size, blob_address,
                            (struct bp_fdt_options){.tell = NULL});
}
