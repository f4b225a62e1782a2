#include "firmware.h"

#include "read/evidence/evidence.h"

/* Interrupt controllers and the firmware's flash lie from here to 4 GiB. */
#define FIXED_DEVICES 0xfec00000U

/* Firmware leaves holes of less than this between RAM and what it takes for a GPU. */
#define MOST_GAP_BEFORE_GPU (UINT64_C(128) * MIB)

#define PCI_CONFIGURATION_SIZE (UINT64_C(256) * MIB)
#define MOST_GPUS 16

static void set_where_given(struct ranges *map, const struct boot *boot, enum kind kind,
                            enum listed tag)
{
    for (const struct record *record = boot->first[kind];
         record && record < boot->records + boot->count; record++)
        if (kind_of(record) == kind)
            ranges_set(map, (struct range){record->base, lower(record->end, RAM_TOP), tag});
}

/* Tagged by enum listed. A later step knows better than an earlier one. */
static struct ranges draw_map(const struct boot *boot, const struct ranges *listed)
{
    struct ranges map = {0};
    set_where_given(&map, boot, FIRMWARE_AREA, LISTED_FIRMWARE);
    set_where_given(&map, boot, ACPI_AREA, LISTED_ACPI);
    set_where_given(&map, boot, DEVICE_SPACE, LISTED_DEVICE);
    set_where_given(&map, boot, GPU_AREA, LISTED_GPU);
    for (EACH_RANGE(range, listed))
        if (range.tag == LISTED_GPU || (range.tag == LISTED_DEVICE && range.base >= MIB))
            ranges_set(&map, range);
    ranges_set(&map, (struct range){FIXED_DEVICES, UINT64_C(4) * GIB, LISTED_DEVICE});
    for (EACH_RANGE(range, &boot->firmware_ram))
        ranges_set(&map, (struct range){range.base, range.end, LISTED_RAM});
    return map;
}

/* A card logs its memory as a GPU does that takes it from RAM. Only the kind of chip tells them
 * apart. Gives the kind of the line that names it, or GPU_MEMORY if there is none. */
static enum kind chips_of(const struct boot *boot, const struct record *memory)
{
    while (++memory < boot->records + boot->count)
        if (kind_of(memory) >= GPU_MEMORY && kind_of(memory) <= GPU_SHARES_RAM)
            return kind_of(memory);
    return GPU_MEMORY;
}

/* A reserved range near the end of RAM that is large enough. Empty if there is none. */
static struct range place_for_gpu(const struct ranges *map, uint64_t size)
{
    uint64_t reach = 0;
    for (EACH_RANGE(range, map)) {
        bool is_near = range.base <= reach;
        if (range.tag == LISTED_FIRMWARE && is_near && range.end - range.base >= size)
            return (struct range){range.end - size, range.end, LISTED_DEVICE};
        if (range.tag == LISTED_RAM || (is_near && range.tag != LISTED_DEVICE))
            reach = range.end + MOST_GAP_BEFORE_GPU;
    }
    return (struct range){0};
}

static void add_row(row_list *rows, enum owner owner, int64_t bytes, enum basis basis,
                    struct label source)
{
    if (bytes >= KIB)
        PUSH(*rows, (struct row){.name = label("%s", owner_name(owner)),
                                 .source = source,
                                 .bytes = bytes / KIB * KIB,
                                 .basis = basis,
                                 .owner = owner});
}

/* Missing is the RAM that is fitted and not given to the kernel, or UNKNOWN. */
static void find_shared_gpu(row_list *rows, struct ranges *map, const struct boot *boot,
                            int64_t missing)
{
    size_t gpus = 0;
    for (EACH_RECORD(record, boot)) {
        /* A driver has two lines for it, and only the first is followed by the kind of chip. */
        if (kind_of(record) != GPU_MEMORY || record->shape != boot->first[GPU_MEMORY]->shape ||
            record->size == 0 || gpus++ >= MOST_GPUS)
            continue;
        enum kind chips = chips_of(boot, record);
        struct range place = place_for_gpu(map, record->size);
        bool fits = missing == UNKNOWN ? place.end != 0 || chips == GPU_SHARES_RAM
                                       : amount(record->size) <= missing;
        if (chips != GPU_HAS_OWN_CHIPS && fits) {
            ranges_set(map, place);
            add_row(rows, OWNER_GPU, amount(record->size), COMPUTED,
                    label("VRAM at line %" PRIu32 " is RAM", record->line));
            return;
        }
    }
}

