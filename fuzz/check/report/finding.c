#include "finding.h"
#include "trace/syntax.h"
#include "trace/trace.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

jmp_buf bph_run_exit;

/* clang-tidy 14 loses sight of va_start in a file that two targets compile. */
/* NOLINTBEGIN(clang-analyzer-valist.Uninitialized) */
void bp_fail(const char *invariant, const char *format, ...)
{
    struct bph_finding *finding = &bph_progress->finding;
    snprintf(finding->invariant, sizeof finding->invariant, "%s", invariant);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(finding->message, sizeof finding->message, format, arguments);
    va_end(arguments);
    bph_picture_draw(finding->picture, sizeof finding->picture);
    bph_progress->outcome = BPH_FOUND;
    longjmp(bph_run_exit, 1);
}

void bph_refuse(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(bph_progress->finding.message, sizeof bph_progress->finding.message, format,
              arguments);
    va_end(arguments);
    bph_progress->outcome = BPH_REFUSED;
    longjmp(bph_run_exit, 1);
}
/* NOLINTEND(clang-analyzer-valist.Uninitialized) */

void bph_give_up(const char *cause)
{
    bph_progress->is_running = false;
    bph_progress->outcome = BPH_REFUSED;
    snprintf(bph_progress->finding.message, sizeof bph_progress->finding.message, "%s", cause);
    if (!bph_progress->is_reported_by_parent)
        fprintf(stderr, "bootproof: %s\n", cause);
    fflush(NULL);
    _Exit(2);
}

#define SHOWN_SIZE 128

static char *next_buffer(void)
{
    static char buffers[8][SHOWN_SIZE];
    static size_t turn;
    return buffers[turn++ % BPH_COUNT(buffers)];
}

const char *bph_show_region(struct bp_region region)
{
    char *text = next_buffer();
    size_t size = (size_t)snprintf(text, SHOWN_SIZE, "[0x%" PRIx64 ", 0x%" PRIx64 ")", region.base,
                                   region.end);
    if (region.nid != BP_NO_NODE)
        size += (size_t)snprintf(text + size, SHOWN_SIZE - size, " nid=%" PRId32, region.nid);
    if (region.flags)
        snprintf(text + size, SHOWN_SIZE - size, " flags=0x%" PRIx32, region.flags);
    return text;
}

static const char *show_range(const struct bp_answer *answer)
{
    uint64_t kind = answer->value >> BPH_KIND_SHIFT;
    const char *region = bph_show_region(answer->region);
    char *text = next_buffer();
    snprintf(text, SHOWN_SIZE, "%.80s %s tag=0x%" PRIx32, region,
             kind <= BP_USED_IF_RAM ? bph_kind_names[kind] : "of no kind", (uint32_t)answer->value);
    return text;
}

const char *bph_show_answer(const struct bp_call *call, const struct bp_answer *answer)
{
    enum bph_gives gives = bph_syntax_of(call->op)->gives;
    if (answer->status != BP_OK || gives == BPH_GIVES_STATUS)
        return bph_status_name(answer->status);
    if (bph_op(call) == BPH_OP_MAP_NEXT)
        return show_range(answer);
    if (gives == BPH_GIVES_REGION)
        return bph_show_region(answer->region);
    char *text = next_buffer();
    snprintf(text, SHOWN_SIZE, "0x%" PRIx64, answer->value);
    return text;
}

const char *bph_failed_op_name(void)
{
    return bph_progress->step_number ? bph_syntax_of(bph_progress->step.call.op)->name : "start";
}

static void report_step(FILE *out)
{
    const struct bph_progress *progress = bph_progress;
    if (progress->step_number == 0) {
        fputs("  step 0: start\n", out);
        return;
    }
    fprintf(out, "  step %zu", progress->step_number);
    if (progress->step.repeat > 1)
        fprintf(out, ", round %" PRIu64, progress->round);
    fputs(": ", out);
    bph_step_write(out, &progress->step);
    fputc('\n', out);
}

void bph_report(FILE *out, const char *subject, const char *path)
{
    const struct bph_finding *finding = &bph_progress->finding;
    fprintf(out, "FINDING %s: ", finding->invariant);
    bph_print_safely(out, finding->message, strlen(finding->message));
    fprintf(out, "\n  subject: %s\n", subject);
    if (finding->known[0])
        fprintf(out, "  known fault: %s\n", finding->known);
    if (path) {
        fputs("  in: ", out);
        bph_print_safely(out, path, strlen(path));
        if (bph_progress->step_number && bph_progress->step.line)
            fprintf(out, ":%zu", bph_progress->step.line);
        fputc('\n', out);
    }
    report_step(out);
    if (bph_progress->lacks_size)
        fputs("  The answer's size is 0, so the block is taken to be as large as was asked.\n",
              out);
    fputs(finding->picture, out);
}
