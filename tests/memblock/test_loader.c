/* What traces cannot reach of loader.h: storage that must not be touched, and a hook that moves. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

#include <cmocka.h>

#include <bootproof/loader.h>

enum {
    PAGE = 0x1000,
    RAM = 0x100000,
    SLOTS = 2,
    TAG = 7
};

/* All that moves with a loader. */
struct image {
    struct bp_memblock mb;
    struct bp_region memory[SLOTS], reserved[SLOTS], physmem[SLOTS];
    struct bp_region grown[PAGE / sizeof(struct bp_region)];
};

static struct bp_region *map_page(const struct bp_memblock *mb, uint64_t base, uint64_t size)
{
    (void)base;
    assert_int_equal(size, PAGE);
    return ((struct image *)mb->map_context)->grown;
}

static void protect(struct image *image, int access)
{
    assert_int_equal(mprotect(image, sizeof *image, access), 0);
}

static struct image *new_image(void)
{
    struct image *image =
        mmap(NULL, sizeof *image, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_ptr_not_equal(image, MAP_FAILED);
    return image;
}

static int set_up(void **state)
{
    struct image *image = *state = new_image();
    struct bp_memblock_config config = {PAGE,           64,    image->memory, image->reserved,
                                        image->physmem, SLOTS, SLOTS,         SLOTS};
    assert_int_equal(bp_memblock_init(&image->mb, config), BP_OK);
    assert_int_equal(bp_memblock_allow_resize(&image->mb, map_page, image), BP_OK);
    return 0;
}

/* It leaves reserved full. */
static void load(struct image *image)
{
    static const struct bp_range map[] = {{0, RAM, BP_FREE_RAM, BP_NO_TAG, 0, 0},
                                          {0x1000, 0x2000, BP_USED_IF_RAM, TAG, 0, 0},
                                          {0x3000, 0x4000, BP_USED_IF_RAM, TAG, 0, 0}};
    assert_int_equal(bp_memblock_load(&image->mb, map, 3), BP_OK);
}

static void rebase_reads_neither_place(void **state)
{
    struct image *old = *state;
    struct image *moved = new_image();
    load(old);
    *moved = *old;
    struct bp_memblock mb = old->mb;
    protect(old, PROT_NONE);
    protect(moved, PROT_NONE);
    assert_int_equal(bp_memblock_rebase(&mb, moved->memory, moved->reserved, moved->physmem),
                     BP_OK);
    protect(moved, PROT_READ);
    assert_int_equal(bp_memblock_free_pages(&mb).value, RAM / PAGE - 2);
}

static void a_moved_loader_grows_through_its_new_context(void **state)
{
    struct image *old = *state;
    struct image *moved = new_image();
    load(old);
    *moved = *old;
    protect(old, PROT_NONE);
    assert_int_equal(bp_memblock_rebase(&moved->mb, moved->memory, moved->reserved, moved->physmem),
                     BP_OK);
    assert_int_equal(bp_memblock_allow_resize(&moved->mb, map_page, moved), BP_OK);
    assert_int_equal(bp_memblock_claim(&moved->mb, 0x5000, PAGE, TAG), BP_OK);
    assert_ptr_equal(moved->mb.reserved.regions, moved->grown);
    assert_int_equal(bp_memblock_check(&moved->mb), BP_OK);
}

/* Not even a byte that is then put back. */
static void a_failed_load_writes_nothing(void **state)
{
    static const struct bp_range map[] = {{0, RAM, BP_FREE_RAM, BP_NO_TAG, 0, 0},
                                          {0x1000, 0x2000, BP_USED_RAM, 1, 0, 0},
                                          {0x2000, 0x3000, BP_USED_RAM, 2, 0, 0},
                                          {0x3000, 0x4000, BP_USED_RAM, 3, 0, 0}};
    struct image *image = *state;
    protect(image, PROT_READ);
    assert_int_equal(bp_memblock_load(&image->mb, map, 4), BP_FULL);
}

static void save_only_reads_until_the_map_fits(void **state)
{
    struct image *image = *state;
    struct bp_range map[5];
    load(image);
    protect(image, PROT_READ);
    assert_int_equal(bp_memblock_save(&image->mb, (struct bp_range *)image->grown, 4).status,
                     BP_FULL);
    assert_int_equal(bp_memblock_save(&image->mb, map, 5).value, 5);
}

static void a_reserved_stack_outlives_each_tag_of_ours(void **state)
{
    (void)state;
    for (uint32_t tag = BP_TAG_DEFECTIVE; tag <= BP_TAG_BOOT_SERVICES; tag++) {
        const struct bp_range map[] = {{0, RAM, BP_USED_RAM, tag, 0, 0}};
        struct bp_region memory[1];
        struct bp_region reserved[5];
        struct bp_memblock_config config = {PAGE, 64, memory, reserved, NULL, 1, 5, 0};
        struct bp_memblock mb;
        assert_int_equal(bp_memblock_init(&mb, config), BP_OK);
        assert_int_equal(bp_memblock_load(&mb, map, 1), BP_OK);
        assert_int_equal(bp_memblock_reserve(&mb, RAM - PAGE, PAGE, BP_NO_NODE, TAG), BP_OK);
        assert_int_equal(bp_memblock_free_tagged(&mb, tag), BP_OK);
        assert_int_equal(bp_memblock_alloc(&mb, (struct bp_request){.size = PAGE}).value,
                         RAM - 2 * PAGE);
    }
}

/* A range as it was laid out when its kind was an enum of 32 bits. */
static void an_earlier_map_still_loads(void **state)
{
    static const uint64_t ends[] = {0x100000, 0x200000};
    static const uint32_t words[] = {2, TAG, 3, BP_MIRROR};
    struct image *image = *state;
    struct bp_range range;
    memcpy(&range, ends, sizeof ends);
    memcpy((char *)&range + sizeof ends, words, sizeof words);
    assert_int_equal(bp_memblock_load(&image->mb, &range, 1), BP_OK);
    assert_memory_equal(image->memory, (&(struct bp_region){RAM, 0x200000, 3, BP_MIRROR}),
                        sizeof *image->memory);
    assert_memory_equal(image->reserved, (&(struct bp_region){RAM, 0x200000, BP_NO_NODE, TAG}),
                        sizeof *image->reserved);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(rebase_reads_neither_place, set_up),
        cmocka_unit_test_setup(a_moved_loader_grows_through_its_new_context, set_up),
        cmocka_unit_test_setup(a_failed_load_writes_nothing, set_up),
        cmocka_unit_test_setup(save_only_reads_until_the_map_fits, set_up),
        cmocka_unit_test_setup(an_earlier_map_still_loads, set_up),
        cmocka_unit_test(a_reserved_stack_outlives_each_tag_of_ours),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
