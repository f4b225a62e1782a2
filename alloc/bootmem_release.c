/* Walks the free pages: to list them, to count them, and to hand them over. */
#include "bootmem_bitmap.h"
#include "bootmem_nodes.h"

#ifdef __FRAMAC__
#include "acsl/lemmas/bootmem/lemmas.h"
#endif

/*@ requires layout_ok(bm);
    terminates \true;
    assigns \nothing;
    ensures found: \result.page == NO_PAGE || is_free_in(bm, \result.index, \result.page);
    ensures lowest: from <= \result.page && none_free(bm, from, \result.page);
*/
static struct node_page first_free(const struct bp_bootmem *bm, int64_t from)
{
    int64_t page = from;

    /*@ loop invariant from <= page && none_free(bm, from, page);
        loop assigns page;
        loop variant NO_PAGE - page;
    */
    for (;;) {
        uint32_t index = bp_bootmem_node_from(bm, page);

        if (index == bm->node_count) {
            return (struct node_page){0, NO_PAGE};
        }
        const struct bp_bootmem_node *node = &bm->nodes[index];
        int64_t end = node->pages.end;

        page = bp_bootmem_find_page(node, higher(page, node->pages.first), end, false);
        if (page < end) {
            return (struct node_page){index, page};
        }
    }
}

/* Where the free pages from start end: at a taken page, the node's end or the ceiling. */
/*@ requires layout_ok(bm) && is_free_in(bm, start.index, start.page) && start.page < ceiling;
    terminates \true;
    assigns \nothing;
    ensures in_range: start.page < \result <= \min(ceiling, bm->nodes[start.index].pages.end);
    ensures free: all_free(bm, start.page, \result);
    ensures stops: \result < \min(ceiling, bm->nodes[start.index].pages.end) ==>
      !is_free(bm, \result);
*/
static int64_t run_end(const struct bp_bootmem *bm, struct node_page start, int64_t ceiling)
{
    const struct bp_bootmem_node *node = &bm->nodes[start.index];

    return bp_bootmem_find_page(node, start.page, lower(ceiling, node->pages.end), true);
}

struct bp_found bp_bootmem_next_free(const struct bp_bootmem *bm, uint64_t from)
{
    if (bm->retired) {
        return (struct bp_found){.status = BP_RETIRED};
    }
    uint32_t shift = bm->page_shift;

    //@ ghost lemma_page_down(UINT64_MAX, shift);
    //@ ghost lemma_addresses_in_order(shift);
    struct node_page start = first_free(bm, (int64_t)bp_page_up(from, shift));

    if (start.page == NO_PAGE) {
        return (struct bp_found){.status = BP_NONE};
    }
    uint64_t base = bp_page_address((uint64_t)start.page, shift);
    uint64_t end = bp_page_address((uint64_t)run_end(bm, start, NO_PAGE), shift);

    return (struct bp_found){BP_OK, {base, end, bm->nodes[start.index].nid, 0}};
}

struct bp_result bp_bootmem_free_pages(const struct bp_bootmem *bm)
{
    if (bm->retired) {
        return (struct bp_result){BP_RETIRED, 0};
    }
    uint64_t count = 0;

    /*@ loop invariant i <= bm->node_count && count == free_in_nodes(bm, i, top_page(bm));
        loop assigns i, count;
        loop variant bm->node_count - i;
    */
    for (uint32_t i = 0; i < bm->node_count; i++) {
        const struct bp_bootmem_node *node = &bm->nodes[i];

        //@ ghost lemma_count_by_nodes(bm, i + 1);
        /*@ assert free_in_nodes(bm, i + 1, top_page(bm)) ==
              count + free_in_node(node, top_page(bm)); */
        //@ assert node->pages.end <= top_page(bm);
        count += bp_bitmap_count_clear(node->map, (uint64_t)(node->pages.end - node->pages.first));
    }
    //@ ghost lemma_count_by_nodes(bm, bm->node_count);
    return (struct bp_result){BP_OK, count};
}

/*@ requires bare_layout_ok(bm) && 0 <= page <= end;
    terminates \true;
    assigns bm->released_pages, bm->release_page, bm->release_end;
    ensures set: bm->release_page == page && bm->release_end == end;
    ensures counted: bm->released_pages == released;
    ensures pages: usable_kept{Old, Here}(bm);
*/
static void set_progress(struct bp_bootmem *bm, int64_t page, int64_t end, uint64_t released)
{
    bm->release_page = (uint64_t)page;
    bm->release_end = (uint64_t)end;
    bm->released_pages = released;
    //@ assert bits_set{Pre, Here}(bm, 0, 0, 0);
}

enum bp_status bp_bootmem_release(struct bp_bootmem *bm, uint32_t max_order)
{
    if (bm->retired) {
        return BP_RETIRED;
    }
    if (max_order > BP_MAX_ORDER) {
        return BP_INVALID;
    }
    bm->retired = true;
    bm->releasing_maps = false;
    bm->max_order = (uint8_t)max_order;
    set_progress(bm, 0, 0, 0);
    return BP_OK;
}

/* The lowest run of free pages that hold no bitmap, at or above from and in one node. */
/*@ requires layout_ok(bm);
    terminates \true;
    assigns \nothing;
    ensures found: \result.first != NO_PAGE ==> is_usable(bm, \result.first) &&
      is_usable_run(bm, \result.first, \result.end) && span_ok(bm, \result.first, \result.end);
    ensures lowest: from <= \result.first && none_usable(bm, from, \result.first);
*/
static struct bp_page_span usable_run(const struct bp_bootmem *bm, int64_t from)
{
    struct node_page start = first_free(bm, from);

