#include "bootmem_bitmap.h"

/* The provers know the bits of ~x, but not those of a literal such as UINT64_MAX. */
static uint64_t invert(uint64_t word)
{
    return ~word;
}

static uint64_t word_of(bool value)
{
    return value ? invert(0) : 0;
}

static uint64_t bits_below(uint64_t end)
{
    return invert(0) >> (64 - end);
}

static uint64_t bits_from(uint64_t first)
{
    return invert(invert(0) >> 1 >> (63 - first));
}

static uint64_t bits_equal_to(uint64_t word, bool value)
{
    return value ? word : invert(word);
}

/* By halving, as a builtin would call a run-time helper on some targets. */
static uint64_t lowest_bit(uint64_t word)
{
    uint64_t first = 0;

    for (uint64_t width = 32; width > 0; width /= 2) {
        uint64_t low_part = word & bits_below(first + width);

        first += low_part == 0 ? width : 0;
    }
    return first;
}

void bp_bitmap_fill_words(uint64_t *map, uint64_t from, uint64_t to, bool value)
{
    uint64_t word = word_of(value);

    for (uint64_t w = from; w < to; w++) {
        map[w] = word;
    }
}

static void fill_in_word(uint64_t *map, uint64_t w, uint64_t first, uint64_t end, bool value)
{
    uint64_t mask = bits_from(first) & bits_below(end);

    map[w] = value ? map[w] | mask : map[w] & invert(mask);
}

void bp_bitmap_fill(uint64_t *map, uint64_t from, uint64_t to, bool value)
{
    uint64_t head = from / 64;
    uint64_t tail = (to - 1) / 64;

    if (head == tail) {
        fill_in_word(map, head, from % 64, to - 64 * tail, value);
        return;
    }
    fill_in_word(map, head, from % 64, 64, value);
    bp_bitmap_fill_words(map, head + 1, tail, value);
    fill_in_word(map, tail, 0, to - 64 * tail, value);
}

/* The first of the words [from, to) that differs from this one, or to. */
static uint64_t skip_words(const uint64_t *map, uint64_t from, uint64_t to, uint64_t word)
{
    uint64_t w = from;

    while (w < to && map[w] == word) {
        w++;
    }
    return w;
}

uint64_t bp_bitmap_find(const uint64_t *map, uint64_t from, uint64_t to, bool value)
{
    if (from == to) {
        return to;
    }
    uint64_t w = from / 64;
    uint64_t tail = (to - 1) / 64;
    uint64_t hits = bits_equal_to(map[w], value) & bits_from(from % 64);

    if (hits == 0 && w < tail) {
        w = skip_words(map, w + 1, tail, word_of(!value));
        hits = bits_equal_to(map[w], value);
    }
    if (hits == 0) {
        return to;
    }
    uint64_t found = 64 * w + lowest_bit(hits);

    return found < to ? found : to;
}
