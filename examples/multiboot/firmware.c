/* Copies what the boot loader left, which lies in RAM that we are about to hand out. */
#include "kernel.h"

#define LOADER_MAGIC 0x2badb002U
#define HAS_COMMAND_LINE 0x04U
#define HAS_MEMORY_MAP 0x40U

struct multiboot_info {
    uint32_t flags;
    uint32_t before_command_line[3];
    uint32_t command_line;
    uint32_t before_map[6];
    uint32_t map_length;
    uint32_t map_address;
};

struct __attribute__((packed)) multiboot_entry {
    uint32_t length; /* of the fields that follow */
    uint64_t base;
    uint64_t size;
    uint32_t type;
};

struct firmware firmware;

void firmware_read(uint32_t magic, uint32_t info_address)
{
    const struct multiboot_info *info = pointer_to(info_address);
    expect(magic == LOADER_MAGIC && (info->flags & HAS_MEMORY_MAP), "a multiboot memory map");

    for (uint32_t offset = 0; offset < info->map_length;) {
        const struct multiboot_entry *entry = pointer_to(info->map_address + offset);
        expect(firmware.count < MAX_ENTRIES, "a shorter memory map");
        firmware.map[firmware.count++] =
            (struct bp_e820_entry){entry->base, entry->size, entry->type};
        uint64_t end = entry->base + entry->size;
        if (entry->type == BP_E820_USABLE && entry->base < REACH && end > firmware.ram_end)
            firmware.ram_end = end < REACH ? end : REACH;
        offset += (uint32_t)sizeof entry->length + entry->length;
    }

    const char *text = info->flags & HAS_COMMAND_LINE ? pointer_to(info->command_line) : "";
    for (size_t i = 0; text[i] && i + 1 < sizeof firmware.command_line; i++)
        firmware.command_line[i] = text[i];
}

/* The line starts with the kernel's path, so every option follows a space. */
bool firmware_has_word(const char *word)
{
    for (const char *text = firmware.command_line; *text; text++) {
        if (*text != ' ')
            continue;
        size_t length = 0;
        while (word[length] && text[1 + length] == word[length])
            length++;
        if (!word[length] && (text[1 + length] == ' ' || !text[1 + length]))
            return true;
    }
    return false;
}

uint32_t firmware_pages(uint64_t base, uint64_t end)
{
    uint32_t pages = 0;
    for (uint32_t i = 0; i < firmware.count; i++) {
        const struct bp_e820_entry *entry = &firmware.map[i];
        uint64_t low = entry->base > base ? entry->base : base;
        uint64_t high = entry->base + entry->size < end ? entry->base + entry->size : end;
        uint64_t first_page = (low + PAGE_SIZE - 1) / PAGE_SIZE;
        if (entry->type == BP_E820_USABLE && high / PAGE_SIZE > first_page)
            pages += (uint32_t)(high / PAGE_SIZE - first_page);
    }
    return pages;
}

bool firmware_page_is_ram(uint64_t address)
{
    return firmware_pages(address, address + PAGE_SIZE) > 0;
}
