/* The plain names under which reserved memory is listed. */
#ifndef EXPLAIN_OWNERS_H
#define EXPLAIN_OWNERS_H

#include "support.h"

enum owner {
    OWNER_OTHER,   /* a caller that we have no name for */
    OWNER_UNNAMED, /* a range that no logged call reserved */
    OWNER_FIRMWARE,
    OWNER_KERNEL_IMAGE,
    OWNER_PAGE_DESCRIPTORS,
    OWNER_HASH_TABLES,
    OWNER_PER_CPU,
    OWNER_PAGE_TABLES,
    OWNER_CRASH_KERNEL,
    OWNER_BOUNCE_BUFFERS,
    OWNER_INITRD,
    OWNER_IMAGE_OR_INITRD,
    OWNER_CMA,
    OWNER_DEVICE_TREE,
    OWNER_NODE_DATA,
    OWNER_FIRST_MIB,
    OWNER_NO_MAP,
    OWNER_LOG_BUFFER,
    OWNER_HUGE_PAGES,
    OWNER_HYPERVISOR,
    OWNER_DEBUGGING,
    OWNER_ALLOCATOR,
    OWNER_ROUNDING,
    OWNER_COUNT,
};

const char *owner_name(enum owner owner);
const char *owner_colour(enum owner owner); /* on the page */
enum owner owner_of_caller(struct bph_span caller);

/* Whether the name says so little that any other line about the range may replace it. */
static inline bool owner_is_vague(enum owner owner)
{
    return owner == OWNER_OTHER || owner == OWNER_UNNAMED || owner == OWNER_FIRMWARE;
}

#endif
