/* Bits of words and of bitmaps. */
#ifndef BOOTPROOF_ACSL_BITMAP_H
#define BOOTPROOF_ACSL_BITMAP_H

/*@
  // WP knows a bit test only in exactly this form.
  predicate has_bit(integer word, integer k) = (word & (1 << k)) != 0;

  predicate bit(uint64_t *map, integer i) = has_bit(map[i / 64], i % 64);

  // has_bit as a number: a term cannot use a predicate.
  logic integer bit_value(integer word, integer k) = (word & (1 << k)) != 0 ? 1 : 0;

  logic integer clear_under(uint64_t *map, integer end) =
    end <= 0 ? 0 :
      clear_under(map, end - 1) + 1 - bit_value(map[(end - 1) / 64], (end - 1) % 64);
*/

/* Proved in alignment_lemmas.c. */
/*@ ghost
  /@ terminates \true;
     assigns \nothing;
     ensures has_bit(x, 0) <==> x % 2 == 1;
  @/
  void lemma_parity(uint64_t x);
*/

#endif
