/* A list of calls, to be made on our memblock and on Linux's. */
#ifndef BOOTPROOF_BENCH_CALLS_H
#define BOOTPROOF_BENCH_CALLS_H

#include <bootproof/memblock.h>

enum call_kind {
    CALL_ADD,
    CALL_REMOVE,
    CALL_RESERVE,
    CALL_FREE,
    CALL_ALLOC,
    CALL_FREE_LAST, /* size bytes at the answer of the call before */
    CALL_OVERLAPS,
    CALL_BOTTOM_UP,     /* on if base is not 0 */
    CALL_CURRENT_LIMIT, /* to base */
};

struct call {
    enum call_kind kind;
    uint64_t base;
    struct bp_request request; /* also holds the size of a range, and the node of an add */
};

/* Starts zeroed. */
struct workload {
    struct call *calls;
    size_t count;
    size_t room;
    size_t untimed; /* the first calls, which only set the scene */
};

void workload_add(struct workload *work, struct call call);
void workload_add_range(struct workload *work, enum call_kind kind, uint64_t base, uint64_t size);

/* The calls of a trace that bootproof explain wrote. Exits on any other. */
struct workload workload_of_boot(const char *path);

/* Races the two, checks that every answer agrees, prints a row, and empties the workload.
 * Times are divided by units. False if the target is missed. */
bool workload_race(struct workload *work, const char *name, size_t units, size_t rounds,
                   double target);

#endif
