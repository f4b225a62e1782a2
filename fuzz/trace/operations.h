/* Every operation, one to a row. The enums, the syntax, the counts and the rules are made from this
 * table, and a switch that lacks a row does not compile. CONTRIBUTING.md has the recipe. */
#ifndef BOOTPROOF_OPERATIONS_H
#define BOOTPROOF_OPERATIONS_H

#include <bootproof/subject.h>

/* NUMBER     what fuzzer inputs store, so it never changes. Those of subject.h are under 48
 * M, B, L    whether memblock, bootmem and lockstep have it
 * SINCE      the first version of fuzzer inputs that can spell it. From 3 on, it is only for the
 *            library's own allocators, but for calloc
 * GIVES      beside a status
 * RULE       when it is refused: a function may_RULE in check/state/rules.c
 * IS         what the checks need to know of it: see enum bph_nature
 * ARGUMENTS  as a trace has them: see syntax.c */
// clang-format off
#define BPH_OPERATIONS(ROW) \
/*  ID              NUMBER               NAME              M  B  L  SINCE GIVES   RULE          IS                ARGUMENTS */ \
ROW(ADD,            BP_OP_ADD,           "add",            1, 0, 1, 1,    STATUS, always,       BPH_ON_RANGE,     &base, &size, &nid_is, &flags_are) \
ROW(RESERVE,        BP_OP_RESERVE,       "reserve",        1, 1, 1, 1,    STATUS, reserve,      BPH_ON_RANGE,     &base, &size, &reserved_nid, &reserved_flags, &exclusive) \
ROW(REMOVE,         BP_OP_REMOVE,        "remove",         1, 0, 1, 1,    STATUS, always,       BPH_ON_RANGE,     &base, &size) \
ROW(FREE,           BP_OP_FREE,          "free",           1, 1, 1, 1,    STATUS, free,         BPH_ON_RANGE,     &base, &size) \
ROW(ALLOC,          BP_OP_ALLOC,         "alloc",          1, 1, 1, 1,    VALUE,  request,      BPH_PLACES,       &size, &align, WISHES, &by) \
ROW(FIND,           BP_OP_FIND,          "find",           1, 0, 0, 1,    VALUE,  request,      BPH_PLACES,       &size, &align, WISHES) \
ROW(ADD_PHYSMEM,    BP_OP_ADD_PHYSMEM,   "add-physmem",    1, 0, 0, 1,    STATUS, always,       BPH_ON_RANGE,     &base, &size) \
ROW(SET_NODE,       BP_OP_SET_NODE,      "set-node",       1, 0, 0, 1,    STATUS, always,       BPH_ON_RANGE,     &set, &base, &size, &nid) \
ROW(SET_FLAGS,      BP_OP_SET_FLAGS,     "set-flags",      1, 0, 0, 1,    STATUS, always,       BPH_ON_RANGE,     &set, &base, &size, &flags) \
ROW(CLEAR_FLAGS,    BP_OP_CLEAR_FLAGS,   "clear-flags",    1, 0, 0, 1,    STATUS, always,       BPH_ON_RANGE,     &set, &base, &size, &flags) \
ROW(TRIM,           BP_OP_TRIM,          "trim",           1, 0, 1, 1,    STATUS, if_aligned,   0,                &align) \
ROW(CAP_MEMORY,     BP_OP_CAP_MEMORY,    "cap-memory",     1, 0, 0, 1,    STATUS, always,       0,                &size) \
ROW(FILL_E820,      BP_OP_FILL_E820,     "fill-e820",      1, 0, 0, 1,    STATUS, if_empty,     0,                &ram_wins) \
ROW(BOTTOM_UP,      BP_OP_BOTTOM_UP,     "bottom-up",      1, 0, 1, 1,    STATUS, always,       0,                &on) \
ROW(MOVABLE_NODES,  BP_OP_MOVABLE_NODES, "movable-nodes",  1, 0, 0, 1,    STATUS, always,       0,                &on) \
ROW(CURRENT_LIMIT,  BP_OP_CURRENT_LIMIT, "current-limit",  1, 0, 1, 1,    STATUS, always,       0,                &address) \
ROW(KERNEL_END,     BP_OP_KERNEL_END,    "kernel-end",     1, 0, 1, 1,    STATUS, always,       0,                &address) \
ROW(ALLOW_RESIZE,   BP_OP_ALLOW_RESIZE,  "allow-resize",   1, 0, 1, 1,    STATUS, if_hooked,    0,                &grants, &null) \
ROW(LOOKUP,         BP_OP_LOOKUP,        "lookup",         1, 0, 0, 1,    REGION, always,       0,                &set, &address) \
ROW(OVERLAPS,       BP_OP_OVERLAPS,      "overlaps",       1, 0, 0, 1,    VALUE,  always,       BPH_ON_RANGE,     &set, &base, &size) \
ROW(COVERS,         BP_OP_COVERS,        "covers",         1, 0, 0, 1,    VALUE,  always,       BPH_ON_RANGE,     &set, &base, &size) \
ROW(TOTAL,          BP_OP_TOTAL,         "total",          1, 0, 0, 1,    VALUE,  always,       0,                &set) \
ROW(NEXT_FREE,      BP_OP_NEXT_FREE,     "next-free",      1, 1, 1, 1,    REGION, always,       0,                &address, &skip) \
ROW(PREV_FREE,      BP_OP_PREV_FREE,     "prev-free",      1, 0, 0, 1,    REGION, always,       0,                &address, &skip) \
ROW(FREE_PAGES,     BP_OP_FREE_PAGES,    "free-pages",     1, 1, 1, 1,    VALUE,  always,       0,                NULL) \
ROW(RELEASE,        BP_OP_RELEASE,       "release",        1, 1, 1, 1,    VALUE,  release,      0,                &order) \
ROW(NODE,           BP_OP_NODE,          "node",           0, 1, 1, 1,    STATUS, add_node,     BPH_ON_RANGE,     &nid, &base, &size, &map, &words, &null) \
ROW(CHECK,          BP_OP_CHECK,         "check",          1, 1, 1, 1,    STATUS, always,       BPH_ANY_TIME,     NULL) \
ROW(ALLOC_AT,       BP_OP_ALLOC_AT,      "alloc-at",       1, 0, 0, 2,    STATUS, if_sized,     BPH_ON_RANGE,     &base, &size) \
ROW(REALLOC,        BP_OP_REALLOC,       "realloc",        1, 0, 0, 2,    VALUE,  if_sized,     0,                &base, &size) \
ROW(FREE_SIZE,      BP_OP_FREE_SIZE,     "free-size",      1, 0, 0, 2,    VALUE,  always,       0,                &address) \
ROW(ARRAY_RANGE,    48,                  "array-range",    1, 0, 0, 1,    REGION, always,       0,                &set) \
ROW(RELEASE_NEXT,   49,                  "release-next",   1, 1, 0, 1,    REGION, if_released,  BPH_ANY_TIME,     NULL) \
ROW(INIT,           50,                  "init",           1, 1, 0, 1,    STATUS, init,         BPH_ANY_TIME,     &page, &align, &capacity, &set_is, &null) \
ROW(DAMAGE,         51,                  "damage",         1, 1, 0, 1,    STATUS, always,       BPH_ANY_TIME,     &kind, &set_is, &index_is) \
ROW(E820_ENTRY,     52,                  "e820-entry",     1, 0, 0, 1,    STATUS, always,       BPH_HARNESS_ONLY, &base, &size, &type) \
ROW(EXPECT,         53,                  "expect",         1, 1, 1, 1,    VALUE,  always,       BPH_HARNESS_ONLY, &figure, &number) \
ROW(MAP_ENTRY,      54,                  "map-entry",      1, 0, 0, 3,    STATUS, always,       BPH_HARNESS_ONLY, &base, &size, &range_kind, &tag_is, &nid_is, &flags_are) \
ROW(MAP_NEXT,       55,                  "map-next",       1, 0, 0, 3,    REGION, always,       BPH_ANY_TIME,     &address) \
ROW(LOAD,           56,                  "load",           1, 0, 0, 3,    STATUS, always,       0,                NULL) \
ROW(SAVE,           57,                  "save",           1, 0, 0, 3,    VALUE,  always,       0,                &room) \
ROW(CLAIM,          58,                  "claim",          1, 0, 0, 3,    STATUS, always,       0,                &base, &size, &tag) \
ROW(ALLOC_TAGGED,   59,                  "alloc-tagged",   1, 0, 0, 3,    VALUE,  request,      BPH_PLACES,       &size, &align, &tag, WISHES) \
ROW(FREE_TAGGED,    60,                  "free-tagged",    1, 0, 0, 3,    STATUS, always,       0,                &tag) \
ROW(RELEASE_TAGGED, 61,                  "release-tagged", 1, 0, 0, 3,    REGION, if_released,  BPH_ANY_TIME,     &tag) \
ROW(REBASE,         62,                  "rebase",         1, 0, 0, 3,    STATUS, rebase,       BPH_ANY_TIME,     &wrong) \
ROW(RETIRE,         63,                  "retire",         1, 0, 0, 3,    STATUS, release,      0,                &order) \
ROW(RESTART,        64,                  "restart",        1, 0, 0, 3,    STATUS, always,       BPH_ANY_TIME,     &no_physmem) \
ROW(CALLOC,         65,                  "calloc",         1, 0, 0, 4,    VALUE,  request,      BPH_PLACES,       &count, &size) \
ROW(RETAG,          70,                  "retag",          1, 0, 0, 4,    STATUS, reserve,      BPH_ON_RANGE,     &base, &size, &flags)
// clang-format on

