/* What a map says of an address, where its ranges overlap. */
#include "sorted.h"

uint32_t bp_map_sorted_part(const struct bp_range *map, uint32_t count)
{
    uint32_t n = 0;

    /*@ loop invariant sorted: n <= count && in_order(map, n);
        loop assigns n;
        loop variant count - n;
    */
    while (n < count && map[n].base < map[n].end && (n == 0 || map[n - 1].end <= map[n].base))
        n++;
    return n;
}

/* The first of the sorted ranges that ends above an address, or their number. */
/*@ requires \valid_read(map + (0 .. sorted - 1)) && in_order(map, sorted);
    terminates \true;
    assigns \nothing;
    ensures exact: only_one_matters(map, sorted, \result, address);
*/
static uint32_t first_ending_above(const struct bp_range *map, uint32_t sorted, uint64_t address)
{
    uint32_t lo = 0;
    uint32_t hi = sorted;

    /*@ loop invariant lo <= hi <= sorted && (hi < sorted ==> address < map[hi].end);
        loop invariant under: \forall integer i; 0 <= i < lo ==> map[i].end <= address;
        loop assigns lo, hi;
        loop variant hi - lo;
    */
    while (lo < hi) {
        uint32_t middle = lo + (hi - lo) / 2;

        if (map[middle].end <= address)
            lo = middle + 1;
        else
            hi = middle;
    }
    return lo;
}

/* The loops below read that one range, and then all that are not sorted. */
/*@ requires i < UINT32_MAX;
    terminates \true;
    assigns \nothing;
    ensures exact: \result == (i < sorted ? sorted : i + 1);
*/
static uint32_t index_after(uint32_t i, uint32_t sorted)
{
    return i < sorted ? sorted : i + 1;
}

/*@ requires \valid_read(range);
    terminates \true;
    assigns \nothing;
    ensures exact: \result <==> spans(range, address);
*/
static bool holds_address(const struct bp_range *range, uint64_t address)
{
    return range->base <= address && address < range->end;
}

/* The lowest place above an address where a range starts or ends, or UINT64_MAX. */
/*@ requires \valid_read(map + (0 .. count - 1)) && sorted <= count;
    requires only_one_matters(map, sorted, first, address);
    terminates \true;
    assigns \nothing;
    ensures edge: \result == UINT64_MAX || (address < \result && is_edge(map, count, \result));
    ensures lowest: no_edge(map, count, address, \result);
*/
static uint64_t next_edge(const struct bp_range *map, uint32_t count, uint32_t sorted,
                          uint32_t first, uint64_t address)
{
    uint64_t lowest = UINT64_MAX;

    /*@ loop invariant lowest: i <= count && no_edge(map, i, address, lowest);
        loop invariant edge:
          lowest == UINT64_MAX || (address < lowest && is_edge(map, count, lowest));
        loop invariant place: i == first || sorted <= i;
        loop assigns i, lowest;
        loop variant count - i;
    */
    for (uint32_t i = first; i < count; i = index_after(i, sorted)) {
        uint64_t edge = map[i].base > address ? map[i].base : map[i].end;

        if (map[i].base < map[i].end && address < edge && edge < lowest)
            lowest = edge;
    }
    return lowest;
}

/* The index of the range that makes an address RAM, or the count. */
/*@ requires \valid_read(map + (0 .. count - 1)) && sorted <= count;
    requires only_one_matters(map, sorted, first, address);
    terminates \true;
    assigns \nothing;
    ensures bounded: \result <= count;
    ensures exact: \forall integer i; gives_ram(map, count, i, address) <==> i == \result < count;
    ensures found: \result < count ==> gives_ram(map, count, \result, address);
*/
static uint32_t ram_index(const struct bp_range *map, uint32_t count, uint32_t sorted,
                          uint32_t first, uint64_t address)
{
    uint32_t ram = count;

    /*@ loop invariant first: i <= count &&
          (ram == count || (ram < i && says_ram(map + ram, address)));
        loop invariant none_before: \forall integer j;
          0 <= j < i && j < ram ==> !says_ram(map + j, address);
        loop invariant not_denied: \forall integer j; 0 <= j < i ==> !denies_ram(map + j, address);
        loop invariant place: i == first || sorted <= i;
        loop assigns i, ram;
        loop variant count - i;
    */
    for (uint32_t i = first; i < count; i = index_after(i, sorted)) {
        if (!holds_address(&map[i], address) || map[i].kind == BP_USED_IF_RAM)
            continue;
        if (map[i].kind != BP_FREE_RAM && map[i].kind != BP_USED_RAM)
            return count;
        if (ram == count)
            ram = i;
    }
    return ram;
}

