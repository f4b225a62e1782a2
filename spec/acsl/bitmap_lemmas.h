/* What the operators do to the bits of a word. Only the bitmap's own proofs see these. */
#ifndef BOOTPROOF_ACSL_BITMAP_LEMMAS_H
#define BOOTPROOF_ACSL_BITMAP_LEMMAS_H

#include "bitmap.h"

/*@
  predicate all_bits_are(integer word, integer value) =
    \forall integer k; 0 <= k < 64 ==> (has_bit(word, k) <==> value != 0);

  lemma bit_of_zero: \forall integer k; 0 <= k < 64 ==> !has_bit(0, k);
  lemma bit_of_one: has_bit(1, 0);
  lemma bit_of_or: \forall uint64_t x, y, integer k; 0 <= k < 64 ==>
    (has_bit(x | y, k) <==> has_bit(x, k) || has_bit(y, k));
  lemma bit_of_and: \forall uint64_t x, y, integer k; 0 <= k < 64 ==>
    (has_bit(x & y, k) <==> has_bit(x, k) && has_bit(y, k));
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
*/

#endif
