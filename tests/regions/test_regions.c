/* Tries every change on every map of a few bytes, at the bottom and at the top of the address
 * space, in an array that just fits the result and in one that just does not. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "regions.h"

/* Each byte is absent or has one of three tags. */
enum {
    BYTES = 6,
    STATES = 4,
    MAPS = 1 << (2 * BYTES),
    ABSENT = 0
};

static const int32_t NID[STATES] = {0, 0, 0, 1};
static const uint32_t FLAGS[STATES] = {0, 0, BP_NOMAP, BP_NOMAP};

struct map {
    uint64_t origin;
    unsigned tag[BYTES];
};

enum change {
    ADD_1,
    ADD_2,
    ADD_3,
    REMOVE,
    RAISE_FLAG,
    MAKE_1,
    MAKE_2,
    CHANGES
};

static unsigned tag_after(enum change change, unsigned tag)
{
    static const unsigned after[CHANGES][STATES] = {
        [ADD_1] = {1, 1, 2, 3},  [ADD_2] = {2, 1, 2, 3},      [ADD_3] = {3, 1, 2, 3},
        [REMOVE] = {0, 0, 0, 0}, [RAISE_FLAG] = {0, 2, 2, 3}, [MAKE_1] = {0, 1, 1, 1},
        [MAKE_2] = {0, 2, 2, 2},
    };

    return after[change][tag];
}

static bool apply(enum change change, struct bp_regions *s, uint64_t base, uint64_t end)
{
    unsigned added = tag_after(change, ABSENT);

    switch (change) {
    case REMOVE:
        return bp_regions_remove(s, base, end);
    case RAISE_FLAG:
        return bp_regions_retag(s, base, end, BP_SAME_NODE, 0, BP_NOMAP);
    case MAKE_1:
        return bp_regions_retag(s, base, end, 0, BP_NOMAP, 0);
    case MAKE_2:
        return bp_regions_retag(s, base, end, 0, BP_NOMAP, BP_NOMAP);
    default:
        return bp_regions_add(s, base, end, NID[added], FLAGS[added]);
    }
}

/* The set that a map stands for. The array has BYTES entries. */
static struct bp_regions set_of(const struct map *map, struct bp_region *array)
{
    struct bp_regions s = {array, 0, BYTES};

    memset(array, 0, BYTES * sizeof *array);
    for (unsigned i = 0; i < BYTES; i++) {
        unsigned tag = map->tag[i];
        uint64_t address = map->origin + i;

        if (tag != ABSENT && i > 0 && tag == map->tag[i - 1])
            array[s.count - 1].end++;
        else if (tag != ABSENT)
            array[s.count++] = (struct bp_region){address, address + 1, NID[tag], FLAGS[tag]};
    }
    return s;
}

static void assert_set_is(const struct bp_regions *s, const struct map *map)
{
    struct bp_region array[BYTES];
    struct bp_regions expected = set_of(map, array);

    assert_int_equal(s->count, expected.count);
    assert_int_equal(memcmp(s->regions, array, s->count * sizeof *array), 0);
}

static void for_each_map(void (*test)(const struct map *))
{
    for (unsigned code = 0; code < MAPS; code++) {
        struct map map = {0};

        for (unsigned i = 0; i < BYTES; i++)
            map.tag[i] = (code >> (2 * i)) % STATES;
        test(&map);
        map.origin = UINT64_MAX - BYTES;
        test(&map);
    }
}

static void try_change(const struct map *before, enum change change, unsigned from, unsigned to)
{
    struct bp_region array[BYTES];
    struct map after = *before;

    for (unsigned i = from; i < to; i++)
        after.tag[i] = tag_after(change, before->tag[i]);

    uint32_t needed = set_of(&after, array).count;
    struct bp_regions s = set_of(before, array);

    if (needed > s.count) {
        s.capacity = needed - 1;
        assert_false(apply(change, &s, before->origin + from, before->origin + to));
        assert_set_is(&s, before);
    }
    s.capacity = needed > s.count ? needed : s.count;
    assert_true(apply(change, &s, before->origin + from, before->origin + to));
    assert_set_is(&s, &after);
    for (uint32_t i = s.capacity; i < BYTES; i++)
        assert_int_equal(array[i].end, 0);
}

static void try_changes(const struct map *map)
{
    for (enum change change = 0; change < CHANGES; change++)
        for (unsigned from = 0; from <= BYTES; from++)
            for (unsigned to = from; to <= BYTES; to++)
                try_change(map, change, from, to);
}

static void changes_fail_exactly_when_the_result_does_not_fit(void **state)
{
    (void)state;
    for_each_map(try_changes);
}

