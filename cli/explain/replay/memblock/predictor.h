/* Our memblock, made to keep up with a log of any length.
 *
 * A search or an insertion in memblock takes time in step with its reserved regions, which suits a
 * boot and would make a very long log quadratic. So once that array is full, the gaps move to a
 * tree. For each request memblock is then shown, of each memory region, the outermost gaps that are
 * large enough; it still chooses among them, and works out the address. */
#ifndef EXPLAIN_PREDICTOR_H
#define EXPLAIN_PREDICTOR_H

#include "calls.h"

#include <bootproof/memblock.h>

#define PREDICTOR_CAPACITY 2048

/* With the gaps in the tree, each request costs a search for each memory region. */
#define MOST_REGIONS_WHEN_CROWDED 128

/* What a log does not state. */
struct policy {
    uint64_t page_size;
    uint64_t default_align;
    uint64_t current_limit; /* UINT64_MAX: none */
    uint64_t kernel_end;
    bool bottom_up;
    bool movable_nodes;
    const struct record *change;         /* from which it is top-down with no limit, or NULL */
    const struct record *first_reversed; /* these requests go the other way, or NULL */
    const struct record *last_reversed;
};

struct predictor {
    struct bp_memblock memblock;
    struct policy policy;
    struct bp_region *storage;
    bool crowded;
    struct ranges gaps;  /* between reservations, once crowded */
    size_t most_regions; /* that either set has had */
};

void predictor_init(struct predictor *predictor, struct policy policy, uint32_t capacity);
void predictor_destroy(struct predictor *predictor);
void predictor_set_policy(struct predictor *predictor, struct policy policy);

/* An allocation reserves the kernel's answer. False if memory has too many regions to go on. */
bool predictor_apply(struct predictor *predictor, const struct call *call);

struct bp_result predictor_find(struct predictor *predictor, struct bp_request request);

#endif
