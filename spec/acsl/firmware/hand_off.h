/* A map as an e820 table: one entry for each run of bytes of one type. */
#ifndef BOOTPROOF_ACSL_FIRMWARE_HAND_OFF_H
#define BOOTPROOF_ACSL_FIRMWARE_HAND_OFF_H

#include "../loader/map.h"
#include "table.h"

/*@
  logic integer withheld_type(integer tag) =
    tag == BP_TAG_ACPI_NVS ? 4 : tag == BP_TAG_DEFECTIVE ? 5 : tag == BP_TAG_PERSISTENT ? 7 :
    tag == BP_TAG_LEGACY_PERSISTENT ? 12 : tag == BP_TAG_FIRMWARE_CODE ? 20 :
    tag == BP_TAG_SPECIFIC_PURPOSE ? 0xefffffff : 2;

  predicate in_ram(struct bp_range *map, integer count, integer a) =
    \exists integer nid, flags; map_ram(map, count, a, nid, flags);

  predicate in_use(struct bp_range *map, integer count, integer a) =
    \exists integer tag; map_used(map, count, a, tag);

  // The e820 type of byte a. It has none if the map does not speak of it.
  predicate has_type(struct bp_range *map, integer count, integer a, integer type) =
    in_use(map, count, a) ?
      (\exists integer tag; map_used(map, count, a, tag) &&
        (tag == BP_TAG_ACPI_TABLES && in_ram(map, count, a) ?
          type == 3 : type == withheld_type(tag))) :
      in_ram(map, count, a) && \exists integer nid, flags;
        map_ram(map, count, a, nid, flags) && type == ((flags & BP_NOMAP) != 0 ? 2 : 1);

  // Of the bytes [from, end), those from base on have this type, and the others none.
  predicate typed(struct bp_range *map, integer count, integer from, integer base, integer end,
                  integer type) =
    from <= base < end <= UINT64_MAX && has_type(map, count, base, type) &&
    \forall integer a, t; from <= a < end ==>
      (has_type(map, count, a, t) <==> base <= a && t == type);

  predicate first_run(struct bp_range *map, integer count, integer from, integer base, integer end,
                      integer type) =
    typed(map, count, from, base, end, type) &&
    (end == UINT64_MAX || !has_type(map, count, end, type));

  predicate no_run(struct bp_range *map, integer count, integer from) =
    \forall integer a, t; from <= a < UINT64_MAX ==> !has_type(map, count, a, t);

  // There are just n runs at or above from.
  predicate runs_left(struct bp_range *map, integer count, integer from, integer n) =
    n <= 0 ? n == 0 && no_run(map, count, from) : \exists integer base, end, type;
      first_run(map, count, from, base, end, type) && runs_left(map, count, end, n - 1);

  // The fields of entry k, and where the first n entries end.
  logic integer entry_base(uint8_t *table, integer k) = le64(table + 20 * k);
  logic integer entry_size(uint8_t *table, integer k) = le64(table + (20 * k + 8));
  logic integer entry_type(uint8_t *table, integer k) = le32(table + (20 * k + 16));
  logic integer written_end(uint8_t *table, integer n) =
    n <= 0 ? 0 : entry_base(table, n - 1) + entry_size(table, n - 1);

  predicate holds_runs(uint8_t *table, integer n, struct bp_range *map, integer count) =
    \forall integer k; 0 <= k < n ==> first_run(map, count, written_end(table, k),
      entry_base(table, k), entry_base(table, k) + entry_size(table, k), entry_type(table, k));
*/

#endif
