/* Boots on one allocator, uses all of RAM through it, and checks that no two uses met.
 * Command line: memblock or bootmem. Add early-free or leak to see the checks fail. */
#include "kernel.h"

#define BLOCK_COUNT 600U

_Noreturn void kernel_main(uint32_t magic, uint32_t info_address);

static uint32_t image_checksum(void)
{
    uint32_t sum = 0;
    for (uint64_t address = address_of(image_start); address < address_of(constants_end); address++)
        sum = sum * 31 + *(const volatile uint8_t *)pointer_to(address);
    return sum;
}

static uint64_t take(const struct allocator *allocator, uint64_t size, uint64_t align)
{
    struct bp_result block = allocator->alloc((struct bp_request){.size = size, .align = align});
    expect_ok(block.status, "room for a block");
    expect((block.value & (align - 1)) == 0, "an aligned block");
    return block.value;
}

/* Mixed sizes and alignments leave gaps, so that memblock needs hundreds of regions. */
static void take_blocks(const struct allocator *allocator)
{
    for (uint32_t i = 0; i < BLOCK_COUNT; i++) {
        uint32_t size = 4 + 4 * (i * 37 % (i % 5 == 0 ? 5000 : 60));
        ledger_fill(BLOCKS, take(allocator, size, 4U << i % 13), size);
    }
}

static void misbehave_if_asked(const struct allocator *allocator)
{
    if (firmware_has_word("leak"))
        take(allocator, PAGE_SIZE, PAGE_SIZE);
    if (firmware_has_word("early-free")) {
        uint64_t page = take(allocator, PAGE_SIZE, PAGE_SIZE);
        ledger_fill(BLOCKS, page, PAGE_SIZE);
        expect_ok(allocator->free(page, PAGE_SIZE), "a free");
    }
}

static void release_the_rest(const struct allocator *allocator)
{
    expect_ok(allocator->release(), "a release");
    struct bp_block block = allocator->release_next();
    for (; block.status == BP_OK; block = allocator->release_next())
        ledger_fill(RELEASED, block.base, (uint64_t)PAGE_SIZE << block.order);
    expect(block.status == BP_NONE, "a release that runs to its end");
}

void kernel_main(uint32_t magic, uint32_t info_address)
{
    uint32_t checksum = image_checksum();
    firmware_read(magic, info_address);
    bool bootmem = firmware_has_word("bootmem");
    const struct allocator *allocator = bootmem ? &with_bootmem : &with_memblock;
    print(bootmem ? "Booting with bootmem\n" : "Booting with memblock\n");

    ledger_record(FIRST_PAGE, 0, PAGE_SIZE);
    ledger_record(IMAGE, address_of(image_start), address_of(image_end) - address_of(image_start));
    paging_start();
    allocator->start();
    take_blocks(allocator);
    misbehave_if_asked(allocator);
    release_the_rest(allocator);

    uint64_t released_pages = allocator->finish();
    ledger_check_patterns();
    paging_check();
    expect(image_checksum() == checksum, "no code overwritten");
    ledger_print_totals(released_pages);
    power_off(true);
}