enum bph_nature {
    BPH_ON_RANGE = 1,     /* base and size are a range of addresses */
    BPH_PLACES = 2,       /* it is a request, which the allocator finds a place for */
    BPH_ANY_TIME = 4,     /* it is not BP_RETIRED after a release */
    BPH_HARNESS_ONLY = 8, /* no allocator sees it */
};

#define BPH_FIRST_PRIVATE_OP 48

/* The versions of fuzzer inputs after the first. */
#define BPH_HEAP_VERSION 2U
#define BPH_LOADER_VERSION 3U
#define BPH_PLAIN_VERSION 4U
#define BPH_LATEST_INPUT_VERSION 4U

#define BPH_AS_OP(id, number, ...) BPH_OP_##id = (number),
enum bph_op {
    BPH_OPERATIONS(BPH_AS_OP)
};

/* One more than the highest number. */
#define BPH_AS_BYTES(id, number, ...) char id[(number) + 1];
#define BPH_OP_LIMIT ((unsigned)sizeof(union bph_op_numbers))
union bph_op_numbers {
    BPH_OPERATIONS(BPH_AS_BYTES)
};

/* The same numbers, so that a switch for bootmem need not list the rest. */
#define BPH_IF_0(...)
#define BPH_IF_1(...) __VA_ARGS__
#define BPH_AS_BOOTMEM_OP(id, number, name, m, b, ...) BPH_IF_##b(BPH_BOOTMEM_##id = (number), )
enum bph_bootmem_op {
    BPH_OPERATIONS(BPH_AS_BOOTMEM_OP)
};

static inline enum bph_op bph_op(const struct bp_call *call)
{
    return (enum bph_op)call->op;
}

#define BPH_AS_NATURE(id, number, name, m, b, l, since, gives, rule, is, ...) [number] = (is),
static inline bool bph_is(const struct bp_call *call, enum bph_nature nature)
{
    static const uint8_t natures[] = {BPH_OPERATIONS(BPH_AS_NATURE)};
    return natures[call->op] & nature;
}

#define BPH_AS_SINCE(id, number, name, m, b, l, since, ...) [number] = (since),
static inline unsigned bph_first_version_with(unsigned op)
{
    static const uint8_t versions[] = {BPH_OPERATIONS(BPH_AS_SINCE)};
    return versions[op];
}

#endif
