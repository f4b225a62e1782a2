/* The e820 entry, which Multiboot 1 and 2 use too. */
#ifndef BOOTPROOF_FIRMWARE_E820_H
#define BOOTPROOF_FIRMWARE_E820_H

#include "table.h"

enum {
    E820_SIZE_AT = 8,
    E820_TYPE_AT = 16,
    E820_ATTRIBUTES_AT = 20
};

enum {
    E820_TYPE_USABLE = 1,
    E820_TYPE_RESERVED = 2,
    E820_TYPE_ACPI_TABLES = 3,
    E820_TYPE_ACPI_NVS = 4,
    E820_TYPE_DEFECTIVE = 5,
    E820_TYPE_PERSISTENT = 7,
    E820_TYPE_LEGACY_PERSISTENT = 12,
    E820_TYPE_FIRMWARE_CODE = 20,
};

#define E820_TYPE_SPECIFIC_PURPOSE 0xefffffffU /* Linux's own, and too large for an enum */

/*@ requires readable(entry, 20);
    terminates \true;
    assigns \nothing;
    ensures exact: \result <==> e820_fits(entry);
*/
bool bp_e820_fits(const uint8_t *entry);

/*@ requires readable(entry, extended ? 24 : 20);
    terminates \true;
    assigns \nothing;
    ensures exact: e820_range(\result, entry, extended != 0);
*/
struct bp_range bp_e820_range(const uint8_t *entry, bool extended);

/* Reads entries that lie stride bytes apart. */
/*@ requires reader_storage(map, capacity, table, size) && stride >= (extended ? 24 : 20);
    terminates \true;
    assigns map[0 .. capacity - 1];
    ensures status: e820_entries(table, size, stride) ?
      counted(\result, size / stride, capacity) : refused(\result, BP_INVALID);
    ensures ranges: e820_ranges(map, \result.value, table, stride, extended != 0);
    ensures atomic: \result.status != BP_OK ==> nothing_written{Pre,Post};
*/
struct bp_result bp_read_e820_entries(struct bp_range *map, uint32_t capacity, const uint8_t *table,
                                      size_t size, size_t stride, bool extended);

#endif
