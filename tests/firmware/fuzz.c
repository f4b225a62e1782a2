/* Compares the readers and the writer with the oracle. Each buffer is on the heap and no longer
 * than the call is told, so that ASan sees a stray byte. */
#include "fuzz.h"

#include <bootproof/loader.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "generate.h"
#include "read_table.h"
#include "text.h"

#define UNTOUCHED 0xa5
#define SLOTS (4 * MOST_RANGES)
#define EXPECT(condition) expect(condition, #condition, __LINE__)

static void expect(bool holds, const char *condition, int line)
{
    if (!holds) {
        fprintf(stderr, "FINDING oracle: fuzz.c:%d: %s\n", line, condition);
        abort();
    }
}

static void *untouched_buffer(size_t size)
{
    void *buffer = malloc(size > 0 ? size : 1);
    if (!buffer)
        abort();
    return memset(buffer, UNTOUCHED, size);
}

static bool is_untouched(const void *buffer, size_t from, size_t size)
{
    while (from < size && ((const uint8_t *)buffer)[from] == UNTOUCHED)
        from++;
    return from == size;
}

/* Mostly just enough, or one more or less. */
static size_t room_for(struct input *input, size_t needed)
{
    size_t room = needed + choose(input, 4);
    return room > 0 ? room - 1 : 0;
}

static void check_reader(struct input *input, struct ranges *expected)
{
    uint8_t room[MOST_BYTES];
    size_t misalignment = choose(input, 8);
    struct table table = generate_table(input, room);
    uint8_t *bytes = untouched_buffer(misalignment + table.size);
    table.bytes = memcpy(bytes + misalignment, room, table.size);

    enum bp_status status = expected_ranges(table, expected);
    uint32_t capacity = (uint32_t)room_for(input, expected->count);
    if (status == BP_OK && capacity < expected->count)
        status = BP_FULL;
    if (status != BP_OK)
        expected->count = 0;

    struct bp_range *map = untouched_buffer(capacity * sizeof *map);
    struct bp_result result = read_table(map, capacity, table);
    EXPECT(result.status == status && result.value == expected->count);
    EXPECT(memcmp(map, expected->at, expected->count * sizeof *map) == 0);
    EXPECT(is_untouched(map, expected->count * sizeof *map, capacity * sizeof *map));
    free(map);
    free(bytes);
}

static void check_writer(struct input *input, const struct ranges *map)
{
    uint8_t expected[2 * MOST_RANGES * BP_E820_ENTRY_SIZE];
    size_t entries = expected_e820(expected, map->at, map->count);
    size_t needed = entries * BP_E820_ENTRY_SIZE;
    size_t size = room_for(input, needed);
    size_t written = size < needed ? 0 : needed;

    uint8_t *table = untouched_buffer(size);
    struct bp_result result = bp_write_e820(table, size, map->at, map->count);
    EXPECT(result.status == (size < needed ? BP_FULL : BP_OK));
    EXPECT(result.value == written / BP_E820_ENTRY_SIZE && entries <= 2 * (size_t)map->count);
    EXPECT(memcmp(table, expected, written) == 0 && is_untouched(table, written, size));
    free(table);
}

struct stage {
    struct bp_memblock mb;
    struct bp_region memory[SLOTS];
    struct bp_region reserved[SLOTS];
};

static void start(struct stage *stage, const struct bp_range *map, uint64_t count)
{
    struct bp_memblock_config config = {.page_size = 0x1000,
                                        .default_align = 1,
                                        .memory = stage->memory,
                                        .reserved = stage->reserved,
                                        .memory_capacity = SLOTS,
                                        .reserved_capacity = SLOTS};
    EXPECT(bp_memblock_init(&stage->mb, config) == BP_OK);
    EXPECT(bp_memblock_load(&stage->mb, map, (uint32_t)count) == BP_OK);
}

