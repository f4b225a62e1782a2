#include "snapshot.h"

typedef uint64_t __attribute__((may_alias, aligned(1))) any_word;
typedef uint64_t __attribute__((vector_size(16), may_alias, aligned(1))) two_words;

static uint64_t *next;
static size_t room;
static uint64_t differences;

/* Storage may have padding that was never written, or that a sanitizer has poisoned. */
#ifdef __clang__
__attribute__((no_sanitize("memory")))
#endif
__attribute__((no_sanitize("address", "undefined"))) static void
retake(const void *start, size_t size)
{
    size_t whole = size / sizeof(uint64_t);
    if (room < 2 || whole > room - 2) {
        differences = 1;
        return;
    }
    uint64_t *copy = next;
    uint64_t rest = 0;
    for (size_t i = whole * sizeof(uint64_t); i < size; i++)
        rest = rest << 8 | ((const uint8_t *)start)[i];
    two_words changed = {copy[0] ^ size, copy[1] ^ rest};
    *copy++ = size;
    *copy++ = rest;
    for (size_t i = 0; i < whole / 2; i++) {
        two_words words = ((const two_words *)start)[i];
        changed |= ((two_words *)copy)[i] ^ words;
        ((two_words *)copy)[i] = words;
    }
    if (whole % 2) {
        uint64_t word = ((const any_word *)start)[whole - 1];
        changed[0] |= copy[whole - 1] ^ word;
        copy[whole - 1] = word;
    }
    differences |= changed[0] | changed[1];
    next += whole + 2;
    room -= whole + 2;
}

bool bph_is_as_before(struct bph_snapshot *snapshot, const struct bp_subject *subject)
{
    size_t count = snapshot->count;
    next = snapshot->words;
    room = BPH_SNAPSHOT_WORDS;
    differences = 0;
    subject->storage(retake);
    snapshot->count = BPH_SNAPSHOT_WORDS - room;
    return differences == 0 && snapshot->count == count;
}
