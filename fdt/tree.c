#include "tree.h"

#define OLDEST_VERSION 16U
#define CELL_SIZE 4
#define DEFAULT_ADDRESS_CELLS 2U
#define DEFAULT_SIZE_CELLS 1U
/* libfdt measures a name at each lookup that passes it, and all properties may share one. */
#define MAX_NAME_LENGTH 255

static bool header_is_sound(const void *blob, size_t size)
{
    return blob != NULL && (uintptr_t)blob % BP_FDT_ALIGN == 0 &&
           size >= sizeof(struct fdt_header) && fdt_check_header(blob) == 0 &&
           fdt_version(blob) >= OLDEST_VERSION && fdt_totalsize(blob) <= size &&
           fdt_totalsize(blob) <= BP_FDT_MAX_SIZE && fdt_off_mem_rsvmap(blob) % BP_FDT_ALIGN == 0 &&
           fdt_off_dt_struct(blob) % CELL_SIZE == 0;
}

/* True of any other token. libfdt 1.6 takes a length near 2^32 for a step back, and then loops. */
static bool property_is_sound(const void *blob, int offset)
{
    const struct fdt_property *property = fdt_offset_ptr(blob, offset, sizeof *property);
    int length = 0;

    if (property == NULL || fdt32_ld(&property->tag) != FDT_PROP)
        return true;
    return fdt32_ld(&property->len) <= BP_FDT_MAX_SIZE &&
           fdt32_ld(&property->nameoff) <= BP_FDT_MAX_SIZE &&
           fdt_get_string(blob, (int)fdt32_ld(&property->nameoff), &length) != NULL &&
           length <= MAX_NAME_LENGTH;
}

/* The root's offset, or -1 unless there is one root, every node is closed, and properties come
 * before children. After this, no lookup can fail for any reason but absence. */
static int checked_root(const void *blob)
{
    int root = -1;
    int depth = 0;
    uint32_t previous = FDT_END_NODE;

    for (int offset = 0, next = 0; property_is_sound(blob, offset); offset = next) {
        uint32_t token = fdt_next_tag(blob, offset, &next);

        if (token == FDT_NOP)
            continue;
        if (token == FDT_END)
            return next >= 0 && depth == 0 ? root : -1;
        if (token == FDT_BEGIN_NODE && root < 0)
            root = offset;
        else if (depth == 0 || (token == FDT_PROP && previous == FDT_END_NODE))
            break;
        depth += (token == FDT_BEGIN_NODE) - (token == FDT_END_NODE);
        previous = token;
    }
    return -1;
}

void bp_fdt_tell(const struct bp_fdt_tree *tree, int node, const char *property, const char *cause)
{
    if (tree->options.tell != NULL)
        tree->options.tell(tree->options.context, (struct bp_fdt_slip){node, property, cause});
}

/* 0 if it is a slip. */
static int cell_count(const struct bp_fdt_tree *tree, int node, const char *name, uint64_t count)
{
    if (bp_fdt_has(tree, node, name) && !bp_fdt_number(tree, node, name, &count))
        return 0;
    if (count >= 1 && count <= BP_FDT_MAX_CELLS)
        return (int)count;
    bp_fdt_tell(tree, node, name, "is not from 1 to 4");
    return 0;
}

static struct bp_fdt_cells cells_under(const struct bp_fdt_tree *tree, int node)
{
    int address = cell_count(tree, node, "#address-cells", DEFAULT_ADDRESS_CELLS);

    return (struct bp_fdt_cells){address,
                                 cell_count(tree, node, "#size-cells", DEFAULT_SIZE_CELLS)};
}

struct bp_fdt_tree bp_fdt_open(const void *blob, size_t size, struct bp_fdt_options options)
{
    struct bp_fdt_tree tree = {blob, -1, {0, 0}, options};

    if (!header_is_sound(blob, size)) {
        bp_fdt_tell(&tree, -1, "header", "is bad, or the blob is misaligned or too long");
        return tree;
    }
    tree.root = checked_root(blob);
    if (tree.root < 0) {
        bp_fdt_tell(&tree, -1, "structure block", "is not one sound tree");
        return tree;
    }
    tree.cells = cells_under(&tree, tree.root);
    if (tree.cells.address == 0 || tree.cells.size == 0)
        tree.root = -1;
    return tree;
}

bool bp_fdt_has(const struct bp_fdt_tree *tree, int node, const char *name)
{
    return fdt_getprop(tree->blob, node, name, NULL) != NULL;
}

static bool says(const struct bp_fdt_tree *tree, int node, const char *name, const char *text)
{
    int length = 0;
    const char *value = fdt_getprop(tree->blob, node, name, &length);

    return value != NULL && (size_t)length > strlen(text) &&
           memcmp(value, text, strlen(text) + 1) == 0;
}

/* libfdt's own call for this may read one byte past the property. */
bool bp_fdt_lists(const struct bp_fdt_tree *tree, int node, const char *name, const char *text)
{
    int length = 0;
    const char *value = fdt_getprop(tree->blob, node, name, &length);
    size_t size = strlen(text) + 1;

    for (size_t at = 0; value != NULL && at + size <= (size_t)length; at++)
        if ((at == 0 || value[at - 1] == 0) && memcmp(value + at, text, size) == 0)
            return true;
    return false;
}

static bool is_enabled(const struct bp_fdt_tree *tree, int node)
{
    return !bp_fdt_has(tree, node, "status") || says(tree, node, "status", "okay") ||
           says(tree, node, "status", "ok");
}

