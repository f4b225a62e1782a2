/* Any bytes as a tree. Each input is read against a guard page on either side, so that a stray read
 * faults even in a libfdt that has no sanitizer. */
#include <assert.h>
#include <libfdt.h>
#include <sanitizer/asan_interface.h>
#include <stdlib.h>
#include <sys/mman.h>

#include <bootproof/fdt.h>

#define ARENA_SIZE 0x10000U
/* Wider than any 32-bit offset. */
#define GUARD_SIZE 0x200000000U
#define BLOB_ALIGN 8U
#define BLOB_ADDRESS 0x48000000U
#define PAGE_SIZE 0x1000U
#define CAPACITY 32U
#define UNTOUCHED 0xa5

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct machine {
    struct bp_memblock mb;
    struct bp_region memory[CAPACITY], reserved[CAPACITY];
};

static bool is_untouched(const struct bp_range *map, uint64_t from)
{
    for (const uint8_t *byte = (const uint8_t *)(map + from);
         byte < (const uint8_t *)(map + CAPACITY); byte++)
        if (*byte != UNTOUCHED)
            return false;
    return true;
}

static uint32_t read_map(struct bp_range *map, const uint8_t *blob, size_t size)
{
    memset(map, UNTOUCHED, CAPACITY * sizeof *map);

    struct bp_result none = bp_read_fdt(map, 0, blob, size, BLOB_ADDRESS);

    assert(none.status != BP_OK && none.value == 0 && is_untouched(map, 0));

    struct bp_result all = bp_read_fdt(map, CAPACITY, blob, size, BLOB_ADDRESS);
    uint32_t count = (uint32_t)all.value;

    assert((all.status == BP_INVALID) == (none.status == BP_INVALID));
    assert((all.status == BP_OK) == (count > 0) && count <= CAPACITY && is_untouched(map, count));
    if (all.status != BP_OK)
        return 0;
    memset(map, UNTOUCHED, CAPACITY * sizeof *map);
    assert(bp_read_fdt(map, count - 1, blob, size, BLOB_ADDRESS).status == BP_FULL);
    assert(is_untouched(map, 0));
    assert(bp_read_fdt(map, count, blob, size, BLOB_ADDRESS).value == count);
    assert(map[0].base == BLOB_ADDRESS && map[0].end == BLOB_ADDRESS + fdt_totalsize(blob));
    for (uint32_t i = 0; i < count; i++)
        assert(map[i].base < map[i].end && map[i].nid >= BP_NO_NODE);
    return count;
}

/* Allocators with equal sets have equal arrays. */
static bool same_set(struct bp_regions a, struct bp_regions b)
{
    return a.count == b.count && memcmp(a.regions, b.regions, a.count * sizeof *a.regions) == 0;
}

/* The copy is on the heap, and sometimes too short. */
static void write_back(const struct bp_memblock *mb, const uint8_t *blob, size_t size,
                       const struct bp_fdt_placement *placed, uint32_t placed_count,
                       uint32_t choice)
{
    struct bp_range map[4 * CAPACITY];
    struct bp_result saved = bp_memblock_save(mb, map, 4 * CAPACITY);
    size_t room = size + (size_t)(UINT8_MAX - (choice >> 24)) * 16;
    void *copy = malloc(room);
    struct bp_result written =
        bp_write_fdt(copy, room, blob, size, map, (uint32_t)saved.value, placed, placed_count);

    assert(written.value <= room && (written.status == BP_OK) == (written.value > 0));
    assert(written.status != BP_OK ||
           bp_read_fdt(map, 0, copy, (size_t)written.value, BLOB_ADDRESS).status == BP_FULL);
    free(copy);
}

static void place(const struct bp_range *map, uint32_t count, const uint8_t *blob, size_t size)
{
    /* The reader ignores this field, so the fuzzer may use it to choose how tight the arrays are. */
    uint32_t choice = size >= sizeof(struct fdt_header) ? fdt_boot_cpuid_phys(blob) : 0;
    uint32_t capacity = CAPACITY - (choice >> 16) % CAPACITY;
    struct bp_fdt_placement placed[CAPACITY];
    struct machine ours, twin;
    struct bp_memblock_config config = {
        .page_size = PAGE_SIZE,
        .default_align = 1,
        .memory = ours.memory,
        .reserved = ours.reserved,
        .memory_capacity = CAPACITY - choice % CAPACITY,
        .reserved_capacity = CAPACITY - (choice >> 8) % CAPACITY,
    };

    assert(bp_memblock_init(&ours.mb, config) == BP_OK);
    bp_memblock_load(&ours.mb, map, count);
    twin = ours;
    assert(bp_memblock_rebase(&twin.mb, twin.memory, twin.reserved, NULL) == BP_OK);

    struct bp_fdt_options options = {.keep_what_fits = choice >> 21 & 1};
    struct bp_result result = bp_place_fdt_reservations_with(&ours.mb, placed + CAPACITY - capacity,
                                                             capacity, blob, size, options);

    /* The twin claims what was reported, and so shows that it was free and that it is all. */
    assert(result.value <= capacity && (result.status == BP_OK || result.value == 0));
    for (uint32_t i = 0; i < result.value; i++) {
        struct bp_fdt_placement one = placed[CAPACITY - capacity + i];
        uint64_t bytes = one.range.end - one.range.base;

        assert(one.range.base % PAGE_SIZE == 0 && fdt_getprop(blob, one.node, "size", NULL));
        assert(bp_memblock_claim(&twin.mb, one.range.base, bytes, BP_TAG_FIRMWARE) == BP_OK);
        if (fdt_getprop(blob, one.node, "no-map", NULL))
            assert(bp_memblock_remove(&twin.mb, one.range.base, bytes) == BP_OK);
    }
    assert(same_set(ours.mb.memory, twin.mb.memory));
    assert(same_set(ours.mb.reserved, twin.mb.reserved));
    assert(bp_memblock_check(&ours.mb) == BP_OK);
    /* It is slow, so only at the upper guard page. */
    if ((uintptr_t)blob % PAGE_SIZE != 0)
        write_back(&ours.mb, blob, size, placed + CAPACITY - capacity, (uint32_t)result.value,
                   choice);
}

static uint8_t *guarded_arena(void)
{
    static uint8_t *arena;

    if (arena == NULL) {
        uint8_t *all = mmap(NULL, 2 * GUARD_SIZE + ARENA_SIZE, PROT_NONE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

        assert(all != MAP_FAILED); /* NOLINT(performance-no-int-to-ptr) */
        arena = all + GUARD_SIZE;
        assert(mprotect(arena, ARENA_SIZE, PROT_READ | PROT_WRITE) == 0);
        ASAN_POISON_MEMORY_REGION(arena, ARENA_SIZE);
    }
    return arena;
}

static void try_at(uint8_t *blob, const uint8_t *data, size_t size)
{
    struct bp_range map[CAPACITY];

    ASAN_UNPOISON_MEMORY_REGION(blob, size);
    memcpy(blob, data, size);
    place(map, read_map(map, blob, size), blob, size);
    assert(memcmp(blob, data, size) == 0);
    ASAN_POISON_MEMORY_REGION(blob, size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > ARENA_SIZE)
        return 0;
    try_at(guarded_arena(), data, size);
    try_at(guarded_arena() + (ARENA_SIZE - size) / BLOB_ALIGN * BLOB_ALIGN, data, size);
    return 0;
}
