#include "statics.h"
#include "trace/text.h"

#include <stdint.h>
#include <sys/mman.h>

#define KINDS 4
#define CHUNK_WORDS 0x2000U /* a multiple of any page */
#define CHUNK_BYTES (CHUNK_WORDS * sizeof(uint64_t))
#define MANY_WORDS (8 * CHUNK_WORDS)

__attribute__((weak)) void bph_first_bounds(uint64_t *bounds[KINDS]);
__attribute__((weak)) void bph_last_bounds(uint64_t *bounds[KINDS]);

static struct part {
    uint64_t *start;
    size_t words;
    uint64_t *saved;
    bool was_zero;
} parts[KINDS];

/* Between variables lie bytes that AddressSanitizer guards, also against memcpy. */
__attribute__((no_sanitize("address"))) static uint64_t
copy_words(volatile uint64_t *to, const volatile uint64_t *from, size_t words)
{
    uint64_t any = 0;
    for (size_t i = 0; i < words; i++) {
        uint64_t word = from[i];
        to[i] = word;
        any |= word;
    }
    return any;
}

static void save(void)
{
    uint64_t *firsts[KINDS];
    uint64_t *lasts[KINDS];
    bph_first_bounds(firsts);
    bph_last_bounds(lasts);
    for (size_t kind = 0; kind < KINDS; kind++) {
        struct part *part = &parts[kind];
        uintptr_t first = (uintptr_t)firsts[kind];
        uintptr_t last = (uintptr_t)lasts[kind];
        part->start = firsts[kind];
        part->words = last > first ? (last - first) / sizeof(uint64_t) : 0;
        part->saved = bph_resize(NULL, part->words + 1, sizeof(uint64_t));
        part->was_zero = !copy_words(part->saved, part->start, part->words) && kind == 1;
    }
}

/* A large array of zeros is mostly untouched, so its pages are dropped rather than written. */
static void restore(const struct part *part)
{
    size_t head = (0 - (uintptr_t)part->start) % CHUNK_BYTES / sizeof(uint64_t);
    size_t dropped = 0;
    if (part->was_zero && part->words > MANY_WORDS) {
        dropped = (part->words - head) / CHUNK_WORDS * CHUNK_WORDS;
        if (madvise(part->start + head, dropped * sizeof(uint64_t), MADV_DONTNEED) != 0)
            dropped = 0;
    }
    size_t tail = dropped ? head + dropped : 0;
    copy_words(part->start, part->saved, dropped ? head : 0);
    copy_words(part->start + tail, part->saved + tail, part->words - tail);
}

void bph_reset_statics(void)
{
    if (!bph_first_bounds || !bph_last_bounds)
        return;
    if (!parts[0].saved)
        save();
    else
        for (size_t kind = 0; kind < KINDS; kind++)
            restore(&parts[kind]);
}
