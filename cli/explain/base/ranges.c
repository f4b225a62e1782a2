/* An AVL tree in one array. Node 0 stands for none. */
#include "ranges.h"

#include <stdlib.h>

struct range_node {
    struct range range;
    uint64_t room_known; /* a bit for each alignment whose room is up to date */
    uint32_t child[2];   /* lower, higher; a spare node links to the next by the first */
    int height;
};

void ranges_destroy(struct ranges *ranges)
{
    free(ranges->nodes.items);
    for (size_t i = 0; i < LENGTH(ranges->room); i++)
        free(ranges->room[i]);
    *ranges = (struct ranges){0};
}

static uint32_t new_node(struct ranges *ranges, struct range range)
{
    uint32_t at = ranges->spare;
    if (at) {
        ranges->spare = ranges->nodes.items[at].child[0];
    } else {
        size_t capacity = ranges->nodes.capacity;
        if (ranges->nodes.count == 0)
            PUSH(ranges->nodes, (struct range_node){0});
        at = (uint32_t)ranges->nodes.count;
        PUSH(ranges->nodes, (struct range_node){0});
        for (size_t i = 0; capacity != ranges->nodes.capacity && i < LENGTH(ranges->room); i++)
            if (ranges->room[i])
                ranges->room[i] =
                    bph_resize(ranges->room[i], ranges->nodes.capacity, sizeof(uint64_t));
    }
    ranges->nodes.items[at] = (struct range_node){.range = range, .height = 1};
    ranges->count++;
    return at;
}

static int height(const struct range_node *nodes, uint32_t at, int side)
{
    return nodes[nodes[at].child[side]].height;
}

static void refresh(struct range_node *nodes, uint32_t at)
{
    int taller = height(nodes, at, 1) > height(nodes, at, 0);
    nodes[at].height = height(nodes, at, taller) + 1;
    nodes[at].room_known = 0;
}

/* Lifts a child above its parent, and gives the child. */
static uint32_t lift(struct range_node *nodes, uint32_t at, int side)
{
    uint32_t child = nodes[at].child[side];
    nodes[at].child[side] = nodes[child].child[!side];
    nodes[child].child[!side] = at;
    refresh(nodes, at);
    refresh(nodes, child);
    return child;
}

static uint32_t balance(struct range_node *nodes, uint32_t at)
{
    int lean = height(nodes, at, 1) - height(nodes, at, 0);
    if (abs(lean) < 2) {
        refresh(nodes, at);
        return at;
    }
    int side = lean > 0;
    uint32_t child = nodes[at].child[side];
    if (height(nodes, child, !side) > height(nodes, child, side))
        nodes[at].child[side] = lift(nodes, child, !side);
    return lift(nodes, at, side);
}

/* After a change under a child that had this height. Most changes leave it as it was. */
static uint32_t settle(struct range_node *nodes, uint32_t at, int side, int old_height)
{
    nodes[at].room_known = 0;
    return height(nodes, at, side) == old_height ? at : balance(nodes, at);
}

/* NOLINTBEGIN(misc-no-recursion): the tree is balanced, so calls nest fewer than 50 deep. */

static uint32_t attach(struct range_node *nodes, uint32_t at, uint32_t leaf)
{
    if (!at)
        return leaf;
    int side = nodes[leaf].range.base > nodes[at].range.base;
    int old_height = height(nodes, at, side);
    nodes[at].child[side] = attach(nodes, nodes[at].child[side], leaf);
    return settle(nodes, at, side, old_height);
}

static uint32_t detach(struct ranges *ranges, uint32_t at, uint64_t base)
{
    struct range_node *nodes = ranges->nodes.items;
    struct range_node *node = &nodes[at];
    if (node->range.base == base) {
        if (!node->child[0] || !node->child[1]) {
            uint32_t heir = node->child[0] | node->child[1];
            node->child[0] = ranges->spare;
            ranges->spare = at;
            ranges->count--;
            return heir;
        }
        uint32_t next = node->child[1];
        while (nodes[next].child[0])
            next = nodes[next].child[0];
        node->range = nodes[next].range;
        base = node->range.base;
    }
    int side = base >= node->range.base;
    int old_height = height(nodes, at, side);
    node->child[side] = detach(ranges, node->child[side], base);
    return settle(nodes, at, side, old_height);
}

static uint64_t room_between(uint64_t base, uint64_t end, uint64_t align)
{
    return end - lower(end, plus(base, -base & (align - 1)));
}

static uint64_t room_under(struct ranges *ranges, uint32_t at, int shift)
{
    if (!at)
        return 0;
    struct range_node *node = &ranges->nodes.items[at];
    uint64_t align = UINT64_C(1) << shift;
    /* Most gaps are padding, with no room at any alignment in use. One look settles them for all. */
    int least_shift = __builtin_ctzll(ranges->alignments);
    if (shift != least_shift && room_under(ranges, at, least_shift) == 0)
        return 0;
    if (!(node->room_known & align)) {
        ranges->room[shift][at] = higher(room_between(node->range.base, node->range.end, align),
                                         higher(room_under(ranges, node->child[0], shift),
                                                room_under(ranges, node->child[1], shift)));
        node->room_known |= align;
    }
    return ranges->room[shift][at];
}

