/* A sequence of calls, whether it came from a text trace or from a fuzzer's bytes. */
#ifndef BOOTPROOF_STEP_H
#define BOOTPROOF_STEP_H

#include "operations.h"
#include "plain.h"

#include <bootproof/map.h>

#define BPH_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* A trait of the library's memblock alone. It has loader.h, may leave physmem out, and lets what is
 * not RAM win in an e820 table. Adapters were written before all that, and are spared it. */
#define BPH_HAS_LOADER 0x80000000U

/* What BPH_OP_DAMAGE can name. Stored traces and inputs hold these numbers. */
#define BPH_DAMAGE_KINDS 24U

/* The most words in all of bootmem's bitmaps. */
#define BPH_MAX_MAP_WORDS (UINT64_C(1) << 25)

/* The value of a node whose bitmap has just the words that it needs, of a hook with no limit,
 * or of a save with the capacity that is promised to do. */
#define BPH_ENOUGH UINT64_MAX

enum bph_figure {
    BPH_MEMORY_SIZE,
    BPH_RESERVED_SIZE,
    BPH_MEMORY_COUNT,
    BPH_RESERVED_COUNT,
    BPH_FREE_PAGES,
};

enum bph_wrong_array {
    BPH_NONE_WRONG,
    BPH_WRONG_MEMORY,
    BPH_WRONG_RESERVED,
    BPH_WRONG_PHYSMEM,
};

enum bph_allocator {
    BPH_MEMBLOCK,
    BPH_BOOTMEM,
    BPH_BOTH,
};

enum bph_stated {
    BPH_NOTHING_STATED,
    BPH_STATUS_STATED,
    BPH_NUMBER_STATED,
};

struct bph_step {
    struct bp_call call;
    uint64_t repeat;
    uint64_t stride;
    uint64_t result;
    enum bph_stated stated;
    bool by_bootmem;
    bool ram_wins;        /* fill-e820 leaves out the entries that would take RAM away */
    bool ends_at_refusal; /* only while it is decoded: a refused round is the last */
    size_t line;          /* 0 if it is not from a file */
    /* While shrinking: a step gives back the block of the one whose own_link is its link,
     * wherever that block went. */
    uint32_t link;
    uint32_t own_link;
};

struct bph_trace {
    enum bph_allocator allocator;
    struct bp_setup setup;
    struct bph_step *steps;
    size_t count;
};

#define BPH_DEFAULT_SETUP ((struct bp_setup){0x1000, 0x40, BP_DEFAULT_CAPACITY})
#define BPH_MAX_CAPACITY 0x100000U

/* A step's arguments as plain numbers. Fuzzer inputs store those before BPH_REPEAT in this order. */
enum bph_field {
    BPH_BASE,
    BPH_SIZE,
    BPH_ALIGN,
    BPH_MIN,
    BPH_GOAL,
    BPH_LIMIT,
    BPH_VALUE,
    BPH_MAP_BASE,
    BPH_NID,
    BPH_FLAGS,
    BPH_SET,
    BPH_NODE_CHOICE,
    BPH_EXCLUSIVE,
    BPH_NULL,
    BPH_BY_BOOTMEM,
    BPH_REPEAT,
    BPH_STRIDE,
    BPH_RAM_WINS,
};

uint64_t bph_field(const struct bph_step *step, enum bph_field field);
void bph_set_field(struct bph_step *step, enum bph_field field, uint64_t value);

/* An adapter that sets every bit means the operations of version 0.1.0. */
static inline bool bph_supports(const struct bp_subject *subject, unsigned op)
{
    unsigned version = bph_first_version_with(op);
    if (op == BPH_OP_CALLOC)
        return bph_calls_of(subject) && bph_calls_of(subject)->calloc;
    if (version >= BPH_LOADER_VERSION)
        return subject->traits & BPH_HAS_LOADER;
    bool sets_every_bit = subject->operations >> (BPH_FIRST_PRIVATE_OP - 1) & 1;
    return subject->operations >> op & 1 && !(sets_every_bit && version == BPH_HEAP_VERSION);
}

/* Whether it uses anything that came with version 2 of fuzzer inputs. */
static inline bool bph_is_later_subject(const struct bp_subject *subject)
{
    return subject->arena_size || subject->max_align || subject->must_fit || subject->refuses ||
           subject->traits & (BP_TAKES_ANY_SIZE | BP_TYPED) ||
           bph_supports(subject, BP_OP_ALLOC_AT) || bph_supports(subject, BP_OP_REALLOC) ||
           bph_supports(subject, BP_OP_FREE_SIZE);
}

static inline struct bp_request bph_request(const struct bp_call *call)
{
    return (struct bp_request){call->size,  call->align, call->min, call->goal,
                               call->limit, call->node,  call->nid};
}

static inline bool bph_same_request(const struct bp_call *a, const struct bp_call *b)
{
    return a->size == b->size && a->align == b->align && a->min == b->min && a->goal == b->goal &&
           a->limit == b->limit && a->node == b->node && a->nid == b->nid;
}

static inline bool bph_places(const struct bp_call *call)
{
    return bph_is(call, BPH_PLACES);
}

static inline bool bph_leaves_physmem_out(const struct bp_call *call)
{
    return bph_op(call) == BPH_OP_INIT && call->set == BP_PHYSMEM && call->null && call->value == 0;
}

static inline uint32_t bph_tag(const struct bp_call *call)
{
    return (uint32_t)call->value;
}

/* Whether its size is that of a block which it asks for. */
static inline bool bph_asks_for_block(const struct bp_call *call)
{
    return bph_places(call) || call->op == BP_OP_REALLOC || call->op == BP_OP_ALLOC_AT;
}

/* Whether its base names a block that it gives back. */
static inline bool bph_gives_back(const struct bp_call *call)
{
    return call->op == BP_OP_FREE || call->op == BP_OP_REALLOC;
}

static inline struct bp_answer bph_status_answer(enum bp_status status)
{
    return (struct bp_answer){.status = status};
}

static inline struct bp_answer bph_value_answer(struct bp_result result)
{
    return (struct bp_answer){.status = result.status, .value = result.value};
}

static inline struct bp_answer bph_region_answer(struct bp_found found)
{
    return (struct bp_answer){.status = found.status, .region = found.region};
}

/* The tag is the value's low half, and the kind its high half. */
#define BPH_KIND_SHIFT 32

static inline struct bp_answer bph_range_answer(struct bp_found_range found)
{
    struct bp_range range = found.range;
    return (struct bp_answer){.status = found.status,
                              .value = (uint64_t)range.kind << BPH_KIND_SHIFT | range.tag,
                              .region = {range.base, range.end, range.nid, range.flags}};
}

#endif
