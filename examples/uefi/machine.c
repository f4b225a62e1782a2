/* x86-64 under QEMU, as the firmware leaves it: all RAM is mapped one to one, with four levels. */
#include "loader.h"

#define SERIAL_PORT 0x3f8
#define EXIT_PORT 0xf4
#define EXIT_PASSED 0x10
#define EXIT_FAILED 0x11

#define LEVELS 4U
#define TABLE_ENTRIES 512U
#define ENTRY_PRESENT 0x1U
#define ENTRY_LARGE 0x80U
#define ENTRY_ADDRESS UINT64_C(0xffffffffff000)
#define WRITE_PROTECT UINT64_C(0x10000)

uintptr_t ram_offset;

static void out(uint16_t port, uint8_t byte)
{
    __asm__ volatile("outb %0, %1" : : "a"(byte), "Nd"(port));
}

void machine_put(char character)
{
    out(SERIAL_PORT, (uint8_t)character);
}

void machine_stop(bool passed)
{
    out(EXIT_PORT, passed ? EXIT_PASSED : EXIT_FAILED);
    for (;;)
        __asm__ volatile("hlt");
}

void interrupts_off(void)
{
    __asm__ volatile("cli");
}

uint64_t stack_pointer(void)
{
    return address_of(__builtin_frame_address(0));
}

static uint64_t top_table(void)
{
    uint64_t cr3;
    __asm__ volatile("mov %%cr3, %0" : "=r"(cr3));
    return cr3;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void each_page_table(uint64_t table, unsigned level, void (*keep)(uint64_t, uint64_t))
{
    const uint64_t *entries = pointer_to(table);

    keep(table, PAGE_SIZE);
    for (unsigned i = 0; level > 1 && i < TABLE_ENTRIES; i++)
        if ((entries[i] & (ENTRY_PRESENT | ENTRY_LARGE)) == ENTRY_PRESENT)
            each_page_table(entries[i] & ENTRY_ADDRESS, level - 1, keep);
}

void each_live_table(void (*keep)(uint64_t base, uint64_t size))
{
    struct __attribute__((packed)) {
        uint16_t limit;
        uint64_t base;
    } gdt, idt;

    __asm__ volatile("sgdt %0; sidt %1" : "=m"(gdt), "=m"(idt));
    keep(gdt.base, gdt.limit + 1U);
    keep(idt.base, idt.limit + 1U);
    each_page_table(top_table() & ENTRY_ADDRESS, LEVELS, keep);
}

void reload_paging(void)
{
    uint64_t cr0;
    __asm__ volatile("mov %%cr0, %0" : "=r"(cr0));
    __asm__ volatile("mov %0, %%cr0" : : "r"(cr0 & ~WRITE_PROTECT));
    __asm__ volatile("mov %0, %%cr3" : : "r"(top_table()) : "memory");
}
