#include "kernel.h"

#include <sanitizer/asan_interface.h>

/* An array doubles fewer than 32 times, and there are two that do. */
#define MAX_MAPPINGS 64
#define EXIT_BAD_SETUP 2

struct mapping {
    void *storage;
    size_t bytes;
    uint64_t address;
};

struct linux_machine linux_machine;
static struct mapping mappings[MAX_MAPPINGS];
static uint64_t block_address;

void linux_stop(enum linux_stop how, const char *function)
{
    if (linux_machine.stop)
        linux_machine.stop(how, function);
    if (how == LINUX_UNKNOWN) {
        fprintf(stderr, "Linux: this tree needs what the shim lacks: %s\n", function);
        exit(EXIT_BAD_SETUP);
    }
    fprintf(stderr, "Linux: %s in %s\n", how == LINUX_PANIC ? "panic" : "BUG", function);
    abort();
}

/* What the tree declares, but defines in another file. */
#define LINUX_VARIABLE(name)
#define LINUX_DEFINED_ELSEWHERE(name)                                                              \
    void linux_missing_##name(void) __asm__(#name);                                                \
    void linux_missing_##name(void)                                                                \
    {                                                                                              \
        linux_stop(LINUX_UNKNOWN, #name);                                                          \
    }
#include <probed_symbols.h>

void *linux_map_array(uint64_t address)
{
    /* The kernel does not say which array is doubling, so there is room for any of them. */
    size_t slots = 2 * max(max(memblock.memory.max, memblock.reserved.max), physmem.max);
    size_t bytes = slots * sizeof(struct memblock_region);
    void *storage = linux_machine.arrays_mapped < MAX_MAPPINGS ? malloc(bytes) : NULL;
    if (!storage)
        linux_stop(LINUX_BUG, __func__);
    mappings[linux_machine.arrays_mapped++] = (struct mapping){storage, bytes, address};
    return storage;
}

uint64_t linux_mapped_address(unsigned index)
{
    return mappings[index].address;
}

void *linux_map_block(uint64_t address)
{
    block_address = address;
    return linux_machine.block;
}

uint64_t linux_address_of(const void *pointer)
{
    for (unsigned i = 0; i < linux_machine.arrays_mapped; i++)
        if (mappings[i].storage == pointer)
            return mappings[i].address;
    return pointer == linux_machine.block ? block_address : 0;
}

uint64_t linux_physical(const void *pointer)
{
    uint64_t address = linux_address_of(pointer);
    linux_machine.image_was_used |= address == 0;
    return address ? address : linux_machine.image_address;
}

static void fence(void *storage, size_t bytes)
{
    const struct memblock_type *sets[] = {&memblock.memory, &memblock.reserved, &physmem};
    size_t live = 0;
    for (size_t i = 0; i < sizeof sets / sizeof sets[0]; i++)
        if (sets[i]->regions == storage)
            live = min(bytes, sets[i]->max * sizeof(struct memblock_region));
    ASAN_UNPOISON_MEMORY_REGION(storage, live);
    ASAN_POISON_MEMORY_REGION((char *)storage + live, bytes - live);
}

void linux_fence_arrays(void)
{
    for (unsigned i = 0; i < linux_machine.arrays_mapped; i++)
        fence(mappings[i].storage, mappings[i].bytes);
}

void linux_boot(struct linux_machine settings, unsigned long memory_capacity,
                unsigned long reserved_capacity, unsigned long physmem_capacity)
{
    for (unsigned i = 0; i < linux_machine.arrays_mapped; i++)
        free(mappings[i].storage);
    linux_machine = settings;
    linux_reset_variables();

    struct memblock_type *sets[] = {&memblock.memory, &memblock.reserved, &physmem};
    unsigned long capacities[] = {memory_capacity, reserved_capacity, physmem_capacity};
    for (size_t i = 0; i < sizeof sets / sizeof sets[0]; i++) {
        size_t bytes = sets[i]->max * sizeof(struct memblock_region);
        sets[i]->max = min(sets[i]->max, capacities[i]);
        fence(sets[i]->regions, bytes);
        memset(sets[i]->regions, 0, sets[i]->max * sizeof(struct memblock_region));
    }
}

void linux_boot_plainly(struct linux_machine settings)
{
    settings.page_shift = 12;
    settings.default_align = 64;
    linux_boot(settings, 128, 128, 4);
}