bool bp_fdt_is_memory(const struct bp_fdt_tree *tree, int node)
{
    return says(tree, node, "device_type", "memory") && is_enabled(tree, node);
}

/* UINT64_MAX if it has more than 64 bits. */
static uint64_t join_cells(const fdt32_t *cells, int count)
{
    uint64_t number = 0;

    for (int i = 0; i < count; i++)
        number = number > UINT32_MAX ? UINT64_MAX : number << 32 | fdt32_ld(cells + i);
    return number;
}

bool bp_fdt_number(const struct bp_fdt_tree *tree, int node, const char *name, uint64_t *number)
{
    int length = 0;
    const fdt32_t *cells = fdt_getprop(tree->blob, node, name, &length);

    if (cells == NULL)
        return false;
    if (length != CELL_SIZE && length != 2 * CELL_SIZE) {
        bp_fdt_tell(tree, node, name, "is not one or two cells");
        return false;
    }
    *number = join_cells(cells, length / CELL_SIZE);
    return true;
}

struct bp_fdt_span bp_fdt_span(uint64_t base, uint64_t size)
{
    if (size <= UINT64_MAX - base)
        return (struct bp_fdt_span){base, base + size, false};
    return (struct bp_fdt_span){base, UINT64_MAX, size - 1 != UINT64_MAX - base};
}

struct bp_fdt_span bp_fdt_take_span(struct bp_fdt_spans *spans)
{
    uint64_t base = join_cells(spans->next, spans->cells.address);
    uint64_t size = join_cells(spans->next + spans->cells.address, spans->cells.size);

    spans->next += spans->cells.address + spans->cells.size;
    spans->count--;
    return bp_fdt_span(base, size);
}

struct bp_fdt_spans bp_fdt_spans(const struct bp_fdt_tree *tree, int node, const char *name,
                                 struct bp_fdt_cells cells)
{
    int length = 0;
    int stride = (cells.address + cells.size) * CELL_SIZE;
    struct bp_fdt_spans spans = {fdt_getprop(tree->blob, node, name, &length), 0, cells, true};
    bool any_is_cut = false;

    if (spans.next == NULL)
        return spans;
    /* Counted, as some targets would call a helper to divide. */
    for (; length >= stride; length -= stride)
        spans.count++;
    for (struct bp_fdt_spans rest = spans; rest.count > 0;)
        any_is_cut |= bp_fdt_take_span(&rest).is_cut;
    if (any_is_cut)
        bp_fdt_tell(tree, node, name, "has a range that passes 2^64");
    if (length > 0)
        bp_fdt_tell(tree, node, name, "ends inside an entry");
    spans.is_sound = !any_is_cut && length == 0;
    return spans;
}

struct bp_fdt_spans bp_fdt_windows(const struct bp_fdt_tree *tree, int node, const char *name,
                                   struct bp_fdt_cells cells)
{
    struct bp_fdt_spans windows = bp_fdt_spans(tree, node, name, cells);

    if (windows.count > BP_FDT_MAX_WINDOWS) {
        bp_fdt_tell(tree, node, name, "has over 16 entries");
        windows.count = BP_FDT_MAX_WINDOWS;
    }
    return windows;
}

static int first_enabled(const struct bp_fdt_tree *tree, int node)
{
    while (node >= 0 && !is_enabled(tree, node))
        node = fdt_next_subnode(tree->blob, node);
    return node;
}

struct bp_fdt_reserved bp_fdt_first_reserved(const struct bp_fdt_tree *tree)
{
    int parent = fdt_subnode_offset(tree->blob, tree->root, "reserved-memory");

    if (parent < 0)
        return (struct bp_fdt_reserved){parent, -1, tree->cells, NULL, 0};

    struct bp_fdt_reserved at = {parent, first_enabled(tree, fdt_first_subnode(tree->blob, parent)),
                                 cells_under(tree, parent), NULL, 0};

    if (at.cells.address == 0 || at.cells.size == 0)
        at.cells = tree->cells;
    at.ranges = fdt_getprop(tree->blob, parent, "ranges", &at.ranges_length);
    return at;
}

void bp_fdt_next_reserved(const struct bp_fdt_tree *tree, struct bp_fdt_reserved *at)
{
    at->node = first_enabled(tree, fdt_next_subnode(tree->blob, at->node));
}

static int translation_cells(const struct bp_fdt_tree *tree, struct bp_fdt_reserved at)
{
    return at.cells.address + tree->cells.address + at.cells.size;
}

struct bp_fdt_translation bp_fdt_translation(const struct bp_fdt_tree *tree,
                                             struct bp_fdt_reserved at, int i)
{
    int first = i * translation_cells(tree, at);

    if (at.ranges == NULL || (first + translation_cells(tree, at)) * CELL_SIZE > at.ranges_length)
        return (struct bp_fdt_translation){{0, 0, false}, 0};

    const fdt32_t *from = at.ranges + first;
    const fdt32_t *to = from + at.cells.address;
    uint64_t size = join_cells(to + tree->cells.address, at.cells.size);

    return (struct bp_fdt_translation){bp_fdt_span(join_cells(from, at.cells.address), size),
                                       join_cells(to, tree->cells.address)};
}

bool bp_fdt_is_one_to_one(const struct bp_fdt_tree *tree, struct bp_fdt_reserved at)
{
    int left = at.ranges == NULL ? 0 : at.ranges_length;

    for (int i = 0; left > 0; i++, left -= translation_cells(tree, at) * CELL_SIZE) {
        struct bp_fdt_translation entry = bp_fdt_translation(tree, at, i);

        if (entry.from.base != entry.to)
            return false;
    }
    return left == 0;
}
