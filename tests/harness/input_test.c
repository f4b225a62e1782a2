/* Fuzzer inputs are a stored format. */
#include "support.h"
#include "toy.h"

#include <inttypes.h>

/* If this fails, stored inputs have changed their meaning. Add a version; do not change these. */
static void version_1_decodes_as_it_always_has(void **state)
{
    (void)state;
    char hashes[80];
    uint64_t of[4] = {hash_of_decodings(bph_target_of(&toy_subject), run_random)};
    for (enum bph_allocator allocator = 0; allocator <= BPH_BOTH; allocator++)
        of[allocator + 1] = hash_of_decodings(bph_library_target(allocator), run_random);
    snprintf(hashes, sizeof hashes, "%" PRIx64 " %" PRIx64 " %" PRIx64 " %" PRIx64, of[0], of[1],
             of[2], of[3]);
    assert_string_equal(hashes,
                        "bd7b4122048128fe 3236579706862674 afc6d9fa9b3c9aa4 7ff6b360912dd831");
}

/* An input is decoded against the model's state, so a fix that changes a result changes this. */
static void version_3_decodes_as_it_always_has(void **state)
{
    (void)state;
    *bph_counts = (struct bph_counts){0};
    assert_int_equal(hash_of_decodings(bph_library_target(BPH_MEMBLOCK), run_version_3),
                     0xd5c9faad68e84ff4);
    for (unsigned op = BPH_OP_MAP_ENTRY; op <= BPH_OP_RESTART; op++) {
        assert_true(bph_counts->of[op].succeeded > 20);
        assert_true(bph_counts->of[op].refused || op == BPH_OP_MAP_ENTRY || op == BPH_OP_RESTART);
    }
}

static void version_4_decodes_as_it_always_has(void **state)
{
    (void)state;
    uint64_t hash = 0;
    for (enum bph_allocator allocator = 0; allocator <= BPH_BOTH; allocator++)
        hash ^= hash_of_decodings(bph_library_target(allocator), run_version_4);
    assert_int_equal(hash, 0x3af507c7e99cd7de);
}

static uintptr_t bump_top, bump_end;

static int bump_init(void *arena, size_t size)
{
    bump_top = (uintptr_t)arena;
    bump_end = bump_top + size;
    return 1;
}

static void *bump_alloc(size_t size, size_t align, uintptr_t limit)
{
    (void)limit;
    uintptr_t block = (bump_top + align - 1) & ~(align - 1);
    if (block > bump_end || size > bump_end - block)
        return NULL;
    bump_top = block + size;
    return (void *)block; /* NOLINT(performance-no-int-to-ptr) */
}

static void *bump_calloc(size_t count, size_t size)
{
    return count <= UINT16_MAX && size <= UINT16_MAX ? bump_alloc(count * size, 1, 0) : NULL;
}

static void *bump_realloc(void *block, size_t old_size, size_t size, size_t align)
{
    return !block ? bump_alloc(size, align, 0) : size <= old_size ? block : NULL;
}

static void bump_free(void *block, size_t size, size_t align)
{
    (void)block;
    (void)size;
    (void)align;
}

static void a_plain_subjects_inputs_decode_as_they_always_have(void **state)
{
    (void)state;
    static const struct bp_calls bump = {.name = "bump",
                                         .init = bump_init,
                                         .alloc = bump_alloc,
                                         .calloc = bump_calloc,
                                         .realloc = bump_realloc,
                                         .free = bump_free,
                                         .arena_size = 0x10000,
                                         .max_arena_size = 0x1000000,
                                         .min_align = 1,
                                         .max_align = 0x100000,
                                         .promises = BP_PROMISES_DOUBLE_FREE,
                                         .realloc_takes_null = true};
    assert_int_equal(hash_of_decodings(bph_target_of(bp_subject_for(&bump)), run_random),
                     0xed0b6aeaf79bd11c);
}

