/* Each invariant has a subject that breaks just it: the library, with one call tampered with. */
#include "check/state/tables.h"
#include "support.h"
#include "trace/syntax.h"

static const struct bp_subject *sound;

static struct bp_answer with(struct bp_call call)
{
    return sound->call(&call);
}

static struct bp_answer forgets_blocks(struct bp_call call)
{
    struct bp_answer answer = with(call);
    static uint64_t last;
    uint64_t earlier = last;
    last = call.op == BP_OP_ALLOC ? answer.value : call.op == BP_OP_ADD ? 0 : last;
    if (call.op == BP_OP_ALLOC && answer.status == BP_OK && earlier)
        answer.value = earlier;
    return answer;
}

static struct bp_answer shares_too_early(struct bp_call call)
{
    struct bp_answer answer = with(call);
    if (call.op == BP_OP_ALLOC && answer.value % 0x100)
        answer.value--;
    return answer;
}

static struct bp_answer uses_nomap(struct bp_call call)
{
    if (call.op == BP_OP_ALLOC)
        with((struct bp_call){.op = BP_OP_CLEAR_FLAGS, .size = UINT64_MAX, .flags = BP_NOMAP});
    return with(call);
}

#define CHANGES_ARGUMENT(name, when, change)                                                       \
    static struct bp_answer name(struct bp_call call)                                              \
    {                                                                                              \
        if (bph_op(&call) == (enum bph_op)(when))                                                  \
            call.change;                                                                           \
        return with(call);                                                                         \
    }

CHANGES_ARGUMENT(ignores_align, BP_OP_ALLOC, align = 1)
CHANGES_ARGUMENT(ignores_limit, BP_OP_ALLOC, limit = 0)
CHANGES_ARGUMENT(ignores_min, BP_OP_ALLOC, min = 0)
CHANGES_ARGUMENT(ignores_node, BP_OP_ALLOC, node = BP_NODE_ANY)
CHANGES_ARGUMENT(ignores_goal, BP_OP_ALLOC, goal = 0)
CHANGES_ARGUMENT(needs_slack, BP_OP_FIND, size++)
CHANGES_ARGUMENT(stays_top_down, BP_OP_BOTTOM_UP, value = 0)
CHANGES_ARGUMENT(reserves_more, BP_OP_RESERVE, size++)
CHANGES_ARGUMENT(drops_flags, BP_OP_ADD, flags = 0)
CHANGES_ARGUMENT(forgets_bitmap, BP_OP_NODE, map_base = BP_MAP_OUTSIDE)
CHANGES_ARGUMENT(never_busy, BP_OP_RESERVE, exclusive = false)
CHANGES_ARGUMENT(looks_further, BP_OP_LOOKUP, base++)
CHANGES_ARGUMENT(releases_small, BP_OP_RELEASE, value = 0)
CHANGES_ARGUMENT(releases_large, BP_OP_RELEASE, value++)
CHANGES_ARGUMENT(claims_untagged, BPH_OP_CLAIM, value = 0)
CHANGES_ARGUMENT(allocates_untagged, BPH_OP_ALLOC_TAGGED, value = 0)
CHANGES_ARGUMENT(frees_another_tag, BPH_OP_FREE_TAGGED, value += call.value != 0)
CHANGES_ARGUMENT(retags_wrongly, BPH_OP_RETAG, flags++)
CHANGES_ARGUMENT(keeps_physmem, BPH_OP_RESTART, null = false)
CHANGES_ARGUMENT(retires_small, BPH_OP_RETIRE, value = 0)

#define CHANGES_ANSWER(name, when, change)                                                         \
    static struct bp_answer name(struct bp_call call)                                              \
    {                                                                                              \
        struct bp_answer answer = with(call);                                                      \
        if (bph_op(&call) == (enum bph_op)(when) && answer.status == BP_OK)                        \
            (change);                                                                              \
        return answer;                                                                             \
    }

CHANGES_ANSWER(miscounts_bytes, BP_OP_TOTAL, answer.value &= ~UINT64_C(1))
CHANGES_ANSWER(miscounts_pages, BP_OP_FREE_PAGES, answer.value %= 8)
CHANGES_ANSWER(miscounts_release, BP_OP_RELEASE, answer.value++)
CHANGES_ANSWER(releases_twice, BP_OP_RELEASE, bp_released(0, 0))
CHANGES_ANSWER(says_full, BP_OP_RESERVE, answer.status = BP_FULL)
CHANGES_ANSWER(misreads_tag, BPH_OP_MAP_NEXT, answer.value &= ~UINT64_C(1))
CHANGES_ANSWER(saves_no_node, BPH_OP_SAVE, answer.value && (bph_map.at[0].nid = BP_NO_NODE))
CHANGES_ANSWER(gives_a_page_again, BPH_OP_RELEASE_TAGGED, answer.region.end += 0x1000)
CHANGES_ANSWER(loses_pages, BPH_OP_RELEASE_TAGGED, answer.region = bpm_range(0, 0))

