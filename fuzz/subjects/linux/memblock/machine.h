/* The machine that Linux's memblock runs on: its settings, its hooks and its memory. */
#ifndef BOOTPROOF_LINUX_MACHINE_H
#define BOOTPROOF_LINUX_MACHINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LINUX_MAX_CAPACITY 512 /* of an array that has not grown */
#define LINUX_MAX_NODES 1024
#define LINUX_NODE_UNSAID (-2) /* Linux 6.1 gives keep_range no node */
#define LINUX_BLOCK_BYTES 256

enum linux_stop {
    LINUX_PANIC,
    LINUX_BUG,
    LINUX_UNKNOWN /* the tree needs a part of the kernel that the shim lacks */
};

/* Memory that is kept from the page allocator. */
struct linux_kept_range {
    uint64_t start;
    uint64_t end;
    uint64_t unit; /* of those two, in bytes */
    int nid;
};

struct linux_machine {
    unsigned page_shift;
    unsigned max_order;
    uint64_t default_align;
    bool movable_nodes;
    uint64_t image_address; /* of every static variable */

    /* Called with the function of a panic or a BUG, or with what is unknown. If it returns, the
     * program ends. */
    void (*stop)(enum linux_stop how, const char *function);
    /* The page allocator's side of memblock_free_all. */
    void (*give_pages)(uint64_t frame, unsigned order);
    void (*keep_range)(struct linux_kept_range range);

    const char *warned_in; /* the function of the last WARN */
    unsigned errors;       /* printed so far */
    bool image_was_used;   /* the kernel has asked for image_address */
    uint64_t total_pages;
    unsigned arrays_mapped;
    /* Stands for the start of whichever block was last given a virtual address. */
    unsigned char block[LINUX_BLOCK_BYTES];
};

extern struct linux_machine linux_machine;

_Noreturn void linux_stop(enum linux_stop how, const char *function);

/* Each grown array gets heap storage of its own, so any physical address will do. Two arrays at one
 * address do not overwrite each other: that shows in linux_address_of. */
void *linux_map_array(uint64_t address);
/* The address of the array that was mapped after this many others. */
uint64_t linux_mapped_address(unsigned index);
void *linux_map_block(uint64_t address);
/* 0 for a pointer that neither of those gave. */
uint64_t linux_address_of(const void *pointer);
/* The same for the kernel, to which any other pointer is in its image. */
uint64_t linux_physical(const void *pointer);

/* Under ASan, makes any access beyond the capacity of a live array, or to a replaced one, a crash. */
void linux_fence_arrays(void);

/* Empties the machine, and resets memblock with these settings and array capacities. */
void linux_boot(struct linux_machine settings, unsigned long memory_capacity,
                unsigned long reserved_capacity, unsigned long physmem_capacity);
/* The same with the page size, alignment and capacities of a usual kernel. */
void linux_boot_plainly(struct linux_machine settings);

#endif
