#include "lemmas.h"

#include "../arithmetic/lemmas.h"

/*@
  predicate is_free_among(struct bp_bootmem *bm, integer count, integer page) =
    \exists integer i; 0 <= i < count && in_node(bm->nodes + i, page) &&
      !page_taken(bm->nodes + i, page);

  predicate counts_once(struct bp_bootmem *bm, integer count, integer page) =
    \let gain = free_in_nodes(bm, count, page + 1) - free_in_nodes(bm, count, page);
    is_free_among(bm, count, page) ? gain == 1 : gain == 0;
*/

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

  // A page is free in one node at most.
  /@ requires nodes_ok(bm, bm->node_count) && count <= bm->node_count;
     terminates \true;
     assigns \nothing;
     ensures first: free_in_nodes(bm, count, 0) == 0;
     ensures next: counts_once(bm, count, page);
  @/
  static void count_page(const struct bp_bootmem *bm, uint32_t count, uint64_t page)
  {
      /@ loop invariant i <= count && free_in_nodes(bm, i, 0) == 0;
         loop invariant counts_once(bm, i, page);
         loop assigns i;
         loop variant count - i;
      @/
      for (uint32_t i = 0; i < count; i++) {
          /@ assert \let n = bm->nodes + i; \let b = page - n->pages.first;
               \let gain = clear_under(n->map, b + 1) - clear_under(n->map, b);
               b >= 0 ==> (bit(n->map, b) ? gain == 0 : gain == 1); @/
          /@ assert \let n = bm->nodes + i;
               \let gain = free_in_node(n, page + 1) - free_in_node(n, page);
               is_free_in(bm, i, page) ? gain == 1 : gain == 0; @/
          /@ assert is_free_in(bm, i, page) ==> !is_free_among(bm, i, page); @/
          /@ assert is_free_among(bm, i + 1, page) <==>
               is_free_among(bm, i, page) || is_free_in(bm, i, page); @/
      }
  }

  void lemma_count_by_nodes(const struct bp_bootmem *bm, uint32_t count)
  {
      lemma_page_down(UINT64_MAX, bm->page_shift);
      uint64_t top = UINT64_MAX >> bm->page_shift;

      count_page(bm, count, 0);
      /@ loop invariant page <= top && 0 <= free_in_nodes(bm, count, page) <= page;
         loop invariant count == bm->node_count ==>
           free_count(bm, page, free_in_nodes(bm, count, page));
         loop assigns page;
         loop variant top - page;
      @/
      for (uint64_t page = 0; page < top; page++) {
          count_page(bm, count, page);
          /@ assert count == bm->node_count ==>
               (is_free_among(bm, count, page) <==> is_free(bm, page)); @/
      }
  }
*/