static struct bp_answer keeps_a_page(struct bp_call call)
{
    if (call.op == BP_OP_RELEASE)
        with((struct bp_call){.op = BP_OP_ALLOC, .size = 1, .align = 0x1000});
    return with(call);
}

static struct bp_answer releases_askew(struct bp_call call)
{
    if (call.op == BP_OP_RELEASE)
        bp_released(0x1000, 1);
    return with(call);
}

static struct bp_answer grows_elsewhere(struct bp_call call)
{
    if (call.op == BP_OP_ALLOW_RESIZE)
        with((struct bp_call){.op = BP_OP_BOTTOM_UP, .value = 1});
    return with(call);
}

static struct bp_answer fails_halfway(struct bp_call call)
{
    struct bp_answer answer = with(call);
    if (answer.status == BP_NOMEM)
        with((struct bp_call){.op = BP_OP_RESERVE, .base = 0x1000, .size = 1});
    return answer;
}

/* Gives a place when it is asked twice in a row for what it cannot give. */
static struct bp_answer gives_in(struct bp_call call)
{
    static uint64_t refused;
    struct bp_answer answer = with(call);
    bool is_again = answer.status == BP_NOMEM && call.size == refused;
    if (call.op == BP_OP_ALLOC || call.op == BP_OP_ADD)
        refused = answer.status == BP_NOMEM ? call.size : 0;
    return is_again ? (struct bp_answer){.value = UINT64_MAX - call.size + 1} : answer;
}

static struct bp_answer fails_untidily(struct bp_call call)
{
    struct bp_answer answer = with(call);
    answer.region.flags |= answer.status == BP_NOMEM;
    return answer;
}

#define RAM MEMBLOCK_TRACE "\nadd 0 0x10000\n"
#define NODE BOOTMEM_TRACE "\nnode 0 0 0x10000 map=0\nfree 0 0x10000\n"

static const struct fault {
    const char *invariant;
    struct bp_answer (*tamper)(struct bp_call call);
    const char *trace;
} faults[] = {
    {"no-overlap", forgets_blocks, RAM "alloc 16 16\nalloc 16 16"},
    {"no-overlap", shares_too_early, NODE "alloc 16 1\nalloc 16 1"},
    {"no-overlap", uses_nomap, RAM "set-flags memory 0x8000 0x8000 4\nalloc 16 16"},
    {"alignment", ignores_align, RAM "alloc 24 16"},
    {"limit", ignores_limit, RAM "alloc 16 16 limit=0x8000"},
    {"limit", gives_in, RAM "alloc 0x20000 1\nalloc 0x20000 1"},
    {"limit", ignores_min, RAM "bottom-up on\nalloc 16 16 min=0x8000"},
    {"limit", ignores_node, RAM "set-node memory 0 0x8000 1\nalloc 16 16 nid=1 exact"},
    {"goal", ignores_goal, NODE "alloc 16 16 goal=0x8000"},
    {"completeness", needs_slack, RAM "find 0xf000 1"},
    {"completeness", says_full, RAM "reserve 0 1"},
    {"placement", stays_top_down, RAM "bottom-up on\nalloc 16 16"},
    {"state", reserves_more, RAM "reserve 0 1"},
    {"state", reserves_more, NODE "reserve 0 0x1000"},
    {"state", drops_flags, RAM "add 0x20000 1 flags=8"},
    {"accounting", miscounts_bytes, RAM "reserve 0 1"},
    {"accounting", miscounts_pages, NODE},
    {"metadata", forgets_bitmap, NODE "alloc 16 16"},
    {"metadata", grows_elsewhere,
     MEMBLOCK_TRACE " capacity=1\nadd 0 0x10000\nallow-resize\nreserve 0 1\nreserve 2 1"},
    {"atomicity", fails_halfway, RAM "alloc 0x20000 1"},
    {"release", miscounts_release, RAM "release"},
    {"release", releases_twice, RAM "release"},
    {"release", keeps_a_page, MEMBLOCK_TRACE "\nadd 0x1000 0x1000\nrelease"},
    {"release", releases_askew, RAM "release"},
    {"release", releases_small, RAM "release"},
    {"release", releases_large, RAM "release order=1"},
    {"result", never_busy, NODE "reserve 0 1\nreserve 0 1 exclusive"},
    {"result", fails_untidily, NODE "alloc 0x20000 1"},
    {"result", looks_further, RAM "lookup memory 0xffff"},
};

