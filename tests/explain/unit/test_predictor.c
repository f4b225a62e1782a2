/* A crowded predictor, which shows memblock only some gaps, against one that shows it all. */
#include "dice.h"
#include "replay/memblock/predictor.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define REGION_SIZE 0x10000U
#define REGIONS 6U
#define TOP (REGIONS * REGION_SIZE)

static void apply_to_both(struct predictor *pair, struct call call)
{
    assert_true(predictor_apply(&pair[0], &call));
    assert_true(predictor_apply(&pair[1], &call));
}

static struct bp_request random_request(void)
{
    return (struct bp_request){
        .size = 1 + roll(roll(8) ? 200 : 6000),
        .align = roll(8) ? 1U << roll(11) : 0,
        .min = roll(4) ? 0 : roll(TOP),
        .goal = roll(3) ? 0 : roll(TOP),
        .limit = roll(3) ? 0 : roll(TOP),
        .node = (enum bp_node_choice)roll(3),
        .nid = (int32_t)roll(4),
    };
}

static void compare_under(struct policy policy)
{
    static const uint32_t flags[REGIONS] = {0, BP_MIRROR, BP_NOMAP, 0, BP_HOTPLUG, 0};
    struct predictor pair[2];
    predictor_init(&pair[0], policy, PREDICTOR_CAPACITY);
    predictor_init(&pair[1], policy, 3 * REGIONS + 2);
    for (uint32_t i = 0; i < REGIONS; i++)
        apply_to_both(pair, (struct call){CALL_ADD, (int32_t)(i / 2), flags[i], i * REGION_SIZE,
                                          (i + 1) * REGION_SIZE, NULL});
    for (int step = 0; step < 2000; step++) {
        struct bp_request request = random_request();
        struct bp_result whole = predictor_find(&pair[0], request);
        struct bp_result crowded = predictor_find(&pair[1], request);
        assert_int_equal(crowded.status, whole.status);
        assert_int_equal(crowded.value, whole.value);
        if (whole.status == BP_OK)
            apply_to_both(pair, (struct call){.kind = CALL_ALLOCATE,
                                              .base = whole.value,
                                              .end = whole.value + request.size});
        uint64_t base = roll(TOP);
        apply_to_both(pair,
                      (struct call){.kind = CALL_FREE, .base = base, .end = base + roll(400)});
    }
    assert_false(pair[0].crowded);
    assert_true(pair[1].crowded);
    predictor_destroy(&pair[0]);
    predictor_destroy(&pair[1]);
}

static void crowding_changes_no_prediction(void **state)
{
    (void)state;
    for (unsigned choices = 0; choices < 16; choices++)
        compare_under((struct policy){.page_size = 0x1000,
                                      .default_align = 0x40,
                                      .bottom_up = choices & 1,
                                      .movable_nodes = choices & 2,
                                      .kernel_end = choices & 4 ? 0x34567 : 0,
                                      .current_limit = choices & 8 ? 0x54321 : UINT64_MAX});
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(crowding_changes_no_prediction)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
