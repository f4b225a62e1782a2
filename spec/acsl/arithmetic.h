/* Alignment, ranges, pages and requests. Page p starts at address p << shift. */
#ifndef BOOTPROOF_ACSL_ARITHMETIC_H
#define BOOTPROOF_ACSL_ARITHMETIC_H

/*@
  predicate power_of_two(integer a) = a > 0 && (a & (a - 1)) == 0;

  // The same as x % a == 0 (lemma_aligned_is_multiple), but it keeps goals linear.
  predicate aligned(integer x, integer a) = (x & (a - 1)) == 0;

  logic integer range_end(integer base, integer size) =
    base + size <= UINT64_MAX ? base + size : UINT64_MAX;

  predicate valid_page_size(integer size) =
    power_of_two(size) && BP_MIN_PAGE_SIZE <= size <= BP_MAX_PAGE_SIZE;

  predicate valid_page_shift(integer shift) = 8 <= shift <= 20 && valid_page_size(1 << shift);

  // The page that holds an address, and the first page that starts at or above it.
  logic integer page_down(integer address, integer shift) = address >> shift;
  logic integer page_up(integer address, integer shift) =
    address == 0 ? 0 : ((address - 1) >> shift) + 1;

  predicate valid_request(struct bp_request r) =
    r.size > 0 && (r.align == 0 || power_of_two(r.align)) &&
    (r.node == BP_NODE_ANY ||
     ((r.node == BP_NODE_PREFER || r.node == BP_NODE_EXACT) && r.nid >= 0));

  // A block of 2^order pages may start at this page, in a run of count pages.
  predicate block_fits(integer page, integer count, integer order) =
    aligned(page, 1 << order) && (1 << order) <= count;
*/

#endif