#define CLAIMED RAM "claim 0x1000 0x1000 1\n"

static const struct fault loader_faults[] = {
    {"state", claims_untagged, CLAIMED},
    {"state", allocates_untagged, RAM "alloc-tagged 16 16 1"},
    {"state", frees_another_tag, CLAIMED "free-tagged 1"},
    {"result", keeps_physmem, RAM "restart no-physmem\nadd-physmem 0 1"},
    {"result", misreads_tag, RAM "map-entry 0 1 used tag=1\nmap-next 0"},
    {"hand-off", saves_no_node, RAM "set-node memory 0 1 0\nsave"},
    {"release", retires_small, RAM "retire\nrelease-next"},
    {"release", gives_a_page_again, CLAIMED "release\nrelease-tagged 1"},
    {"release", loses_pages, CLAIMED "release\nrelease-tagged 1"},
};

static const struct fault *fault;

static struct bp_answer tampered_call(const struct bp_call *call)
{
    return fault->tamper(*call);
}

static struct bp_subject subject_with(const struct fault *wanted)
{
    fault = wanted;
    sound = strstr(fault->trace, BOOTMEM_TRACE) ? &bph_library_bootmem : &bph_library_memblock;
    struct bp_subject faulty = *sound;
    faulty.call = tampered_call;
    return faulty;
}

static void assert_caught(const struct fault *wanted, random_runner *run)
{
    struct bp_subject faulty = subject_with(wanted);
    assert_string_equal(run_text(bph_target_of(sound), fault->trace), "none");
    assert_string_equal(run_text(bph_target_of(&faulty), fault->trace), fault->invariant);
    uint64_t seed = 0;
    while (strcmp(run(bph_target_of(&faulty), seed, NULL), fault->invariant) != 0)
        if (++seed == 500)
            fail_msg("no input breaks %s as this does: %s", fault->invariant, fault->trace);
}

static void a_trace_and_random_inputs_find_each_fault(void **state)
{
    (void)state;
    for (size_t i = 0; i < BPH_COUNT(faults); i++)
        assert_caught(&faults[i], run_random);
    for (size_t i = 0; i < BPH_COUNT(loader_faults); i++)
        assert_caught(&loader_faults[i], run_version_3);
    assert_caught(&(struct fault){"state", retags_wrongly, CLAIMED "retag 0x1000 1 2"},
                  run_version_4);
}

static void disagree_on_a_figure(struct bph_run *run, const void *context)
{
    struct bph_checker *checker = run->checker;
    uint64_t *figures[] = {&checker->memblock.totals[BP_MEMORY],
                           &checker->memblock.totals[BP_RESERVED],
                           &checker->memblock.totals[BP_PHYSMEM], &checker->memblock.free_pages,
                           &checker->bootmem.free_pages};
    bph_run_step(run, bph_plain_step_of(BP_OP_CHECK));
    ++*figures[*(const size_t *)context];
    checker->memblock.changes++;
    bph_run_step(run, bph_plain_step_of(BP_OP_CHECK));
}

static void each_figure_is_asked_for(void **state)
{
    (void)state;
    const size_t of_bootmem = 4;
    for (size_t figure = 0; figure <= of_bootmem; figure++) {
        struct bph_target target =
            bph_library_target(figure == of_bootmem ? BPH_BOOTMEM : BPH_MEMBLOCK);
        assert_string_equal(
            broken_by(bph_run(&target, BPH_DEFAULT_SETUP, NULL, disagree_on_a_figure, &figure)),
            "accounting");
    }
}

static uint8_t stored[BPH_SNAPSHOT_WORDS * sizeof(uint64_t) + 1];
static size_t stored_size;

static void odd_storage(void (*part)(const void *start, size_t size))
{
    if (stored_size)
        part(stored + 1, stored_size - 1);
}

static void a_snapshot_sees_any_byte_and_any_length(void **state)
{
    (void)state;
    static struct bph_snapshot snapshot;
    const struct bp_subject subject = {.storage = odd_storage};
    for (stored_size = 30; stored_size-- > 0;) {
        assert_false(bph_is_as_before(&snapshot, &subject));
        for (size_t i = 1; i < stored_size; i++) {
            assert_true(bph_is_as_before(&snapshot, &subject));
            stored[i]++;
            assert_false(bph_is_as_before(&snapshot, &subject));
        }
    }
    stored_size = sizeof stored;
    bph_is_as_before(&snapshot, &subject);
    assert_false(bph_is_as_before(&snapshot, &subject));
}

/* The model is told nothing of this call. */
static void assert_change_is_seen(const struct bph_run *run, struct bp_call call)
{
    bph_is_as_before(&run->checker->snapshot, &bph_library_bootmem);
    assert_true(bph_is_as_before(&run->checker->snapshot, &bph_library_bootmem));
    assert_int_equal(bph_library_bootmem.call(&call).status, BP_OK);
    assert_false(bph_is_as_before(&run->checker->snapshot, &bph_library_bootmem));
}

