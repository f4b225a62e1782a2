/* A UEFI loader. It takes what it needs from the firmware, leaves the boot services, keeps what it
 * still runs on, gives the rest back, writes over all that is free, and hands off. */
#include "efi.h"
#include "loader.h"

#include <bootproof/firmware.h>

#define TAG_KERNEL 1U
#define TAG_HAND_OFF 2U
#define TAG_RUNNING 3U /* the image, the stack and the processor's tables */

#define KERNEL_SIZE 0x200000U
#define STACK_REACH UINT64_C(0x10000) /* kept on each side of the stack pointer */
#define BIOS_AREA 0xa0000U
#define BIOS_AREA_END 0x100000U
#define EXIT_TRIES 2
#define KERNEL_WORD UINT64_C(0x4b4b4b4b4b4b4b4b)
#define FREE_WORD UINT64_C(0xcccccccccccccccc)

#ifndef MISUSE
#define MISUSE 0
#endif
#define FORGETS_KERNEL 1
#define FORGETS_TABLES 2

efi_status efi_main(void *image, const struct efi_system_table *system);

static struct bp_memblock mb;
static struct bp_region memory[MOST_RANGES], reserved[MOST_RANGES];
static struct bp_range map[MOST_RANGES];

/* Until the boot services are left, free memory is the firmware's to give. */
static uint64_t take_from_firmware(const struct efi_boot_services *boot, size_t size)
{
    uint64_t address = 0;

    expect(boot->allocate_pages(EFI_ALLOCATE_ANY_PAGES, EFI_LOADER_DATA,
                                (size + PAGE_SIZE - 1) / PAGE_SIZE, &address) == EFI_SUCCESS,
           "pages from the firmware");
    return address;
}

/* Reads the map that held at that moment, and gives its number of ranges. The first try fails if
 * the firmware has changed the map since we asked. */
static uint32_t leave_boot_services(const struct efi_boot_services *boot, void *image)
{
    static uint8_t table[MOST_RANGES * 64];
    size_t size = 0;
    size_t key = 0;
    size_t descriptor_size = 0;
    uint32_t version = 0;
    bool has_left = false;

    for (int tries = 0; tries < EXIT_TRIES && !has_left; tries++) {
        size = sizeof table;
        has_left =
            boot->get_memory_map(&size, table, &key, &descriptor_size, &version) == EFI_SUCCESS &&
            boot->exit_boot_services(image, key) == EFI_SUCCESS;
    }
    expect(has_left, "an exit from the boot services");
    interrupts_off();

    struct bp_result count = bp_read_uefi(map, MOST_RANGES - 2, table, size, descriptor_size);

    expect_ok(count.status, "a sound memory map");
    return (uint32_t)count.value;
}

static void start_allocator(uint32_t count)
{
    struct bp_memblock_config config = {.page_size = PAGE_SIZE,
                                        .default_align = PAGE_SIZE,
                                        .memory = memory,
                                        .reserved = reserved,
                                        .memory_capacity = MOST_RANGES,
                                        .reserved_capacity = MOST_RANGES};

    /* What x86 withholds under 1 MiB, whatever the table says. */
    map[count++] = (struct bp_range){0, PAGE_SIZE, BP_USED_IF_RAM, BP_TAG_FIRMWARE, BP_NO_NODE, 0};
    map[count++] =
        (struct bp_range){BIOS_AREA, BIOS_AREA_END, BP_NOT_RAM, BP_TAG_FIRMWARE, BP_NO_NODE, 0};
    expect_ok(bp_memblock_init(&mb, config), "an allocator");
    expect_ok(bp_memblock_load(&mb, map, count), "room for the map");
}

/* Our tag is lower than the firmware's, so these bytes stay when that one is given back. */
static void keep(uint64_t base, uint64_t size, uint32_t tag)
{
    expect_ok(bp_memblock_reserve(&mb, base, size, BP_NO_NODE, tag), "room for a reservation");
}

/* A table in the runtime services' memory is safe as it is, and keeps their tag. */
static void keep_running(uint64_t base, uint64_t size)
{
    if (bp_memblock_overlaps(&mb, BP_MEMORY, base, size).value)
        keep(base, size, TAG_RUNNING);
}

static void fill(uint64_t base, uint64_t size, uint64_t word)
{
    volatile uint64_t *words = pointer_to(base);

    for (uint64_t i = 0; i < size / sizeof word; i++)
        words[i] = word;
}

static bool is_filled(uint64_t base, uint64_t size, uint64_t word)
{
    const volatile uint64_t *words = pointer_to(base);

    for (uint64_t i = 0; i < size / sizeof word; i++)
        if (words[i] != word)
            return false;
    return true;
}

/* A real loader would not: this shows that nothing in use is among them. Gives their number. */
static uint64_t write_over_free_pages(void)
{
    uint64_t pages = 0;

    reload_paging();
    for (struct bp_found next = bp_memblock_next_free(&mb, 0, BP_NOMAP); next.status == BP_OK;
         next = bp_memblock_next_free(&mb, next.region.end, BP_NOMAP)) {
        uint64_t first = (next.region.base + PAGE_SIZE - 1) / PAGE_SIZE;

        for (uint64_t page = first; page < next.region.end / PAGE_SIZE; page++, pages++)
            fill(page * PAGE_SIZE, PAGE_SIZE, FREE_WORD);
    }
    reload_paging();
    return pages;
}

efi_status efi_main(void *image, const struct efi_system_table *system)
{
    const struct efi_boot_services *boot = system->boot_services;
    void *interface = NULL;

    expect(boot->handle_protocol(image, efi_loaded_image_guid, &interface) == EFI_SUCCESS,
           "our image's place");

    const struct efi_loaded_image self = *(const struct efi_loaded_image *)interface;
    uint64_t kernel = take_from_firmware(boot, KERNEL_SIZE);
    struct hand_off *hand_off = pointer_to(take_from_firmware(boot, sizeof *hand_off));

    fill(kernel, KERNEL_SIZE, KERNEL_WORD); /* a real loader reads a file here */
    start_allocator(leave_boot_services(boot, image));
    print("\nLeft the boot services\n");

    if (MISUSE != FORGETS_KERNEL)
        keep(kernel, KERNEL_SIZE, TAG_KERNEL);
    keep(address_of(hand_off), sizeof *hand_off, TAG_HAND_OFF);
    keep_running(address_of(self.base), self.size);
    keep_running(stack_pointer() - STACK_REACH, 2 * STACK_REACH);
    if (MISUSE != FORGETS_TABLES)
        each_live_table(keep_running);

    uint64_t free_before = bp_memblock_free_pages(&mb).value;

    expect_ok(bp_memblock_free_tagged(&mb, BP_TAG_BOOT_SERVICES), "the boot services' memory");
    expect_ok(bp_memblock_free_tagged(&mb, BP_TAG_LOADER), "the rest of the loader's memory");

    uint64_t pages = write_over_free_pages();

    print_row("pages given back", (uint32_t)(pages - free_before));
    print_row("free pages written over", (uint32_t)pages);
    expect(is_filled(kernel, KERNEL_SIZE, KERNEL_WORD), "a kernel that is intact");

    struct bp_result saved = bp_memblock_save(&mb, hand_off->ranges, MOST_RANGES);

    expect_ok(saved.status, "room for the next stage's map");
    expect_ok(bp_write_map_header(&hand_off->header, sizeof *hand_off, (uint32_t)saved.value),
              "room for its header");
    next_stage(hand_off, sizeof *hand_off, pages);
}
