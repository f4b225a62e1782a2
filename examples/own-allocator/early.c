/* This file has one planted fault. docs/own-allocator.md shows how the harness finds it. */
#include "early.h"

#include <string.h>

struct early_range early_ranges[EARLY_MAX_RANGES];
unsigned early_count;

static void drop(unsigned index)
{
    early_count--;
    memmove(&early_ranges[index], &early_ranges[index + 1],
            (early_count - index) * sizeof early_ranges[0]);
}

enum early_status early_give(uint32_t base, uint32_t size)
{
    if (early_count == EARLY_MAX_RANGES)
        return EARLY_TABLE_FULL;
    struct early_range range = {base, base + size};
    unsigned index = 0;
    while (index < early_count && early_ranges[index].end < range.base)
        index++;
    if (index < early_count && early_ranges[index].end == range.base) {
        range.base = early_ranges[index].base;
        drop(index);
    }
    if (index < early_count && early_ranges[index].base == range.end) {
        range.end = early_ranges[index].end;
        drop(index);
    }
    memmove(&early_ranges[index + 1], &early_ranges[index],
            (early_count - index) * sizeof early_ranges[0]);
    early_ranges[index] = range;
    early_count++;
    return EARLY_OK;
}

enum early_status early_alloc(uint32_t size, uint32_t align, uint32_t *address)
{
    if (early_count == EARLY_MAX_RANGES)
        return EARLY_TABLE_FULL;
    for (unsigned index = 0; index < early_count; index++) {
        struct early_range range = early_ranges[index];
        uint32_t start = (range.base + align - 1) & ~(align - 1);
        if (start < range.base || size > range.end - start)
            continue;
        drop(index);
        if (range.base < start)
            early_give(range.base, start - range.base);
        if (start + size < range.end)
            early_give(start + size, range.end - (start + size));
        *address = start;
        return EARLY_OK;
    }
    return EARLY_NO_MEMORY;
}
