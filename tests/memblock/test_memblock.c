/* What traces cannot reach: pointers, what the hook is told, and records that were overwritten. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include <bootproof/memblock.h>

enum {
    PAGE = 0x1000,
    RAM = 0x100000,
    SLOTS = 2,
    SLOTS_IN_A_PAGE = PAGE / sizeof(struct bp_region)
};

struct machine {
    struct bp_memblock mb;
    struct bp_region memory[SLOTS], reserved[SLOTS], physmem[SLOTS];
    struct bp_region pages[4][SLOTS_IN_A_PAGE];
    unsigned pages_left;
    uint64_t mapped_base;
    uint64_t mapped_size;
};

static struct bp_region *map_page(const struct bp_memblock *mb, uint64_t base, uint64_t size)
{
    struct machine *m = mb->map_context;

    m->mapped_base = base;
    m->mapped_size = size;
    return m->pages_left > 0 ? m->pages[--m->pages_left] : NULL;
}

static struct bp_memblock_config config_of(struct machine *m)
{
    return (struct bp_memblock_config){PAGE,       64,    m->memory, m->reserved,
                                       m->physmem, SLOTS, SLOTS,     SLOTS};
}

/* A megabyte, with reserved full. The struct starts as rubbish, as on a stack. */
static int set_up(void **state)
{
    static struct machine m;

    memset(&m, 0xa5, sizeof m);
    m.pages_left = 4;
    assert_int_equal(bp_memblock_init(&m.mb, config_of(&m)), BP_OK);
    assert_int_equal(bp_memblock_add(&m.mb, 0, RAM, 0, 0), BP_OK);
    assert_int_equal(bp_memblock_reserve(&m.mb, 0x1000, PAGE, BP_NO_NODE, 0), BP_OK);
    assert_int_equal(bp_memblock_reserve(&m.mb, 0x3000, PAGE, BP_NO_NODE, 0), BP_OK);
    *state = &m;
    return 0;
}

static struct bp_result alloc_page(struct machine *m)
{
    return bp_memblock_alloc(&m->mb, (struct bp_request){.size = PAGE, .align = PAGE});
}

static void init_leaves_no_rubbish(void **state)
{
    struct machine *m = *state;

    assert_int_equal(bp_memblock_check(&m->mb), BP_OK);
    assert_null(m->mb.map_context);
    assert_int_equal(m->mb.released_pages, 0);
    assert_int_equal(bp_memblock_array_range(&m->mb, BP_PHYSMEM).status, BP_NONE);
    assert_int_equal(alloc_page(m).status, BP_FULL);
}

static void a_refused_init_changes_nothing(void **state)
{
    struct machine *m = *state;
    struct bp_memblock_config bad[11];

    for (size_t i = 0; i < 11; i++)
        bad[i] = config_of(m);
    bad[0].page_size = BP_MIN_PAGE_SIZE / 2;
    bad[1].page_size = (uint64_t)BP_MAX_PAGE_SIZE * 2;
    bad[2].page_size = 3 * PAGE;
    bad[3].default_align = 0;
    bad[4].default_align = 24;
    bad[5].memory = NULL;
    bad[6].reserved = NULL;
    bad[7].physmem = NULL;
    bad[8].memory_capacity = 0;
    bad[9].reserved_capacity = BP_MAX_CAPACITY + 1;
    bad[10].physmem_capacity = 0;
    for (size_t i = 0; i < 11; i++) {
        assert_int_equal(bp_memblock_init(&m->mb, bad[i]), BP_INVALID);
        assert_int_equal(bp_memblock_total(&m->mb, BP_RESERVED).value, 2 * PAGE);
    }
}

static void a_null_hook_keeps_the_old_one(void **state)
{
    struct machine *m = *state;

    assert_int_equal(bp_memblock_allow_resize(&m->mb, map_page, m), BP_OK);
    assert_int_equal(bp_memblock_allow_resize(&m->mb, NULL, NULL), BP_INVALID);
    assert_int_equal(alloc_page(m).status, BP_OK);
}

