#include "services.h"

#include <sanitizer/asan_interface.h>

#define LARGEST_ALLOCATION 0x10000U
#define RED_ZONE 32U

/* One array, as rheap keeps the distance between two allocations in an int. */
static _Alignas(RED_ZONE) char heap[0x100000];
static size_t used;

void *shim_allocate(size_t size)
{
    size_t room = round_up(size, RED_ZONE) + RED_ZONE;
    if (size > LARGEST_ALLOCATION || room > sizeof heap - used)
        return NULL;
    char *start = heap + used;
    used += room;
    ASAN_POISON_MEMORY_REGION(start + size, room - size);
    return memset(start, 0, size);
}

void shim_reset_heap(void)
{
    ASAN_UNPOISON_MEMORY_REGION(heap, used);
    used = 0;
}

unsigned long shim_find_bit(const unsigned long *map, unsigned long end, unsigned long from,
                            bool value)
{
    for (; from < end; from = round_up(from + 1, BITS_PER_LONG)) {
        unsigned long word = value ? map[BIT_WORD(from)] : ~map[BIT_WORD(from)];
        word >>= from % BITS_PER_LONG;
        if (word)
            return min(end, from + (unsigned long)__builtin_ctzl(word));
    }
    return end;
}

unsigned long bitmap_find_next_zero_area_off(const unsigned long *map, unsigned long end,
                                             unsigned long from, unsigned length,
                                             unsigned long mask, unsigned long offset)
{
    while (from < end) {
        unsigned long first = shim_find_bit(map, end, from, false);
        first += (0 - (first + offset)) & mask;
        if (first + length > end)
            break;
        from = shim_find_bit(map, first + length, first, true);
        if (from == first + length)
            return first;
    }
    return end + 1;
}
