/* Linux's memblock for programs that want none of the kernel's headers, such as benchmarks.
 * Link a target made by bootproof_linux_kernel. There is one instance, in global variables. */
#ifndef BOOTPROOF_LINUX_MEMBLOCK_H
#define BOOTPROOF_LINUX_MEMBLOCK_H

#include <stdbool.h>
#include <stdint.h>

/* Starts again: 4 KiB pages, a default alignment of 64, and empty arrays of 128 regions. */
void linux_memblock_reset(void);

/* The kernel's own functions, so that a call costs what it does there. 0 is success for those
 * that give an int, and failure for an allocation. An end of 0 is the current limit, and a nid of
 * -1 is any node. */
/* NOLINTBEGIN(readability-redundant-declaration) */
void memblock_allow_resize(void);
void memblock_set_current_limit(uint64_t limit);
int memblock_add(uint64_t base, uint64_t size);
int memblock_remove(uint64_t base, uint64_t size);
int memblock_reserve(uint64_t base, uint64_t size);
int memblock_phys_free(uint64_t base, uint64_t size);
uint64_t memblock_alloc_range_nid(uint64_t size, uint64_t align, uint64_t start, uint64_t end,
                                  int nid, bool exact_nid);
bool memblock_is_reserved(uint64_t addr);
bool memblock_is_region_reserved(uint64_t base, uint64_t size);
uint64_t memblock_reserved_size(void);
/* NOLINTEND(readability-redundant-declaration) */

void linux_memblock_set_bottom_up(bool on);
/* memblock_add_node, with no flags. */
int linux_memblock_add_node(uint64_t base, uint64_t size, int nid);

#endif
