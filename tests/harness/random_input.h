#ifndef BOOTPROOF_TESTS_RANDOM_INPUT_H
#define BOOTPROOF_TESTS_RANDOM_INPUT_H

#include <stddef.h>
#include <stdint.h>

/* The same bytes for the same seed, on every machine. */
static inline void fill_randomly(uint8_t *bytes, size_t size, uint64_t seed)
{
    uint64_t state = (seed + 1) * UINT64_C(0x9e3779b97f4a7c15);
    for (size_t i = 0; i < size; i++) {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        bytes[i] = (uint8_t)(state >> 32);
    }
}

#endif
