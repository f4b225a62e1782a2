/* A bitmap in 64-bit words, read and written a word at a time. */
#ifndef BOOTPROOF_BOOTMEM_BITMAP_H
#define BOOTPROOF_BOOTMEM_BITMAP_H

#include <bootproof/types.h>

/* Gives every bit of the words [from, to) this value, without reading them. */
void bp_bitmap_fill_words(uint64_t *map, uint64_t from, uint64_t to, bool value);

/* Gives the bits [from, to) this value. */
void bp_bitmap_fill(uint64_t *map, uint64_t from, uint64_t to, bool value);

/* The first bit in [from, to) with this value, or to if there is none. */
uint64_t bp_bitmap_find(const uint64_t *map, uint64_t from, uint64_t to, bool value);

#endif
