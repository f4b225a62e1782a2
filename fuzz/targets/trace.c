/* Fuzzes the trace reader: it must name a line and a cause, or read a trace that survives being
 * written and read again. */
#include "trace/trace.h"
#include "generate/input.h"
#include "trace/pasted.h"

#include <stdlib.h>
#include <string.h>

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "FINDING trace-reader: %s\n", what);
        abort();
    }
}

static struct bph_text written(const struct bph_trace *trace)
{
    struct bph_text text = {0};
    FILE *out = open_memstream(&text.bytes, &text.size);
    require(out != NULL, "no memory");
    bph_trace_write(out, trace);
    fclose(out);
    return text;
}

static bool same_step(const struct bph_step *a, const struct bph_step *b)
{
    for (enum bph_field field = 0; field <= BPH_STRIDE; field++)
        if (bph_field(a, field) != bph_field(b, field))
            return false;
    return a->call.op == b->call.op && a->stated == b->stated && a->result == b->result;
}

static void check_round_trip(const struct bph_trace *trace)
{
    struct bph_text text = written(trace);
    struct bph_trace again;
    struct bph_trace_error error;
    require(bph_trace_read(&text, &again, &error), "a written trace cannot be read");
    require(again.allocator == trace->allocator && again.count == trace->count &&
                again.setup.page_size == trace->setup.page_size &&
                again.setup.default_align == trace->setup.default_align &&
                again.setup.capacity == trace->setup.capacity,
            "a written trace reads back with another set-up or length");
    for (size_t i = 0; i < trace->count; i++)
        require(same_step(&trace->steps[i], &again.steps[i]), "a step reads back changed");
    free(again.steps);
    free(text.bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct bph_text text = bph_text_copy(data, size);
    bph_text_decode(&text);
    size_t coloured_size = text.size;
    bph_drop_colours(&text);
    struct bph_trace trace;
    struct bph_trace_error error;
    if (bph_trace_read(&text, &trace, &error)) {
        bool had_colours = text.size != coloured_size; /* which may split the first word */
        require(had_colours || bph_kind_of(data, size) == BPH_TRACE ||
                    bph_has_input_mark(data, size),
                "a trace is taken for something else");
        check_round_trip(&trace);
        free(trace.steps);
    } else {
        require(error.line != 0 && error.cause[0] != '\0', "an error has no line or no cause");
    }
    free(text.bytes);
    return 0;
}