static void the_hook_is_told_where_the_array_goes(void **state)
{
    struct machine *m = *state;

    bp_memblock_allow_resize(&m->mb, map_page, m);
    assert_int_equal(alloc_page(m).value, RAM - PAGE);
    assert_int_equal(m->mapped_base, RAM - 2 * PAGE);
    assert_int_equal(m->mapped_size, PAGE);
    assert_ptr_equal(m->mb.reserved.regions, m->pages[3]);
    assert_int_equal(m->mb.reserved.capacity, 2 * SLOTS);
    assert_int_equal(bp_memblock_array_range(&m->mb, BP_RESERVED).region.base, m->mapped_base);
    assert_int_equal(bp_memblock_free(&m->mb, m->mapped_base + PAGE - 1, 1), BP_BUSY);
}

static void a_hook_that_refuses_changes_nothing(void **state)
{
    struct machine *m = *state;

    m->pages_left = 0;
    bp_memblock_allow_resize(&m->mb, map_page, m);
    assert_int_equal(alloc_page(m).status, BP_FULL);
    assert_ptr_equal(m->mb.reserved.regions, m->reserved);
    assert_int_equal(bp_memblock_total(&m->mb, BP_RESERVED).value, 2 * PAGE);
}

static void an_empty_e820_table_may_be_null(void **state)
{
    struct machine *m = *state;

    bp_memblock_remove(&m->mb, 0, RAM);
    assert_int_equal(bp_memblock_fill_e820(&m->mb, NULL, 0), BP_OK);
    assert_int_equal(m->mb.memory.count, 0);
}

static void check_sees_a_stray_write_to_a_grown_array(void **state)
{
    struct machine *m = *state;

    bp_memblock_allow_resize(&m->mb, map_page, m);
    alloc_page(m);
    assert_int_equal(bp_memblock_check(&m->mb), BP_OK);
    /* The last region is the array's own page and the block above it. */
    m->pages[3][2].base += PAGE;
    assert_int_equal(bp_memblock_check(&m->mb), BP_INVALID);
}

static void check_sees_a_flag_that_no_call_raised(void **state)
{
    struct machine *m = *state;

    m->memory[0].flags = BP_MIRROR;
    assert_int_equal(bp_memblock_check(&m->mb), BP_INVALID);
}

static void a_refused_mirror_writes_nothing(void **state)
{
    struct machine *m = *state;
    static unsigned char before[sizeof *m];

    assert_int_equal(bp_memblock_add(&m->mb, 0x200000, PAGE, 0, 0), BP_OK);
    memcpy(before, m, sizeof before);
    assert_int_equal(bp_memblock_add(&m->mb, 0x400000, PAGE, 0, BP_MIRROR), BP_FULL);
    assert_int_equal(bp_memblock_set_flags(&m->mb, BP_MEMORY, PAGE, PAGE, BP_MIRROR), BP_FULL);
    assert_memory_equal(before, m, sizeof before);
}

static void check_ties_a_grown_array_to_its_capacity(void **state)
{
    struct machine *m = *state;

    assert_int_equal(bp_memblock_allow_resize(&m->mb, map_page, m), BP_OK);
    assert_int_equal(alloc_page(m).status, BP_OK);
    m->mb.reserved.capacity = SLOTS_IN_A_PAGE;
    assert_int_equal(bp_memblock_check(&m->mb), BP_OK);
    m->mb.reserved.capacity++;
    assert_int_equal(bp_memblock_check(&m->mb), BP_INVALID);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(init_leaves_no_rubbish, set_up),
        cmocka_unit_test_setup(a_refused_init_changes_nothing, set_up),
        cmocka_unit_test_setup(a_null_hook_keeps_the_old_one, set_up),
        cmocka_unit_test_setup(the_hook_is_told_where_the_array_goes, set_up),
        cmocka_unit_test_setup(a_hook_that_refuses_changes_nothing, set_up),
        cmocka_unit_test_setup(an_empty_e820_table_may_be_null, set_up),
        cmocka_unit_test_setup(check_sees_a_stray_write_to_a_grown_array, set_up),
        cmocka_unit_test_setup(check_sees_a_flag_that_no_call_raised, set_up),
        cmocka_unit_test_setup(a_refused_mirror_writes_nothing, set_up),
        cmocka_unit_test_setup(check_ties_a_grown_array_to_its_capacity, set_up),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
