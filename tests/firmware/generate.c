#include "generate.h"

#include <string.h>

#define MOST_ENTRIES 12U
#define PAGE 0x1000U
#define PICK(input, array) (array)[choose(input, sizeof(array) / sizeof *(array))]

uint32_t choose(struct input *input, uint32_t limit)
{
    if (input->left == 0)
        return 0;
    input->left--;
    return *input->data++ % limit;
}

static bool rarely(struct input *input)
{
    return choose(input, 16) == 1;
}

/* Mostly a few units, so that ranges meet. Else next to a limit, or anything. */
static uint64_t amount(struct input *input, uint64_t unit)
{
    static const uint64_t limits[] = {0, UINT64_C(1) << 32, UINT64_C(1) << 52, UINT64_C(1) << 63};
    uint64_t value = choose(input, 16) * unit;
    if (rarely(input))
        return PICK(input, limits) - value / 4;
    if (rarely(input))
        for (unsigned bytes = choose(input, 9); bytes > 0; bytes--)
            value = value << 8 | choose(input, 256);
    return value;
}

static uint32_t type(struct input *input, uint32_t usual)
{
    static const uint32_t high[] = {128,        0x101,      0x107,     0x70000000,
                                    0x80000007, 0xefffffff, UINT32_MAX};
    if (rarely(input))
        return PICK(input, high);
    return choose(input, 2) ? choose(input, 22) : usual;
}

/* Each put_ function gives the end of what it wrote. */
static uint8_t *put_e820(struct input *input, uint8_t *p, size_t stride, bool attributes)
{
    uint8_t *end = p + stride;
    p = put_number(p, amount(input, PAGE), 8);
    p = put_number(p, amount(input, PAGE), 8);
    p = put_number(p, type(input, 1), 4);
    put_number(p, attributes ? choose(input, 16) : 0, 4);
    return end;
}

static uint8_t *put_uefi(struct input *input, uint8_t *p, size_t stride)
{
    static const unsigned bits[] = {0, 3, 15, 16, 18, 20, 63};
    uint64_t attributes = 0xf;
    for (unsigned flips = choose(input, 3); flips > 0; flips--)
        attributes ^= UINT64_C(1) << (rarely(input) ? choose(input, 64) : PICK(input, bits));
    put_number(p, type(input, 7), 4);
    put_number(p + 8, amount(input, PAGE), 8);
    put_number(p + 24, amount(input, 1), 8);
    put_number(p + 32, attributes, 8);
    return p + stride;
}

static size_t entry_size(struct input *input, enum format format)
{
    static const size_t usual[FORMATS][2] = {{20, 24}, {20, 24}, {24, 32}, {48, 40}};
    return rarely(input) ? choose(input, 64) : PICK(input, usual[format]);
}

static uint8_t *put_entries(struct input *input, uint8_t *p, enum format format, size_t stride)
{
    bool attributes = choose(input, 2);
    for (unsigned left = choose(input, MOST_ENTRIES); left > 0; left--) {
        if (format == MULTIBOOT) {
            stride = entry_size(input, format);
            p = put_number(p, stride, 4);
        }
        p = format == UEFI ? put_uefi(input, p, stride) : put_e820(input, p, stride, attributes);
    }
    return p;
}

static uint8_t *put_tag(struct input *input, uint8_t *tag, uint32_t tag_type, size_t length)
{
    put_number(tag, tag_type, 4);
    put_number(tag + 4, rarely(input) ? choose(input, 24) : length, 4);
    return tag + (length + 7) / 8 * 8;
}

static uint8_t *put_multiboot2(struct input *input, uint8_t *info, size_t stride)
{
    uint8_t *p = info + 8;
    for (unsigned left = choose(input, 4); left > 0; left--) {
        uint32_t other = 1 + choose(input, 21);
        p = put_tag(input, p, other, 8 + choose(input, 24));
    }
    if (!rarely(input)) {
        put_number(p + 8, stride, 4);
        p = put_tag(input, p, 6, (size_t)(put_entries(input, p + 16, MULTIBOOT2, stride) - p));
    }
    p = put_tag(input, p, 0, 8);
    size_t total = (size_t)(p - info);
    put_number(info, rarely(input) ? choose(input, 64) : total, 4);
    return p;
}

struct table generate_table(struct input *input, uint8_t *room)
{
    struct table table = {.format = (enum format)choose(input, FORMATS), .bytes = room};
    table.stride = entry_size(input, table.format);
    if (rarely(input)) { /* the rest of the input, as it is */
        table.size = input->left < MOST_BYTES ? input->left : MOST_BYTES;
        memcpy(room, input->data, table.size);
        return table;
    }
    memset(room, (int)choose(input, 256), MOST_BYTES);
    uint8_t *end = table.format == MULTIBOOT2
                       ? put_multiboot2(input, room, table.stride)
                       : put_entries(input, room, table.format, table.stride);
    table.size = (size_t)(end - room);
    while (rarely(input)) {
        size_t at = choose(input, 256);
        room[at] = (uint8_t)choose(input, 256);
    }
    if (rarely(input))
        table.size = choose(input, 256);
    if (rarely(input) && table.size > 0)
        table.size--;
    return table;
}

void generate_map(struct input *input, struct ranges *map)
{
    static const uint32_t tags[] = {BP_NO_TAG,
                                    1,
                                    BP_TAG_DEFECTIVE,
                                    BP_TAG_ACPI_NVS,
                                    BP_TAG_PERSISTENT,
                                    BP_TAG_FIRMWARE,
                                    BP_TAG_ACPI_TABLES,
                                    BP_TAG_LOADER,
                                    BP_TAG_LEGACY_PERSISTENT,
                                    BP_TAG_FIRMWARE_CODE,
                                    BP_TAG_RUNTIME_DATA,
                                    BP_TAG_SPECIFIC_PURPOSE};
    uint64_t unit = choose(input, 2) ? PAGE : 1;
    map->count = choose(input, MOST_ENTRIES);
    for (struct bp_range *x = map->at; x < map->at + map->count; x++) {
        x->base = amount(input, 2 * unit);
        x->end = rarely(input) ? UINT64_MAX : x->base + amount(input, unit);
        x->kind = choose(input, 2) ? BP_FREE_RAM : choose(input, 5);
        x->tag = PICK(input, tags);
        x->nid = (int32_t)choose(input, 3) - 1;
        x->flags = choose(input, 8);
    }
    /* Some start sorted, which the library has a shorter way through. */
    for (uint32_t i = 1, sorted = choose(input, 2) ? choose(input, MOST_ENTRIES) : 0;
         i < sorted && i < map->count; i++) {
        map->at[i].base = map->at[i - 1].end + choose(input, 2) * unit;
        map->at[i].end = map->at[i].base + (1 + choose(input, 3)) * unit;
    }
}
