#include "no_map.h"

#include <stdlib.h>

#define IMPOSSIBLE (2 * RAM_TOP)
#define LEFTOVER_DIVISOR 16

/* One of a chain of node ranges. */
struct link {
    struct range range;
    uint64_t least[2]; /* bytes of the chain so far, if this one is mapped, and if it is no-map */
    bool touches_last;
};

typedef LIST(struct link) link_list;

/* The bytes that it would add as a no-map area. The kernel allocates nothing in one. */
static uint64_t cost_of(const struct holdings *holdings, struct range range)
{
    uint64_t cost = range.end - range.base;
    for (EACH_PART(part, &holdings->held, range.base, range.end)) {
        enum owner owner = holdings->holders.items[part.tag].owner;
        if (owner != OWNER_NO_MAP && owner != OWNER_FIRMWARE && owner != OWNER_CARVE_OUT)
            return IMPOSSIBLE;
        cost -= part.end - part.base;
    }
    return cost;
}

static link_list list_links(const struct claims *claims)
{
    link_list links = {0};
    struct link last = {0};
    for (EACH_EARLY_RECORD(record, claims->boot)) {
        struct link link = {.range = {record->base, lower(record->end, RAM_TOP), record->nid}};
        if (kind_of(record) != NODE_RANGE || link.range.base >= link.range.end ||
            link.range.base < last.range.end)
            continue;
        link.touches_last = links.count != 0 && last.range.end == link.range.base &&
                            last.range.tag == link.range.tag;
        uint64_t either = lower(last.least[false], last.least[true]);
        link.least[false] = link.touches_last ? last.least[true] : either;
        link.least[true] = plus(either, cost_of(claims->holdings, link.range));
        PUSH(links, link);
        last = link;
    }
    return links;
}

static void hold_as_no_map(struct claims *claims, struct range range, const char *rule)
{
    uint64_t bytes = cost_of(claims->holdings, range);
    hold(claims->holdings, range.base, range.end,
         (struct holder){
             .owner = OWNER_NO_MAP, .rule = rule, .bytes = take_room(claims, amount(bytes))});
}

void claim_no_map_ranges(struct claims *claims)
{
    /* On x86, it is the flags for hot-plug and mirroring that differ. */
    if (is_x86(claims->kernel))
        return;
    link_list links = list_links(claims);
    const struct link *last = links.count ? &links.items[links.count - 1] : NULL;
    if (last && lower(last->least[false], last->least[true]) <= (uint64_t)claims->room) {
        bool must_be = false;
        for (size_t i = links.count; i-- > 0;) {
            const struct link *link = &links.items[i];
            bool no_map = must_be || link->least[true] < link->least[false];
            if (no_map)
                hold_as_no_map(claims, link->range, "node ranges that touch");
            must_be = link->touches_last && !no_map;
        }
    }
    free(links.items);
}

void claim_lone_no_map_range(struct claims *claims)
{
    if (is_x86(claims->kernel) || !claims->boot->first[HAS_EFI])
        return;
    for (EACH_RANGE(range, &claims->boot->node_ram)) {
        int64_t size = amount(range.end - range.base);
        if (cost_of(claims->holdings, range) == (uint64_t)size && size <= claims->room &&
            claims->room - size <= size / LEFTOVER_DIVISOR) {
            hold_as_no_map(claims, range, "a node range, by size");
            return;
        }
    }
}
