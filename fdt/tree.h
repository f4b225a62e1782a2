/* A checked blob, and the values of its properties. A bad value is told to the caller as a slip, and
 * what is sound of it is kept. */
#ifndef BOOTPROOF_FDT_TREE_H
#define BOOTPROOF_FDT_TREE_H

#include <bootproof/fdt.h>
#include <libfdt.h>

#define BP_FDT_MAX_SIZE 0x1000000U
#define BP_FDT_ALIGN 8U
#define BP_FDT_MAX_CELLS 4
/* Of a list that is gone through again for each range, or that costs a search an entry. */
#define BP_FDT_MAX_WINDOWS 16

/* The lengths of an address and of a size, in cells. */
struct bp_fdt_cells {
    int address;
    int size;
};

struct bp_fdt_tree {
    const void *blob;
    int root; /* negative if the tree is refused: nothing else may then be called on it */
    struct bp_fdt_cells cells;     /* of the root's children */
    struct bp_fdt_options options; /* a second pass clears tell */
};

struct bp_fdt_span {
    uint64_t base;
    uint64_t end;
    bool is_cut; /* it passed 2^64 */
};

/* What is left of a property that lists addresses and sizes. */
struct bp_fdt_spans {
    const fdt32_t *next; /* null if the node has no such property */
    int count;
    struct bp_fdt_cells cells;
    bool is_sound; /* it had no slip */
};

/* A place in a walk over the enabled children of /reserved-memory. */
struct bp_fdt_reserved {
    int parent; /* negative if there is none */
    int node;   /* negative at the end */
    struct bp_fdt_cells cells;
    const fdt32_t *ranges; /* the parent's property, or null */
    int ranges_length;
};

struct bp_fdt_tree bp_fdt_open(const void *blob, size_t size, struct bp_fdt_options options);
void bp_fdt_tell(const struct bp_fdt_tree *tree, int node, const char *property, const char *cause);

bool bp_fdt_has(const struct bp_fdt_tree *tree, int node, const char *name);
/* Whether a property that lists strings has this one. */
bool bp_fdt_lists(const struct bp_fdt_tree *tree, int node, const char *name, const char *text);
/* Whether a node is an enabled memory node. */
bool bp_fdt_is_memory(const struct bp_fdt_tree *tree, int node);

/* Reads a property of one or two cells. False if it is absent or a slip: the number then stays. */
bool bp_fdt_number(const struct bp_fdt_tree *tree, int node, const char *name, uint64_t *number);

/* A span ends at UINT64_MAX at the latest. */
struct bp_fdt_span bp_fdt_span(uint64_t base, uint64_t size);
/* The whole entries of a property, and for windows only the first few. */
struct bp_fdt_spans bp_fdt_spans(const struct bp_fdt_tree *tree, int node, const char *name,
                                 struct bp_fdt_cells cells);
struct bp_fdt_spans bp_fdt_windows(const struct bp_fdt_tree *tree, int node, const char *name,
                                   struct bp_fdt_cells cells);
struct bp_fdt_span bp_fdt_take_span(struct bp_fdt_spans *spans);

/* An entry of /reserved-memory's ranges: where some of its children's addresses really are. */
struct bp_fdt_translation {
    struct bp_fdt_span from;
    uint64_t to;
};

struct bp_fdt_reserved bp_fdt_first_reserved(const struct bp_fdt_tree *tree);
void bp_fdt_next_reserved(const struct bp_fdt_tree *tree, struct bp_fdt_reserved *at);
/* Entry i. Past the last whole one, it is empty. */
struct bp_fdt_translation bp_fdt_translation(const struct bp_fdt_tree *tree,
                                             struct bp_fdt_reserved at, int i);
bool bp_fdt_is_one_to_one(const struct bp_fdt_tree *tree, struct bp_fdt_reserved at);

#endif