/* The index of a range that gives an address its tag, or the count. */
/*@ requires \valid_read(map + (0 .. count - 1)) && sorted <= count;
    requires only_one_matters(map, sorted, first, address);
    terminates \true;
    assigns \nothing;
    ensures found: \result == count || gives_tag(map, count, \result, address);
    ensures none: \result == count ==>
      \forall integer j; 0 <= j < count ==> !says_used(map + j, address);
*/
static uint32_t tag_index(const struct bp_range *map, uint32_t count, uint32_t sorted,
                          uint32_t first, uint64_t address)
{
    uint32_t lowest = count;

    /*@ loop invariant found: i <= count && (lowest == count || gives_tag(map, i, lowest, address));
        loop invariant none: lowest == count ==>
          \forall integer j; 0 <= j < i ==> !says_used(map + j, address);
        loop invariant place: i == first || sorted <= i;
        loop assigns i, lowest;
        loop variant count - i;
    */
    for (uint32_t i = first; i < count; i = index_after(i, sorted))
        if (holds_address(&map[i], address) && map[i].kind != BP_FREE_RAM &&
            (lowest == count || map[i].tag < map[lowest].tag))
            lowest = i;
    return lowest;
}

/* What holds from an address up to the next edge. If nothing, an empty range at that edge. */
/*@ requires \valid_read(map + (0 .. count - 1)) && base < UINT64_MAX;
    requires sorted <= count && in_order(map, sorted);
    terminates \true;
    assigns \nothing;
    ensures shape: base < \result.end &&
      (\result.base == \result.end || (\result.base == base && is_plain(\result)));
    ensures exact: sums_up(map, count, base, \result.end, \result);
    ensures stretch: \result.base < \result.end ==> is_edge(map, count, \result.end) &&
      no_edge(map, count, base, \result.end);
*/
static struct bp_range stretch_at(const struct bp_range *map, uint32_t count, uint32_t sorted,
                                  uint64_t base)
{
    uint32_t first = first_ending_above(map, sorted, base);
    uint64_t end = next_edge(map, count, sorted, first, base);
    uint32_t ram = ram_index(map, count, sorted, first, base);
    uint32_t used = tag_index(map, count, sorted, first, base);
    uint32_t tag = used < count ? map[used].tag : BP_NO_TAG;

    /*@ assert same_ranges: \forall integer i, a; 0 <= i < count && base <= a < end ==>
          (spans(map + i, a) <==> spans(map + i, base)); */
    /*@ assert same_ram: \forall integer i, a; base <= a < end ==>
          (gives_ram(map, count, i, a) <==> gives_ram(map, count, i, base)); */
    /*@ assert same_tag: \forall integer i, a; base <= a < end ==>
          (gives_tag(map, count, i, a) <==> gives_tag(map, count, i, base)); */
    /*@ assert ram: \forall integer a, n, f; base <= a < end ==> (map_ram(map, count, a, n, f) <==>
          ram < count && n == map[ram].nid && f == map[ram].flags); */
    /*@ assert used: \forall integer a, t; base <= a < end ==>
          (map_used(map, count, a, t) <==> used < count && t == tag); */
    if (ram == count)
        return (struct bp_range){used < count ? base : end, end, BP_NOT_RAM, tag, BP_NO_NODE, 0};

    uint32_t kind = used < count ? BP_USED_RAM : BP_FREE_RAM;

    return (struct bp_range){base, end, kind, tag, map[ram].nid, map[ram].flags};
}

struct bp_found_range bp_map_step(const struct bp_range *map, uint32_t count, uint32_t sorted,
                                  uint64_t from)
{
    /*@ loop invariant onward: from <= base;
        loop invariant no_ram: \forall integer a, n, f;
          from <= a < base ==> !map_ram(map, count, a, n, f);
        loop invariant unused: \forall integer a, t; from <= a < base ==>
          !map_used(map, count, a, t);
        loop assigns base;
        loop variant UINT64_MAX - base;
    */
    for (uint64_t base = from; base < UINT64_MAX;) {
        struct bp_range x = stretch_at(map, count, sorted, base);

        if (x.base < x.end)
            return (struct bp_found_range){BP_OK, x};
        base = x.end;
    }
    return (struct bp_found_range){.status = BP_NONE};
}

struct bp_found_range bp_map_next(const struct bp_range *map, uint32_t count, uint64_t from)
{
    return bp_map_step(map, count, 0, from);
}