static bool holds(struct bp_regions set, uint64_t address, uint32_t without)
{
    for (const struct bp_region *r = set.regions; r < set.regions + set.count; r++)
        if (r->base <= address && address < r->end)
            return !(r->flags & without);
    return false;
}

static bool is_free(const struct bp_memblock *mb, uint64_t address)
{
    return holds(mb->memory, address, BP_NOMAP) && !holds(mb->reserved, address, 0);
}

/* What is free can change only at an edge of one of the four sets. */
static void expect_same_free(const struct bp_memblock *a, const struct bp_memblock *b)
{
    const struct bp_regions sets[] = {a->memory, a->reserved, b->memory, b->reserved};
    for (const struct bp_regions *set = sets; set < sets + sizeof sets / sizeof *sets; set++)
        for (const struct bp_region *r = set->regions; r < set->regions + set->count; r++)
            EXPECT(is_free(a, r->base) == is_free(b, r->base) &&
                   is_free(a, r->end) == is_free(b, r->end));
}

static void check_hand_off(struct input *input, const struct ranges *firmware)
{
    struct stage loader;
    struct stage kernel;
    struct bp_range map[SLOTS];
    uint8_t table[SLOTS * BP_E820_ENTRY_SIZE];

    start(&loader, firmware->at, firmware->count);
    bp_memblock_alloc(&loader.mb, (struct bp_request){.size = choose(input, 256)});
    struct bp_result saved = bp_memblock_save(&loader.mb, map, SLOTS);
    struct bp_result written = bp_write_e820(table, sizeof table, map, (uint32_t)saved.value);
    struct bp_result read = bp_read_e820(
        map, SLOTS, table, (size_t)written.value * BP_E820_ENTRY_SIZE, BP_E820_ENTRY_SIZE);
    EXPECT(saved.status == BP_OK && written.status == BP_OK && read.status == BP_OK);
    start(&kernel, map, read.value);
    expect_same_free(&loader.mb, &kernel.mb);
}

/* A header as the format gives it, which is then sometimes changed in one bit, or cut short. */
static void check_header(struct input *input)
{
    uint32_t count = choose(input, 4) + (choose(input, 8) == 1 ? 1U << choose(input, 32) : 0);
    size_t size = room_for(input, choose(input, 8) * (size_t)16);
    uint32_t words[] = {0x70616d62, 1, 32, count};
    struct bp_map_header *header = untouched_buffer(size);
    bool fits = size >= sizeof words && count <= (size - sizeof words) / 32;

    EXPECT(bp_write_map_header(header, size, count) == (fits ? BP_OK : BP_FULL));
    EXPECT(is_untouched(header, fits ? sizeof words : 0, size));
    EXPECT(!fits || memcmp(header, words, sizeof words) == 0);

    uint32_t changed = choose(input, 6);
    if (changed < 3)
        words[changed] ^= 1U << choose(input, 32);
    memcpy(header, words, size < sizeof words ? size : sizeof words);
    struct bp_result read = bp_read_map_header(header, size);
    bool is_sound = fits && changed >= 3;
    EXPECT(read.status == (is_sound ? BP_OK : BP_INVALID) && read.value == (is_sound ? count : 0));
    free(header);
}

static void check_text(struct input *input, const struct ranges *map)
{
    struct bp_range range = map->count > 0 ? map->at[0] : (struct bp_range){.kind = UINT32_MAX};

    EXPECT(is_formatted_right(range));
    range.tag = BP_LAST_OWN_TAG + choose(input, 256);
    range.nid = INT32_MAX >> choose(input, 32);
    range.flags = choose(input, 256) << choose(input, 25);
    EXPECT(is_formatted_right(range));
    EXPECT(is_named_right(choose(input, 9)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct input input = {data, size};
    struct ranges map;

    if (choose(&input, 4) > 0)
        check_reader(&input, &map);
    else
        generate_map(&input, &map);
    check_writer(&input, &map);
    check_hand_off(&input, &map);
    check_header(&input);
    check_text(&input, &map);
    return 0;
}
