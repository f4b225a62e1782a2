/* What a kernel does with the hand-off. It uses none of the loader's state. */
#include "loader.h"

#include <bootproof/names.h>

void next_stage(const struct hand_off *hand_off, size_t size, uint64_t free_pages)
{
    static struct bp_region memory[MOST_RANGES], reserved[MOST_RANGES];
    struct bp_memblock_config config = {.page_size = PAGE_SIZE,
                                        .default_align = PAGE_SIZE,
                                        .memory = memory,
                                        .reserved = reserved,
                                        .memory_capacity = MOST_RANGES,
                                        .reserved_capacity = MOST_RANGES};
    struct bp_result count = bp_read_map_header(&hand_off->header, size);
    struct bp_memblock mb;

    expect_ok(count.status, "a hand-off in a format that we know");
    BP_DUMP_MAP(hand_off->ranges, count.value, print);
    expect_ok(bp_memblock_init(&mb, config), "an allocator");
    expect_ok(bp_memblock_load(&mb, hand_off->ranges, (uint32_t)count.value), "room for the map");
    expect(bp_memblock_free_pages(&mb).value == free_pages,
           "the same free pages in the next stage");
    power_off(true);
}
