/* What the parts of the example kernel offer each other. RAM is mapped one to one. */
#ifndef KERNEL_H
#define KERNEL_H

#include <bootproof/memblock.h>

#define PAGE_SIZE 4096U
#define MAX_ORDER 10U
/* The end of what 32-bit paging can map. */
#define REACH 0x100000000ULL

extern const char image_start[], constants_end[], image_end[];

static inline void *pointer_to(uint64_t address)
{
    return (void *)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr) */
}

static inline uint64_t address_of(const void *pointer)
{
    return (uintptr_t)pointer;
}

/* console.c */
void print(const char *text);
void print_row(const char *label, uint32_t number);
_Noreturn void power_off(bool passed);
void expect(bool holds, const char *what);
void expect_ok(enum bp_status status, const char *what);

/* firmware.c */
#define MAX_ENTRIES 128U
struct firmware {
    struct bp_e820_entry map[MAX_ENTRIES];
    uint32_t count;
    uint64_t ram_end; /* of the RAM within reach */
    char command_line[4096];
};
extern struct firmware firmware;
void firmware_read(uint32_t magic, uint32_t info_address);
bool firmware_has_word(const char *word);
bool firmware_page_is_ram(uint64_t address);
/* The whole pages of RAM in [base, end). */
uint32_t firmware_pages(uint64_t base, uint64_t end);

/* paging.c */
/* Turns paging on, with only what the static pool of tables can map. */
void paging_start(void);
/* Maps the rest. take_table gives a page under mapped_end. */
void paging_map_all(uint64_t (*take_table)(uint64_t mapped_end));
void paging_check(void);

/* ledger.c: the kernel's own record of who has each page, kept apart from the allocator's. */
enum owner {
    NOBODY,
    FIRST_PAGE,
    IMAGE,
    PAGE_TABLES,
    ARRAYS,
    BLOCKS,
    RELEASED,
    OWNER_COUNT
};
void ledger_record(enum owner owner, uint64_t base, uint64_t size);
/* Records the range, and writes a pattern of its own to every byte. */
void ledger_fill(enum owner owner, uint64_t base, uint64_t size);
void ledger_check_patterns(void);
void ledger_print_totals(uint64_t released_pages);

/* with_memblock.c and with_bootmem.c: what main.c needs of an allocator. */
struct allocator {
    /* Learns the firmware's map, reserves the first page and the image, and maps all RAM. */
    void (*start)(void);
    struct bp_result (*alloc)(struct bp_request request);
    enum bp_status (*free)(uint64_t base, uint64_t size);
    enum bp_status (*release)(void);
    struct bp_block (*release_next)(void);
    /* Checks the allocator's records, and gives its count of released pages. */
    uint64_t (*finish)(void);
};
extern const struct allocator with_memblock, with_bootmem;

#endif
