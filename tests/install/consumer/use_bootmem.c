#include <bootproof/bootmem.h>
#include <inttypes.h>
#include <stdio.h>

static uint64_t map[BP_BOOTMEM_MAP_WORDS(256)];
static struct bp_bootmem_node node;
static struct bp_bootmem bm;

int main(void)
{
    bp_bootmem_init(&bm, &node, 1, 4096, 64);
    bp_bootmem_add_node(&bm, 0, 0, 0x100000, map, sizeof map / sizeof *map, BP_MAP_OUTSIDE);
    bp_bootmem_free(&bm, 0x5000, 0xfb000);
    struct bp_result block = bp_bootmem_alloc(&bm, (struct bp_request){.size = 0x1000});
    printf("%#" PRIx64 "\n", block.value);
    return block.status != BP_OK;
}
