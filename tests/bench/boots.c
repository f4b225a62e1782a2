#include "calls.h"
#include "trace/trace.h"

#include <stdlib.h>

#define TRACE_LIMIT_MIB 16

static _Noreturn void refuse(const char *path, size_t line, const char *cause)
{
    fprintf(stderr, "%s:%zu: %s\n", path, line, cause);
    exit(2);
}

static bool add_step(struct workload *work, const struct bp_call *call)
{
    struct call range = {.base = call->base, .request = {.size = call->size, .nid = call->nid}};
    switch (call->op) {
    case BP_OP_ADD:
        range.kind = CALL_ADD;
        break;
    case BP_OP_REMOVE:
        range.kind = CALL_REMOVE;
        break;
    case BP_OP_RESERVE:
        range.kind = CALL_RESERVE;
        break;
    case BP_OP_FREE:
        range.kind = CALL_FREE;
        break;
    case BP_OP_CURRENT_LIMIT:
        range.kind = CALL_CURRENT_LIMIT;
        break;
    case BP_OP_BOTTOM_UP:
        range = (struct call){.kind = CALL_BOTTOM_UP, .base = call->value};
        break;
    case BP_OP_ALLOC:
        range = (struct call){.kind = CALL_ALLOC, .request = bph_request(call)};
        break;
    case BP_OP_RELEASE:       /* Linux's is mostly work on page descriptors */
    case BP_OP_MOVABLE_NODES: /* no effect, as flags are refused */
        return true;
    default:
        return false;
    }
    workload_add(work, range);
    return call->flags == 0;
}

struct workload workload_of_boot(const char *path)
{
    struct bph_text text;
    struct bph_trace trace;
    struct bph_trace_error error;
    const char *cause = bph_file_read(path, TRACE_LIMIT_MIB, &text);
    if (cause)
        refuse(path, 0, cause);
    if (!bph_trace_read(&text, &trace, &error))
        refuse(path, error.line, "not a trace; bootproof replay says why");

    struct workload work = {0};
    for (size_t i = 0; i < trace.count; i++)
        if (trace.steps[i].repeat > 1 || !add_step(&work, &trace.steps[i].call))
            refuse(path, trace.steps[i].line, "the benchmark cannot make this call");
    free(trace.steps);
    free(text.bytes);
    return work;
}
