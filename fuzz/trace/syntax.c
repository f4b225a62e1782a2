#include "syntax.h"

#include <bootproof/bootmem.h>

#define MEMBLOCK (1U << BPH_MEMBLOCK)
#define BOOTMEM (1U << BPH_BOOTMEM)

const char *const bph_allocator_names[] = {"memblock", "bootmem", "both", NULL};
const char *const bph_status_names[] = {"ok",      "nomem",   "busy", "full",
                                        "invalid", "retired", "none", NULL};
const char *const bph_list_names[] = {"memory", "reserved", "physmem", "free"};
const char *const bph_kind_names[] = {"not-ram", "free", "used", "used-if-ram", NULL};
static const char *const wrong_arrays[] = {"none", "memory", "reserved", "physmem", NULL};
static const char *const set_names[] = {"memory", "reserved", "physmem", NULL};
static const char *const off_on[] = {"off", "on", NULL};
static const char *const placers[] = {"memblock", "bootmem", NULL};
static const char *const figure_names[] = {"memory-size",    "reserved-size", "memory-count",
                                           "reserved-count", "free-pages",    NULL};

#define ARGUMENT(variable, text, where, how, largest, ...)                                         \
    static const struct bph_argument variable = {                                                  \
        .name = (text), .field = (where), .form = (how), .most = (largest), __VA_ARGS__}
#define NUMBER(variable, text, where, how)                                                         \
    ARGUMENT(variable, text, where, how, UINT64_MAX, .decimal = false)

NUMBER(base, "BASE", BPH_BASE, BPH_POSITIONAL);
NUMBER(address, "ADDRESS", BPH_BASE, BPH_POSITIONAL);
NUMBER(size, "SIZE", BPH_SIZE, BPH_POSITIONAL);
NUMBER(page, "PAGE", BPH_SIZE, BPH_POSITIONAL);
NUMBER(align, "ALIGN", BPH_ALIGN, BPH_POSITIONAL);
NUMBER(number, "NUMBER", BPH_VALUE, BPH_POSITIONAL);
NUMBER(count, "COUNT", BPH_VALUE, BPH_POSITIONAL);
NUMBER(min, "min", BPH_MIN, BPH_OPTION);
NUMBER(goal, "goal", BPH_GOAL, BPH_OPTION);
NUMBER(limit, "limit", BPH_LIMIT, BPH_OPTION);
ARGUMENT(nid, "NID", BPH_NID, BPH_POSITIONAL, UINT32_MAX, .decimal = true);
ARGUMENT(flags, "FLAGS", BPH_FLAGS, BPH_POSITIONAL, UINT32_MAX, .decimal = false);
ARGUMENT(type, "TYPE", BPH_FLAGS, BPH_POSITIONAL, UINT32_MAX, .decimal = true);
ARGUMENT(set, "SET", BPH_SET, BPH_POSITIONAL, UINT32_MAX, .words = set_names, .decimal = true);
ARGUMENT(on, "on|off", BPH_VALUE, BPH_POSITIONAL, 1, .words = off_on);
ARGUMENT(figure, "WHAT", BPH_FLAGS, BPH_POSITIONAL, BPH_FREE_PAGES, .words = figure_names);
ARGUMENT(capacity, "CAPACITY", BPH_VALUE, BPH_POSITIONAL, UINT32_MAX, .decimal = true);
ARGUMENT(kind, "KIND", BPH_VALUE, BPH_POSITIONAL, UINT8_MAX, .decimal = true);
ARGUMENT(tag, "TAG", BPH_VALUE, BPH_POSITIONAL, UINT32_MAX, .decimal = false);
ARGUMENT(range_kind, "KIND", BPH_SET, BPH_POSITIONAL, UINT32_MAX, .words = bph_kind_names,
         .decimal = true);
ARGUMENT(tag_is, "tag", BPH_VALUE, BPH_OPTION, UINT32_MAX, .decimal = false);
ARGUMENT(room, "capacity", BPH_VALUE, BPH_OPTION, UINT32_MAX, .fallback = BPH_ENOUGH,
         .decimal = true);
ARGUMENT(wrong, "wrong", BPH_VALUE, BPH_OPTION, BPH_WRONG_PHYSMEM, .words = wrong_arrays);
ARGUMENT(nid_is, "nid", BPH_NID, BPH_OPTION, UINT32_MAX, .fallback = BPH_NO_NID, .decimal = true);
ARGUMENT(flags_are, "flags", BPH_FLAGS, BPH_OPTION, UINT32_MAX, .decimal = false);
ARGUMENT(reserved_nid, "nid", BPH_NID, BPH_OPTION, UINT32_MAX, .fallback = BPH_NO_NID,
         .decimal = true, .not_for = BOOTMEM);
