/* From a map to a tree. */
#include "tree.h"

#include <bootproof/names.h>

#define ADDRESS_DIGITS 16

/* After the first error, nothing more is written. */
struct writing {
    void *copy;
    struct bp_fdt_tree tree; /* of the copy */
    int error;               /* libfdt's, or 0 */
};

static int note(struct writing *w, int answer)
{
    if (answer < 0 && w->error == 0)
        w->error = answer;
    return answer;
}

static void set(struct writing *w, int node, const char *name, const void *value, size_t size)
{
    if (w->error == 0)
        note(w, fdt_setprop(w->copy, node, name, value, (int)size));
}

static void set_cell(struct writing *w, int node, const char *name, int number)
{
    fdt32_t cell = cpu_to_fdt32((uint32_t)number);

    set(w, node, name, &cell, sizeof cell);
}

static void put_cells(struct writing *w, fdt32_t *cells, int count, uint64_t number)
{
    for (; count > 0; number >>= 32)
        cells[--count] = cpu_to_fdt32((uint32_t)number);
    if (number != 0)
        note(w, -FDT_ERR_BADVALUE);
}

static void set_reg(struct writing *w, int node, uint64_t base, uint64_t end)
{
    struct bp_fdt_cells cells = w->tree.cells;
    fdt32_t reg[2 * BP_FDT_MAX_CELLS];

    put_cells(w, reg, cells.address, base);
    put_cells(w, reg + cells.address, cells.size, end - base);
    set(w, node, "reg", reg, (size_t)(cells.address + cells.size) * sizeof *reg);
}

/* A node that is named as in memory@40000000. */
static int add_node(struct writing *w, int parent, const char *word, uint64_t base, uint64_t end)
{
    char name[BP_NAME_SIZE + 1 + ADDRESS_DIGITS];
    size_t length = strlen(word);
    size_t first = length + 1;
    uint64_t rest = base;

    memcpy(name, word, first);
    name[length++] = '@';
    for (int left = ADDRESS_DIGITS; left > 0; left--, rest <<= 4)
        if (rest >> 60 != 0 || length > first || left == 1)
            name[length++] = "0123456789abcdef"[rest >> 60];
    name[length] = 0;

    int node = w->error == 0 ? note(w, fdt_add_subnode(w->copy, parent, name)) : -1;

    set_reg(w, node, base, end);
    return node;
}

/* libfdt and Linux stop at an entry of size 0, whatever its address. What followed is in the map. */
static void end_reservation_block(struct writing *w)
{
    int entries = w->error == 0 ? note(w, fdt_num_mem_rsv(w->copy)) : -1;
    size_t size = sizeof(struct fdt_reserve_entry);

    if (entries >= 0)
        memset((char *)w->copy + fdt_off_mem_rsvmap(w->copy) + (size_t)entries * size, 0, size);
}

/* From the last, so that the offsets of the others hold. */
static void fix_placed_nodes(struct writing *w, const struct bp_fdt_placement *placed,
                             uint32_t count)
{
    while (count-- > 0)
        set_reg(w, placed[count].node, placed[count].range.base, placed[count].range.end);
}

static void state_cells(struct writing *w, int node)
{
    set_cell(w, node, "#size-cells", w->tree.cells.size);
    set_cell(w, node, "#address-cells", w->tree.cells.address);
}

/* Linux ignores all of /reserved-memory unless it has the root's cell counts, and ranges. */
static int prepare_reserved_memory(struct writing *w)
{
    int parent = bp_fdt_first_reserved(&w->tree).parent;

    if (parent < 0)
        parent = note(w, fdt_add_subnode(w->copy, w->tree.root, "reserved-memory"));
    set(w, parent, "ranges", "", 0);
    state_cells(w, parent);
    return parent;
}

/* The first part of a span that no child of /reserved-memory has. */
static struct bp_fdt_span first_unlisted(const struct bp_fdt_tree *tree, struct bp_fdt_span span)
{
    struct bp_fdt_span part = span;

    for (bool has_moved = true; has_moved;) {
        has_moved = false;
        part.end = span.end;
        for (struct bp_fdt_reserved at = bp_fdt_first_reserved(tree); at.node >= 0;
             bp_fdt_next_reserved(tree, &at)) {
            struct bp_fdt_spans reg = bp_fdt_spans(tree, at.node, "reg", at.cells);

            /* Linux skips a node with a slip, so that keeps nothing from it. */
            while (reg.is_sound && reg.count > 0) {
                struct bp_fdt_span listed = bp_fdt_take_span(&reg);

                if (listed.base <= part.base && part.base < listed.end) {
                    part.base = listed.end;
                    has_moved = true;
                } else if (part.base < listed.base && listed.base < part.end &&
                           listed.base < listed.end) {
                    part.end = listed.base;
                }
            }
        }
    }
    return part;
}

