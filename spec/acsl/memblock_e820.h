/* The RAM of an e820 table. */
#ifndef BOOTPROOF_ACSL_MEMBLOCK_E820_H
#define BOOTPROOF_ACSL_MEMBLOCK_E820_H

#include "memblock_state.h"

/*@
  predicate table_storage(struct bp_memblock *mb, struct bp_e820_entry *table, integer count) =
    \valid_read(table + (0 .. count - 1)) && \separated(table + (0 .. count - 1), BP_REACH(mb)) &&
    \separated(table + (0 .. count - 1), mb, BP_SLOTS(mb->memory), BP_SLOTS(mb->reserved),
               BP_SLOTS(mb->physmem));

  predicate is_ram(integer type) = type == BP_E820_USABLE || type == BP_E820_KERNEL_RESERVED;

  predicate listed(struct bp_e820_entry *table, integer count, integer a) =
    \exists integer i; 0 <= i < count && is_ram(table[i].type) &&
      table[i].base <= a < range_end(table[i].base, table[i].size);

  predicate all_listed(struct bp_e820_entry *table, integer count, integer base, integer end) =
    \forall integer a; base <= a < end ==> listed(table, count, a);

  // All of the page that holds byte a is RAM, by one entry or by several.
  predicate page_listed(struct bp_e820_entry *table, integer count, integer page_size, integer a) =
    \exists integer base, end; base <= a < end && aligned(base, page_size) &&
      aligned(end, page_size) && all_listed(table, count, base, end);

  predicate untagged(struct bp_regions *s) =
    \forall integer a, nid, flags; tagged(s, a, nid, flags) ==> nid == BP_NO_NODE && flags == 0;

  // The array's slots hold the RAM of the first k entries and are all taken, and entry k is RAM
  // that touches none of it.
  predicate overflows_at{A,B}(struct bp_regions *s, struct bp_e820_entry *table, integer k) =
    \let base = \at(table[k].base, A); \let end = \at(range_end(table[k].base, table[k].size), A);
    \at(is_ram(table[k].type), A) && base < end && \at(ordered(s->regions, 0, s->capacity), B) &&
    (\forall integer a; base - 1 <= a <= end ==> !listed{A}(table, k, a)) &&
    \forall integer a, n, f; \at(tagged_in(s->regions, 0, s->capacity, a, n, f), B) <==>
      n == BP_NO_NODE && f == 0 && listed{A}(table, k, a);
*/

#endif
