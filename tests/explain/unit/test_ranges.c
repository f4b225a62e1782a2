/* The range map against an array with one tag for each byte. */
#include "base/ranges.h"
#include "dice.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define SPAN 512
#define ABSENT 0

static void assert_same(const struct ranges *ranges, const uint64_t *tags)
{
    size_t count = 0;
    for (uint64_t base = 0, end = 0; base < SPAN; base = end) {
        while (end < SPAN && tags[end] == tags[base])
            end++;
        struct range found = (tags[base] ? ranges_next : ranges_next_gap)(ranges, base, SPAN);
        assert_int_equal(found.base, base);
        assert_int_equal(found.end, end);
        assert_int_equal(found.tag, tags[base]);
        count += tags[base] != ABSENT;
    }
    assert_int_equal(ranges->count, count);
}

static uint64_t naive_fit(const uint64_t *tags, struct fit fit)
{
    uint64_t place = SPAN;
    for (uint64_t at = round_up(fit.base, fit.align); at + fit.size <= fit.end; at += fit.align) {
        uint64_t run = 0;
        while (run < fit.size && tags[at + run] == tags[at])
            run++;
        if (tags[at] != ABSENT && run == fit.size && (place == SPAN || !fit.lowest))
            place = at;
    }
    return place;
}

static void agrees_with_an_array(void **state)
{
    (void)state;
    struct ranges ranges = {0};
    uint64_t tags[SPAN] = {ABSENT};
    for (int step = 0; step < 5000; step++) {
        uint64_t base = roll(SPAN);
        struct range range = {base, lower(SPAN, base + roll(step % 50 ? 12 : 200)), roll(3)};
        if (range.tag == ABSENT)
            ranges_clear(&ranges, range.base, range.end);
        else
            ranges_set(&ranges, range);
        for (uint64_t at = range.base; at < range.end; at++)
            tags[at] = range.tag;
        assert_same(&ranges, tags);

        struct fit fit = {roll(SPAN), roll(SPAN), 1 + roll(16), 1U << roll(5), roll(2)};
        struct range found = ranges_fit(&ranges, fit);
        uint64_t place = naive_fit(tags, fit);
        if (place == SPAN)
            assert_int_equal(found.end, 0);
        else
            assert_true(found.base <= place && place + fit.size <= found.end);
    }
    ranges_destroy(&ranges);
}

static void reaches_the_top_of_the_address_space(void **state)
{
    (void)state;
    struct ranges ranges = {0};
    ranges_set(&ranges, (struct range){0, UINT64_MAX, 1});
    ranges_clear(&ranges, 1, UINT64_MAX - 8);
    assert_int_equal(ranges_bytes(&ranges, 0, UINT64_MAX), 9);
    struct fit fit = {.base = 1, .end = UINT64_MAX, .size = 7, .align = 8};
    assert_int_equal(ranges_fit(&ranges, fit).base, UINT64_MAX - 8);
    fit.align = 16;
    assert_int_equal(ranges_fit(&ranges, fit).end, 0);
    ranges_destroy(&ranges);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agrees_with_an_array),
        cmocka_unit_test(reaches_the_top_of_the_address_space),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
