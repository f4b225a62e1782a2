/* Who holds each reserved byte when the boot allocator hands its memory over. */
#ifndef EXPLAIN_HOLDINGS_H
#define EXPLAIN_HOLDINGS_H

#include "read/boot.h"

/* One reservation, or one figure for which the log gives no address. */
struct holder {
    enum owner owner;
    uint32_t line;          /* that tells of it */
    struct bph_span caller; /* may be empty */
    const char *rule;       /* by which its size was computed; NULL if lines give it */
    bool from_dump;
    bool named_by_size;
    int64_t bytes; /* still held, in RAM; set by name_holders */
};

/* Starts zeroed. */
struct holdings {
    LIST(struct holder) holders;
    struct ranges held;  /* tagged with indexes of holders */
    struct ranges taken; /* the same bytes, untagged, so that neighbours merge */
    struct ranges ram;   /* as the kernel manages it; empty if the log does not say */
    int64_t excess;      /* what lines name beyond the reserved total, and no holder has */
    bool cma_is_unsure;  /* some of the logged areas cannot be in RAM */
    bool complete;       /* the log shows every reservation, if only in a dump */
};

void holdings_destroy(struct holdings *holdings);

/* Bytes that are held already stay with their holder, as a reservation is a set union. */
void hold(struct holdings *holdings, uint64_t base, uint64_t end, struct holder holder);
void let_go(struct holdings *holdings, uint64_t base, uint64_t end);

/* Whoever made the call that this record shows. Its owner is named later. */
struct holder holder_of(const struct record *record);

#endif
