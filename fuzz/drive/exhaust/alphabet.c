#include "alphabet.h"
#include "check/state/blocks.h"
#include "check/state/plain_rules.h"
#include "trace/syntax.h"
#include "trace/text.h"

#define MAX_VALUES (BPH_MAX_UNITS + 4)
#define LEAST_BLOCK_RANKS 8U

struct writer {
    const struct bph_run *run;
    const struct bph_window *window;
    struct bph_alphabet alphabet;
};

struct values {
    uint64_t at[MAX_VALUES];
    size_t count;
};

static void add_letter(struct writer *writer, struct bph_letter letter)
{
    struct bph_alphabet *alphabet = &writer->alphabet;
    if ((alphabet->count & (alphabet->count - 1)) == 0)
        alphabet->at = bph_resize(alphabet->at, 2 * alphabet->count + 1, sizeof letter);
    alphabet->at[alphabet->count++] = letter;
}

static struct values sizes_for(const struct writer *writer, const struct bp_call *call)
{
    const struct bph_window *window = writer->window;
    const struct bph_checker *checker = writer->run->checker;
    struct values sizes = {0};
    if (!bph_places(call) && call->op != BP_OP_REALLOC && call->op != BP_OP_CAP_MEMORY) {
        for (size_t i = 0; i <= window->units; i++)
            if (window->edges[i] > call->base)
                sizes.at[sizes.count++] = window->edges[i] - call->base;
        return sizes;
    }
    for (size_t units = 1; units <= window->units; units++)
        sizes.at[sizes.count++] = units * window->unit;
    bool is_any_size = checker->traits & BP_TAKES_ANY_SIZE;
    if (is_any_size && window->unit > 1)
        sizes.at[sizes.count++] = 1;
    sizes.at[sizes.count++] = is_any_size ? UINT64_MAX : checker->top & (0 - checker->granularity);
    return sizes;
}

static struct values values_for(const struct writer *writer, const struct bp_call *call,
                                const struct bph_argument *argument)
{
    const struct bph_window *window = writer->window;
    const struct bph_checker *checker = writer->run->checker;
    struct values values = {0};
    switch (argument->field) {
    case BPH_BASE:
    case BPH_MIN:
    case BPH_GOAL:
    case BPH_LIMIT:
        for (; values.count <= window->units; values.count++)
            values.at[values.count] = window->edges[values.count];
        return values;
    case BPH_SIZE:
        return sizes_for(writer, call);
    case BPH_ALIGN:
        if (window->unit > checker->granularity && bph_is_later_subject(checker->subject))
            values.at[values.count++] = checker->granularity;
        for (size_t units = 1; units <= window->units; units *= 2)
            values.at[values.count++] = units * window->unit;
        return values;
    case BPH_FLAGS:
        return (struct values){{BP_HOTPLUG, BP_MIRROR, BP_NOMAP}, 3};
    case BPH_SET:
        return (struct values){{BP_MEMORY, BP_RESERVED}, 2};
    case BPH_NID:
        return (struct values){{0, 1}, 2};
    case BPH_EXCLUSIVE:
    case BPH_BY_BOOTMEM:
        return (struct values){{1}, 1};
    default:
        return argument->words ? (struct values){{0, 1}, 2} : values;
    }
}

/* Adds a copy of each letter in [first, end) for each value of an argument. */
static void vary(struct writer *writer, size_t first, size_t end,
                 const struct bph_argument *argument)
{
    for (size_t i = first; i < end; i++) {
        struct bph_letter letter = writer->alphabet.at[i];
        struct values values = values_for(writer, &letter.step.call, argument);
        for (size_t value = 0; value < values.count; value++) {
            bph_set_field(&letter.step, argument->field, values.at[value]);
            if (argument->field == BPH_NID && bph_places(&letter.step.call)) {
                letter.step.call.node = BP_NODE_PREFER;
                add_letter(writer, letter);
                letter.step.call.node = BP_NODE_EXACT;
            }
            add_letter(writer, letter);
        }
    }
}

static void add_variants(struct writer *writer, struct bph_letter plain)
{
    struct bph_alphabet *alphabet = &writer->alphabet;
    const struct bph_argument *const *each = bph_syntax_of(plain.step.call.op)->arguments;
    size_t first = alphabet->count;
    add_letter(writer, plain);
    for (; *each && (*each)->form == BPH_POSITIONAL; each++) {
        if (plain.block && ((*each)->field == BPH_BASE || plain.step.call.op == BP_OP_FREE))
            continue;
        size_t end = alphabet->count;
        vary(writer, first, end, *each);
        for (size_t i = end; i < alphabet->count; i++)
            alphabet->at[first + i - end] = alphabet->at[i];
        alphabet->count -= end - first;
    }
    for (size_t end = alphabet->count; *each; each++)
        if (bph_has_argument(writer->run->target->allocator, *each))
            vary(writer, first, end, *each);
}

static struct bph_step whole_arena(const struct bp_subject *subject)
{
    struct bp_region arena = bph_calls_of(subject) ? bph_usual_arena(subject)
                                                   : bpm_range(BPH_ARENA_BASE, subject->arena_size);
    struct bph_step step = bph_plain_step(BP_OP_ADD);
    step.call.base = arena.base;
    step.call.size = arena.end - arena.base;
    return step;
}

struct bph_alphabet bph_alphabet_of(const struct bph_run *run, const struct bph_window *window)
{
    struct writer writer = {run, window, {0}};
    const struct bp_subject *subject = run->target->subject;
    size_t ranks = (size_t)bpm_max(window->units, LEAST_BLOCK_RANKS);
    if (subject->arena_size || bph_calls_of(subject)) /* it may take no part of it */
        add_letter(&writer, (struct bph_letter){.step = whole_arena(subject)});
    for (unsigned op = 0; op < BPH_FIRST_PRIVATE_OP; op++) {
        if (!bph_target_has_op(run->target, op) || op == BP_OP_FILL_E820 || op == BP_OP_CHECK)
            continue;
        struct bph_letter letter = {.step = bph_plain_step(op)};
        bool names_block =
            bph_gives_back(&letter.step.call) && run->checker->traits & BP_FREES_BLOCKS;
        if (!names_block || (op == BP_OP_FREE && subject->refuses))
            add_variants(&writer, letter);
        for (letter.block = 1; names_block && letter.block <= ranks; letter.block++)
            add_variants(&writer, letter);
    }
    return writer.alphabet;
}

bool bph_spell(const struct bph_run *run, const struct bph_letter *letter, struct bph_step *step)
{
    const struct bph_checker *checker = run->checker;
    *step = letter->step;
    if (letter->block == 0)
        return true;
    if (letter->block > checker->blocks.count)
        return false;
    step->call.base = checker->blocks.at[letter->block - 1].base;
    if (step->call.op == BP_OP_FREE)
        step->call.size = bph_block_at(checker, step->call.base).size;
    return true;
}
