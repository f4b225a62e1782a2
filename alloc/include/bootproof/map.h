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

/* The bytes [base, end). It has the same 32 bytes under every ABI of one byte order. */
struct bp_range {
    uint64_t base;
    uint64_t end;
    uint32_t kind; /* an enum bp_kind, whose own width may differ between two stages */
    uint32_t tag;
    int32_t nid;
    uint32_t flags; /* BP_HOTPLUG and the like */
};

/* Stands in front of a map that is handed to the next stage. The ranges follow with no gap. */
struct bp_map_header {
    uint32_t magic;
    uint32_t version;
    uint32_t range_size;
    uint32_t count;
};

#define BP_MAP_MAGIC 0x70616d62U /* "bmap", where the low byte comes first */
#define BP_MAP_VERSION 1U

struct bp_found_range {
    enum bp_status status;
    struct bp_range range;
};

#ifdef __FRAMAC__
#include "acsl/loader/header.h"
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

/* Fills in the header for count ranges. size is that of the whole hand-off, header and ranges.
 * BP_FULL: it is too small for them. */
/*@ requires size >= sizeof(*header) ==> \valid(header);
    terminates \true;
    assigns *header;
    ensures status: map_fits(size, count) ? \result == BP_OK : \result == BP_FULL;
    ensures written: \result == BP_OK ==> is_map_header(header, size) && header->count == count;
    ensures atomic: \result != BP_OK ==> nothing_written{Pre,Post};
*/
BP_MUST_CHECK enum bp_status bp_write_map_header(struct bp_map_header *header, size_t size,
                                                 uint32_t count);

/* Gives the number of ranges in a hand-off, of which size bytes may be read.
 * BP_INVALID: it has another magic number, version or range size, or is longer than that. */
/*@ requires size >= sizeof(*header) ==> \valid_read(header);
    terminates \true;
    assigns \nothing;
    ensures exact: is_map_header(header, size) ?
      \result.status == BP_OK && \result.value == header->count :
      \result.status == BP_INVALID && \result.value == 0;
*/
BP_MUST_CHECK struct bp_result bp_read_map_header(const struct bp_map_header *header, size_t size);

#ifdef __cplusplus
}
#endif

#endif
