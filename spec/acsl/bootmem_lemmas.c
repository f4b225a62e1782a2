#include "bootmem_lemmas.h"

#include "arithmetic_lemmas.h"

/*@ ghost
  void lemma_run_is_aligned(uint64_t page, uint64_t align, uint32_t shift)
  {
      lemma_aligned_pages(align, shift);
  }

  void lemma_page_boundary(uint64_t a, uint32_t shift)
  {
      lemma_page_down(a, shift);
      lemma_page_up(a, shift);
      lemma_page_sum(a >> shift, 1, shift);
  }

  void lemma_pages_of_range(uint64_t base, uint64_t end, uint32_t shift)
  {
      lemma_addresses_in_order(shift);
  }

  void lemma_bytes_of_pages(uint64_t base, uint64_t end, uint32_t shift)
  {
      lemma_addresses_in_order(shift);
  }

  void lemma_block_in_run(uint64_t base, uint64_t size, uint64_t page, uint64_t last_end,
                          uint64_t limit, uint32_t shift)
  {
      lemma_page_up(size, shift);
      lemma_page_sum(page, ((size - 1) >> shift) + 1, shift);
      lemma_page_down(limit, shift);
      lemma_page_up(base + size, shift);
      lemma_page_up(base, shift);
      lemma_page_boundary(base, shift);
      lemma_page_down(base, shift);
      lemma_addresses_in_order(shift);
  }

  void lemma_one_page(uint64_t base, uint64_t size, uint32_t shift)
  {
      lemma_page_down(base, shift);
      uint64_t page = base >> shift;
      uint64_t start = page << shift;

      lemma_page_up(size, shift);
      lemma_addresses_in_order(shift);
      lemma_run_is_aligned(page, size, shift);
      lemma_round(start, size, start & (size - 1));
      /@ assert start == base; @/
      lemma_page_boundary(base, shift);
      lemma_page_sum(page, 1, shift);
      lemma_page_down(base + size, shift);
      lemma_page_up(base + size, shift);
  }

  void lemma_4_kib_pages(uint32_t shift)
  {
      lemma_shift_is_product(shift);
      lemma_page_up(4096, shift);
      lemma_page_down(0x100000, shift);
  }

  void lemma_count_run(const struct bp_bootmem *bm, int64_t from, int64_t first, int64_t end,
                       int64_t count)
  {
      /@ loop invariant from <= p <= end;
         loop invariant free_count(bm, p, p <= first ? count : count + p - first);
         loop assigns p;
         loop variant end - p;
      @/
      for (int64_t p = from; p < end; p++) {
          /@ assert is_free(bm, p) <==> first <= p; @/
      }
  }
*/
