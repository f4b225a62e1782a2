/* Only a marked input has the latest moves, and libFuzzer would be slow to guess the mark. */
#include "generate/input.h"

#ifndef BOOTPROOF_REPLAY
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    size = LLVMFuzzerMutate(data, size, room);
    return seed % MARKS_ONE_IN ? size : bph_mark_as_latest(data, size, room);
}
#endif
