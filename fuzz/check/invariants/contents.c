/* The invariant of real memory: a subject writes to no live block, and to nothing that it was not
 * given. Under AddressSanitizer, it cannot even read what it was not given. */
#include "invariants.h"

#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>

#define MARGIN 0x10000U /* on both sides of the arena; a multiple of any page size */
#define GUARD_SIZE 64U
#define JUNK 0xa5U

/* Outside the small arena, only the ends of a block larger than this are filled. */
#define MAX_FILLED 0x20000U
#define END_SIZE 0x1000U

/* A prime, so that a copy from the wrong offset shows. */
#define PERIOD 251U
#define CHUNK (16U * PERIOD)

/* NULL without AddressSanitizer. OSS-Fuzz refuses such a build if it calls them by name. */
typedef void poisoner(const void *start, size_t size);
__attribute__((weak)) poisoner asan_poison __asm__("__asan_poison_memory_region");
__attribute__((weak)) poisoner asan_unpoison __asm__("__asan_unpoison_memory_region");
static poisoner *volatile poison = asan_poison;
static poisoner *volatile unpoison = asan_unpoison;

static uint8_t *mapping;
static size_t mapped_size;
static uint8_t pattern[CHUNK + PERIOD];
static struct bpm_ranges opened;

static uint8_t *pointer_to(uint64_t address)
{
    return (uint8_t *)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr): that is the job. */
}

static bool is_in_small_arena(uint64_t address)
{
    return address - BPH_ARENA_BASE < BPH_MAX_ARENA_SIZE;
}

