/* The arguments that no blob can vary. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <libfdt.h>

#include <bootproof/fdt.h>

enum {
    SIZE = 256
};

static void test_addresses(void **state)
{
    uint64_t words[SIZE / sizeof(uint64_t) + 1];
    char *blob = (char *)words;
    struct bp_range range;

    (void)state;
    assert_int_equal(fdt_create_empty_tree(blob, SIZE), 0);
    assert_int_equal(bp_read_fdt(&range, 1, blob, SIZE_MAX, UINT64_MAX - SIZE).status, BP_OK);
    assert_int_equal(range.end, UINT64_MAX);
    assert_int_equal(bp_read_fdt(&range, 1, blob, SIZE, UINT64_MAX - SIZE + 1).status, BP_INVALID);
    assert_int_equal(bp_read_fdt(&range, 1, NULL, SIZE, 0).status, BP_INVALID);
    memmove(blob + 4, blob, SIZE);
    assert_int_equal(bp_read_fdt(&range, 1, blob + 4, SIZE, 0).status, BP_INVALID);
}

static void test_capacity_and_release(void **state)
{
    uint64_t blob[SIZE / sizeof(uint64_t)];
    struct bp_region memory, reserved;
    struct bp_fdt_placement placed;
    struct bp_memblock mb;
    struct bp_memblock_config config = {0x1000, 1, &memory, &reserved, NULL, 1, 1, 0};

    (void)state;
    assert_int_equal(fdt_create_empty_tree(blob, SIZE), 0);
    assert_int_equal(bp_memblock_init(&mb, config), BP_OK);
    assert_int_equal(bp_place_fdt_reservations(&mb, NULL, 0, blob, SIZE).status, BP_OK);

    int pool = fdt_add_subnode(blob, fdt_add_subnode(blob, 0, "reserved-memory"), "pool");

    assert_int_equal(fdt_setprop_u32(blob, pool, "size", 1), 0);
    assert_int_equal(bp_memblock_add(&mb, 0, 0x2000, BP_NO_NODE, 0), BP_OK);
    assert_int_equal(bp_place_fdt_reservations(&mb, &placed, 0, blob, SIZE).status, BP_FULL);
    assert_int_equal(bp_place_fdt_reservations(&mb, &placed, 1, blob, SIZE).value, 1);
    assert_int_equal(placed.node, pool);
    assert_int_equal(bp_place_fdt_reservations_with(&mb, &placed, 1, blob, SIZE,
                                                    (struct bp_fdt_options){.cma_align = 3})
                         .status,
                     BP_INVALID);
    assert_int_equal(bp_memblock_release(&mb, 0), BP_OK);
    assert_int_equal(bp_place_fdt_reservations(&mb, NULL, 0, blob, SIZE).status, BP_RETIRED);
}

static void test_the_copy(void **state)
{
    const struct bp_range low = {0, 0x1000, BP_FREE_RAM, BP_NO_TAG, BP_NO_NODE, 0};
    const struct bp_range large = {0, UINT64_C(1) << 32, BP_FREE_RAM, BP_NO_TAG, BP_NO_NODE, 0};
    uint64_t blob[SIZE / sizeof(uint64_t)];
    uint64_t copy[SIZE];

    (void)state;
    assert_int_equal(fdt_create_empty_tree(blob, SIZE), 0);

    size_t needed = (size_t)bp_write_fdt(copy, sizeof copy, blob, SIZE, &low, 1, NULL, 0).value;

    assert_true(fdt_path_offset(copy, "/memory@0") > 0);
    for (size_t size = 0; size < needed; size++)
        assert_int_equal(bp_write_fdt(copy, size, blob, SIZE, &low, 1, NULL, 0).status, BP_FULL);
    assert_int_not_equal(fdt_check_header(copy), 0);
    assert_int_equal(bp_write_fdt(copy, sizeof copy, blob, SIZE, &large, 1, NULL, 0).status,
                     BP_INVALID);
    assert_int_equal(bp_write_fdt((char *)copy + 4, SIZE, blob, SIZE, &low, 1, NULL, 0).status,
                     BP_INVALID);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_addresses),
                                       cmocka_unit_test(test_the_copy),
                                       cmocka_unit_test(test_capacity_and_release)};

    return cmocka_run_group_tests(tests, NULL, NULL);
}
