#include "model/ranges.h"
#include "pasted.h"
#include "syntax.h"
#include "trace.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MAX_CALLS 10000000U
#define QUOTED(word) (int)((word).size < 40 ? (word).size : 40), (word).start

struct reader {
    const struct bph_text *text;
    size_t offset;
    struct bph_span rest; /* of the line, without its comment */
    size_t quote_marks;   /* before each line of the trace */
    bool is_fenced;
    bool has_ended;  /* at its closing fence */
    bool is_outside; /* the line belongs to the text around the trace */
    struct bph_trace *trace;
    struct bph_trace_error *error;
};

/* Records the cause, and is false. */
#define REFUSE(reader, ...)                                                                        \
    (snprintf((reader)->error->cause, sizeof((reader)->error->cause), __VA_ARGS__), false)

static void drop(struct bph_span *span, size_t size)
{
    span->start += size;
    span->size -= size;
}

static bool starts_with(struct bph_span span, const char *prefix)
{
    size_t size = strlen(prefix);
    return span.size >= size && strncasecmp(span.start, prefix, size) == 0;
}

static bool is_word(struct bph_span span, const char *word)
{
    return span.size == strlen(word) && starts_with(span, word);
}

/* Text pasted from a web page has no-break spaces, and DOS editors end a file with 0x1a. */
static size_t blank_length(struct bph_span span)
{
    if (span.size == 0)
        return 0;
    if (span.start[0] == '\xc2')
        return starts_with(span, "\xc2\xa0") ? 2 : 0;
    return span.start[0] && strchr(" \t\v\f\x1a", span.start[0]);
}

static bool has_more(struct reader *reader)
{
    while (blank_length(reader->rest))
        drop(&reader->rest, blank_length(reader->rest));
    return reader->rest.size != 0;
}

static bool at_arrow(const struct reader *reader)
{
    return reader->rest.size >= 2 && memcmp(reader->rest.start, "=>", 2) == 0;
}

/* Empty at the end of the line and at "=>". */
static struct bph_span next_word(struct reader *reader)
{
    has_more(reader);
    struct bph_span word = {reader->rest.start, 0};
    for (; reader->rest.size && !blank_length(reader->rest) && !at_arrow(reader); word.size++)
        drop(&reader->rest, 1);
    return word;
}

/* The next that holds more than a comment. */
static bool next_line(struct reader *reader)
{
    while (bph_text_line(reader->text, &reader->offset, &reader->rest)) {
        reader->error->line++;
        bool is_quoted_alike =
            !reader->quote_marks || bph_unquote(&reader->rest) == reader->quote_marks;
        has_more(reader);
        if (is_quoted_alike && bph_is_fence(reader->rest)) {
            reader->has_ended = reader->is_fenced;
            continue;
        }
        reader->is_outside = reader->has_ended || !is_quoted_alike;
        const char *comment = memchr(reader->rest.start, '#', reader->rest.size);
        if (comment)
            reader->rest.size = (size_t)(comment - reader->rest.start);
        if (has_more(reader))
            return true;
    }
    return false;
}

/* A trace that is quoted or fenced may have other text before it. */
static void find_start(struct reader *reader)
{
    struct bph_span line;
    bool is_fenced = false;
    size_t opening = 0;
    size_t opening_line = 0;
    for (size_t offset = 0, number = 1; bph_text_line(reader->text, &offset, &line); number++) {
        size_t start = offset - line.size - 1;
        size_t marks = bph_unquote(&line);
        if (starts_with(line, BPH_TRACE_MAGIC)) {
            reader->quote_marks = marks;
            reader->is_fenced = is_fenced;
            if (marks || is_fenced) {
                reader->offset = is_fenced ? opening : start;
                reader->error->line = is_fenced ? opening_line : number - 1;
            }
            return;
        }
        if (bph_is_fence(line)) {
            is_fenced = !is_fenced;
            opening = offset;
            opening_line = number;
        }
    }
}

static bool line_ends(struct reader *reader)
{
    return !has_more(reader) || REFUSE(reader, "unexpected '%.*s'", QUOTED(reader->rest));
}

static bool find_word(struct bph_span word, const char *const *words, uint64_t *index)
{
    for (*index = 0; words && words[*index]; ++*index)
        if (is_word(word, words[*index]))
            return true;
    return false;
}

bool bph_parse_number(struct bph_span word, uint64_t *value)
{
    static const char digits[] = "0123456789abcdef";
    unsigned radix = starts_with(word, "0x") ? 16 : 10;
    drop(&word, radix == 16 ? 2 : 0);
    *value = 0;
    for (size_t i = 0; i < word.size; i++) {
        const char *digit = memchr(digits, tolower((unsigned char)word.start[i]), radix);
        if (!digit || *value > (UINT64_MAX - (uint64_t)(digit - digits)) / radix)
            return false;
        *value = *value * radix + (uint64_t)(digit - digits);
    }
    return word.size != 0;
}

