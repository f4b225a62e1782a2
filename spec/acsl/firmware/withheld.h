/* The bytes that a table withholds, in terms of its raw bytes alone. */
#ifndef BOOTPROOF_ACSL_FIRMWARE_WITHHELD_H
#define BOOTPROOF_ACSL_FIRMWARE_WITHHELD_H

#include "hand_off.h"
#include "multiboot.h"
#include "uefi.h"

/* An entry that covers byte a, and is not plainly usable. Others may call the same byte usable. */
/*@
  predicate entry_withholds(uint8_t *p, boolean extended, integer a) =
    le64(p) <= a < le64(p) + le64(p + 8) &&
    e820_tag(le32(p + 16), extended ? le32(p + 20) : 1) != BP_NO_TAG;

  predicate descriptor_withholds(uint8_t *p, integer a) =
    le64(p + 8) <= a < le64(p + 8) + uefi_size(p) && uefi_tag(le32(p), le64(p + 32)) != BP_NO_TAG;
*/

/* A table that has one. */
/*@
  predicate e820_withholds(uint8_t *table, integer size, integer stride, integer a) =
    \exists integer k; 0 <= k < size / stride &&
      (has_attributes(table, size, stride) ? entry_withholds(nth(table, k, stride), \true, a)
                                           : entry_withholds(nth(table, k, stride), \false, a));

  predicate multiboot_withholds(uint8_t *table, integer size, integer a) =
    \forall integer n; is_multiboot(table, size, n) ==> \exists integer k; 0 <= k < n &&
      entry_withholds(table + (multiboot_at(table, k) + 4), \false, a);

  predicate multiboot2_withholds(uint8_t *info, integer size, integer a) =
    \let tag = info + multiboot2_stop(info, size);
    \exists integer k; 0 <= k < (le32(tag + 4) - 16) / le32(tag + 8) &&
      entry_withholds(nth(tag + 16, k, le32(tag + 8)), \false, a);

  predicate uefi_withholds(uint8_t *table, integer size, integer stride, integer a) =
    \exists integer k; 0 <= k < size / stride && descriptor_withholds(nth(table, k, stride), a);

  // One of the first n entries of a table that we wrote covers byte a, and has type 1.
  predicate calls_usable(uint8_t *table, integer n, integer a) =
    \exists integer k; 0 <= k < n && entry_type(table, k) == 1 &&
      entry_base(table, k) <= a < entry_base(table, k) + entry_size(table, k);
*/

#endif
