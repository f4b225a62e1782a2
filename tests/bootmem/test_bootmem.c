/* What no trace can reach: bad storage, overwritten records, and real memory under release. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <bootproof/bootmem.h>
#include <cmocka.h>
#include <string.h>

#define PAGE UINT64_C(4096)
#define TOP_PAGE ((int64_t)(UINT64_MAX / PAGE))
#define NODE_PAGES 100U
#define NODE_SIZE (NODE_PAGES * PAGE)
#define WORDS BP_BOOTMEM_MAP_WORDS(NODE_PAGES)

static struct bp_bootmem bm;
static struct bp_bootmem_node nodes[3];
static uint64_t maps[3][WORDS];

/* Nodes 0 and 1 have the pages [100, 200) and [200, 300), all free, and a bitmap in their first. */
static void start_two_nodes(void)
{
    assert_int_equal(bp_bootmem_init(&bm, nodes, 3, PAGE, 64), BP_OK);
    for (int32_t nid = 0; nid < 2; nid++) {
        uint64_t base = (uint64_t)(nid + 1) * NODE_SIZE;

        assert_int_equal(bp_bootmem_add_node(&bm, nid, base, NODE_SIZE, maps[nid], WORDS, base),
                         BP_OK);
    }
    assert_int_equal(bp_bootmem_free(&bm, NODE_SIZE, 2 * NODE_SIZE), BP_OK);
    assert_int_equal(bp_bootmem_check(&bm), BP_OK);
}

static void init_refuses_bad_arguments_and_keeps_the_old_state(void **state)
{
    (void)state;
    const uint64_t bad_page_sizes[] = {0, BP_MIN_PAGE_SIZE / 2, 3 * PAGE, 2 * BP_MAX_PAGE_SIZE};

    start_two_nodes();
    assert_int_equal(bp_bootmem_init(&bm, NULL, 3, PAGE, 64), BP_INVALID);
    assert_int_equal(bp_bootmem_init(&bm, nodes, 0, PAGE, 64), BP_INVALID);
    assert_int_equal(bp_bootmem_init(&bm, nodes, 3, PAGE, 0), BP_INVALID);
    assert_int_equal(bp_bootmem_init(&bm, nodes, 3, PAGE, 48), BP_INVALID);
    for (size_t i = 0; i < sizeof bad_page_sizes / sizeof *bad_page_sizes; i++) {
        assert_int_equal(bp_bootmem_init(&bm, nodes, 3, bad_page_sizes[i], 64), BP_INVALID);
    }
    assert_int_equal(bp_bootmem_free_pages(&bm).value, 2 * NODE_PAGES);
}

static void init_takes_the_extreme_settings(void **state)
{
    (void)state;
    assert_int_equal(bp_bootmem_init(&bm, nodes, 1, BP_MIN_PAGE_SIZE, 1), BP_OK);
    assert_int_equal(bp_bootmem_check(&bm), BP_OK);
    assert_int_equal(bp_bootmem_init(&bm, nodes, 1, BP_MAX_PAGE_SIZE, UINT64_C(1) << 63), BP_OK);
    assert_int_equal(bp_bootmem_check(&bm), BP_OK);
}

static void add_node_refuses_a_null_or_short_bitmap(void **state)
{
    (void)state;
    start_two_nodes();
    assert_int_equal(bp_bootmem_add_node(&bm, 2, 0, NODE_SIZE, NULL, WORDS, BP_MAP_OUTSIDE),
                     BP_INVALID);
    assert_int_equal(bp_bootmem_add_node(&bm, 2, 0, NODE_SIZE, maps[2], WORDS - 1, BP_MAP_OUTSIDE),
                     BP_INVALID);
    assert_int_equal(bp_bootmem_add_node(&bm, 2, 0, NODE_SIZE, maps[2], WORDS, BP_MAP_OUTSIDE),
                     BP_OK);
}

static void add_node_writes_only_the_words_that_it_needs(void **state)
{
    (void)state;
    uint64_t map[2] = {0, 0x1234};

    assert_int_equal(bp_bootmem_init(&bm, nodes, 1, PAGE, 64), BP_OK);
    assert_int_equal(bp_bootmem_add_node(&bm, 0, 0, 64 * PAGE, map, 2, BP_MAP_OUTSIDE), BP_OK);
    assert_int_equal(bp_bootmem_free_pages(&bm).value, 0);
    assert_int_equal(map[1], 0x1234);
}

