/* The same numbers on every run. */
#ifndef TESTS_EXPLAIN_DICE_H
#define TESTS_EXPLAIN_DICE_H

#include <stdint.h>

static inline uint64_t roll(uint64_t sides)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (state >> 24) % sides;
}

#endif