/* With no line that places PCI's configuration space, any whole aligned block may be it. */
static void set_aside_pci_space(struct ranges *map)
{
    for (uint64_t base = 0; base < FIXED_DEVICES; base += PCI_CONFIGURATION_SIZE) {
        struct range block = ranges_next(map, base, base + PCI_CONFIGURATION_SIZE);
        if (block.tag == LISTED_FIRMWARE && block.end - block.base == PCI_CONFIGURATION_SIZE)
            ranges_set(map, (struct range){block.base, block.end, LISTED_DEVICE});
    }
}

/* A reserved range may be device space, so it counts only if it goes on from the end of RAM. */
static void add_mapped_rows(row_list *rows, const struct ranges *map, const struct boot *boot)
{
    int64_t bytes[LISTED_DEVICE + 1] = {0};
    uint64_t reach = UINT64_MAX;
    for (EACH_RANGE(range, map)) {
        bool adjoins = range.base == reach && range.tag != LISTED_DEVICE;
        if (range.tag == LISTED_FIRMWARE && !adjoins)
            continue;
        add_amount(&bytes[range.tag], range.end - range.base);
        reach = range.tag == LISTED_DEVICE ? UINT64_MAX : range.end;
    }
    const struct record *gpu = boot->first[GPU_AREA];
    add_row(rows, OWNER_GPU, bytes[LISTED_GPU], LOGGED,
            gpu ? label("line %" PRIu32, gpu->line) : label("iomem"));
    add_row(rows, OWNER_ACPI, bytes[LISTED_ACPI], LOGGED, label("in the e820 map"));
    add_row(rows, OWNER_BIOS, bytes[LISTED_FIRMWARE], COMPUTED, label("reserved, and next to RAM"));
}

struct firmware account_for_firmware(const struct boot *boot, const struct kernel *kernel,
                                     const struct ranges *listed, int64_t ram, int64_t installed)
{
    struct firmware firmware = {.installed = UNKNOWN, .kept = UNKNOWN};
    int64_t missing =
        ram != UNKNOWN && installed >= ram && installed != 0 ? installed - ram : UNKNOWN;
    bool may_be_pc = is_x86(kernel) || (kernel->arch <= ARCH_OTHER_64 && !boot->first[VERSION]);
    struct ranges map = may_be_pc ? draw_map(boot, listed) : (struct ranges){0};
    if (may_be_pc)
        find_shared_gpu(&firmware.rows, &map, boot, missing);
    if (!boot->first[DEVICE_SPACE])
        set_aside_pci_space(&map);
    add_mapped_rows(&firmware.rows, &map, boot);
    ranges_destroy(&map);
    if (missing != UNKNOWN) {
        /* The least certain row is the last, and so the first to be cut. */
        row_list found = firmware.rows;
        firmware.rows.count = 0;
        for (struct row *row = found.items; row && row < found.items + found.count; row++) {
            int64_t bytes = row->bytes < missing ? row->bytes : missing;
            add_row(&firmware.rows, row->owner, bytes, row->basis, row->source);
            missing -= bytes;
        }
        add_row(&firmware.rows, OWNER_UNMAPPED, missing, NO_BASIS, label("%s", ""));
        firmware.installed = installed;
    }
    merge_rows(&firmware.rows);
    if (firmware.installed != UNKNOWN || firmware.rows.count != 0 ||
        (is_x86(kernel) && boot->first[FIRMWARE_RAM]))
        firmware.kept = sum_of_rows(firmware.rows);
    return firmware;
}
