/* A map of a machine: an array of typed ranges. Firmware's tables are read into one, an allocator
 * is loaded from one, and the next stage is handed one.
 *
 * Its ranges may come in any order, and overlap. Empty ones count for nothing.
 * Of the ranges that hold a byte:
 * - the byte is RAM if one says so and none is BP_NOT_RAM, and has the nid and flags of the first
 *   that says so;
 * - it is reserved unless all are BP_FREE_RAM, and has the lowest tag of the others.
 * types.h lists the tags. */
#ifndef BOOTPROOF_MAP_H
#define BOOTPROOF_MAP_H

#include "types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Any other value counts as BP_NOT_RAM. */
enum bp_kind {
    BP_NOT_RAM = 0,
    BP_FREE_RAM = 1,
    BP_USED_RAM = 2,    /* until its tag is given back */
    BP_USED_IF_RAM = 3, /* the same, but whether there is RAM is for other ranges to say */
};

/* The bytes [base, end). */
struct bp_range {
    uint64_t base;
    uint64_t end;
    enum bp_kind kind;
    uint32_t tag;
    int32_t nid;
    uint32_t flags; /* BP_HOTPLUG and the like */
};

struct bp_found_range {
    enum bp_status status;
    struct bp_range range;
};

#ifdef __FRAMAC__
#include "acsl/loader/map.h"
#endif

/* Sorts a map out: gives the lowest stretch at or above from that it speaks of, up to the next
 * place where one of its ranges starts or ends. To go on, pass that end. BP_NONE: there is no more.
 *
 * The kind is never BP_USED_IF_RAM. Free RAM has BP_NO_TAG, and what is not RAM has BP_NO_NODE and
 * no flags. Each call reads the whole map. */
/*@ requires \valid_read(map + (0 .. count - 1));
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
BP_MUST_CHECK struct bp_found_range bp_map_next(const struct bp_range *map, uint32_t count,
                                                uint64_t from);

#ifdef __cplusplus
}
#endif

#endif
