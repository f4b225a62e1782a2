#include "syntax.h"
#include "trace.h"

#include <inttypes.h>

static void write_value(FILE *out, const struct bph_argument *argument, uint64_t value)
{
    for (size_t i = 0; argument->words && argument->words[i]; i++) {
        if (i == value) {
            fputs(argument->words[i], out);
            return;
        }
    }
    if (argument->field == BPH_NID)
        fprintf(out, "%" PRId32, (int32_t)value);
    else
        fprintf(out, argument->decimal ? "%" PRIu64 : "0x%" PRIx64, value);
}

static void write_argument(FILE *out, const struct bph_step *step,
                           const struct bph_argument *argument)
{
    uint64_t value = bph_field(step, argument->field);
    if (argument->form == BPH_POSITIONAL) {
        fputc(' ', out);
        write_value(out, argument, value);
    } else if (argument->form == BPH_SWITCH) {
        if (value == argument->most)
            fprintf(out, " %s", argument->name);
    } else if (value != bph_fallback(step, argument) &&
               !(argument->field == BPH_NODE_CHOICE && value == BP_NODE_EXACT)) {
        fprintf(out, " %s=", argument->name);
        write_value(out, argument, value);
    }
}

void bph_step_write(FILE *out, const struct bph_step *step)
{
    const struct bph_syntax *syntax = bph_syntax_of(step->call.op);
    fputs(syntax->name, out);
    for (const struct bph_argument *const *each = syntax->arguments; *each; each++)
        write_argument(out, step, *each);
    write_argument(out, step, &bph_repeat_argument);
    write_argument(out, step, &bph_stride_argument);
    if (step->stated == BPH_STATUS_STATED)
        fprintf(out, " => %s", bph_status_name((enum bp_status)step->result));
    if (step->stated == BPH_NUMBER_STATED)
        fprintf(out, " => 0x%" PRIx64, step->result);
}

void bph_header_write(FILE *out, enum bph_allocator allocator, const struct bp_setup *setup)
{
    struct bp_setup usual = BPH_DEFAULT_SETUP;
    fprintf(out, BPH_TRACE_MAGIC " 1\nallocator %s", bph_allocator_names[allocator]);
    if (setup->page_size != usual.page_size)
        fprintf(out, " page=0x%" PRIx64, setup->page_size);
    if (setup->default_align != usual.default_align)
        fprintf(out, " align=0x%" PRIx64, setup->default_align);
    if (setup->capacity != usual.capacity)
        fprintf(out, " capacity=%" PRIu32, setup->capacity);
    fputc('\n', out);
}

void bph_trace_write(FILE *out, const struct bph_trace *trace)
{
    bph_header_write(out, trace->allocator, &trace->setup);
    for (size_t i = 0; i < trace->count; i++) {
        bph_step_write(out, &trace->steps[i]);
        fputc('\n', out);
    }
}

uint64_t bph_answer_number(const struct bp_call *call, const struct bp_answer *answer)
{
    return bph_syntax_of(call->op)->gives == BPH_GIVES_REGION ? answer->region.base : answer->value;
}
