#include "address.h"

bool bp_page_size_is_valid(uint64_t page_size)
{
    return bp_is_power_of_two(page_size) && page_size >= BP_MIN_PAGE_SIZE &&
           page_size <= BP_MAX_PAGE_SIZE;
}

uint32_t bp_page_shift(uint64_t page_size)
{
    uint32_t shift = 0;

    //@ ghost uint32_t answer = lemma_page_shift(page_size);
    /*@ loop invariant shift <= answer;
        loop assigns shift;
        loop variant answer - shift;
    */
    while (bp_order_pages(shift) != page_size) {
        shift++;
    }
    //@ ghost lemma_shift_grows(shift, answer);
    return shift;
}

uint32_t bp_block_order(uint64_t page, uint64_t count, uint32_t max_order)
{
    uint32_t order = max_order;

    /*@ loop invariant order <= max_order;
        loop invariant \forall integer o; order < o <= max_order ==> !block_fits(page, count, o);
        loop assigns order;
        loop variant order;
    */
    for (; order > 0; order--) {
        uint64_t pages = bp_order_pages(order);
        uint64_t low_bits = pages - 1;

        if (pages <= count && (page & low_bits) == 0) {
            break;
        }
    }
    return order;
}
