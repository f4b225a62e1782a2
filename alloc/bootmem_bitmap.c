/* The long loops take four words a turn, as compilers do not unroll them at -O2 or -Os. */
#include "bootmem_bitmap.h"

#ifdef __FRAMAC__
#include "acsl/bitmap_lemmas.h"
#endif

/* The provers know the bits of ~x, but not those of a literal such as UINT64_MAX. */
/*@ terminates \true;
    assigns \nothing;
    ensures bits: \forall integer k; 0 <= k < 64 ==> (has_bit(\result, k) <==> !has_bit(word, k));
*/
static uint64_t invert(uint64_t word)
{
    return ~word;
}

/*@ terminates \true;
    assigns \nothing;
    ensures bits: \forall integer k; 0 <= k < 64 ==> (has_bit(\result, k) <==> value);
*/
static uint64_t word_of(bool value)
{
    return value ? invert(0) : 0;
}

/*@ requires 0 < end <= 64;
    terminates \true;
    assigns \nothing;
    ensures bits: \forall integer k; 0 <= k < 64 ==> (has_bit(\result, k) <==> k < end);
*/
static uint64_t bits_below(uint64_t end)
{
    return invert(0) >> (64 - end);
}

/*@ requires first < 64;
    terminates \true;
    assigns \nothing;
    ensures bits: \forall integer k; 0 <= k < 64 ==> (has_bit(\result, k) <==> first <= k);
*/
static uint64_t bits_from(uint64_t first)
{
    return invert(invert(0) >> 1 >> (63 - first));
}

/*@ terminates \true;
    assigns \nothing;
    ensures bits: \forall integer k; 0 <= k < 64 ==>
      (has_bit(\result, k) <==> (has_bit(word, k) <==> value));
*/
static uint64_t bits_equal_to(uint64_t word, bool value)
{
    return value ? word : invert(word);
}

/* By halving, as a builtin would call a run-time helper on some targets. */
/*@ requires word != 0;
    terminates \true;
    assigns \nothing;
    ensures set: \result < 64 && has_bit(word, \result);
    ensures first: \forall integer k; 0 <= k < \result ==> !has_bit(word, k);
*/
static uint64_t lowest_bit(uint64_t word)
{
    uint64_t first = 0;

    //@ ghost uint64_t set = some_bit(word);
    /*@ loop invariant width \in {32, 16, 8, 4, 2, 1, 0};
        loop invariant first <= set < first + \max(2 * width, 1) <= 64 && has_bit(word, set);
        loop invariant \forall integer k; 0 <= k < first ==> !has_bit(word, k);
        loop assigns first, width, set;
        loop variant width;
    */
    for (uint64_t width = 32; width > 0; width /= 2) {
        uint64_t low_part = word & bits_below(first + width);

        //@ ghost set = low_part == 0 ? set : some_bit(low_part);
        first += low_part == 0 ? width : 0;
    }
    return first;
}

void bp_bitmap_fill_words(uint64_t *map, uint64_t from, uint64_t to, bool value)
{
    uint64_t word = word_of(value);
    uint64_t w = from;

    /*@ loop invariant from <= w <= to;
        loop invariant \forall integer v; map[v] == (from <= v < w ? word : \at(map[v], Pre));
        loop assigns w, map[from .. to - 1];
        loop variant to - w;
    */
    for (; to - w >= 4; w += 4) {
        map[w] = word;
        map[w + 1] = word;
        map[w + 2] = word;
        map[w + 3] = word;
    }
    /*@ loop invariant from <= w <= to;
        loop invariant \forall integer v; map[v] == (from <= v < w ? word : \at(map[v], Pre));
        loop assigns w, map[from .. to - 1];
        loop variant to - w;
    */
    for (; w < to; w++) {
        map[w] = word;
    }
}

/*@ requires first < end <= 64 && \valid(map + w);
    terminates \true;
    assigns map[w];
    ensures filled: \forall integer b; 0 <= b ==>
      (bit(map, b) <==> (64 * w + first <= b < 64 * w + end ? value : \old(bit(map, b))));
*/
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
/*@ requires from <= to && \valid_read(map + (from .. to - 1));
    terminates \true;
    assigns \nothing;
    ensures in_range: from <= \result <= to;
    ensures differs: \result < to ==> map[\result] != word;
    ensures first: \forall integer v; from <= v < \result ==> map[v] == word;
*/
static uint64_t skip_words(const uint64_t *map, uint64_t from, uint64_t to, uint64_t word)
{
    uint64_t w = from;

    /*@ loop invariant from <= w <= to;
        loop invariant \forall integer v; from <= v < w ==> map[v] == word;
        loop assigns w;
        loop variant to - w;
    */
    while (to - w >= 4 && map[w] == word && map[w + 1] == word && map[w + 2] == word &&
           map[w + 3] == word) {
        w += 4;
    }
    /*@ loop invariant from <= w <= to;
        loop invariant \forall integer v; from <= v < w ==> map[v] == word;
        loop assigns w;
        loop variant to - w;
    */
    while (w < to && map[w] == word) {
        w++;
    }
    return w;
}

uint64_t bp_bitmap_find(const uint64_t *map, uint64_t from, uint64_t to, bool value)
{
    uint64_t w = from / 64;
    uint64_t tail = (to - 1) / 64;
    uint64_t hits = bits_equal_to(map[w], value) & bits_from(from % 64);

    /*@ assert head: \forall integer k; 0 <= k < 64 ==>
          (has_bit(hits, k) <==> from % 64 <= k && (has_bit(map[w], k) <==> value)); */
    if (hits == 0 && w < tail) {
        uint64_t no_hits = word_of(!value);

        w = skip_words(map, w + 1, tail, no_hits);
        hits = bits_equal_to(map[w], value);
        //@ ghost uint64_t hit = differing_bit(map[w], no_hits);
        //@ assert w < tail ==> has_bit(hits, hit);
    }
    if (hits == 0) {
        return to;
    }
    uint64_t found = 64 * w + lowest_bit(hits);

    return found < to ? found : to;
}
