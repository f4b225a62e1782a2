/* Shows each bug of docs/linux-faults.md by direct calls to Linux, with no harness and no model, and
 * with arrays of the kernel's own sizes. Prints a line for each: present or absent, and a figure. */
#include "kernel.h"

#include <inttypes.h>
#include <setjmp.h>

#define KIB UINT64_C(0x400)
#define MIB UINT64_C(0x100000)
#define RAM (256 * MIB)
#define RAM_SIZE (16 * MIB)
#define IMAGE RAM
#define FAR (UINT64_C(1) << 40)
#define LAST_PAGE (0 - 4 * KIB)

struct sighting {
    bool present;
    uint64_t figure;
};

static jmp_buf stopped;
static bool hit_bug;

static void stop(enum linux_stop how, const char *function)
{
    (void)function;
    hit_bug = how == LINUX_BUG;
    if (how != LINUX_UNKNOWN)
        longjmp(stopped, 1);
}

static void add_ram(void)
{
    memblock_add(RAM, RAM_SIZE);
    memblock_allow_resize();
}

/* Adds small regions, far from RAM and too small for an array, until a set has this many. */
static void fill(struct memblock_type *set, unsigned long count)
{
    static uint64_t next = FAR;
    for (; set->cnt < count; next += 2 * KIB)
        (set == &memblock.memory ? memblock_add : memblock_reserve)(next, KIB);
}

static struct sighting trim_keeps_total(void)
{
    memblock_add(4 * KIB, 10 * KIB);
    memblock_trim_memory(4 * KIB);
    return (struct sighting){memblock_phys_mem_size() != 8 * KIB, memblock_phys_mem_size()};
}

static struct sighting arrays_collide(void)
{
    add_ram();
    fill(&memblock.memory, 256);
    fill(&memblock.reserved, 127);
    fill(&memblock.memory, 257);
    uint64_t memory = __pa(memblock.memory.regions);
    uint64_t reserved = __pa(memblock.reserved.regions);
    return (struct sighting){memory <= reserved && reserved < memory + 12 * KIB, reserved};
}

static struct sighting array_in_range_from_zero(void)
{
    add_ram();
    fill(&memblock.reserved, 128);
    memblock_reserve(0, RAM + RAM_SIZE);
    return (struct sighting){memblock.reserved.max > 128, __pa(memblock.reserved.regions)};
}

static struct sighting array_in_withdrawn_range(void)
{
    add_ram();
    fill(&memblock.memory, 127);
    memblock_remove(RAM + RAM_SIZE - MIB, MIB);
    uint64_t array = __pa(memblock.memory.regions);
    return (struct sighting){!memblock_is_memory(array), array};
}

static struct sighting no_slot_for_new_array(void)
{
    memblock_add(RAM, 8 * KIB);
    memblock_allow_resize();
    fill(&memblock.reserved, 128);
    fill(&memblock.memory, 128);
    memblock_add(2 * FAR, KIB);
    return (struct sighting){false, 0};
}

static struct sighting old_array_leaks(void)
{
    add_ram();
    fill(&memblock.reserved, 255);
    fill(&memblock.memory, 129);
    uint64_t old_array = __pa(memblock.memory.regions);
    fill(&memblock.memory, 256);
    fill(&memblock.reserved, 511);
    /* Room for 512 regions of memory, but not for 1024 reservations. */
    memblock_set_current_limit(RAM + 12 * KIB);
    memblock_add(2 * FAR, KIB);
    return (struct sighting){memblock.memory.max > 256 && memblock_is_reserved(old_array),
                             old_array};
}

static struct sighting physmem_frees_image(void)
{
    add_ram();
    memblock_reserve(IMAGE, MIB);
    for (uint64_t i = 0; i < 5; i++)
        memblock_physmem_add(i * 2 * MIB, MIB);
    return (struct sighting){!memblock_is_reserved(IMAGE), IMAGE};
}

static struct sighting empty_range_overlaps(void)
{
    memblock_reserve(4 * KIB, 8 * KIB);
    bool overlaps = memblock_is_region_reserved(8 * KIB, 0);
    return (struct sighting){overlaps, overlaps};
}

static struct sighting trim_wraps(void)
{
    memblock_add(LAST_PAGE + KIB, KIB);
    memblock_trim_memory(4 * KIB);
    return (struct sighting){memblock_is_memory(0), memblock.memory.regions[0].size};
}

static struct sighting frame_rounding_wraps(void)
{
    int index = -1;
    unsigned long first = 0;
    unsigned long end = 0;
    memblock_add(LAST_PAGE + KIB, KIB);
    __next_mem_pfn_range(&index, MAX_NUMNODES, &first, &end, NULL);
    return (struct sighting){index >= 0, end - first};
}

static struct sighting cap_range_wraps(void)
{
    add_ram();
    memblock_reserve(RAM, MIB);
    memblock_cap_memory_range(RAM, PHYS_ADDR_MAX);
    return (struct sighting){memblock_reserved_size() != MIB, memblock_reserved_size()};
}

static void ignore_pages(uint64_t frame, unsigned order)
{
    (void)frame;
    (void)order;
}

static void ignore_range(struct linux_kept_range range)
{
    (void)range;
}

/* Giving the second node to its reservations doubles their array, into the first. */
static struct sighting array_without_node(void)
{
    linux_add_node(RAM, RAM_SIZE, 0, MEMBLOCK_NONE);
    linux_add_node(4 * RAM, RAM_SIZE, 1, MEMBLOCK_NONE);
    memblock_allow_resize();
    memblock_reserve(RAM + RAM_SIZE - MIB, 3 * RAM);
    fill(&memblock.reserved, 126);
    linux_machine.give_pages = ignore_pages;
    linux_machine.keep_range = ignore_range;
    memblock_free_all();
    struct memblock_region *lowest = memblock.reserved.regions;
    return (struct sighting){memblock.reserved.max > 128 && lowest->nid != 0, lowest->base};
}

static void try(const char *name, struct sighting (*calls)(void), const char *figure)
{
    linux_boot_plainly((struct linux_machine){.image_address = IMAGE, .stop = stop});
    if (setjmp(stopped)) {
        printf("%-25s present  %s\n", name, hit_bug ? "BUG" : "panic");
        return;
    }
    struct sighting sighting = calls();
    printf("%-25s %-8s %s 0x%" PRIx64 "\n", name, sighting.present ? "present" : "absent", figure,
           sighting.figure);
}

int main(void)
{
    try("trim-keeps-total", trim_keeps_total, "memory size");
    try("arrays-collide", arrays_collide, "reserved array at");
    try("array-in-range-from-zero", array_in_range_from_zero, "reserved array at");
    try("array-in-withdrawn-range", array_in_withdrawn_range, "memory array at");
    try("no-slot-for-new-array", no_slot_for_new_array, "BUGs");
    try("old-array-leaks", old_array_leaks, "old array at");
    try("physmem-frees-image", physmem_frees_image, "image at");
    try("empty-range-overlaps", empty_range_overlaps, "answer");
    try("trim-wraps", trim_wraps, "region size");
    try("frame-rounding-wraps", frame_rounding_wraps, "frames");
    try("cap-range-wraps", cap_range_wraps, "reserved size");
    try("array-without-node", array_without_node, "lowest reservation at");
    return 0;
}
