/* An e820 entry has a base at byte 0, a size at 8, a type at 16, and perhaps attributes at 20. */
#ifndef BOOTPROOF_ACSL_FIRMWARE_E820_H
#define BOOTPROOF_ACSL_FIRMWARE_E820_H

#include "table.h"

/*@
  predicate e820_fits(uint8_t *p) = addressable(le64(p), le64(p + 8));

  // Attribute 1 is "enabled", 2 is "non-volatile" and 8 is "error log".
  logic integer e820_tag(integer type, integer attributes) =
    type == 4 ? BP_TAG_ACPI_NVS : type == 5 ? BP_TAG_DEFECTIVE : type == 7 ? BP_TAG_PERSISTENT :
    type == 12 ? BP_TAG_LEGACY_PERSISTENT : type == 20 ? BP_TAG_FIRMWARE_CODE :
    type == 0xefffffff ? BP_TAG_SPECIFIC_PURPOSE :
    type != 1 && type != 3 ? BP_TAG_FIRMWARE :
    (attributes & 1) == 0 || (attributes & 8) != 0 ? BP_TAG_FIRMWARE :
    (attributes & 2) != 0 ? BP_TAG_PERSISTENT : type == 1 ? BP_NO_TAG : BP_TAG_ACPI_TABLES;

  predicate e820_range(struct bp_range x, uint8_t *p, boolean extended) =
    is_range(x, le64(p), le64(p + 8), e820_tag(le32(p + 16), extended ? le32(p + 20) : 1), 0);

  predicate e820_entries(uint8_t *table, integer size, integer stride) =
    size % stride == 0 &&
    \forall integer k; 0 <= k < size / stride ==> e820_fits(nth(table, k, stride));

  predicate is_e820(uint8_t *table, integer size, integer stride) =
    (stride == 20 || stride == 24) && e820_entries(table, size, stride);

  predicate has_attributes(uint8_t *table, integer size, integer stride) =
    stride == 24 && \exists integer k; 0 <= k < size / 24 && le32(table + (24 * k + 20)) != 0;

  predicate e820_ranges(struct bp_range *map, integer n, uint8_t *table, integer stride,
                        boolean extended) =
    \forall integer k; 0 <= k < n ==> e820_range(map[k], nth(table, k, stride), extended);
*/

#endif
