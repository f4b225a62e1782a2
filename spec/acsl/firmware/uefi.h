/* A UEFI descriptor has a type at byte 0, a base at 8, a count of pages at 24, and attributes
 * at 32. */
#ifndef BOOTPROOF_ACSL_FIRMWARE_UEFI_H
#define BOOTPROOF_ACSL_FIRMWARE_UEFI_H

#include "table.h"

/*@
  logic integer uefi_size(uint8_t *p) = 4096 * le64(p + 24);

  predicate uefi_fits(uint8_t *p) =
    uefi_size(p) <= UINT64_MAX && addressable(le64(p + 8), uefi_size(p));

  logic integer uefi_type_tag(integer type) =
    type == 1 || type == 2 ? BP_TAG_LOADER : type == 3 || type == 4 ? BP_TAG_BOOT_SERVICES :
    type == 5 ? BP_TAG_RUNTIME_CODE : type == 6 ? BP_TAG_RUNTIME_DATA :
    type == 7 ? BP_NO_TAG : type == 8 ? BP_TAG_DEFECTIVE : type == 9 ? BP_TAG_ACPI_TABLES :
    type == 10 ? BP_TAG_ACPI_NVS : type == 14 ? BP_TAG_PERSISTENT : BP_TAG_FIRMWARE;

  // Bit 3 is "write-back", 15 "non-volatile", 18 "specific purpose" and 63 "runtime".
  logic integer uefi_tag(integer type, integer attributes) =
    kind_of(uefi_type_tag(type)) == BP_NOT_RAM ? uefi_type_tag(type) :
    (attributes & (1 << 3)) == 0 || (attributes & (1 << 63)) != 0 ? BP_TAG_FIRMWARE :
    (attributes & (1 << 18)) != 0 ? (type == 9 ? BP_TAG_FIRMWARE : BP_TAG_SPECIFIC_PURPOSE) :
    (attributes & (1 << 15)) != 0 ? BP_TAG_PERSISTENT : uefi_type_tag(type);

  // Bit 16 is "more reliable", and 20 "hot-pluggable".
  logic integer uefi_flags(integer attributes) =
    ((attributes & (1 << 16)) != 0 ? BP_MIRROR : 0) +
    ((attributes & (1 << 20)) != 0 ? BP_HOTPLUG : 0);

  predicate uefi_range(struct bp_range x, uint8_t *p) =
    is_range(x, le64(p + 8), uefi_size(p), uefi_tag(le32(p), le64(p + 32)),
             uefi_flags(le64(p + 32)));

  predicate is_uefi(uint8_t *table, integer size, integer stride) =
    stride >= 40 && size % stride == 0 &&
    \forall integer k; 0 <= k < size / stride ==> uefi_fits(nth(table, k, stride));

  predicate uefi_ranges(struct bp_range *map, integer n, uint8_t *table, integer stride) =
    \forall integer k; 0 <= k < n ==> uefi_range(map[k], nth(table, k, stride));
*/

#endif