static bool refuse_word(struct reader *reader, const char *name, struct bph_span word,
                        const char *const *words)
{
    (void)REFUSE(reader, "%s is '%.*s', but must be one of:", name, QUOTED(word));
    char *cause = reader->error->cause;
    for (; *words; words++)
        snprintf(cause + strlen(cause), sizeof reader->error->cause - strlen(cause), " %s", *words);
    return false;
}

static bool read_nid(struct reader *reader, struct bph_span word, uint64_t *value)
{
    struct bph_span digits = word;
    bool negative = starts_with(word, "-");
    drop(&digits, negative);
    if (!bph_parse_number(digits, value) || *value > (uint64_t)INT32_MAX + negative)
        return REFUSE(reader, "'%.*s' is not a node id: a signed 32-bit number", QUOTED(word));
    *value = (uint32_t)(negative ? 0 - *value : *value);
    return true;
}

static bool read_value(struct reader *reader, const struct bph_argument *argument,
                       struct bph_span word, uint64_t *value)
{
    if (word.size == 0)
        return REFUSE(reader, "%s is missing", argument->name);
    if (argument->field == BPH_NID)
        return read_nid(reader, word, value);
    if (find_word(word, argument->words, value))
        return true;
    bool is_number = bph_parse_number(word, value);
    if (argument->words && !(is_number && argument->decimal))
        return refuse_word(reader, argument->name, word, argument->words);
    if (!is_number)
        return REFUSE(reader, "%s is '%.*s', not a decimal or 0x number of up to 64 bits",
                      argument->name, QUOTED(word));
    if (*value > argument->most)
        return REFUSE(reader, "%s is above its limit of %" PRIu64, argument->name, argument->most);
    return true;
}

/* Reads options and switches to the end of the line or "=>". Sets a bit of *given for each field. */
static bool read_options(struct reader *reader, const struct bph_argument *const *known,
                         struct bph_step *step, uint32_t *given)
{
    for (struct bph_span word = next_word(reader); word.size; word = next_word(reader)) {
        const char *equals = memchr(word.start, '=', word.size);
        struct bph_span name = {word.start, equals ? (size_t)(equals - word.start) : word.size};
        const struct bph_argument *const *each = known;
        while (*each && !is_word(name, (*each)->name))
            each++;
        const struct bph_argument *argument = *each;
        if (!argument || argument->form != (equals ? BPH_OPTION : BPH_SWITCH))
            return REFUSE(reader, "unexpected '%.*s'", QUOTED(word));
        if (!bph_has_argument(reader->trace->allocator, argument))
            return REFUSE(reader, "allocator %s takes no '%s' here",
                          bph_allocator_names[reader->trace->allocator], argument->name);
        if (*given >> argument->field & 1)
            return REFUSE(reader, "'%s' is given twice", argument->name);
        *given |= 1U << argument->field;
        uint64_t value = argument->most;
        drop(&word, name.size + (equals != NULL));
        if (equals && !read_value(reader, argument, word, &value))
            return false;
        bph_set_field(step, argument->field, value);
    }
    return true;
}

static bool read_arguments(struct reader *reader, const struct bph_syntax *syntax,
                           struct bph_step *step)
{
    const struct bph_argument *options[BPH_COUNT(syntax->arguments) + 2] = {&bph_repeat_argument,
                                                                            &bph_stride_argument};
    size_t count = 2;
    for (const struct bph_argument *const *each = syntax->arguments; *each; each++) {
        uint64_t value = 0;
        if ((*each)->form != BPH_POSITIONAL)
            options[count++] = *each;
        else if (read_value(reader, *each, next_word(reader), &value))
            bph_set_field(step, (*each)->field, value);
        else
            return false;
    }
    uint32_t given = 0;
    if (!read_options(reader, options, step, &given))
        return false;
    if (bph_places(&step->call) && !(given >> BPH_NODE_CHOICE & 1) && step->call.nid != BP_NO_NODE)
        step->call.node = BP_NODE_PREFER;
    return step->repeat != 0 || REFUSE(reader, "repeat must be 1 or more");
}

static bool read_result(struct reader *reader, const struct bph_syntax *syntax,
                        struct bph_step *step)
{
    if (!at_arrow(reader))
        return true;
    drop(&reader->rest, 2);
    struct bph_span word = next_word(reader);
    if (find_word(word, bph_status_names, &step->result))
        step->stated = BPH_STATUS_STATED;
    else if (syntax->gives != BPH_GIVES_STATUS && bph_parse_number(word, &step->result))
        step->stated = BPH_NUMBER_STATED;
    else
        return refuse_word(reader,
                           syntax->gives == BPH_GIVES_STATUS ? "the result"
                                                             : "the result, if no 64-bit number,",
                           word, bph_status_names);
    return line_ends(reader);
}

