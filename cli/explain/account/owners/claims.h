/* Shares out what the kernel counts as reserved, so that the owners never hold more than that. */
#ifndef EXPLAIN_CLAIMS_H
#define EXPLAIN_CLAIMS_H

#include "read/kernel.h"
#include "replay/holdings.h"

struct claims {
    struct holdings *holdings;
    const struct boot *boot;
    const struct kernel *kernel;
    bool has_bytes[OWNER_COUNT]; /* from ranges, so that a figure would count them twice */
    int64_t room;                /* reserved, and not claimed yet */
};

/* A line or a rule says that an owner has these bytes, but not where. */
struct claim {
    enum owner owner;
    uint32_t line;
    const char *rule; /* NULL if lines give the figure */
    int64_t bytes;
    int64_t less; /* how far the true size may be under that, and over */
    int64_t more;
    bool besides_ranges; /* of the same owner */
};

/* Takes from the room as much of these logged bytes as it has, and gives how many. */
int64_t take_room(struct claims *claims, int64_t bytes);

/* Names a range of that size or, unless the log shows every reservation, adds a holder. False if a
 * rule asks for more than there is room for, and so cannot hold for this boot. */
bool settle(struct claims *claims, struct claim claim);

/* A claim that is right to within its padding. */
struct claim new_claim(const struct claims *claims, enum owner owner);
void add_to_claim(struct claim *claim, const struct record *record, uint64_t bytes);

#endif
