#include "kernel.h"

#define MAX_PATTERNS 8192U

struct pattern {
    uint32_t base;
    uint32_t size;
};

static uint8_t owners[REACH / PAGE_SIZE];
static struct pattern patterns[MAX_PATTERNS];
static uint32_t pattern_count;
static bool owned_twice;

void ledger_record(enum owner owner, uint64_t base, uint64_t size)
{
    for (uint64_t page = base / PAGE_SIZE; page * PAGE_SIZE < base + size; page++) {
        expect(page * PAGE_SIZE < REACH && firmware_page_is_ram(page * PAGE_SIZE), "only RAM");
        bool shared = owner == BLOCKS && owners[page] == BLOCKS;
        owned_twice |= owners[page] != NOBODY && !shared;
        owners[page] = (uint8_t)owner;
    }
}

/* No two patterns have the same word at the same address. */
static uint32_t word_of(uint32_t pattern, uint32_t index)
{
    return (pattern + 1) * 0x9e3779b1U + patterns[pattern].base / 4 + index;
}

void ledger_fill(enum owner owner, uint64_t base, uint64_t size)
{
    expect(pattern_count < MAX_PATTERNS && (base | size) % 4 == 0, "a pattern of whole words");
    ledger_record(owner, base, size);
    uint32_t pattern = pattern_count++;
    patterns[pattern] = (struct pattern){(uint32_t)base, (uint32_t)size};
    volatile uint32_t *words = pointer_to(base);
    for (uint32_t i = 0; i < size / 4; i++)
        words[i] = word_of(pattern, i);
}

void ledger_check_patterns(void)
{
    for (uint32_t pattern = 0; pattern < pattern_count; pattern++) {
        const volatile uint32_t *words = pointer_to(patterns[pattern].base);
        uint32_t difference = 0;
        for (uint32_t i = 0; i < patterns[pattern].size / 4; i++)
            difference |= words[i] ^ word_of(pattern, i);
        expect(difference == 0, "no pattern overwritten");
    }
    print_row("patterns intact", pattern_count);
}

void ledger_print_totals(uint64_t released_pages)
{
    static const char *const labels[OWNER_COUNT] = {
        [FIRST_PAGE] = "first page", [IMAGE] = "kernel image", [PAGE_TABLES] = "page tables",
        [ARRAYS] = "grown arrays",   [BLOCKS] = "blocks",      [RELEASED] = "released",
    };
    uint32_t pages[OWNER_COUNT] = {0};
    for (size_t page = 0; page < sizeof owners; page++)
        pages[owners[page]]++;

    print("Pages:\n");
    uint32_t sum = firmware_pages(REACH, UINT64_MAX);
    print_row("above 4 GiB, out of reach", sum);
    for (size_t owner = FIRST_PAGE; owner < OWNER_COUNT; owner++) {
        print_row(labels[owner], pages[owner]);
        sum += pages[owner];
    }
    print_row("in all", sum);
    print_row("in the firmware's map", firmware_pages(0, UINT64_MAX));
    expect(!owned_twice, "one owner for each page");
    expect(pages[RELEASED] == released_pages, "the allocator's count of released pages");
    expect(sum == firmware_pages(0, UINT64_MAX), "totals that add up");
}
