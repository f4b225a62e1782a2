/* A map from disjoint address ranges to tags. Each change or look-up takes logarithmic time, so a
 * log of any length is read in step with its size. Neighbours with equal tags merge. */
#ifndef EXPLAIN_RANGES_H
#define EXPLAIN_RANGES_H

#include "support.h"

/* The bytes [base, end). */
struct range {
    uint64_t base;
    uint64_t end;
    uint64_t tag;
};

/* Starts zeroed. Callers may read count. */
struct ranges {
    size_t count;
    LIST(struct range_node) nodes;
    uint32_t root;
    uint32_t spare;
    uint64_t alignments; /* a bit for each that was asked for */
    uint64_t *room[64];  /* by alignment, for each node: the largest block that fits under it */
};

void ranges_destroy(struct ranges *ranges);

/* Gives a range this tag, whatever was there. An empty range changes nothing. */
void ranges_set(struct ranges *ranges, struct range range);
void ranges_clear(struct ranges *ranges, uint64_t base, uint64_t end);

/* The lowest part of [base, end) that is in the map, and the lowest that is not. Empty if none. */
struct range ranges_next(const struct ranges *ranges, uint64_t base, uint64_t end);
struct range ranges_next_gap(const struct ranges *ranges, uint64_t base, uint64_t end);

/* For the head of a for loop, whose body may change the map. */
#define EACH_(next, part, ranges, from, to)                                                        \
    struct range part = next(ranges, from, to);                                                    \
    (part).base < (part).end;                                                                      \
    (part) = next(ranges, (part).end, to)
#define EACH_PART(part, ranges, from, to) EACH_(ranges_next, part, ranges, from, to)
#define EACH_GAP(part, ranges, from, to) EACH_(ranges_next_gap, part, ranges, from, to)
#define EACH_RANGE(part, ranges) EACH_PART(part, ranges, 0, UINT64_MAX)

/* How many bytes of [base, end) are in the map. */
uint64_t ranges_bytes(const struct ranges *ranges, uint64_t base, uint64_t end);

struct fit {
    uint64_t base; /* where the block must lie */
    uint64_t end;
    uint64_t size;
    uint64_t align; /* a power of two */
    bool lowest;
};

/* The highest or lowest range in which such a block would fit, whole. Empty if there is none. */
struct range ranges_fit(struct ranges *ranges, struct fit fit);

#endif
