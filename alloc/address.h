/* Address arithmetic for both allocators. It never divides, as 32-bit targets would need a helper. */
#ifndef BOOTPROOF_ADDRESS_H
#define BOOTPROOF_ADDRESS_H

#include <bootproof/types.h>

static inline bool bp_is_power_of_two(uint64_t x)
{
    return x > 0 && (x & (x - 1)) == 0;
}

static inline uint64_t bp_align_down(uint64_t x, uint64_t align)
{
    uint64_t low_bits = align - 1;
    uint64_t excess = x & low_bits;

    return x - excess;
}

/* Gives UINT64_MAX, where no block can start, if the answer does not fit 64 bits. */
static inline uint64_t bp_align_up(uint64_t x, uint64_t align)
{
    uint64_t low_bits = align - 1;
    uint64_t excess = x & low_bits;
    uint64_t gap = excess == 0 ? 0 : align - excess;

    return x > UINT64_MAX - gap ? UINT64_MAX : x + gap;
}

static inline uint64_t bp_range_end(uint64_t base, uint64_t size)
{
    return size > UINT64_MAX - base ? UINT64_MAX : base + size;
}

static inline uint64_t bp_page_down(uint64_t address, uint32_t shift)
{
    return address >> shift;
}

/* Also the number of pages that this many bytes need. */
static inline uint64_t bp_page_up(uint64_t address, uint32_t shift)
{
    return address == 0 ? 0 : ((address - 1) >> shift) + 1;
}

static inline uint64_t bp_page_address(uint64_t page, uint32_t shift)
{
    return page << shift;
}

bool bp_page_size_is_valid(uint64_t page_size);

uint32_t bp_page_shift(uint64_t page_size);

static inline bool bp_request_is_valid(struct bp_request request)
{
    bool names_node = request.node == BP_NODE_PREFER || request.node == BP_NODE_EXACT;

    return request.size > 0 && (request.align == 0 || bp_is_power_of_two(request.align)) &&
           (names_node ? request.nid >= 0 : request.node == BP_NODE_ANY);
}

/* The pages in a block of this order. */
static inline uint64_t bp_order_pages(uint32_t order)
{
    return (uint64_t)1 << order;
}

/* The order of the largest aligned block that starts a run of count pages. */
uint32_t bp_block_order(uint64_t page, uint64_t count, uint32_t max_order);

#endif
