/* bootmem on a 64 GiB node, beside a bit-at-a-time version and the bare cost of its bitmap. */
#include "race.h"

#include <bootproof/bootmem.h>
#include <stdio.h>
#include <string.h>

#define PAGE_SIZE 4096ULL
#define PAGES (1ULL << 24)
#define WORDS (PAGES / 64)
#define MAX_ORDER 10U
/* The allocation is of 1 GiB. All under it is taken, but for a page in every 65,536. */
#define BLOCK_PAGES (1ULL << 18)
#define HOLE_STRIDE 65536U
#define ROUNDS 15

static struct bp_bootmem bm;
static struct bp_bootmem_node node;
static uint64_t our_map[WORDS], their_map[WORDS], bare_map[WORDS];
static uint64_t our_answer, their_answer;
static volatile uint64_t sink;

/* The baseline: the same work, testing and changing one bit at a time. 1 is taken. */

static bool is_taken(uint64_t page)
{
    return their_map[page / 64] >> page % 64 & 1;
}

static void flip(uint64_t page)
{
    their_map[page / 64] ^= 1ULL << page % 64;
}

static bool free_by_bits(uint64_t first, uint64_t end)
{
    for (uint64_t page = first; page < end; page++) {
        if (!is_taken(page))
            return false;
        flip(page);
    }
    return true;
}

static uint64_t alloc_by_bits(uint64_t pages)
{
    uint64_t first = 0;
    for (uint64_t page = 0; page < PAGES; page++) {
        if (is_taken(page)) {
            first = page + 1;
        } else if (page + 1 - first == pages) {
            for (page = first; page < first + pages; page++)
                flip(page);
            return first * PAGE_SIZE;
        }
    }
    return UINT64_MAX;
}

static uint64_t digest_with(uint64_t digest, uint64_t base, uint32_t order)
{
    return digest * 31 + base + order;
}

static uint64_t release_by_bits(void)
{
    uint64_t digest = 0;
    for (uint64_t page = 0; page < PAGES;) {
        uint64_t most = page % (1U << MAX_ORDER) == 0 ? 1U << MAX_ORDER : page & (0 - page);
        uint64_t run = 0;
        while (run < most && !is_taken(page + run))
            run++;
        uint32_t order = 0;
        while (2ULL << order <= run)
            order++;
        if (run > 0)
            digest = digest_with(digest, page * PAGE_SIZE, order);
        page += 1ULL << order;
    }
    return digest;
}

enum task {
    FREE,
    ALLOC,
    RELEASE
};

/* Calls free_pages on what the task needs free beforehand. */
static void lay_out(enum task task, bool (*free_pages)(uint64_t first, uint64_t end))
{
    if (task == RELEASE)
        free_pages(3, PAGES);
    if (task != ALLOC)
        return;
    for (uint64_t page = 0; page < PAGES - BLOCK_PAGES; page += HOLE_STRIDE)
        free_pages(page, page + 1);
    free_pages(PAGES - BLOCK_PAGES, PAGES);
}

static bool free_ours(uint64_t first, uint64_t end)
{
    return bp_bootmem_free(&bm, first * PAGE_SIZE, (end - first) * PAGE_SIZE) == BP_OK;
}

static void prepare_ours(const void *task)
{
    bp_bootmem_init(&bm, &node, 1, PAGE_SIZE, 64);
    bp_bootmem_add_node(&bm, 0, 0, PAGES * PAGE_SIZE, our_map, WORDS, BP_MAP_OUTSIDE);
    lay_out(*(const enum task *)task, free_ours);
}

static uint64_t release_ours(void)
{
    uint64_t digest = 0;
    bp_bootmem_release(&bm, MAX_ORDER);
    for (;;) {
        struct bp_block block = bp_bootmem_release_next(&bm);
        if (block.status != BP_OK)
            return digest;
        digest = digest_with(digest, block.base, block.order);
    }
}

static void run_ours(const void *work)
{
    enum task task = *(const enum task *)work;
    struct bp_request request = {.size = BLOCK_PAGES * PAGE_SIZE};
    our_answer = task == FREE    ? free_ours(3, PAGES)
                 : task == ALLOC ? bp_bootmem_alloc(&bm, request).value
                                 : release_ours();
}

static void prepare_theirs(const void *task)
{
    memset(their_map, 0xff, sizeof their_map);
    lay_out(*(const enum task *)task, free_by_bits);
}

static void run_theirs(const void *work)
{
    enum task task = *(const enum task *)work;
    their_answer = task == FREE    ? free_by_bits(3, PAGES)
                   : task == ALLOC ? alloc_by_bits(BLOCK_PAGES)
                                   : release_by_bits();
}

static void prepare_bare(const void *task)
{
    (void)task;
    memset(bare_map, 0xff, sizeof bare_map);
}

/* The limit: one memset for a free; for the others, one loop over the words. */
static void run_bare(const void *task)
{
    size_t word = 0;
    if (*(const enum task *)task == FREE)
        memset(bare_map, 0, sizeof bare_map);
    while (word < WORDS && bare_map[word] == UINT64_MAX)
        word++;
    sink = word;
}

int main(void)
{
    static const char *const names[] = {"free", "allocate", "release"};
    static const struct runner runners[] = {
        {prepare_ours, run_ours}, {prepare_theirs, run_theirs}, {prepare_bare, run_bare}};
    bool met = true;

    puts("| bootmem, 64 GiB | Ours, us | Times a memset or scan | By bits, us | Faster | Target |");
    puts("|---|--:|--:|--:|--:|--:|");
    for (enum task task = FREE; task <= RELEASE; task++) {
        double ns[3];
        race(runners, 3, &task, ROUNDS, ns);
        require_agreement(our_answer == their_answer && our_answer != 0, names[task]);
        printf("| %s | %.0f | %.1f | %.0f |", names[task], ns[0] / 1e3, ns[0] / ns[2], ns[1] / 1e3);
        met &= print_ratio(ns[1] / ns[0], 20);
    }
    return met ? 0 : 1;
}