/* Restart's number is add's, but for a bit that earlier versions drop. */
static void earlier_versions_cannot_spell_the_loader(void **state)
{
    (void)state;
    struct bph_target target = bph_library_target(BPH_MEMBLOCK);
    for (uint8_t version = 1; version <= 3; version++) {
        uint8_t input[] = BPH_INPUT_MARK "v\375\4\6\177\375\070\0\375\100\0";
        input[BPH_INPUT_MARK_SIZE] = version;
        assert_int_equal(bph_run_input(&target, input, sizeof input - 1, NULL), BPH_HELD);
        assert_int_equal(bph_progress->decoded_steps[0].call.op,
                         version == 3 ? BPH_OP_LOAD : BPH_OP_ADD);
    }
}

static void marking_keeps_the_bytes_and_the_room(void **state)
{
    (void)state;
    uint8_t input[8] = "abc";
    assert_int_equal(bph_mark_as_latest(input, 3, 7), 3);
    assert_int_equal(bph_mark_as_latest(input, 3, 8), 8);
    assert_int_equal(bph_mark_as_latest(input, 8, 8), 8);
    assert_memory_equal(input, BPH_INPUT_MARK "\4abc", 8);
}

#define KIND_OF(literal) bph_kind_of((const uint8_t *)(literal), sizeof(literal) - 1)

static void inputs_and_text_are_told_apart(void **state)
{
    (void)state;
    assert_int_equal(KIND_OF(""), BPH_OTHER_TEXT);
    assert_int_equal(KIND_OF("allocator memblock # caf\351\n"), BPH_OTHER_TEXT);
    assert_int_equal(KIND_OF("# \350\250\230\346\206\266\n\033[1madd"), BPH_OTHER_TEXT);
    assert_int_equal(KIND_OF("a\0d\0d\0"), BPH_OTHER_TEXT);
    assert_int_equal(KIND_OF("\1\2 BOOTPROOF-TRACE 1"), BPH_TRACE);
    assert_int_equal(KIND_OF("\1"), BPH_INPUT);
    assert_int_equal(KIND_OF("\0\0\0\0"), BPH_INPUT);
    assert_int_equal(KIND_OF(BPH_INPUT_MARK "\1bootproof-trace"), BPH_INPUT);
    assert_int_equal(KIND_OF(BPH_INPUT_MARK "\2"), BPH_INPUT);
    assert_int_equal(KIND_OF(BPH_INPUT_MARK "\3"), BPH_INPUT);
    assert_int_equal(KIND_OF(BPH_INPUT_MARK "\4"), BPH_INPUT);
    assert_int_equal(KIND_OF(BPH_INPUT_MARK "\5"), BPH_NEWER_INPUT);
}

static void nearly_all_bytes_are_inputs(void **state)
{
    (void)state;
    unsigned inputs = 0;
    for (uint64_t seed = 0; seed < 10000; seed++) {
        uint8_t bytes[16];
        fill_randomly(bytes, sizeof bytes, seed);
        inputs += bph_kind_of(bytes, sizeof bytes) == BPH_INPUT;
    }
    assert_in_range(inputs, 9800, 10000);
}

/* So a shrunk trace means what the input did. */
static void decoded_steps_survive_as_text(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct bph_target target = bph_library_target((enum bph_allocator)(seed % 3));
        random_runner *run = seed < 300 ? run_random : run_version_3;
        struct bph_text text = {0};
        FILE *log = open_memstream(&text.bytes, &text.size);
        assert_string_equal(run(target, seed, log), "none");
        fclose(log);
        assert_string_equal(run_text(target, text.bytes), "none");
        free(text.bytes);
    }
}

int main(void)
{
    toy_fault = "";
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_1_decodes_as_it_always_has),
        cmocka_unit_test(version_3_decodes_as_it_always_has),
        cmocka_unit_test(version_4_decodes_as_it_always_has),
        cmocka_unit_test(a_plain_subjects_inputs_decode_as_they_always_have),
        cmocka_unit_test(earlier_versions_cannot_spell_the_loader),
        cmocka_unit_test(marking_keeps_the_bytes_and_the_room),
        cmocka_unit_test(inputs_and_text_are_told_apart),
        cmocka_unit_test(nearly_all_bytes_are_inputs),
        cmocka_unit_test(decoded_steps_survive_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
