/* Text out through the first serial port, and the verdict through QEMU's exit device. */
#include "kernel.h"

#define SERIAL_DATA 0x3f8
#define SERIAL_STATUS 0x3fd
#define SERIAL_READY 0x20
#define EXIT_PORT 0xf4
#define EXIT_PASSED 0x10
#define EXIT_FAILED 0x11

static void write_port(uint16_t port, uint8_t value)
{
    __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port));
}

static uint8_t read_port(uint16_t port)
{
    uint8_t value;
    __asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

void print(const char *text)
{
    for (; *text; text++) {
        while (!(read_port(SERIAL_STATUS) & SERIAL_READY)) {
        }
        write_port(SERIAL_DATA, (uint8_t)*text);
    }
}

void print_row(const char *label, uint32_t number)
{
    char digits[] = "            ";
    char *digit = digits + 10;
    do {
        *--digit = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    print(digits);
    print(label);
    print("\n");
}

void power_off(bool passed)
{
    print(passed ? "PASSED\n" : "FAILED\n");
    write_port(EXIT_PORT, passed ? EXIT_PASSED : EXIT_FAILED);
    for (;;)
        __asm__ volatile("cli; hlt");
}

void expect(bool holds, const char *what)
{
    if (holds)
        return;
    print("Expected: ");
    print(what);
    print("\n");
    power_off(false);
}

void expect_ok(enum bp_status status, const char *what)
{
    if (status != BP_OK)
        print_row("is the allocator's status", status);
    expect(status == BP_OK, what);
}
