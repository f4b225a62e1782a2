/* Firmware's flat tables: from raw bytes to a map, and from a map to e820.
 *
 * A table is little-endian, may have any alignment, and must not overlap the map. A reader writes
 * one range for each entry, in the table's order, and gives their number: to append, pass
 * map + count. A type that is not defined is BP_NOT_RAM with BP_TAG_FIRMWARE.
 * BP_INVALID: the table ends inside an entry, or an entry passes 2^64.
 * BP_FULL: capacity is too small. */
#ifndef BOOTPROOF_FIRMWARE_H
#define BOOTPROOF_FIRMWARE_H

#include "map.h"

#ifdef __cplusplus
extern "C" {
#endif

#define BP_E820_ENTRY_SIZE 20U
#define BP_E820_EXTENDED_SIZE 24U /* with ACPI's extended attributes */

#ifdef __FRAMAC__
#include "acsl/firmware/e820.h"
#include "acsl/firmware/hand_off.h"
#include "acsl/firmware/multiboot.h"
#include "acsl/firmware/uefi.h"
#endif

/* What the BIOS gives. Extended attributes may withhold RAM, unless they are 0 in every entry.
 * BP_INVALID: entry_size is neither of the two above. */
/*@ requires reader_storage(map, capacity, table, size);
    terminates \true;
    assigns map[0 .. capacity - 1];
    ensures status: is_e820(table, size, entry_size) ?
      counted(\result, size / entry_size, capacity) : refused(\result, BP_INVALID);
    ensures plain: !has_attributes(table, size, entry_size) ==>
      e820_ranges(map, \result.value, table, entry_size, \false);
    ensures extended: has_attributes(table, size, entry_size) ==>
      e820_ranges(map, \result.value, table, entry_size, \true);
    ensures atomic: \result.status != BP_OK ==> nothing_written{Pre,Post};
*/
BP_MUST_CHECK struct bp_result bp_read_e820(struct bp_range *map, uint32_t capacity,
                                            const uint8_t *table, size_t size, size_t entry_size);

/* Multiboot 1's buffer: the mmap_length bytes at mmap_addr.
 * BP_INVALID: an entry's own size is under 20. */
/*@ requires reader_storage(map, capacity, table, size);
    terminates \true;
    assigns map[0 .. capacity - 1];
    ensures status: \forall integer n; is_multiboot(table, size, n) ==>
      counted(\result, n, capacity);
    ensures invalid: (\forall integer n; !is_multiboot(table, size, n)) ==>
      refused(\result, BP_INVALID);
    ensures ranges: multiboot_ranges(map, \result.value, table);
    ensures atomic: \result.status != BP_OK ==> nothing_written{Pre,Post};
*/
BP_MUST_CHECK struct bp_result bp_read_multiboot(struct bp_range *map, uint32_t capacity,
                                                 const uint8_t *table, size_t size);

/* Multiboot 2's whole boot information, of which size bytes may be read. Its first 32 bits say how
 * long it is. Tags are read up to the first memory map. BP_NONE: the end tag comes first.
 * BP_INVALID: it is longer than size, a tag is too short or passes its end, or the map's entry size
 * is under 24 or no multiple of 8. */
/*@ requires reader_storage(map, capacity, info, size);
    terminates \true;
    assigns map[0 .. capacity - 1];
    ensures status: \let at = multiboot2_stop(info, size); \let tag = info + at;
      at > 0 && le32(tag) == 0 ? refused(\result, BP_NONE) :
      at > 0 && is_map_tag(tag) ? counted(\result, (le32(tag + 4) - 16) / le32(tag + 8), capacity) :
      refused(\result, BP_INVALID);
    ensures ranges: \let tag = info + multiboot2_stop(info, size);
      e820_ranges(map, \result.value, tag + 16, le32(tag + 8), \false);
    ensures atomic: \result.status != BP_OK ==> nothing_written{Pre,Post};
*/
BP_MUST_CHECK struct bp_result bp_read_multiboot2(struct bp_range *map, uint32_t capacity,
                                                  const uint8_t *info, size_t size);

/* What GetMemoryMap gives. The loader's memory, boot services' and ACPI's tables are BP_USED_RAM,
 * each with its tag. RAM must be write-back, and not runtime, non-volatile or specific-purpose.
 * BP_INVALID: descriptor_size is under 40, or an entry has 2^52 pages or more. */
/*@ requires reader_storage(map, capacity, table, size);
    terminates \true;
    assigns map[0 .. capacity - 1];
    ensures status: is_uefi(table, size, descriptor_size) ?
      counted(\result, size / descriptor_size, capacity) : refused(\result, BP_INVALID);
    ensures ranges: uefi_ranges(map, \result.value, table, descriptor_size);
    ensures atomic: \result.status != BP_OK ==> nothing_written{Pre,Post};
*/
BP_MUST_CHECK struct bp_result bp_read_uefi(struct bp_range *map, uint32_t capacity,
                                            const uint8_t *table, size_t size,
                                            size_t descriptor_size);

/* Writes any map as sorted entries of BP_E820_ENTRY_SIZE bytes, and gives their number. Two that
 * touch differ in type. Only free RAM without BP_NOMAP is usable. ACPI's tables in RAM, NVS, type 20,
 * and defective, persistent and specific-purpose memory have their own types. All else is reserved.
 * BP_FULL: size bytes are too few. Twice count entries are always enough. */
/*@ requires \valid(table + (0 .. size - 1)) && \valid_read(map + (0 .. count - 1));
    requires \separated(table + (0 .. size - 1), map + (0 .. count - 1));
    terminates \true;
    assigns table[0 .. size - 1];
    ensures status: \exists integer n; runs_left{Pre}(map, count, 0, n) &&
      counted(\result, n, size / BP_E820_ENTRY_SIZE);
    ensures entries: holds_runs(table, \result.value, map, count);
    ensures complete: \result.status == BP_OK ==>
      no_run(map, count, written_end(table, \result.value));
    ensures atomic: \result.status != BP_OK ==> nothing_written{Pre,Post};
*/
BP_MUST_CHECK struct bp_result bp_write_e820(uint8_t *table, size_t size,
                                             const struct bp_range *map, uint32_t count);

#ifdef __cplusplus
}
#endif

#endif
