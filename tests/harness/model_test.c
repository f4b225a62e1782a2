/* The model's lists against the plainest set there is: a tag for each byte. */
#include "support.h"

#define BYTES 24U

struct byte {
    bool is_in;
    int32_t nid;
    uint32_t flags;
};

static void change_byte(struct byte *byte, enum bpm_change change, struct bp_region range)
{
    if (change == BPM_ADD && !byte->is_in)
        *byte = (struct byte){true, range.nid, range.flags};
    if (change == BPM_ERASE)
        byte->is_in = false;
    if (change == BPM_SET_NODE)
        byte->nid = range.nid;
    if (change == BPM_SET_FLAGS)
        byte->flags |= range.flags;
    if (change == BPM_CLEAR_FLAGS)
        byte->flags &= ~range.flags;
}

static void assert_same(const struct bpm_ranges *set, const struct byte *bytes)
{
    size_t runs = 0;
    for (size_t at = 0; at < BYTES; at++) {
        struct bp_found found = bpm_lookup(set, at);
        assert_int_equal(found.status == BP_OK, bytes[at].is_in);
        if (!bytes[at].is_in)
            continue;
        assert_true(found.region.nid == bytes[at].nid && found.region.flags == bytes[at].flags);
        if (at == 0 || !bytes[at - 1].is_in || bytes[at - 1].nid != bytes[at].nid ||
            bytes[at - 1].flags != bytes[at].flags)
            assert_int_equal(set->at[runs++].base, at);
    }
    assert_int_equal(set->count, runs);
}

static void lists_equal_byte_maps(void **state)
{
    (void)state;
    struct bpm_ranges sets[3] = {{0}};
    struct byte bytes[3][BYTES] = {{{0}}};
    for (uint64_t seed = 0; seed < 20000; seed++) {
        uint8_t random[5];
        fill_randomly(random, sizeof random, seed);
        size_t set = random[0] % 2;
        enum bpm_change change = (enum bpm_change)(random[1] % 6 % 5);
        struct bp_region range = {random[2] % BYTES, 0, random[4] % 2, random[4] / 2U % 4};
        range.end = (uint64_t)bpm_min(range.base + random[3] % 12U, BYTES);

        uint64_t present = 0;
        for (uint64_t at = range.base; at < range.end; at++) {
            change_byte(&bytes[set][at], change, range);
            present += bytes[set][at].is_in;
        }
        size_t count = sets[set].count;
        bool fits = bpm_change_within(&sets[set], change, range, count);
        if (!fits)
            bpm_change(&sets[set], change, range);
        assert_int_equal(fits, sets[set].count <= count);
        assert_same(&sets[set], bytes[set]);
        assert_int_equal(bpm_bytes_in(&sets[set], range), present);

        for (size_t at = 0; at < BYTES; at++)
            bytes[2][at] = bytes[1][at].is_in ? (struct byte){0} : bytes[0][at];
        bpm_subtract(&sets[2], &sets[0], &sets[1]);
        assert_same(&sets[2], bytes[2]);
    }
    for (size_t set = 0; set < BPH_COUNT(sets); set++)
        free(sets[set].at);
}

/* The model keeps these up to date range by range. */
static void derived_figures_equal_those_made_afresh(void **state)
{
    (void)state;
    static struct bpm_memblock model;
    static struct bpm_ranges afresh;
    const uint64_t page = 4;
    bpm_memblock_start(&model, page, 1, SIZE_MAX);
    for (uint64_t seed = 0; seed < 20000; seed++) {
        uint8_t random[5];
        fill_randomly(random, sizeof random, seed);
        struct bp_region range = {random[2], random[2] + random[3] % 40U, random[4] % 2,
                                  random[4] & BP_NOMAP};
        bpm_memblock_change(&model, (enum bp_set)(random[0] % BPM_SETS),
                            (enum bpm_change)(random[1] % 7 % 5), range, range);
        for (size_t set = 0; set < BPM_SETS; set++)
            assert_int_equal(model.totals[set], bpm_total(&model.sets[set]));
        bpm_subtract(&afresh, &model.sets[BP_MEMORY], &model.sets[BP_RESERVED]);
        assert_int_equal(model.free.count, afresh.count);
        if (afresh.count)
            assert_memory_equal(model.free.at, afresh.at, afresh.count * sizeof *afresh.at);
        bpm_memblock_releasable(&model, &afresh);
        assert_int_equal(model.free_pages, bpm_total(&afresh) / page);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(lists_equal_byte_maps),
                                       cmocka_unit_test(derived_figures_equal_those_made_afresh)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
