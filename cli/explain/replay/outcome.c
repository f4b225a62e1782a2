#include "outcome.h"

#include <stdarg.h>

void count_placement(struct replay *replay, struct miss outcome, bool matched)
{
    size_t misses = replay->checked - replay->matched;
    if (!matched && misses < MISSES_KEPT)
        replay->misses[misses] = outcome;
    replay->checked++;
    replay->matched += matched;
    const struct record *failed = replay->failure.request;
    if (failed && outcome.actual != NO_PLACE && outcome.request->size == failed->size)
        replay->failure.made_good = true;
}

bool is_reported_failed(const struct boot *boot, const struct record *request)
{
    const struct record *next = request + 1;
    return next < boot->records + boot->count && next->size == request->size &&
           (kind_of(next) == PANIC || kind_of(next) == OUT_OF_MEMORY);
}

void trace_line(FILE *trace, const char *format, ...)
{
    if (!trace)
        return;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(trace, format, arguments);
    va_end(arguments);
    fputc('\n', trace);
}

static void trace_bound(FILE *trace, const char *name, uint64_t address)
{
    if (address != 0)
        fprintf(trace, " %s=0x%" PRIx64, name, address);
}

void trace_allocation(FILE *trace, struct bp_request request, struct miss outcome, bool matched)
{
    if (!trace)
        return;
    fprintf(trace, "%salloc 0x%" PRIx64 " 0x%" PRIx64, matched ? "" : "# missed: ", request.size,
            request.align);
    trace_bound(trace, "min", request.min);
    trace_bound(trace, "goal", request.goal);
    trace_bound(trace, "limit", request.limit);
    if (request.node != BP_NODE_ANY)
        fprintf(trace, " nid=%" PRId32 "%s", request.nid,
                request.node == BP_NODE_EXACT ? " exact" : "");
    if (outcome.predicted == NO_PLACE)
        fputs(" => nomem", trace);
    else
        fprintf(trace, " => 0x%" PRIx64, outcome.predicted);
    if (outcome.request->text.size != 0)
        fprintf(trace, " # %s", quoted(outcome.request->text).text);
    fputc('\n', trace);
}