    /*@ loop invariant from <= start.page && none_usable(bm, from, start.page);
        loop invariant start.page == NO_PAGE || is_free_in(bm, start.index, start.page);
        loop assigns start;
        loop variant NO_PAGE - start.page;
    */
    while (start.page != NO_PAGE) {
        struct bp_page_span map = bp_bootmem_map_from(bm, start.page);

        if (start.page < map.first) {
            return (struct bp_page_span){start.page, run_end(bm, start, map.first)};
        }
        start = first_free(bm, map.end);
    }
    return (struct bp_page_span){NO_PAGE, NO_PAGE};
}

/* The run being handed out is remembered, so that a long one is scanned once. */
/*@ requires (bootmem_ok(bm) && bm->retired) || maps_are_going(bm);
    terminates \true;
    assigns \nothing;
    ensures found: \result.first != NO_PAGE ==> is_usable(bm, \result.first) &&
      is_usable_run(bm, \result.first, \result.end) && span_ok(bm, \result.first, \result.end);
    ensures lowest: bm->releasing_maps ? \result.first == NO_PAGE
      : bm->release_page <= \result.first && none_usable(bm, bm->release_page, \result.first);
*/
static struct bp_page_span pending_usable_run(const struct bp_bootmem *bm)
{
    if (bm->releasing_maps) {
        return (struct bp_page_span){NO_PAGE, NO_PAGE};
    }
    if (bm->release_page < bm->release_end) {
        return (struct bp_page_span){(int64_t)bm->release_page, (int64_t)bm->release_end};
    }
    return usable_run(bm, (int64_t)bm->release_page);
}

/* Reads no bitmap, as the caller may have overwritten one by now. */
/*@ requires bare_layout_ok(bm) && progress_in_range(bm);
    terminates \true;
    assigns \nothing;
    ensures whole: \result.first != NO_PAGE ==> is_map_run(bm, \result.first, \result.end);
    ensures found: \result.first != NO_PAGE ==> span_ok(bm, \result.first, \result.end) &&
      holds_map(bm, \result.first) && (bm->releasing_maps ==> bm->release_page <= \result.first) &&
      \forall integer p; \result.first <= p < \result.end ==> holds_map(bm, p);
    ensures lowest: \forall integer p; holds_map(bm, p) &&
      (bm->releasing_maps ==> bm->release_page <= p) ==> \result.first <= p < NO_PAGE;
*/
static struct bp_page_span pending_map_run(const struct bp_bootmem *bm)
{
    int64_t from = bm->releasing_maps ? (int64_t)bm->release_page : 0;
    struct bp_page_span map = bp_bootmem_map_from(bm, from);

    return (struct bp_page_span){higher(from, map.first), map.end};
}

/* Moves past the largest block at the start of a run, and gives its order. */
/*@ requires bare_layout_ok(bm) && progress_ok(bm) && bm->retired;
    requires span_ok(bm, run.first, run.end);
    terminates \true;
    assigns bm->releasing_maps, bm->released_pages, bm->release_page, bm->release_end;
    ensures fits: \result <= bm->max_order && 1 << \result >= 1 &&
      block_fits(run.first, run.end - run.first, \result);
    ensures largest: \forall integer o; \result < o <= bm->max_order ==>
      !block_fits(run.first, run.end - run.first, o);
    ensures moved: bm->release_page == run.first + (1 << \result) && bm->release_end == run.end;
    ensures counted: bm->released_pages == \old(bm->released_pages) + (1 << \result);
    ensures phase: bm->releasing_maps == in_map && bm->retired;
    ensures pages: usable_kept{Old, Here}(bm);
    ensures maps: \forall integer p; holds_map(bm, p) <==> holds_map{Old}(bm, p);
*/
static uint32_t advance(struct bp_bootmem *bm, struct bp_page_span run, bool in_map)
{
    uint32_t order =
        bp_block_order((uint64_t)run.first, (uint64_t)(run.end - run.first), bm->max_order);
    uint64_t pages = bp_order_pages(order);

    bm->releasing_maps = in_map;
    set_progress(bm, run.first + (int64_t)pages, run.end, bm->released_pages + pages);
    return order;
}

struct bp_block bp_bootmem_release_next(struct bp_bootmem *bm)
{
    if (!bm->retired) {
        return (struct bp_block){BP_INVALID, 0, 0};
    }
    //@ assert bare_layout_ok(bm) && progress_ok(bm);
    struct bp_page_span run = pending_usable_run(bm);
    bool in_map = run.first == NO_PAGE;

    if (in_map) {
        run = pending_map_run(bm);
    }
    if (run.first == NO_PAGE) {
        return (struct bp_block){BP_NONE, 0, 0};
    }
    //@ assert run_pending: \forall integer p; run.first <= p < run.end ==> is_pending(bm, p);
    /*@ assert rest_pending: \forall integer p; is_pending(bm, p) <==>
          (in_map ? holds_map(bm, p) && p >= run.first
                  : holds_map(bm, p) || (is_usable(bm, p) && p >= run.first)); */
    /*@ assert no_map: !in_map ==> \forall integer p; run.first <= p < run.end ==>
          (is_usable(bm, p) ^^ holds_map(bm, p)); */
    uint32_t order = advance(bm, run, in_map);

    /*@ assert now_pending: \forall integer p; is_pending(bm, p) <==>
          (in_map ? holds_map{Pre}(bm, p) && p >= bm->release_page
                  : holds_map{Pre}(bm, p) || (is_usable{Pre}(bm, p) && p >= bm->release_page)); */
    /*@ assert still_pending: \forall integer p; is_pending(bm, p) <==>
          is_pending{Pre}(bm, p) && !(run.first <= p < run.first + (1 << order)); */
    //@ assert handed_over{Pre, Here}(bm, run.first, 1 << order);
    return (struct bp_block){BP_OK, order, bp_bootmem_address(bm, run.first)};
}
