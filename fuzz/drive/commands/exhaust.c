/* The exhaust command. The search runs in a child, as any sequence may crash. */
#include "exhaust.h"
#include "drive/child.h"
#include "drive/shrink.h"

#include <inttypes.h>
#include <unistd.h>

/* By then each operation has had the calls before it that it needs. */
#define DEPTH_FOR_EVERY_SUCCESS 3U

static void print_coverage(const char *name, const struct bph_coverage *coverage)
{
    printf("%s: every sequence of ", name);
    if (coverage->is_closed)
        printf("any length holds (no state is new after %zu calls)", coverage->depth - 1);
    else
        printf("up to %zu call%s holds", coverage->depth, coverage->depth == 1 ? "" : "s");
    printf(", in units of 0x%" PRIx64 " bytes\n", coverage->windows[0].unit);
    for (size_t i = 0; i < coverage->window_count; i++) {
        const struct bph_window *window = &coverage->windows[i];
        printf("  %s %s\n", i ? "and" : "in ",
               bph_show_region(bpm_between(window->edges[0], window->edges[window->units])));
    }
    printf("  %" PRIu64 " sequences were run", coverage->sequences);
    if (coverage->states)
        printf(", and those that list alike merged into %zu states", coverage->states);
    if (coverage->known)
        printf("; %zu ended at a known fault", coverage->known);
    putchar('\n');
}

static int exhaust_target(const struct bph_options *options, const struct bph_target *target)
{
    struct bph_coverage *coverage = bph_shared_memory(sizeof *coverage);
    unsigned hang_ms = bph_hang_ms();
    bph_share_progress();
    bph_progress->is_reported_by_parent = true;
    pid_t child = bph_fork(false);
    if (child == 0) {
        dup2(STDERR_FILENO, STDOUT_FILENO); /* keeps a subject's chatter out of the trace */
        bph_search(target, options->bounds, coverage);
        _exit(0);
    }
    bool died_in_run = false;
    int status = bph_watch(child, hang_ms, &died_in_run);
    if (bph_counts->inputs)
        bph_counts_write(stderr, target->subject);
    if (bph_progress->outcome == BPH_FOUND) {
        bph_report(stderr, target->name, NULL);
        bph_write_finding(stdout, target, &bph_progress->decoded);
        return BPH_EXIT_FINDING;
    }
    if (coverage->is_closed && coverage->sequences == 0) {
        fprintf(stderr, "%s: %s takes no call over these addresses, so nothing was run\n",
                options->program, target->name);
        return BPH_EXIT_BAD_INPUT;
    }
    if (coverage->depth >= DEPTH_FOR_EVERY_SUCCESS || coverage->is_closed)
        if (bph_lacks_success(stderr, target->subject, 1, 1))
            return BPH_EXIT_FINDING;
    if (coverage->depth)
        print_coverage(target->name, coverage);
    if (status == 0 && bph_progress->outcome == BPH_HELD)
        return BPH_EXIT_HELD;
    fprintf(stderr, "%s: %s\n", options->program,
            bph_progress->outcome == BPH_REFUSED ? bph_progress->finding.message
                                                 : "the search was cut short");
    return BPH_EXIT_BAD_INPUT;
}

int bph_exhaust(const struct bph_options *options)
{
    const struct bph_targets *targets = options->targets;
    int status = BPH_EXIT_HELD;
    for (size_t i = 0; i < targets->count_for_inputs && status == BPH_EXIT_HELD; i++)
        status = exhaust_target(options, &targets->at[targets->first_for_inputs + i]);
    return status;
}
