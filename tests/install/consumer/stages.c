/* With no argument, saves a hand-off to stdout. With one, loads it from stdin and counts its pages.
 * The two stages may be built with other flags. */
#include <bootproof/loader.h>
#include <stdio.h>
#include <string.h>

#define MIB UINT64_C(0x100000)
#define SLOTS 8

static struct bp_memblock mb;
static struct {
    struct bp_map_header header;
    struct bp_range ranges[SLOTS];
} hand_off;

static bool save(void)
{
    memset(&hand_off, 0xaa, sizeof hand_off); /* RAM that nobody zeroed */
    if (bp_memblock_add(&mb, MIB, 127 * MIB, BP_NO_NODE, 0) != BP_OK ||
        bp_memblock_claim(&mb, 16 * MIB, 8 * MIB, 1) != BP_OK)
        return false;

    uint32_t count = (uint32_t)bp_memblock_save(&mb, hand_off.ranges, SLOTS).value;

    return bp_write_map_header(&hand_off.header, sizeof hand_off, count) == BP_OK &&
           fwrite(&hand_off, sizeof hand_off, 1, stdout) == 1;
}

static bool load(void)
{
    size_t size = fread(&hand_off, 1, sizeof hand_off, stdin);
    struct bp_result count = bp_read_map_header(&hand_off.header, size);

    return count.status == BP_OK &&
           bp_memblock_load(&mb, hand_off.ranges, (uint32_t)count.value) == BP_OK &&
           printf("%u\n", (unsigned)bp_memblock_free_pages(&mb).value) > 0;
}

int main(int argc, char **argv)
{
    static struct bp_region memory[SLOTS], reserved[SLOTS];
    struct bp_memblock_config config = {4096, 8, memory, reserved, NULL, SLOTS, SLOTS, 0};

    (void)argv;
    return bp_memblock_init(&mb, config) != BP_OK || !(argc == 1 ? save() : load());
}
