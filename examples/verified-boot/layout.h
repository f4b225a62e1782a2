/* The machine and the kernel that both examples boot. */
#ifndef LAYOUT_H
#define LAYOUT_H

#include <bootproof/types.h>

#define PAGE_SIZE 0x1000U
#define RAM_SIZE 0x4000000U
#define KERNEL_BASE 0x100000U
#define KERNEL_SIZE 0x280000U
#define BLOCK_SIZE 0x2000U
#define TABLE_ENTRIES 512

/* Data of the kernel's own. It has the same type as the allocators' records, and is written through
 * a pointer, so that only the contracts can tell the two apart. */
extern uint64_t page_table[TABLE_ENTRIES];

/*@ requires \valid(table + index);
    terminates \true;
    assigns table[index];
    ensures table[index] == value;
*/
static inline void set_entry(uint64_t *table, size_t index, uint64_t value)
{
    table[index] = value;
}

struct blocks {
    bool ok;
    uint64_t first;
    uint64_t second;
};

/*@
  predicate blocks_miss(integer a, integer b) = a + BLOCK_SIZE <= b || b + BLOCK_SIZE <= a;

  predicate misses_kernel(integer a) =
    a + BLOCK_SIZE <= KERNEL_BASE || KERNEL_BASE + KERNEL_SIZE <= a;
*/

struct blocks boot(void);

#endif