static bool read_step(struct reader *reader, struct bph_step *step)
{
    if (memchr(reader->rest.start, '\0', reader->rest.size))
        return REFUSE(reader, "the line holds a NUL byte");
    struct bph_span name = next_word(reader);
    for (unsigned op = 0; op < BPH_OP_LIMIT; op++) {
        const struct bph_syntax *syntax = bph_syntax_of(op);
        if (!syntax || !is_word(name, syntax->name))
            continue;
        if (!bph_has_op(reader->trace->allocator, op))
            return REFUSE(reader, "allocator %s has no operation '%s'",
                          bph_allocator_names[reader->trace->allocator], syntax->name);
        *step = bph_plain_step(op);
        step->line = reader->error->line;
        return read_arguments(reader, syntax, step) && read_result(reader, syntax, step);
    }
    return REFUSE(reader, "unknown operation '%.*s'", QUOTED(name));
}

static bool read_setup(struct reader *reader)
{
    static const struct bph_argument page = {"page", BPH_SIZE, BPH_OPTION, .most = UINT64_MAX};
    static const struct bph_argument align = {"align", BPH_ALIGN, BPH_OPTION, .most = UINT64_MAX};
    static const struct bph_argument capacity = {"capacity", BPH_VALUE, BPH_OPTION,
                                                 .most = BPH_MAX_CAPACITY};
    static const struct bph_argument *const options[] = {&page, &align, &capacity, NULL};
    struct bp_setup setup = BPH_DEFAULT_SETUP;
    struct bph_step values = {
        .call = {.size = setup.page_size, .align = setup.default_align, .value = setup.capacity}};
    uint32_t given = 0;
    if (!read_options(reader, options, &values, &given) || !line_ends(reader))
        return false;
    setup = (struct bp_setup){values.call.size, values.call.align, (uint32_t)values.call.value};
    if (!bpm_sizes_are_valid(setup.page_size, 1))
        return REFUSE(reader, "page must be a power of two from 0x%x to 0x%x", BP_MIN_PAGE_SIZE,
                      BP_MAX_PAGE_SIZE);
    if (!bpm_is_power_of_two(setup.default_align))
        return REFUSE(reader, "align must be a power of two");
    reader->trace->setup = setup;
    return setup.capacity != 0 || REFUSE(reader, "capacity must be 1 or more");
}

static bool read_header(struct reader *reader)
{
    if (!next_line(reader))
        return REFUSE(reader, "the file is empty, but a trace starts with '" BPH_TRACE_MAGIC " 1'");
    struct bph_span first = next_word(reader);
    if (!is_word(first, BPH_TRACE_MAGIC))
        return REFUSE(reader, "a trace starts with '" BPH_TRACE_MAGIC " 1', not '%.*s'",
                      QUOTED(first));
    struct bph_span version = next_word(reader);
    if (!is_word(version, "1"))
        return REFUSE(reader, "the trace's version is '%.*s', but this program reads version 1",
                      QUOTED(version));
    if (!line_ends(reader))
        return false;
    if (!next_line(reader) || !is_word(next_word(reader), "allocator"))
        return REFUSE(reader, "expected 'allocator memblock', 'allocator bootmem' or "
                              "'allocator both'");
    struct bph_span name = next_word(reader);
    uint64_t allocator = 0;
    if (!find_word(name, bph_allocator_names, &allocator))
        return refuse_word(reader, "the allocator", name, bph_allocator_names);
    reader->trace->allocator = (enum bph_allocator)allocator;
    return read_setup(reader);
}

/* Text around a trace is passed over, but nothing that may have been meant to run. */
static bool is_mere_text(struct reader *reader)
{
    if (starts_with(reader->rest, BPH_TRACE_MAGIC))
        return REFUSE(reader, "a second trace starts here; give each a file of its own");
    struct bph_step step;
    return !read_step(reader, &step) ||
           REFUSE(reader, "this is a step, but lies outside the trace's quotation or fence");
}

static bool read_steps(struct reader *reader)
{
    struct bph_trace *trace = reader->trace;
    size_t room = 0;
    uint64_t calls = 0;
    while (next_line(reader)) {
        if (reader->is_outside) {
            if (!is_mere_text(reader))
                return false;
            continue;
        }
        struct bph_step step = {0};
        if (!read_step(reader, &step))
            return false;
        calls += step.repeat;
        if (calls > MAX_CALLS)
            return REFUSE(reader, "the trace makes more than the limit of %u calls", MAX_CALLS);
        if (trace->count == room) {
            room = 2 * room + 16;
            trace->steps = bph_resize(trace->steps, room, sizeof step);
        }
        trace->steps[trace->count++] = step;
    }
    return true;
}

bool bph_trace_read(const struct bph_text *text, struct bph_trace *trace,
                    struct bph_trace_error *error)
{
    *trace = (struct bph_trace){0};
    *error = (struct bph_trace_error){0};
    struct reader reader = {.text = text, .trace = trace, .error = error};
    find_start(&reader);
    if (read_header(&reader) && read_steps(&reader))
        return true;
    free(trace->steps);
    *trace = (struct bph_trace){0};
    error->line += error->line == 0;
    return false;
}
