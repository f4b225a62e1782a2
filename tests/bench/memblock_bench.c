/* Our memblock beside Linux's. Usage: memblock_bench [BOOT_TRACE...] */
#include "calls.h"

#include <libgen.h>
#include <stdio.h>

#define RAM_BASE (1ULL << 32)
#define RAM_SIZE (1ULL << 32)
#define BLOCK_SIZE 24U
#define BLOCK_ALIGN 64U

static uint64_t random_below(uint64_t bound)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (state >> 24) % bound;
}

/* The blocks lie where n allocations would put them, at the end that the search starts from. */
static struct workload with_live_blocks(uint32_t n, bool bottom_up)
{
    struct workload work = {0};
    uint64_t lowest = bottom_up ? RAM_BASE : RAM_BASE + RAM_SIZE - (uint64_t)n * BLOCK_ALIGN;
    workload_add_range(&work, CALL_ADD, RAM_BASE, RAM_SIZE);
    workload_add_range(&work, CALL_BOTTOM_UP, bottom_up, 0);
    for (uint32_t i = 0; i < n; i++)
        workload_add_range(&work, CALL_RESERVE, lowest + (uint64_t)i * BLOCK_ALIGN, BLOCK_SIZE);
    work.untimed = work.count;
    return work;
}

static size_t rounds_for(uint32_t n)
{
    return n > 1000 ? 7 : 101;
}

static bool alloc_and_free(uint32_t n, bool bottom_up, double target)
{
    const size_t pairs = 500;
    struct workload work = with_live_blocks(n, bottom_up);
    for (size_t i = 0; i < pairs; i++) {
        workload_add(&work,
                     (struct call){CALL_ALLOC, 0, {.size = BLOCK_SIZE, .align = BLOCK_ALIGN}});
        workload_add_range(&work, CALL_FREE_LAST, 0, BLOCK_SIZE);
    }
    char name[64];
    snprintf(name, sizeof name, "allocate and free%s, n = %u", bottom_up ? ", bottom-up" : "", n);
    return workload_race(&work, name, pairs, rounds_for(n), target);
}

/* Random ranges among the blocks: queries, or else reserves and frees of up to three blocks. */
static bool random_ranges(uint32_t n, bool queries, double target)
{
    const size_t count = 2000;
    const uint64_t span = (uint64_t)n * BLOCK_ALIGN;
    struct workload work = with_live_blocks(n, false);
    for (size_t i = 0; i < count; i++) {
        enum call_kind change = random_below(2) ? CALL_RESERVE : CALL_FREE;
        uint64_t base = RAM_BASE + RAM_SIZE - span + random_below(span);
        uint64_t size = 1 + random_below(random_below(4) ? BLOCK_SIZE : 3 * BLOCK_ALIGN);
        workload_add_range(&work, queries ? CALL_OVERLAPS : change, base, size);
    }
    char name[64];
    snprintf(name, sizeof name, "%s, n = %u", queries ? "range query" : "random reserve or free",
             n);
    return workload_race(&work, name, count, rounds_for(n), target);
}

static bool boot(char *path)
{
    struct workload work = workload_of_boot(path);
    char name[128];
    snprintf(name, sizeof name, "one call of the boot %s", basename(dirname(path)));
    return workload_race(&work, name, work.count, 2001, 1);
}

int main(int argc, char **argv)
{
    static const struct {
        uint32_t n;
        double alloc_target;
        double query_target;
    } sizes[] = {{16, 1, 1}, {100, 2, 1}, {1000, 4, 1}, {10000, 4, 50}};
    const size_t count = sizeof sizes / sizeof *sizes;
    bool met = true;

    puts("| memblock | Ours, ns | Linux, ns | Faster | Target |");
    puts("|---|--:|--:|--:|--:|");
    for (size_t i = 0; i < count; i++)
        met &= alloc_and_free(sizes[i].n, false, sizes[i].alloc_target);
    for (size_t i = 0; i < count; i++)
        met &= alloc_and_free(sizes[i].n, true, 1);
    for (size_t i = 0; i < count; i++)
        met &= random_ranges(sizes[i].n, false, 1);
    for (size_t i = 0; i < count; i++)
        met &= random_ranges(sizes[i].n, true, sizes[i].query_target);
    for (int i = 1; i < argc; i++)
        met &= boot(argv[i]);
    return met ? 0 : 1;
}