static void change_each_part(struct bph_run *run, const void *context)
{
    (void)context;
    const uint64_t page = BPH_DEFAULT_SETUP.page_size;
    const uint64_t word_bytes = 64 * page;
    uint64_t end = 0;
    for (int32_t words = 1; words <= 5; end += (uint64_t)words++ * word_bytes) {
        struct bp_call node = {
            BP_OP_NODE,        .base = end,  .size = (uint64_t)words * word_bytes,
            .value = SIZE_MAX, .nid = words, .map_base = BP_MAP_OUTSIDE};
        assert_change_is_seen(run, node);
        assert_change_is_seen(run, (struct bp_call){BP_OP_FREE, .base = end, .size = node.size});
    }
    for (uint64_t base = word_bytes - page; base < end; base += word_bytes)
        assert_change_is_seen(run, (struct bp_call){BP_OP_RESERVE, .base = base, .size = page});
    /* The second block shares the page of the first, which changes only its node. */
    assert_change_is_seen(run, (struct bp_call){BP_OP_ALLOC, .size = 1});
    assert_change_is_seen(run, (struct bp_call){BP_OP_ALLOC, .size = 1});
}

static void change_the_settings_alone(struct bph_run *run, const void *context)
{
    (void)context;
    assert_change_is_seen(run, (struct bp_call){.op = BP_OP_RELEASE});
}

static void a_snapshot_sees_each_part_of_a_bootmem(void **state)
{
    (void)state;
    struct bph_target target = bph_library_target(BPH_BOOTMEM);
    assert_int_equal(bph_run(&target, BPH_DEFAULT_SETUP, NULL, change_each_part, NULL), BPH_HELD);
    assert_int_equal(bph_run(&target, BPH_DEFAULT_SETUP, NULL, change_the_settings_alone, NULL),
                     BPH_HELD);
}

CHANGES_ANSWER(hides_last_page, BP_OP_NEXT_FREE, answer.region.end -= 0x1000)

/* Only the comparison with bootmem asks memblock's next_free this way. */
static void lockstep_compares_the_two(void **state)
{
    (void)state;
    static const struct fault hiding = {"lockstep", hides_last_page, MEMBLOCK_TRACE};
    const char *trace = "bootproof-trace 1\nallocator both\nadd 0x1000 0x10000";
    struct bp_subject faulty = subject_with(&hiding);
    struct bph_target target = bph_library_target(BPH_BOTH);
    assert_string_equal(run_text(target, trace), "none");
    target.partner = &faulty;
    assert_string_equal(run_text(target, trace), "lockstep");
}

static void stated_results_are_checked(void **state)
{
    (void)state;
    static const char *const wrong[] = {
        RAM "alloc 16 16 => 0xffe0",  RAM "alloc 16 16 => nomem",   RAM "alloc 0x20000 16 => 0",
        RAM "alloc 0x20000 16 => ok", RAM "reserve 0 1 => busy",    RAM "expect memory-size 1",
        RAM "expect memory-count 2",  RAM "expect reserved-size 1", RAM "expect reserved-count 1",
        RAM "expect free-pages 15",   RAM "lookup memory 5 => 5",   RAM "release => 15",
    };
    for (size_t i = 0; i < BPH_COUNT(wrong); i++)
        assert_string_equal(run_text(bph_library_target(BPH_MEMBLOCK), wrong[i]), "expectation");
}

static void a_finding_has_a_picture(void **state)
{
    (void)state;
    struct bp_subject faulty = subject_with(&faults[0]);
    run_text(bph_target_of(&faulty), fault->trace);
    assert_string_equal(bph_progress->finding.message,
                        "expected 0xffe0, but got [0xfff0, 0x10000), which overlaps a live block");
    assert_string_equal(bph_progress->finding.picture,
                        "                from  memory      reserved    expected    actual\n"
                        "                 0x0  ###         .           .           .\n"
                        "              0xffe0  ###         .           ###         .\n"
                        "              0xfff0  ###         ###         .           ###\n"
                        "             0x10000  .           .           .           .\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_trace_and_random_inputs_find_each_fault),
        cmocka_unit_test(a_snapshot_sees_any_byte_and_any_length),
        cmocka_unit_test(each_figure_is_asked_for),
        cmocka_unit_test(a_snapshot_sees_each_part_of_a_bootmem),
        cmocka_unit_test(lockstep_compares_the_two),
        cmocka_unit_test(stated_results_are_checked),
        cmocka_unit_test(a_finding_has_a_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
