#include "oracle.h"

#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef unsigned __int128 wide;

struct meaning {
    uint32_t kind;
    uint32_t tag;
};

static const struct meaning withheld = {BP_NOT_RAM, BP_TAG_FIRMWARE};
static const struct meaning persistent = {BP_NOT_RAM, BP_TAG_PERSISTENT};
static const struct meaning specific = {BP_NOT_RAM, BP_TAG_SPECIFIC_PURPOSE};
static const uint32_t specific_type = 0xefffffff;

/* By type. One that is left out is withheld. */
static const struct meaning e820_types[] = {
    [1] = {BP_FREE_RAM, BP_NO_TAG},
    [3] = {BP_USED_RAM, BP_TAG_ACPI_TABLES},
    [4] = {BP_NOT_RAM, BP_TAG_ACPI_NVS},
    [5] = {BP_NOT_RAM, BP_TAG_DEFECTIVE},
    [7] = {BP_NOT_RAM, BP_TAG_PERSISTENT},
    [12] = {BP_NOT_RAM, BP_TAG_LEGACY_PERSISTENT},
    [20] = {BP_NOT_RAM, BP_TAG_FIRMWARE_CODE},
};
static const struct meaning uefi_types[] = {
    [1] = {BP_USED_RAM, BP_TAG_LOADER},
    [2] = {BP_USED_RAM, BP_TAG_LOADER},
    [3] = {BP_USED_RAM, BP_TAG_BOOT_SERVICES},
    [4] = {BP_USED_RAM, BP_TAG_BOOT_SERVICES},
    [5] = {BP_NOT_RAM, BP_TAG_RUNTIME_CODE},
    [6] = {BP_NOT_RAM, BP_TAG_RUNTIME_DATA},
    [7] = {BP_FREE_RAM, BP_NO_TAG},
    [8] = {BP_NOT_RAM, BP_TAG_DEFECTIVE},
    [9] = {BP_USED_RAM, BP_TAG_ACPI_TABLES},
    [10] = {BP_NOT_RAM, BP_TAG_ACPI_NVS},
    [14] = {BP_NOT_RAM, BP_TAG_PERSISTENT},
};

static uint64_t number(const uint8_t *bytes, size_t width)
{
    uint64_t value = 0;
    while (width-- > 0)
        value = value << 8 | bytes[width];
    return value;
}

uint8_t *put_number(uint8_t *bytes, uint64_t value, size_t width)
{
    for (; width > 0; width--, value >>= 8)
        *bytes++ = (uint8_t)value;
    return bytes;
}

static bool bit(uint64_t word, unsigned position)
{
    return word >> position & 1;
}

static struct meaning look_up(const struct meaning *types, size_t count, uint64_t type)
{
    return type < count && (types[type].kind || types[type].tag) ? types[type] : withheld;
}

static bool add(struct ranges *ranges, uint64_t base, wide size, struct meaning meaning,
                uint32_t flags)
{
    wide end = base + size;
    ranges->at[ranges->count++] = (struct bp_range){
        .base = base,
        .end = end > UINT64_MAX ? UINT64_MAX : (uint64_t)end,
        .kind = meaning.kind,
        .tag = meaning.tag,
        .nid = BP_NO_NODE,
        .flags = meaning.kind == BP_NOT_RAM ? 0 : flags,
    };
    return size <= UINT64_MAX && end <= (wide)1 << 64;
}

static bool add_e820(struct ranges *ranges, const uint8_t *entry, bool extended)
{
    struct meaning meaning = look_up(e820_types, COUNT(e820_types), number(entry + 16, 4));
    if (number(entry + 16, 4) == specific_type)
        meaning = specific;
    if (extended && meaning.kind != BP_NOT_RAM) {
        if (bit(entry[20], 1))
            meaning = persistent;
        if (!bit(entry[20], 0) || bit(entry[20], 3))
            meaning = withheld;
    }
    return add(ranges, number(entry, 8), number(entry + 8, 8), meaning, 0);
}

static bool add_uefi(struct ranges *ranges, const uint8_t *entry)
{
    struct meaning meaning = look_up(uefi_types, COUNT(uefi_types), number(entry, 4));
    uint64_t attributes = number(entry + 32, 8);
    if (meaning.kind != BP_NOT_RAM) {
        if (bit(attributes, 15))
            meaning = persistent;
        if (bit(attributes, 18))
            meaning = number(entry, 4) == 9 ? withheld : specific;
        if (!bit(attributes, 3) || bit(attributes, 63))
            meaning = withheld;
    }
    return add(ranges, number(entry + 8, 8), (wide)number(entry + 24, 8) << 12, meaning,
               (bit(attributes, 16) ? BP_MIRROR : 0) | (bit(attributes, 20) ? BP_HOTPLUG : 0));
}

