#include <bootproof/memblock.h>
#include <inttypes.h>
#include <stdio.h>

static struct bp_region memory[128], reserved[128], physmem[1];
static struct bp_memblock mb;

int main(void)
{
    bp_memblock_init(&mb, (struct bp_memblock_config){
                              .page_size = 4096,
                              .default_align = 64,
                              .memory = memory,
                              .reserved = reserved,
                              .physmem = physmem,
                              .memory_capacity = 128,
                              .reserved_capacity = 128,
                              .physmem_capacity = 1,
                          });
    bp_memblock_add(&mb, 0, 0x100000, BP_NO_NODE, 0);
    struct bp_result block = bp_memblock_alloc(&mb, (struct bp_request){.size = 0x1000});
    printf("%#" PRIx64 "\n", block.value);
    return block.status != BP_OK;
}
