/* What the parts of the Linux adapter share. The harness checks Linux's arrays after every call, so
 * within a call they can be trusted as the state before it. */
#ifndef BOOTPROOF_LINUX_ADAPTER_H
#define BOOTPROOF_LINUX_ADAPTER_H

#include <bootproof/subject.h>

#include "kernel.h"

#include <inttypes.h>

#define SETS 3
#define MEMORY_FLAGS (BP_HOTPLUG | BP_MIRROR | BP_NOMAP)

#define CHANGES                                                                                    \
    (BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_RESERVE) | BP_OP_BIT(BP_OP_REMOVE) |                   \
     BP_OP_BIT(BP_OP_FREE) | BP_OP_BIT(BP_OP_ADD_PHYSMEM) | BP_OP_BIT(BP_OP_SET_NODE) |            \
     BP_OP_BIT(BP_OP_SET_FLAGS) | BP_OP_BIT(BP_OP_CLEAR_FLAGS) | BP_OP_BIT(BP_OP_TRIM) |           \
     BP_OP_BIT(BP_OP_CAP_MEMORY) | BP_OP_BIT(BP_OP_BOTTOM_UP) | BP_OP_BIT(BP_OP_MOVABLE_NODES) |   \
     BP_OP_BIT(BP_OP_CURRENT_LIMIT) | BP_OP_BIT(BP_OP_ALLOW_RESIZE))
#define QUERIES                                                                                    \
    (BP_OP_BIT(BP_OP_LOOKUP) | BP_OP_BIT(BP_OP_OVERLAPS) | BP_OP_BIT(BP_OP_COVERS) |               \
     BP_OP_BIT(BP_OP_TOTAL))
#define REQUESTS (BP_OP_BIT(BP_OP_ALLOC) | BP_OP_BIT(BP_OP_FIND))
#define STEPS (BP_OP_BIT(BP_OP_NEXT_FREE) | BP_OP_BIT(BP_OP_PREV_FREE))

/* The flags of ours that stand for Linux's further ones. The model leaves a block untagged, so in a
 * tree that tags blocks as the kernel's, it is the lack of that tag that has a flag here. */
#define FLAG_NOINIT 0x1U   /* on a reservation */
#define FLAG_NOT_KERN 0x2U /* on a reservation */
#define FLAG_SCRATCH 0x8U  /* on memory */
#define FLAG_DRIVER_MANAGED 0x80000000U

/* sets.c: Linux's arrays, in our terms. */
struct memblock_type *set_of(enum bp_set set);
size_t region_count(enum bp_set set);
struct bp_region region_at(enum bp_set set, size_t index);
/* The region that holds an address, or an empty one. */
struct bp_region region_holding(enum bp_set set, uint64_t address);
struct bp_region range_of(const struct bp_call *call);
struct bp_request request_of(const struct bp_call *call);
bool ranges_overlap(struct bp_region a, struct bp_region b);
/* Where a grown array lies, or an empty range. */
struct bp_region array_range(enum bp_set set);
uint64_t array_bytes(unsigned long capacity);
bool has_spare_slots(enum bp_set set, size_t slots);
int to_linux_node(enum bp_set set, int32_t nid);
int32_t from_linux_node(enum bp_set set, int nid);
bool flags_fit(uint32_t flags);
enum memblock_flags to_linux_flags(enum bp_set set, uint32_t flags);
/* Our memblock, with Linux's present sets and settings. It holds until the next call of either. */
const struct bp_memblock *copy_to_ours(void);
const struct bp_memblock *copy_scratch_to_ours(void);
void expect_equal(const char *invariant, const char *function, uint64_t actual, uint64_t expected);

/* changes.c */
bool declines_change(const struct bp_call *call);
struct bp_answer change(const struct bp_call *call);
/* Whether an addition meets a region with other tags, which Linux accepts with a warning. */
bool mixes_tags(const struct bp_call *call);

/* requests.c */
bool declines_request(const struct bp_call *call);
struct bp_answer allocate(const struct bp_call *call);
struct bp_answer find(const struct bp_call *call);

/* queries.c */
bool declines_query(const struct bp_call *call);
struct bp_answer query(const struct bp_call *call);

/* iterators.c */
size_t list_free(struct bp_region *regions, size_t room);
void check_walks(int nid, uint32_t flags, bool down);
struct bp_answer step_free(const struct bp_call *call);

/* release.c */
bool declines_release(void);
struct bp_answer release(const struct bp_call *call);

/* growth.c */
struct places {
    uint64_t clear; /* for a doubled array, outside the call's range; 0: none */
    uint64_t plain; /* the same, with no regard to the range */
};
struct growth {
    bool allowed;
    /* The rest describes the moment before the present call. */
    enum bp_set set;        /* that the call changes */
    struct bp_region range; /* that it adds, removes or retags */
    size_t slots;           /* that it needs, by Linux's own reckoning */
    bool may_be_full;
    struct places own;      /* for the array of that set */
    struct places reserved; /* for the reserved array, if it lacks room to record that move */
    struct bp_region arrays[SETS];
    unsigned long capacities[SETS];
    unsigned arrays_mapped;
    unsigned errors;
};
extern struct growth growth;
size_t gaps_in(enum bp_set set, struct bp_region range);
void before_growth(const struct bp_call *call);
void check_growth(enum bp_status status);
bool has_grown(enum bp_set set);
struct bp_result place_array(const struct bp_memblock *ours, enum bp_set set,
                             struct bp_region avoided);

#endif
