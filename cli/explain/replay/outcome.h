/* What comes of running a boot's calls through our allocators, which predict each address. */
#ifndef EXPLAIN_OUTCOME_H
#define EXPLAIN_OUTCOME_H

#include "holdings.h"

#include <bootproof/types.h>

#define MISSES_KEPT 5
#define NO_PLACE UINT64_MAX

/* Finding out why a request failed takes a search of all memory. */
#define MOST_FAILURES_EXAMINED 64

enum direction {
    DIRECTION_INFERRED,
    TOP_DOWN,
    BOTTOM_UP,
};

/* What the user says about the kernel. A 0 leaves it to be inferred. */
struct overrides {
    uint64_t page_size;
    uint64_t default_align;
    uint64_t current_limit;
    uint64_t kernel_end;
    bool has_kernel_end;
    enum direction direction;
};

#define BY_DEFAULT "the default" /* as a reason */

struct setting {
    const char *name;
    struct label value;
    const char *reason;
};

struct miss {
    const struct record *request;
    uint64_t predicted; /* or NO_PLACE, like the next */
    uint64_t actual;
};

/* The last request for which neither the kernel nor we had a place. */
struct failure {
    const struct record *request; /* NULL if there was none */
    bool made_good;               /* a later request of that size was met */
    uint64_t largest_run;         /* of free bytes */
    uint64_t largest_in_bounds;   /* the same, within the request's limits and node */
};

struct replay {
    const char *allocator; /* NULL if the log has no debug lines */
    const char *obstacle;  /* why it did not run to the end, or NULL */
    size_t requests;
    size_t checked;
    size_t matched;
    size_t failures;
    struct miss misses[MISSES_KEPT];
    struct failure failure;
    int64_t released_pages; /* by our allocator; UNKNOWN if the log does not get that far */
    int64_t kernel_released_pages;
    LIST(struct setting) settings;
};

void count_placement(struct replay *replay, struct miss outcome, bool matched);

/* Whether the kernel's panic or complaint says that this request failed. */
bool is_reported_failed(const struct boot *boot, const struct record *request);

void trace_line(FILE *trace, const char *format, ...) PRINTF_LIKE(2);

/* A miss becomes a comment, as a trace must replay. */
void trace_allocation(FILE *trace, struct bp_request request, struct miss outcome, bool matched);

#endif
