/* How the time to load a map, and to write it as e820, grows with its length. */
#include "race.h"

#include <bootproof/firmware.h>
#include <bootproof/loader.h>
#include <stdio.h>

#define FEW 1280U
#define MANY (10 * FEW)
#define APPENDED 4U
#define PAGE 0x1000U
/* A tenth of the ranges in at least a twentieth of the time. Quadratic time would give 0.1. */
#define TARGET 0.5

static struct bp_memblock mb;
static struct bp_region memory[2 * MANY], reserved[2 * MANY];
static struct bp_range map[MANY];
static uint8_t table[2 * MANY * BP_E820_ENTRY_SIZE];
static uint32_t count;

struct shape {
    const char *name;
    uint32_t unsorted; /* ranges at the end */
};

/* Free and used RAM in turns. The unsorted ranges cut into the first free ones. */
static void prepare(const struct shape *shape, uint32_t ranges)
{
    struct bp_memblock_config config = {PAGE, PAGE, memory, reserved, NULL, 2 * MANY, 2 * MANY, 0};
    uint32_t sorted = ranges - shape->unsorted;

    count = ranges;
    for (uint32_t i = 0; i < ranges; i++) {
        uint64_t base = (uint64_t)(i < sorted ? i : 2 * (i - sorted)) * 4 * PAGE;
        bool is_used = i >= sorted || i % 2;

        map[i] = (struct bp_range){base,
                                   base + (i < sorted ? 4 * PAGE : PAGE),
                                   is_used ? BP_USED_RAM : BP_FREE_RAM,
                                   is_used,
                                   BP_NO_NODE,
                                   0};
    }
    require_agreement(bp_memblock_init(&mb, config) == BP_OK, "init");
}

static void prepare_few(const void *shape)
{
    prepare(shape, FEW);
}

static void prepare_many(const void *shape)
{
    prepare(shape, MANY);
}

static void load(const void *shape)
{
    (void)shape;
    require_agreement(bp_memblock_load(&mb, map, count) == BP_OK, "load");
}

static void write_e820(const void *shape)
{
    (void)shape;
    require_agreement(bp_write_e820(table, sizeof table, map, count).status == BP_OK, "write");
}

static bool row(const char *name, void (*run)(const void *), struct shape shape)
{
    const struct runner runners[] = {{prepare_few, run}, {prepare_many, run}};
    double times[2];

    race(runners, 2, &shape, 9, times);
    printf("| %s, %s | %.2f | %.2f |", name, shape.name, times[0] / 1e6, times[1] / 1e6);
    return print_ratio(times[0] / FEW / (times[1] / MANY), TARGET);
}

int main(void)
{
    static const struct shape shapes[] = {{"sorted", 0}, {"with 4 appended", APPENDED}};
    bool met = true;

    puts("| Map | 1,280 ranges, ms | 12,800 ranges, ms | Speed kept, a range | Target |");
    puts("|---|--:|--:|--:|--:|");
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        met &= row("load", load, shapes[i]);
        met &= row("write e820", write_e820, shapes[i]);
    }
    return met ? 0 : 1;
}