static void release_lets_the_caller_overwrite_each_bitmap_at_once(void **state)
{
    (void)state;
    uint64_t pages = 0;

    start_two_nodes();
    assert_int_equal(bp_bootmem_release(&bm, 4), BP_OK);
    for (struct bp_block block; (block = bp_bootmem_release_next(&bm)).status == BP_OK;) {
        pages += UINT64_C(1) << block.order;
        if (block.base % NODE_SIZE == 0) {
            memset(maps[block.base / NODE_SIZE - 1], 0x5a, sizeof maps[0]);
        }
        assert_int_equal(bp_bootmem_check(&bm), BP_OK);
    }
    assert_int_equal(maps[1][0] & 0xff, 0x5a);
    assert_int_equal(pages, 2 * NODE_PAGES);
    assert_int_equal(bm.released_pages, pages);
}

static void start_released(void)
{
    start_two_nodes();
    assert_int_equal(bp_bootmem_release(&bm, BP_MAX_ORDER), BP_OK);
    assert_int_equal(bp_bootmem_check(&bm), BP_OK);
}

#define ASSERT_NOTICED(start, damage)                                                              \
    (start(), (damage), assert_int_equal(bp_bootmem_check(&bm), BP_INVALID))

static void check_notices_overwritten_settings(void **state)
{
    (void)state;
    ASSERT_NOTICED(start_two_nodes, bm.nodes = NULL);
    ASSERT_NOTICED(start_two_nodes, bm.node_count = 4);
    ASSERT_NOTICED(start_two_nodes, bm.page_shift = 7);
    ASSERT_NOTICED(start_two_nodes, bm.page_shift = 21);
    ASSERT_NOTICED(start_two_nodes, bm.page_shift = 64 + 12);
    ASSERT_NOTICED(start_two_nodes, bm.default_align_mask = -1);
    ASSERT_NOTICED(start_two_nodes, bm.default_align_mask = 62);
}

static void check_notices_overwritten_nodes(void **state)
{
    (void)state;
    ASSERT_NOTICED(start_two_nodes, nodes[0].nid = -1);
    ASSERT_NOTICED(start_two_nodes, nodes[1].nid = 0);
    ASSERT_NOTICED(start_two_nodes, nodes[1].map = NULL);
    ASSERT_NOTICED(start_two_nodes, nodes[0].pages.first = -1);
    ASSERT_NOTICED(start_two_nodes, nodes[0].pages.end = 100);
    ASSERT_NOTICED(start_two_nodes, nodes[0].pages.end = 201);
    ASSERT_NOTICED(start_two_nodes, nodes[1].pages.end = TOP_PAGE + 1);
    ASSERT_NOTICED(start_two_nodes, nodes[0].map_pages.end = 0);
    ASSERT_NOTICED(start_two_nodes, nodes[0].map_pages.end = 201);
    ASSERT_NOTICED(start_two_nodes, nodes[1].map_pages.first = 0);
    ASSERT_NOTICED(start_two_nodes, nodes[0].hint = 99);
    ASSERT_NOTICED(start_two_nodes, nodes[0].hint = 201);
    ASSERT_NOTICED(start_two_nodes, nodes[0].last_end = 100 * PAGE);
    ASSERT_NOTICED(start_two_nodes, nodes[0].last_end = 200 * PAGE + 1);
}

static void check_notices_an_overwritten_release(void **state)
{
    (void)state;
    ASSERT_NOTICED(start_released, bm.max_order = BP_MAX_ORDER + 1);
    ASSERT_NOTICED(start_released, bm.release_page = 1);
    ASSERT_NOTICED(start_released, bm.release_end = (uint64_t)TOP_PAGE + 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(init_refuses_bad_arguments_and_keeps_the_old_state),
        cmocka_unit_test(init_takes_the_extreme_settings),
        cmocka_unit_test(add_node_refuses_a_null_or_short_bitmap),
        cmocka_unit_test(add_node_writes_only_the_words_that_it_needs),
        cmocka_unit_test(release_lets_the_caller_overwrite_each_bitmap_at_once),
        cmocka_unit_test(check_notices_overwritten_settings),
        cmocka_unit_test(check_notices_overwritten_nodes),
        cmocka_unit_test(check_notices_an_overwritten_release),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