ARGUMENT(reserved_flags, "flags", BPH_FLAGS, BPH_OPTION, UINT32_MAX, .not_for = BOOTMEM);
ARGUMENT(skip, "skip", BPH_FLAGS, BPH_OPTION, UINT32_MAX, .decimal = false);
ARGUMENT(choice, "choice", BPH_NODE_CHOICE, BPH_OPTION, UINT32_MAX, .decimal = true);
ARGUMENT(by, "by", BPH_BY_BOOTMEM, BPH_OPTION, 1, .words = placers, .not_for = MEMBLOCK | BOOTMEM);
ARGUMENT(order, "order", BPH_VALUE, BPH_OPTION, UINT32_MAX, .fallback = 10, .decimal = true);
ARGUMENT(map, "map", BPH_MAP_BASE, BPH_OPTION, UINT64_MAX, .fallback = BP_MAP_OUTSIDE);
ARGUMENT(words, "words", BPH_VALUE, BPH_OPTION, UINT64_MAX, .fallback = BPH_ENOUGH,
         .decimal = true);
ARGUMENT(grants, "grants", BPH_VALUE, BPH_OPTION, UINT64_MAX, .fallback = BPH_ENOUGH,
         .decimal = true);
ARGUMENT(set_is, "set", BPH_SET, BPH_OPTION, BP_PHYSMEM, .words = set_names, .not_for = BOOTMEM);
ARGUMENT(index_is, "index", BPH_FLAGS, BPH_OPTION, UINT32_MAX, .decimal = true);
ARGUMENT(exact, "exact", BPH_NODE_CHOICE, BPH_SWITCH, BP_NODE_EXACT, .decimal = false);
ARGUMENT(exclusive, "exclusive", BPH_EXCLUSIVE, BPH_SWITCH, 1, .not_for = MEMBLOCK);
ARGUMENT(null, "null", BPH_NULL, BPH_SWITCH, 1, .decimal = false);
ARGUMENT(no_physmem, "no-physmem", BPH_NULL, BPH_SWITCH, 1, .decimal = false);
ARGUMENT(ram_wins, "ram-wins", BPH_RAM_WINS, BPH_SWITCH, 1, .decimal = false);

const struct bph_argument bph_repeat_argument = {"repeat",   BPH_REPEAT,    BPH_OPTION,
                                                 UINT32_MAX, .fallback = 1, .decimal = true};
const struct bph_argument bph_stride_argument = {"stride", BPH_STRIDE, BPH_OPTION,
                                                 .most = UINT64_MAX};

#define WISHES &min, &goal, &limit, &nid_is, &exact, &choice
#define ALLOCATORS(m, b, l) ((m) << BPH_MEMBLOCK | (b) << BPH_BOOTMEM | (l) << BPH_BOTH)
#define AS_SYNTAX(id, number, name, m, b, l, since, gives, rule, is, ...)                          \
    [number] = {name, ALLOCATORS(m, b, l), BPH_GIVES_##gives, {__VA_ARGS__}},

static const struct bph_syntax operations[] = {BPH_OPERATIONS(AS_SYNTAX)};

const struct bph_syntax *bph_syntax_of(unsigned op)
{
    return op < BPH_OP_LIMIT && operations[op].name ? &operations[op] : NULL;
}

bool bph_has_op(enum bph_allocator allocator, unsigned op)
{
    return op < BPH_OP_LIMIT && (operations[op].allocators >> allocator & 1);
}

bool bph_has_argument(enum bph_allocator allocator, const struct bph_argument *argument)
{
    return !(argument->not_for >> allocator & 1);
}

uint32_t bph_fields_of(enum bph_allocator allocator, unsigned op)
{
    static uint32_t known[BPH_BOTH + 1][BPH_OP_LIMIT];
    uint32_t fields = known[allocator][op];
    if (fields)
        return fields;
    fields = 1U << BPH_REPEAT | 1U << BPH_STRIDE;
    for (const struct bph_argument *const *each = operations[op].arguments; *each; each++)
        fields |= (uint32_t)bph_has_argument(allocator, *each) << (*each)->field;
    return known[allocator][op] = fields;
}

const struct bph_step *bph_plain_step_of(unsigned op)
{
    static struct bph_step steps[BPH_OP_LIMIT];
    struct bph_step *step = &steps[op];
    if (step->repeat)
        return step;
    *step = (struct bph_step){.call = {.op = (enum bp_op)op, .nid = BP_NO_NODE}, .repeat = 1};
    for (const struct bph_argument *const *each = operations[op].arguments; *each; each++)
        if ((*each)->fallback)
            bph_set_field(step, (*each)->field, (*each)->fallback);
    return step;
}

uint64_t bph_fallback(const struct bph_step *step, const struct bph_argument *argument)
{
    if (argument->field == BPH_NODE_CHOICE)
        return step->call.nid == BP_NO_NODE ? BP_NODE_ANY : BP_NODE_PREFER;
    return argument->fallback;
}

const char *bph_status_name(enum bp_status status)
{
    return (unsigned)status <= BP_NONE ? bph_status_names[status] : "an unknown status";
}