static void try_queries(const struct map *map)
{
    struct bp_region array[BYTES];
    struct bp_regions s = set_of(map, array);

    assert_true(bp_regions_check(&s));
    for (unsigned from = 0; from < BYTES; from++) {
        uint64_t base = map->origin + from;
        unsigned present = 0;

        assert_int_equal(bp_regions_lookup(&s, base) < s.count, map->tag[from] != ABSENT);
        assert_false(bp_regions_overlaps(&s, base, base));
        assert_true(bp_regions_covers(&s, base, base));
        for (unsigned size = 1; from + size <= BYTES; size++) {
            present += map->tag[from + size - 1] != ABSENT;
            assert_int_equal(bp_regions_overlaps(&s, base, base + size), present > 0);
            assert_int_equal(bp_regions_covers(&s, base, base + size), present == size);
        }
        if (from == 0)
            assert_int_equal(bp_regions_total(&s), present);
    }
}

static void queries_agree_with_the_map(void **state)
{
    (void)state;
    for_each_map(try_queries);
}

static void try_caps(const struct map *map)
{
    for (unsigned bytes = 0; bytes <= BYTES; bytes++) {
        struct bp_region array[BYTES];
        struct bp_regions s = set_of(map, array);
        struct map after = *map;
        unsigned seen = 0;

        for (unsigned i = 0; i < BYTES; i++)
            if (map->tag[i] != ABSENT && ++seen > bytes)
                after.tag[i] = ABSENT;
        s.capacity = s.count;
        bp_regions_cap(&s, bytes);
        assert_set_is(&s, &after);
    }
}

static void cap_keeps_the_lowest_bytes(void **state)
{
    (void)state;
    for_each_map(try_caps);
}

static void try_trim(const struct map *map)
{
    struct bp_region array[BYTES];
    struct bp_regions s = set_of(map, array);
    struct map after = {.origin = map->origin};

    for (unsigned i = map->origin % 2; i + 1 < BYTES; i += 2)
        if (map->tag[i] == map->tag[i + 1])
            after.tag[i] = after.tag[i + 1] = map->tag[i];
    bp_regions_trim(&s, 2);
    assert_set_is(&s, &after);
}

static void trim_keeps_whole_aligned_units(void **state)
{
    (void)state;
    for_each_map(try_trim);
}

/* The maps above are too short to reach the binary search. */
static void search_finds_every_byte_of_long_arrays(void **state)
{
    enum {
        MOST = 40,
        STRIDE = 3
    };
    struct bp_region array[MOST];

    (void)state;
    for (uint64_t i = 0; i < MOST; i++)
        array[i] = (struct bp_region){STRIDE * i + 1, STRIDE * (i + 1), 0, 0};
    for (uint32_t count = 0; count <= MOST; count++) {
        struct bp_regions s = {array, count, MOST};

        for (uint64_t a = 0; a <= (uint64_t)STRIDE * count; a++) {
            assert_int_equal(bp_regions_first_ending_above(&s, a), a / STRIDE);
            assert_int_equal(bp_regions_starting_under(&s, a), (a + 1) / STRIDE);
        }
    }
}

static void a_moved_set_is_the_same_and_has_the_new_room(void **state)
{
    struct map map = {.tag = {1, 2, ABSENT, 3, 3, ABSENT}};
    struct bp_region small[BYTES];
    struct bp_region large[2 * BYTES];
    struct bp_regions s = set_of(&map, small);

    (void)state;
    bp_regions_move_to(&s, large, 2 * BYTES);
    assert_ptr_equal(s.regions, large);
    assert_int_equal(s.capacity, 2 * BYTES);
    assert_set_is(&s, &map);
}

static bool pair_passes(struct bp_region first, struct bp_region second, uint32_t capacity)
{
    struct bp_region array[] = {first, second};
    struct bp_regions s = {array, 2, capacity};

    return bp_regions_check(&s);
}

static void check_finds_each_kind_of_damage(void **state)
{
    struct bp_region first = {10, 20, 0, 0};

    (void)state;
    assert_true(pair_passes(first, (struct bp_region){21, 30, 0, 0}, 2));
    assert_false(pair_passes(first, (struct bp_region){21, 30, 0, 0}, 1)); /* too many */
    assert_false(pair_passes(first, (struct bp_region){30, 30, 0, 0}, 2)); /* empty */
    assert_false(pair_passes(first, (struct bp_region){20, 30, 0, 0}, 2)); /* not merged */
    assert_false(pair_passes(first, (struct bp_region){19, 30, 1, 0}, 2)); /* overlapping */
    assert_false(pair_passes(first, (struct bp_region){0, 5, 0, 0}, 2));   /* not sorted */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(changes_fail_exactly_when_the_result_does_not_fit),
        cmocka_unit_test(queries_agree_with_the_map),
        cmocka_unit_test(cap_keeps_the_lowest_bytes),
        cmocka_unit_test(trim_keeps_whole_aligned_units),
        cmocka_unit_test(search_finds_every_byte_of_long_arrays),
        cmocka_unit_test(a_moved_set_is_the_same_and_has_the_new_room),
        cmocka_unit_test(check_finds_each_kind_of_damage),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
