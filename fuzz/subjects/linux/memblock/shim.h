/* What mm/memblock.c expects of the kernel, for one 64-bit NUMA machine in user space. Every kernel
 * header that it includes, but for linux/memblock.h, is replaced by this one. */
#ifndef BOOTPROOF_LINUX_SHIM_H
#define BOOTPROOF_LINUX_SHIM_H

#include "machine.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): the kernel chose these names. */

#define CONFIG_NUMA 1
#define CONFIG_HAVE_MEMBLOCK_PHYS_MAP 1
#define IS_ENABLED(option) 0
#define INIT_MEMBLOCK_MEMORY_REGIONS LINUX_MAX_CAPACITY
#define INIT_MEMBLOCK_RESERVED_REGIONS LINUX_MAX_CAPACITY

typedef uint32_t u32;
typedef uint64_t u64;
typedef uint64_t phys_addr_t;
#define PHYS_ADDR_MAX UINT64_MAX
#define U64_MAX UINT64_MAX

#define __init
#define __initdata
#define __meminit
#define __meminitdata
#define __refdata
#define EXPORT_SYMBOL(name)
#define EXPORT_SYMBOL_GPL(name)
#define early_param(name, function)
#define __setup(name, function)

/* Arithmetic. It wraps where the kernel's does. No argument in memblock.c has side effects. */
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) < (b) ? (b) : (a))
#define min_t(type, a, b) min((type)(a), (type)(b))
#define max_t(type, a, b) max((type)(a), (type)(b))
#define clamp(value, low, high) ((value) < (high) ? max(value, low) : (high))
#define round_down(value, unit) ((value) & (0 - (u64)(unit)))
#define round_up(value, unit) round_down((value) + ((u64)(unit)-1), unit)
/* Linux 6.1 passes 0, for which the kernel promises nothing. */
#define __ffs(word) ((word) ? (unsigned long)__builtin_ctzl(word) : 64UL)

#define PAGE_SHIFT linux_machine.page_shift
#define PAGE_SIZE (1UL << PAGE_SHIFT)
#define PAGE_MASK (0 - PAGE_SIZE)
#define PAGE_ALIGN(address) round_up(address, PAGE_SIZE)
#define PAGE_ALIGN_DOWN(address) round_down(address, PAGE_SIZE)
#define PFN_UP(address) (PAGE_ALIGN(address) >> PAGE_SHIFT)
#define PFN_DOWN(address) ((address) >> PAGE_SHIFT)
#define PHYS_PFN(address) PFN_DOWN(address)
#define PFN_PHYS(frame) ((u64)(frame) << PAGE_SHIFT)
#define MAX_PAGE_ORDER ((int)linux_machine.max_order)
#define MAX_ORDER (MAX_PAGE_ORDER + 1)
#define SMP_CACHE_BYTES linux_machine.default_align

#define NUMA_NO_NODE (-1)
#define MAX_NUMNODES LINUX_MAX_NODES
#define numa_valid_node(nid) ((unsigned)(nid) < MAX_NUMNODES)
#define early_pfn_to_nid(frame) ((int)((frame) % MAX_NUMNODES))
#define movable_node_is_enabled() linux_machine.movable_nodes
#define mirrored_kernelcore true

#define __va(address) linux_map_array(address)
#define phys_to_virt(address) linux_map_block(address)
#define __pa(pointer) linux_physical(pointer)
#define virt_to_phys(pointer) linux_physical(pointer)

#define panic(...) linux_stop(LINUX_PANIC, __func__)
#define BUG_ON(condition) ((condition) ? linux_stop(LINUX_BUG, __func__) : (void)0)
#define WARN_ON(condition) ((condition) ? (linux_machine.warned_in = __func__, true) : false)
#define WARN_ON_ONCE(condition) WARN_ON(condition)
#define WARN_ONCE(condition, ...) WARN_ON(condition)
#define pr_err(...) (linux_machine.errors++)

/* Other messages, tracing and guest memory have no effect here. */
#define pr_info(...) ((void)0)
#define pr_warn(...) ((void)0)
#define pr_warn_ratelimited(...) ((void)0)
#define dump_stack() ((void)0)
#define kmemleak_alloc_phys(...) ((void)0)
#define kmemleak_free_part_phys(...) ((void)0)
#define accept_memory(...) ((void)0)

/* The boot never gets as far as the slab allocator. */
#define slab_is_available() false
#define kmalloc(...) NULL
#define kzalloc_node(...) NULL
#define kfree(pointer) linux_stop(LINUX_BUG, __func__)

/* The page allocator is two hooks. It has no zones and no page descriptors. */
struct page {
    char unused;
};
struct zone {
    long managed_pages;
};
#define MAX_NR_ZONES 1
typedef struct pglist_data {
    struct zone node_zones[MAX_NR_ZONES];
} pg_data_t;
struct seq_file;
#define for_each_online_pgdat(node) for ((node) = NULL; (node);)
#define atomic_long_set(counter, value) (*(counter) = (value))
#define pfn_to_page(frame) ((struct page *)NULL)
#define pageblock_start_pfn(frame) (frame)
#define pageblock_align(frame) (frame)
#define memblock_free_pages(page, frame, order) linux_machine.give_pages(frame, order)
#define reserve_bootmem_region(start, ...) SHIM_KEEP_RANGE(start, __VA_ARGS__, LINUX_NODE_UNSAID, 0)
#define SHIM_KEEP_RANGE(start, end, nid, ...) linux_machine.keep_range(start, end, nid)
#define totalram_pages_add(pages) (linux_machine.total_pages += (pages))
#define totalram_pages_inc() totalram_pages_add(1)

/* Only for the command line, which is never parsed. */
#define memparse(text, end) strtoull(text, end, 0)
#define strscpy(to, from) snprintf(to, sizeof(to), "%s", from)

/* NOLINTEND(bugprone-reserved-identifier) */

#endif