static uint8_t *map_at(uint64_t base, size_t size, int protection)
{
    uint8_t *got = mmap(pointer_to(base), size, protection,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (got == MAP_FAILED)
        bpm_out_of_memory();
    if (got != pointer_to(base))
        bph_give_up("the arena's addresses are in use");
    return got;
}

/* It is all zeros, and what lies around it cannot be touched. A size of 0 closes it. */
static void open_large_arena(size_t size)
{
    static bool is_mapped;
    static size_t open_size;
    uint8_t *start = pointer_to(BPH_LARGE_ARENA_BASE);
    if (size && !is_mapped) {
        map_at(BPH_LARGE_ARENA_BASE - MARGIN, (size_t)BPH_MAX_LARGE_ARENA_SIZE + 2 * MARGIN,
               PROT_NONE);
        madvise(start, (size_t)BPH_MAX_LARGE_ARENA_SIZE, MADV_NOHUGEPAGE);
        is_mapped = true;
    }
    if (open_size) {
        madvise(start, open_size, MADV_DONTNEED);
        mprotect(start, open_size, PROT_NONE);
    }
    if (size && mprotect(start, size, PROT_READ | PROT_WRITE) != 0)
        bpm_out_of_memory();
    open_size = size;
}

static void map_arena(size_t size)
{
    if (mapping)
        munmap(mapping, mapped_size);
    mapping = map_at(BPH_ARENA_BASE - MARGIN, size, PROT_READ | PROT_WRITE);
    mapped_size = size;
    if (poison)
        poison(mapping, size);
    for (size_t i = 0; i < sizeof pattern; i++)
        pattern[i] = (uint8_t)(1 + i * i * i % PERIOD);
}

void bph_clear_arena(const struct bph_checker *checker)
{
    size_t size = (size_t)checker->subject->arena_size + 2 * MARGIN;
    if (size > mapped_size)
        map_arena(size);
    for (size_t i = 0; poison && i < opened.count; i++)
        poison(pointer_to(opened.at[i].base), (size_t)(opened.at[i].end - opened.at[i].base));
    opened.count = 0;
    open_large_arena(0);
}

/* Those of the bytes in a range that lie in no pool. They may be poisoned. */
__attribute__((no_sanitize("address"))) static void visit_guard(const struct bph_checker *checker,
                                                                struct bp_region range, bool sets)
{
    static struct bpm_ranges unowned;
    bpm_subtract(&unowned, &(struct bpm_ranges){&range, 1, 1}, &checker->pools);
    for (size_t i = 0; i < unowned.count; i++) {
        volatile uint8_t *bytes = pointer_to(unowned.at[i].base);
        for (size_t at = 0; at < unowned.at[i].end - unowned.at[i].base; at++) {
            if (sets) {
                bytes[at] = JUNK;
            } else if (bytes[at] != JUNK) {
                bph_picture_range("changed", bpm_range(unowned.at[i].base + at, 1));
                bp_fail("contents", "the byte at 0x%" PRIx64 " has changed, but was never added",
                        unowned.at[i].base + at);
            }
        }
    }
}

static void visit_guards(const struct bph_checker *checker, struct bp_region pool, bool sets)
{
    visit_guard(checker, bpm_range(pool.base - GUARD_SIZE, GUARD_SIZE), sets);
    visit_guard(checker, bpm_range(pool.end, GUARD_SIZE), sets);
}

static void check_guards(const struct bph_checker *checker)
{
    for (size_t i = 0; i < checker->pools.count; i++)
        if (is_in_small_arena(checker->pools.at[i].base))
            visit_guards(checker, checker->pools.at[i], false);
}

/* Fills what is new of a range, so that nothing of an earlier run shows through. */
static void ready_range(const struct bph_checker *checker, const struct bp_call *call, bool opens)
{
    static struct bpm_ranges unowned;
    struct bp_region range = bpm_range(call->base, call->size);
    bool expects_zeros =
        checker->traits & BPH_IS_PLAIN && !bph_promises(checker->subject, BP_PROMISES_ANY_ARENA);
    if (call->base == BPH_LARGE_ARENA_BASE)
        open_large_arena(opens ? (size_t)call->size : 0);
    if (!is_in_small_arena(call->base))
        return;
    bpm_subtract(&unowned, &(struct bpm_ranges){&range, 1, 1}, &checker->pools);
    for (size_t i = 0; i < unowned.count; i++) {
        uint8_t *start = pointer_to(unowned.at[i].base);
        size_t size = (size_t)(unowned.at[i].end - unowned.at[i].base);
        if (unpoison)
            unpoison(start, size);
        memset(start, expects_zeros ? 0 : JUNK, size);
        if (poison && !opens)
            poison(start, size);
    }
    visit_guards(checker, range, true);
    bpm_change(&opened, BPM_ADD, bpm_outward(range, GUARD_SIZE));
}

void bph_close_range(const struct bph_checker *checker, const struct bp_call *call)
{
    ready_range(checker, call, false);
}

/* The offsets of a block that hold its pattern: all but [skipped, resumed). */
struct filling {
    uint64_t skipped;
    uint64_t resumed;
};

static struct filling filling_of(const struct bph_block *block)
{
    if (block->usable <= MAX_FILLED || is_in_small_arena(block->extent.base))
        return (struct filling){block->usable, block->usable};
    return (struct filling){END_SIZE, block->usable - END_SIZE};
}

static const uint8_t *pattern_of(const struct bph_block *block, uint64_t offset)
{
    return pattern + (block->extent.flags + offset) % PERIOD;
}

static void check_part(uint64_t base, uint64_t from, uint64_t to, const uint8_t *expected,
                       const char *objection)
{
    for (uint64_t done = from; done < to; done += CHUNK) {
        const uint8_t *actual = pointer_to(base + done);
        if (memcmp(actual, expected, to - done < CHUNK ? (size_t)(to - done) : CHUNK) == 0)
            continue;
        size_t at = 0;
        while (actual[at] == expected[at])
            at++;
        bph_picture_range("changed", bpm_range(base + done + at, 1));
        bp_fail("contents", "byte 0x%" PRIx64 " of the block at 0x%" PRIx64 " %s", done + at, base,
                objection);
    }
}

static void check_bytes(uint64_t base, uint64_t size, const struct bph_block *owner,
                        const char *objection)
{
    struct filling filling = filling_of(owner);
    check_part(base, 0, (uint64_t)bpm_min(size, filling.skipped), pattern_of(owner, 0), objection);
    check_part(base, filling.resumed, size, pattern_of(owner, filling.resumed), objection);
}

static void fill_part(const struct bph_block *block, uint64_t from, uint64_t to)
{
    for (uint64_t done = from; done < to; done += CHUNK)
        memcpy(pointer_to(block->extent.base + done), pattern_of(block, from),
               to - done < CHUNK ? (size_t)(to - done) : CHUNK);
}

static void check_live_block(const struct bph_checker *checker, uint64_t base)
{
    struct bph_block block = bph_block_at(checker, base);
    check_bytes(base, block.usable, &block, "has changed while it was live");
}

void bph_ready_arena(const struct bph_checker *checker, const struct bp_call *call)
{
    if (bph_gives_back(call))
        check_live_block(checker, call->base);
    if (call->op == BP_OP_ADD) {
        check_guards(checker);
        ready_range(checker, call, true);
    }
}

void bph_fill_block(const struct bp_call *call, const struct bph_block *block,
                    const struct bph_block *replaced)
{
    static const uint8_t zeros[CHUNK];
    if (bph_op(call) == BPH_OP_CALLOC)
        check_part(block->extent.base, 0, block->size, zeros, "is not 0 after calloc");
    check_bytes(block->extent.base, (uint64_t)bpm_min(block->size, replaced->size), replaced,
                "is not what it was before realloc");
    struct filling filling = filling_of(block);
    fill_part(block, 0, filling.skipped);
    fill_part(block, filling.resumed, block->usable);
}

void bph_check_arena(const struct bph_checker *checker)
{
    for (size_t i = 0; i < checker->blocks.count; i++)
        check_live_block(checker, checker->blocks.at[i].base);
    check_guards(checker);
}