static void add_reservation(struct writing *w, int parent, struct bp_range range)
{
    const char *word = bp_tag_name(range.tag)[0] != 0 ? bp_tag_name(range.tag) : "reserved";

    for (uint64_t from = range.base; w->error == 0;) {
        struct bp_fdt_span part =
            first_unlisted(&w->tree, (struct bp_fdt_span){from, range.end, false});

        if (part.base >= part.end)
            return;

        int node = add_node(w, parent, word, part.base, part.end);

        if (range.flags & BP_NOMAP)
            set(w, node, "no-map", "", 0);
        from = part.end;
    }
}

/* The next stage knows where the blob and the initrd are, and frees them when it is done. */
static bool needs_reservation(struct bp_range range)
{
    return (range.flags & BP_NOMAP) != 0 ||
           (range.kind == BP_USED_RAM && range.tag != BP_TAG_DEVICE_TREE &&
            range.tag != BP_TAG_INITRD);
}

static void write_reservations(struct writing *w, const struct bp_range *map, uint32_t count)
{
    int parent = prepare_reserved_memory(w);

    for (struct bp_found_range next = bp_map_next(map, count, 0); next.status == BP_OK;
         next = bp_map_next(map, count, next.range.end))
        if (needs_reservation(next.range))
            add_reservation(w, parent, next.range);
}

static void drop_memory_nodes(struct writing *w)
{
    int before = -1;

    while (w->error == 0) {
        int node = before < 0 ? fdt_first_subnode(w->copy, w->tree.root)
                              : fdt_next_subnode(w->copy, before);

        if (node < 0)
            return;
        if (bp_fdt_is_memory(&w->tree, node))
            note(w, fdt_del_node(w->copy, node));
        else
            before = node;
    }
}

static void add_bank(struct writing *w, struct bp_range bank)
{
    if (bank.base == bank.end)
        return;

    int node = add_node(w, w->tree.root, "memory", bank.base, bank.end);

    if (bank.flags & BP_HOTPLUG)
        set(w, node, "hotpluggable", "", 0);
    if (bank.nid > BP_NO_NODE)
        set_cell(w, node, "numa-node-id", bank.nid);
    set(w, node, "device_type", "memory", sizeof "memory");
}

static void write_memory(struct writing *w, const struct bp_range *map, uint32_t count)
{
    struct bp_range bank = {.base = 0};

    drop_memory_nodes(w);
    for (struct bp_found_range next = bp_map_next(map, count, 0); next.status == BP_OK;
         next = bp_map_next(map, count, next.range.end)) {
        struct bp_range ram = next.range;

        if (ram.kind == BP_NOT_RAM)
            continue;
        if (ram.base == bank.end && ram.nid == bank.nid &&
            ((ram.flags ^ bank.flags) & BP_HOTPLUG) == 0) {
            bank.end = ram.end;
        } else {
            add_bank(w, bank);
            bank = ram;
        }
    }
    add_bank(w, bank);
}

static bool takes_reservations(const struct bp_fdt_tree *tree)
{
    struct bp_fdt_reserved at = bp_fdt_first_reserved(tree);

    /* These two would go with the memory nodes. */
    if (bp_fdt_is_memory(tree, at.parent) ||
        bp_fdt_is_memory(tree, fdt_subnode_offset(tree->blob, tree->root, "chosen")))
        return false;
    return at.parent < 0 || fdt_first_subnode(tree->blob, at.parent) < 0 ||
           (at.cells.address == tree->cells.address && at.cells.size == tree->cells.size &&
            bp_fdt_is_one_to_one(tree, at));
}

struct bp_result bp_write_fdt(void *copy, size_t copy_size, const void *blob, size_t size,
                              const struct bp_range *map, uint32_t count,
                              const struct bp_fdt_placement *placed, uint32_t placed_count)
{
    struct writing w = {copy, bp_fdt_open(blob, size, (struct bp_fdt_options){.tell = NULL}), 0};
    size_t room = copy_size < BP_FDT_MAX_SIZE ? copy_size : BP_FDT_MAX_SIZE;

    if (w.tree.root < 0 || (uintptr_t)copy % BP_FDT_ALIGN != 0 || fdt_num_mem_rsv(blob) < 0 ||
        !takes_reservations(&w.tree))
        return (struct bp_result){BP_INVALID, 0};
    if (room < sizeof(struct fdt_header))
        return (struct bp_result){BP_FULL, 0};
    note(&w, fdt_open_into(blob, copy, (int)room));
    w.tree.blob = copy;
    /* The copy is of a later version, by whose rules a block may be too short. */
    if (w.error == 0 && bp_fdt_open(copy, room, w.tree.options).root < 0)
        note(&w, -FDT_ERR_BADSTRUCTURE);
    end_reservation_block(&w);
    fix_placed_nodes(&w, placed, placed_count);
    state_cells(&w, w.tree.root);
    if (w.error == 0)
        write_reservations(&w, map, count);
    write_memory(&w, map, count);
    if (w.error == 0 && note(&w, fdt_pack(copy)) == 0)
        return (struct bp_result){BP_OK, fdt_totalsize(copy)};
    fdt_set_magic(copy, 0);
    return (struct bp_result){w.error == -FDT_ERR_NOSPACE ? BP_FULL : BP_INVALID, 0};
}
