/* Usage: fdt_dump MEMORY_SLOTS RESERVED_SLOTS OPTIONS FILE COPY
 * Reads, loads and places a tree, prints a line of JSON, and writes the map back into a copy.
 * OPTIONS are letters: k keeps what fits, c aligns CMA to 2 MiB, u leaves out the tree's RAM and
 * takes a UEFI map's, and t has a loader take some memory before the map is saved. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <bootproof/fdt.h>

#define BLOB_ADDRESS 0x48000000U
#define PAGE_SIZE 0x1000U
#define MIB UINT64_C(0x100000)
#define CAPACITY 256U
#define MAX_FILE_SIZE 0x1100000U

static void print_range(const char *before, struct bp_range range)
{
    printf("%s[%" PRIu64 ",%" PRIu64 ",%d,%" PRIu32 ",%" PRId32 ",%" PRIu32 "]", before, range.base,
           range.end, (int)range.kind, range.tag, range.nid, range.flags);
}

static void print_map(const char *name, const struct bp_range *map, struct bp_result count)
{
    printf("\"%s_status\":%d,\"%s\":[", name, (int)count.status, name);
    for (uint64_t i = 0; i < count.value; i++)
        print_range(i > 0 ? "," : "", map[i]);
    printf("]");
}

static void print_slip(void *context, struct bp_fdt_slip slip)
{
    (void)context;
    printf("[%d,\"%s\",\"%s\"],", slip.node, slip.property, slip.cause);
}

static uint32_t append_uefi_map(struct bp_range *map, uint32_t count)
{
    map[count++] = (struct bp_range){0x80000000, 0xbe000000, BP_FREE_RAM, 0, BP_NO_NODE, 0};
    map[count++] =
        (struct bp_range){0x90000000, 0x90800000, BP_USED_RAM, BP_TAG_BOOT_SERVICES, BP_NO_NODE, 0};
    return count;
}

/* A block under a tag, one with none, one that is not to be mapped, and a hole. */
static void take_some(struct bp_memblock *mb)
{
    if (bp_memblock_claim(mb, 0x51000000, 3 * MIB, 1) != BP_OK ||
        bp_memblock_claim(mb, 0x52000000, PAGE_SIZE, BP_NO_TAG) != BP_OK ||
        bp_memblock_set_flags(mb, BP_MEMORY, 0x53000000, MIB, BP_NOMAP) != BP_OK ||
        bp_memblock_remove(mb, 0x54000000, 2 * MIB) != BP_OK)
        exit(2);
}

static size_t dump(struct bp_memblock *mb, const char *letters, const void *blob, size_t size,
                   void *copy)
{
    static struct bp_range map[4 * CAPACITY];
    static struct bp_fdt_placement placed[CAPACITY];
    struct bp_fdt_options options = {print_slip, NULL, strchr(letters, 'c') ? 2 * MIB : 0,
                                     strchr(letters, 'k') != NULL, strchr(letters, 'u') != NULL};

    printf("{\"read_slips\":[");
    struct bp_result count = bp_read_fdt_with(map, CAPACITY, blob, size, BLOB_ADDRESS, options);
    printf("null],");
    print_map("map", map, count);
    if (options.without_ram)
        count.value = append_uefi_map(map, (uint32_t)count.value);
    printf(",\"load_status\":%d,", (int)bp_memblock_load(mb, map, (uint32_t)count.value));
    if (options.without_ram && bp_memblock_free_tagged(mb, BP_TAG_BOOT_SERVICES) != BP_OK)
        exit(2);

    printf("\"place_slips\":[");
    count = bp_place_fdt_reservations_with(mb, placed, CAPACITY, blob, size, options);
    printf("null],\"nodes\":[");
    for (uint64_t i = 0; i < count.value; i++) {
        map[i] = placed[i].range;
        printf("%s%d", i > 0 ? "," : "", placed[i].node);
    }
    printf("],");
    print_map("placed", map, count);
    printf(",");
    if (strchr(letters, 't'))
        take_some(mb);

    struct bp_result saved = bp_memblock_save(mb, map, 4 * CAPACITY);
    struct bp_result written = bp_write_fdt(copy, MAX_FILE_SIZE, blob, size, map,
                                            (uint32_t)saved.value, placed, (uint32_t)count.value);

    print_map("saved", map, saved);
    printf(",\"write_status\":%d}\n", (int)written.status);
    return (size_t)written.value;
}

int main(int argc, char **argv)
{
    static struct bp_region memory[CAPACITY], reserved[CAPACITY];
    static uint64_t blob[MAX_FILE_SIZE / sizeof(uint64_t)], copy[MAX_FILE_SIZE / sizeof(uint64_t)];
    struct bp_memblock mb;

    if (argc != 6)
        return 2;

    struct bp_memblock_config config = {
        .page_size = PAGE_SIZE,
        .default_align = 1,
        .memory = memory,
        .reserved = reserved,
        .memory_capacity = (uint32_t)strtoul(argv[1], NULL, 0),
        .reserved_capacity = (uint32_t)strtoul(argv[2], NULL, 0),
    };

    if (config.memory_capacity > CAPACITY || config.reserved_capacity > CAPACITY ||
        bp_memblock_init(&mb, config) != BP_OK)
        return 2;

    FILE *file = fopen(argv[4], "rb");

    if (file == NULL)
        return 2;

    size_t size = dump(&mb, argv[3], blob, fread(blob, 1, sizeof blob, file), copy);

    fclose(file);
    file = fopen(argv[5], "wb");
    if (file == NULL)
        return 2;

    bool is_whole = fwrite(copy, 1, size, file) == size;

    return fclose(file) == 0 && is_whole ? 0 : 2;
}
