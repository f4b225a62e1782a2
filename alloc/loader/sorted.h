/* A walk through a map that need not read all of it at each step. */
#ifndef BOOTPROOF_LOADER_SORTED_H
#define BOOTPROOF_LOADER_SORTED_H

#include <bootproof/map.h>

#ifdef __FRAMAC__
#include "acsl/lemmas/loader/in_order.h"
#endif

/* How many ranges at the start of a map are sorted, apart and not empty. */
/*@ requires \valid_read(map + (0 .. count - 1));
    terminates \true;
    assigns \nothing;
    ensures sorted: \result <= count && in_order(map, \result);
*/
uint32_t bp_map_sorted_part(const struct bp_range *map, uint32_t count);

/* bp_map_next, with a binary search through that many ranges. */
/*@ requires \valid_read(map + (0 .. count - 1)) && sorted <= count && in_order(map, sorted);
    terminates \true;
    assigns \nothing;
    ensures status: \result.status == BP_OK || \result.status == BP_NONE;
    ensures plain: \result.status == BP_OK ==>
      from <= \result.range.base && is_plain(\result.range);
    ensures exact: sums_up(map, count, from,
      \result.status == BP_OK ? \result.range.end : UINT64_MAX, \result.range);
    ensures stretch: \result.status == BP_OK ==> is_edge(map, count, \result.range.end) &&
      no_edge(map, count, \result.range.base, \result.range.end);
    ensures blank: \result.status != BP_OK ==> is_blank_range(\result.range);
*/
struct bp_found_range bp_map_step(const struct bp_range *map, uint32_t count, uint32_t sorted,
                                  uint64_t from);

#endif