static uint32_t fit_under(struct ranges *ranges, uint32_t at, const struct fit *fit)
{
    if (!at || room_under(ranges, at, __builtin_ctzll(fit->align)) < fit->size)
        return 0;
    const struct range_node *node = &ranges->nodes.items[at];
    uint32_t sides[2] = {node->range.base > fit->base ? node->child[0] : 0,
                         node->range.end < fit->end ? node->child[1] : 0};
    uint32_t found = fit_under(ranges, sides[!fit->lowest], fit);
    if (found)
        return found;
    uint64_t room = room_between(higher(node->range.base, fit->base),
                                 lower(node->range.end, fit->end), fit->align);
    return room >= fit->size ? at : fit_under(ranges, sides[fit->lowest], fit);
}

/* NOLINTEND(misc-no-recursion) */

struct range ranges_fit(struct ranges *ranges, struct fit fit)
{
    uint64_t **room = &ranges->room[__builtin_ctzll(fit.align)];
    ranges->alignments |= fit.align;
    if (!*room)
        *room = bph_resize(NULL, ranges->nodes.capacity, sizeof **room);
    uint32_t at = fit_under(ranges, ranges->root, &fit);
    return at ? ranges->nodes.items[at].range : (struct range){0};
}

/* The lowest range that ends above an address, whole. */
static struct range first_above(const struct ranges *ranges, uint64_t address)
{
    const struct range_node *nodes = ranges->nodes.items;
    uint32_t found = 0;
    for (uint32_t at = ranges->root; at;) {
        if (nodes[at].range.end <= address) {
            at = nodes[at].child[1];
        } else {
            found = at;
            at = nodes[at].range.base <= address ? 0 : nodes[at].child[0];
        }
    }
    return found ? nodes[found].range : (struct range){UINT64_MAX, UINT64_MAX, 0};
}

static void insert(struct ranges *ranges, struct range range)
{
    if (range.base >= range.end)
        return;
    uint32_t leaf = new_node(ranges, range);
    ranges->root = attach(ranges->nodes.items, ranges->root, leaf);
}

/* Changes the range that starts at base, which must keep its place in the order. */
static void replace(struct ranges *ranges, uint64_t base, struct range range)
{
    struct range_node *node = &ranges->nodes.items[ranges->root];
    for (; node->range.base != base;
         node = &ranges->nodes.items[node->child[base > node->range.base]])
        node->room_known = 0;
    node->room_known = 0;
    node->range = range;
}

void ranges_clear(struct ranges *ranges, uint64_t base, uint64_t end)
{
    for (uint64_t at = base; at < end;) {
        struct range old = first_above(ranges, at);
        if (old.base >= end)
            return;
        struct range upper = {end, old.end, old.tag};
        if (old.base < base) {
            replace(ranges, old.base, (struct range){old.base, base, old.tag});
            insert(ranges, upper);
        } else if (old.end > end) {
            replace(ranges, old.base, upper);
        } else {
            ranges->root = detach(ranges, ranges->root, old.base);
        }
        at = old.end;
    }
}

void ranges_set(struct ranges *ranges, struct range range)
{
    if (range.base >= range.end)
        return;
    struct range before = first_above(ranges, range.base ? range.base - 1 : 0);
    if (before.base <= range.end) {
        struct range after = before.end > range.end ? before : first_above(ranges, range.end);
        if (before.base < range.base && before.tag == range.tag)
            range.base = before.base;
        if (after.base <= range.end && after.tag == range.tag)
            range.end = after.end;
        if (before.base < range.end)
            ranges_clear(ranges, range.base, range.end);
    }
    insert(ranges, range);
}

struct range ranges_next(const struct ranges *ranges, uint64_t base, uint64_t end)
{
    if (base >= end)
        return (struct range){0};
    struct range found = first_above(ranges, base);
    if (found.base >= end)
        return (struct range){0};
    return (struct range){higher(found.base, base), lower(found.end, end), found.tag};
}

struct range ranges_next_gap(const struct ranges *ranges, uint64_t base, uint64_t end)
{
    while (base < end) {
        struct range found = first_above(ranges, base);
        if (found.base > base)
            return (struct range){base, lower(found.base, end), 0};
        base = found.end;
    }
    return (struct range){0};
}

uint64_t ranges_bytes(const struct ranges *ranges, uint64_t base, uint64_t end)
{
    uint64_t bytes = 0;
    for (EACH_PART(part, ranges, base, end))
        bytes += part.end - part.base;
    return bytes;
}
