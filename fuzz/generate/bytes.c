#include "bytes.h"

/* Knuth's 64-bit linear congruential generator. Its high bits are the good ones. */
uint64_t bph_next_random(uint64_t *state)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    *state += *state == 0;
    return *state;
}

unsigned bph_next_byte(struct bph_decoder *decoder)
{
    if (decoder->random)
        return (unsigned)(bph_next_random(&decoder->random) >> 56);
    return decoder->offset < decoder->size ? decoder->data[decoder->offset++] : 0;
}
