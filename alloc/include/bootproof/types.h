/* The types that both allocators share.
 *
 * Physical addresses are only numbers, and 0 is one like any other. A range given as base and size
 * is half-open, and is cut to end at UINT64_MAX if it would pass it. An empty range changes nothing.
 * Nothing here locks: callers take turns. */
#ifndef BOOTPROOF_TYPES_H
#define BOOTPROOF_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The release that these files are from. The build and `bootproof --version` read it here. */
#define BP_VERSION_MAJOR 0
#define BP_VERSION_MINOR 2
#define BP_VERSION_PATCH 0

/* A page size is a power of two within these bounds. */
#define BP_MIN_PAGE_SIZE 0x100U
#define BP_MAX_PAGE_SIZE 0x100000U

/* The largest max_order that release takes. */
#define BP_MAX_ORDER 30U

/* Node ids are 0 or more. This one stands for none. */
#define BP_NO_NODE (-1)
/* In contracts: each region keeps the node that it has. No call takes this. */
#define BP_SAME_NODE (BP_NO_NODE - 1)

/* Stands before each call that gives a status. For a warning where one is dropped, compile with
 * -DBP_MUST_CHECK='__attribute__((warn_unused_result))'. */
#ifndef BP_MUST_CHECK
#define BP_MUST_CHECK
#endif

/* A failed call writes nothing, to the allocator or to any buffer, unless an array has grown or
 * the call is bp_memblock_fill_e820. Those leave the sets as they were. Where several failures
 * apply, the first of BP_RETIRED, BP_INVALID, BP_BUSY, BP_NOMEM and BP_FULL is given.
 * fdt.h states its own rules. */
enum bp_status {
    BP_OK = 0,
    BP_NOMEM = 1,   /* no place meets the request */
    BP_BUSY = 2,    /* the range is in use */
    BP_FULL = 3,    /* the result would not fit its array */
    BP_INVALID = 4, /* a bad argument */
    BP_RETIRED = 5, /* the allocator has been released */
    BP_NONE = 6,    /* a lookup or an iteration has nothing, or nothing more, to give */
};

/* Region flags. Further bits are the caller's: they are kept, and mean nothing to the library. */
#define BP_HOTPLUG 0x1U /* not allocated from while movable nodes are on */
#define BP_MIRROR 0x2U  /* preferred by allocations */
#define BP_NOMAP 0x4U   /* never allocated from, and never released */

/* A tag says what a reservation is for, and is its flags in memblock's reserved set. Tags from 1 to
 * BP_LAST_OWN_TAG are the caller's. As the lowest wins, ours go from the longest held. */
#define BP_NO_TAG 0U /* cannot be given back by its tag */
#define BP_LAST_OWN_TAG 0xfffffeffU
#define BP_TAG_DEFECTIVE 0xffffff10U
#define BP_TAG_ACPI_NVS 0xffffff20U
#define BP_TAG_PERSISTENT 0xffffff30U
#define BP_TAG_LEGACY_PERSISTENT 0xffffff34U /* e820's type 12 */
#define BP_TAG_FIRMWARE_CODE 0xffffff36U     /* e820's type 20 */
#define BP_TAG_RUNTIME_CODE 0xffffff38U
#define BP_TAG_RUNTIME_DATA 0xffffff3cU
#define BP_TAG_FIRMWARE 0xffffff40U /* whatever else a table withholds */
#define BP_TAG_SPECIFIC_PURPOSE 0xffffff48U
#define BP_TAG_ACPI_TABLES 0xffffff50U
#define BP_TAG_DEVICE_TREE 0xffffff60U
#define BP_TAG_INITRD 0xffffff70U
#define BP_TAG_LOADER 0xffffff80U
#define BP_TAG_BOOT_SERVICES 0xffffff90U

/* The bytes [base, end). The node id and the flags are its tags. */
struct bp_region {
    uint64_t base;
    uint64_t end;
    int32_t nid;
    uint32_t flags;
};

enum bp_node_choice {
    BP_NODE_ANY = 0,    /* nid is ignored */
    BP_NODE_PREFER = 1, /* node nid if it has room, else another */
    BP_NODE_EXACT = 2,  /* node nid or nothing */
};

/* What to allocate. Every field but size may be left 0. A request is BP_INVALID if its size is 0,
 * its alignment is neither 0 nor a power of two, or its node choice is unknown or names a negative
 * id. A node that does not exist is a node with no room. */
struct bp_request {
    uint64_t size;
    uint64_t align; /* 0: the default set at init */
    uint64_t min;   /* the block starts at or above this (memblock only) */
    uint64_t goal;  /* the same, but only a wish */
    uint64_t limit; /* the block ends at or under this; 0: none given */
    enum bp_node_choice node;
    int32_t nid;
};

/* Answers come back by value. Unless status is BP_OK, their other fields are 0. */

/* An address, a count, or 1 and 0 for yes and no. */
struct bp_result {
    enum bp_status status;
    uint64_t value;
};

struct bp_found {
    enum bp_status status;
    struct bp_region region;
};

/* 2^order released pages. The base is a multiple of the block's size. */
struct bp_block {
    enum bp_status status;
    uint32_t order;
    uint64_t base;
};

#endif
