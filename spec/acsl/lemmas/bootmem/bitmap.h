/* What the operators do to the bits of a word. Only the bitmap's own proofs see these. */
#ifndef BOOTPROOF_ACSL_LEMMAS_BOOTMEM_BITMAP_H
#define BOOTPROOF_ACSL_LEMMAS_BOOTMEM_BITMAP_H

#include "bitmap_terms.h"

/*@
  predicate is_only_bit(integer word, integer index) =
    \forall integer k; 0 <= k < 64 ==> (has_bit(word, k) <==> k == index);

  // From the lowest up, so many bits are clear and so many set, in turns.
  predicate has_stripes(integer word, integer width) =
    \forall integer k; 0 <= k < 64 ==> (has_bit(word, k) <==> k % (2 * width) >= width);

  lemma bit_of_zero: \forall integer k; 0 <= k < 64 ==> !has_bit(0, k);
  lemma bit_of_one: has_bit(1, 0);
  lemma bit_of_or: \forall uint64_t x, y, integer k; 0 <= k < 64 ==>
    (has_bit(x | y, k) <==> has_bit(x, k) || has_bit(y, k));
  lemma bit_of_and: \forall uint64_t x, y, integer k; 0 <= k < 64 ==>
    (has_bit(x & y, k) <==> has_bit(x, k) && has_bit(y, k));
  lemma bit_of_xor: \forall uint64_t x, y, integer k; 0 <= k < 64 ==>
    (has_bit(x ^ y, k) <==> (has_bit(x, k) ^^ has_bit(y, k)));
  lemma bit_of_shift: \forall uint64_t x, integer n, k; 0 <= k < 64 && 0 <= n ==>
    (has_bit(x >> n, k) <==> k + n < 64 && has_bit(x, k + n));
*/

/*@ ghost
  /@ terminates \true;
     assigns \nothing;
     ensures word != 0 ==> \result < 64 && has_bit(word, \result);
  @/
  static uint64_t some_bit(uint64_t word)
  {
      uint64_t k = 0;
      /@ loop invariant (word > 0 ==> x > 0) && k + x <= word && x == word >> k;
         loop assigns k, x;
         loop variant x;
      @/
      for (uint64_t x = word; x > 1; x >>= 1) {
          k++;
      }
      return k;
  }

  /@ terminates \true;
     assigns \nothing;
     ensures x != y ==> \result < 64 && (has_bit(x, \result) ^^ has_bit(y, \result));
  @/
  static uint64_t differing_bit(uint64_t x, uint64_t y)
  {
      uint64_t difference = x ^ y;
      /@ assert (difference ^ y) == x; @/
      return some_bit(difference);
  }

  // Taking 1 away flips the lowest set bit and those under it.
  /@ requires word != 0;
     terminates \true;
     assigns \nothing;
     ensures set: \result < 64 && has_bit(word, \result) && !has_bit(word - 1, \result);
     ensures under: \forall integer k; 0 <= k < \result ==> !has_bit(word, k);
     ensures above: \forall integer k; \result < k < 64 ==>
       (has_bit(word - 1, k) <==> has_bit(word, k));
  @/
  static uint64_t first_bit(uint64_t word)
  {
      uint64_t less = word - 1, x = word, y = less, n = 0;
      /@ loop invariant n + x <= word && x == word >> n && y == less >> n && y == x - 1;
         loop invariant \forall integer k; 0 <= k < n ==> !has_bit(word, k);
         loop assigns n, x, y;
         loop variant x;
      @/
      for (; x % 2 == 0; x >>= 1, y >>= 1) {
          lemma_parity(x);
          n++;
      }
      lemma_parity(x);
      lemma_parity(y);
      /@ assert has_bit(word >> n, 0) && n < 64; @/
      /@ assert x == 2 * (x / 2) + 1 && y == 2 * (y / 2); @/
      /@ assert x >> 1 == x / 2 == y / 2 == y >> 1; @/
      /@ assert \forall integer k; n < k < 64 ==>
           (has_bit(word, k) <==> has_bit(word >> (n + 1), k - n - 1)); @/
      /@ assert \forall integer k; n < k < 64 ==>
           (has_bit(less, k) <==> has_bit(less >> (n + 1), k - n - 1)); @/
      return n;
  }

  /@ requires from <= to && \forall integer b; from <= b < to ==> (bit(map, b) <==> value);
     terminates \true;
     assigns \nothing;
     ensures clear_under(map, to) == clear_under(map, from) + (value ? 0 : to - from);
  @/
  static void count_alike(const uint64_t *map, uint64_t from, uint64_t to, bool value)
  {
      /@ loop invariant from <= b <= to;
         loop invariant clear_under(map, b) == clear_under(map, from) + (value ? 0 : b - from);
         loop assigns b;
         loop variant to - b;
      @/
      for (uint64_t b = from; b < to; b++) {
          /@ assert bit(map, b) <==> value; @/
      }
  }
*/

#endif
