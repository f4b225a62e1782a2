/* An early allocator such as a 32-bit boot loader might have: one table of free ranges, first fit. */
#ifndef EARLY_H
#define EARLY_H

#include <stdbool.h>
#include <stdint.h>

#define EARLY_MAX_RANGES 32

struct early_range {
    uint32_t base;
    uint32_t end;
};

/* Sorted. No two touch. */
extern struct early_range early_ranges[EARLY_MAX_RANGES];
extern unsigned early_count;

enum early_status {
    EARLY_OK,
    EARLY_NO_MEMORY,
    EARLY_TABLE_FULL
};

/* Gives the allocator a range that it does not hold: new memory, or a block that is done with. */
enum early_status early_give(uint32_t base, uint32_t size);

/* Takes the lowest block that fits. align is a power of two. */
enum early_status early_alloc(uint32_t size, uint32_t align, uint32_t *address);

#endif