static bool add_all(struct ranges *ranges, struct table table)
{
    if (table.size % table.stride != 0)
        return false;
    bool extended = false;
    if (table.format == E820 && table.stride == 24)
        for (size_t at = 20; at < table.size; at += 24)
            extended |= number(table.bytes + at, 4) != 0;
    bool good = true;
    for (size_t at = 0; at < table.size; at += table.stride)
        good &= table.format == UEFI ? add_uefi(ranges, table.bytes + at)
                                     : add_e820(ranges, table.bytes + at, extended);
    return good;
}

static bool add_multiboot(struct ranges *ranges, struct table table)
{
    uint64_t at = 0;
    while (at + 24 <= table.size) {
        uint64_t length = number(table.bytes + at, 4);
        if (length < 20 || !add_e820(ranges, table.bytes + at + 4, false))
            return false;
        at += 4 + length;
    }
    return at == table.size;
}

static enum bp_status add_multiboot2(struct ranges *ranges, struct table table)
{
    if (table.size < 4 || number(table.bytes, 4) > table.size)
        return BP_INVALID;
    uint64_t total = number(table.bytes, 4);
    for (uint64_t at = 8; at + 8 <= total; at = (at + 7) & ~UINT64_C(7)) {
        const uint8_t *tag = table.bytes + at;
        uint64_t length = number(tag + 4, 4);
        at += length;
        if (length < 8 || at > total)
            return BP_INVALID;
        if (number(tag, 4) == 0)
            return BP_NONE;
        if (number(tag, 4) != 6)
            continue;
        if (length < 16)
            return BP_INVALID;
        struct table map = {MULTIBOOT2, tag + 16, (size_t)length - 16, (size_t)number(tag + 8, 4)};
        return map.stride >= 24 && map.stride % 8 == 0 && add_all(ranges, map) ? BP_OK : BP_INVALID;
    }
    return BP_INVALID;
}

enum bp_status expected_ranges(struct table table, struct ranges *ranges)
{
    ranges->count = 0;
    if (table.format == MULTIBOOT2)
        return add_multiboot2(ranges, table);
    if (table.format == MULTIBOOT)
        return add_multiboot(ranges, table) ? BP_OK : BP_INVALID;
    bool known =
        table.format == UEFI ? table.stride >= 40 : table.stride == 20 || table.stride == 24;
    return known && add_all(ranges, table) ? BP_OK : BP_INVALID;
}

static uint32_t type_of_tag(uint32_t tag, bool is_ram)
{
    for (uint32_t type = is_ram ? 3 : 4; type < COUNT(e820_types); type++)
        if (tag != BP_NO_TAG && e820_types[type].tag == tag)
            return type;
    return tag == specific.tag ? specific_type : 2;
}

/* By the rules at the top of map.h. 0: the map does not speak of this byte. */
static uint32_t type_at(const struct bp_range *map, uint32_t count, uint64_t address)
{
    const struct bp_range *ram = NULL;
    const struct bp_range *used = NULL;
    bool denied = false;
    for (const struct bp_range *x = map; x < map + count; x++) {
        if (address < x->base || address >= x->end)
            continue;
        bool says_ram = x->kind == BP_FREE_RAM || x->kind == BP_USED_RAM;
        denied |= !says_ram && x->kind != BP_USED_IF_RAM;
        if (says_ram && !ram)
            ram = x;
        if (x->kind != BP_FREE_RAM && (!used || x->tag < used->tag))
            used = x;
    }
    if (!used)
        return !ram ? 0 : ram->flags & BP_NOMAP ? 2 : 1;
    return type_of_tag(used->tag, ram && !denied);
}

static int ascending(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left;
    uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

size_t expected_e820(uint8_t *bytes, const struct bp_range *map, uint32_t count)
{
    uint64_t edges[2 * MOST_RANGES];
    size_t edge_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        edges[edge_count++] = map[i].base;
        edges[edge_count++] = map[i].end;
    }
    qsort(edges, edge_count, sizeof *edges, ascending);

    size_t entries = 0;
    uint64_t base = 0;
    uint32_t type = 0;
    for (size_t i = 0; i < edge_count; i++) {
        uint32_t next = type_at(map, count, edges[i]);
        if (next == type)
            continue;
        if (type != 0) {
            bytes = put_number(bytes, base, 8);
            bytes = put_number(bytes, edges[i] - base, 8);
            bytes = put_number(bytes, type, 4);
            entries++;
        }
        base = edges[i];
        type = next;
    }
    return entries;
}
