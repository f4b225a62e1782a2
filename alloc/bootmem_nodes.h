/* Finds bootmem's nodes, bitmaps and pages. A node is named by its index, and node_count is none. */
#ifndef BOOTPROOF_BOOTMEM_NODES_H
#define BOOTPROOF_BOOTMEM_NODES_H

#include <bootproof/bootmem.h>

#include "address.h"

/* Above every page. */
#define NO_PAGE INT64_MAX

/* A page and the index of its node. A search that finds none gives NO_PAGE. */
struct node_page {
    uint32_t index;
    int64_t page;
};

static inline int64_t lower(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t higher(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t round_down(const struct bp_bootmem *bm, uint64_t address)
{
    return (int64_t)bp_page_down(address, bm->page_shift);
}

static inline int64_t round_up(const struct bp_bootmem *bm, uint64_t address)
{
    return (int64_t)bp_page_up(address, bm->page_shift);
}

static inline uint64_t address_of(const struct bp_bootmem *bm, int64_t page)
{
    return bp_page_address((uint64_t)page, bm->page_shift);
}

/* The lowest node that ends above a page. */
uint32_t bp_bootmem_node_from(const struct bp_bootmem *bm, int64_t page);

/* The pages of the lowest bitmap that ends above a page. With none, both ends are NO_PAGE. */
struct bp_page_span bp_bootmem_map_from(const struct bp_bootmem *bm, int64_t page);

/* A node's first page in [from, to) that is taken, or free. With none, gives to. */
int64_t bp_bootmem_find_page(const struct bp_bootmem_node *node, int64_t from, int64_t to,
                             bool taken);

/* Makes a node's pages [from, to) taken, or free, and sets its hint and last_end. */
void bp_bootmem_update(struct bp_bootmem *bm, uint32_t index, int64_t from, int64_t to, bool taken,
                       uint64_t hint, uint64_t last_end);

#endif
