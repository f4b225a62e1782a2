#include "commands.h"
#include "drive/child.h"
#include "drive/shrink.h"
#include "exhaust.h"
#include "replay.h"
#include "test_file.h"
#include "trace/trace.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define USUAL_UNITS 4U

const char bph_command_summary[] =
    "  replay [--print] PATH...  run traces, fuzzer inputs or folders, with every invariant on\n"
    "  shrink INPUT              print the smallest trace that fails the same way\n"
    "  encode TRACE              print a fuzzer input that makes the trace's calls, as a seed\n"
    "  exhaust [OPTION...]       run every short sequence of calls over a few addresses\n";

/* Runs the file in a child on each of its targets, until one fails. */
static enum bph_outcome find_failure(const struct bph_test_file *loaded, size_t *target)
{
    for (*target = 0; *target < loaded->target_count; ++*target) {
        pid_t child = bph_fork(false);
        if (child == 0) {
            dup2(STDERR_FILENO, STDOUT_FILENO); /* keeps a subject's chatter out of the trace */
            bph_test_file_run(loaded, *target, NULL);
            _exit(0);
        }
        bool died_in_run = false;
        bph_watch(child, bph_hang_ms(), &died_in_run);
        if (bph_progress->outcome == BPH_FOUND || bph_progress->outcome == BPH_REFUSED)
            break;
    }
    return bph_progress->outcome;
}

static int shrink_file(const struct bph_options *options, struct bph_test_file *loaded)
{
    const char *path = options->paths[0];
    size_t target = 0;
    bph_share_progress();
    bph_progress->notes_needs = options->takes_any;
    bph_progress->is_reported_by_parent = true;
    enum bph_outcome outcome = find_failure(loaded, &target);
    bph_progress->is_reported_by_parent = false;
    if (outcome == BPH_REFUSED) {
        bph_complain_of_refusal(path);
        return BPH_EXIT_BAD_INPUT;
    }
    if (outcome != BPH_FOUND) {
        bph_complain(path, 0,
                     outcome == BPH_KNOWN ? "ends at a known fault; BOOTPROOF_NO_KNOWN=1 shrinks it"
                                          : "every invariant holds, so there is nothing to shrink");
        return BPH_EXIT_HELD;
    }
    /* Tries only read the decoded steps, so they can be shrunk where they lie. */
    struct bph_trace trace = loaded->kind == BPH_INPUT ? bph_progress->decoded : loaded->trace;
    if (!bph_shrink(&loaded->targets[target], &trace, BPH_SHRINKING_MS,
                    options->takes_any ? BPH_PLAINEST_FINDING : BPH_SAME_FINDING))
        bph_complain(path, 0, "does not fail the same way each time, so it is not shrunk");
    bph_report(stderr, loaded->targets[target].name, NULL);
    if (options->takes_any)
        bph_write_results(stdout, &loaded->targets[target], &trace);
    else
        bph_write_finding(stdout, &loaded->targets[target], &trace);
    return BPH_EXIT_FINDING;
}

static int encode_file(const struct bph_options *options, struct bph_test_file *loaded)
{
    const char *path = options->paths[0];
    if (loaded->kind == BPH_INPUT || isatty(STDOUT_FILENO)) {
        bph_complain(path, 0,
                     loaded->kind == BPH_INPUT ? "this is a fuzzer input already"
                                               : "the result is binary: send it to a file");
        return BPH_EXIT_BAD_INPUT;
    }
    if (!bph_input_write(stdout, &loaded->trace, bph_is_later_subject(loaded->targets->subject)))
        bph_complain(path, 0, "cut to an input's limits of 8192 calls and a capacity of 4096");
    return BPH_EXIT_HELD;
}

static const struct command {
    const char *name;
    const char *usage;
    /* NULL for replay and exhaust. */
    int (*on_one_file)(const struct bph_options *options, struct bph_test_file *loaded);
} commands[] = {
    {"replay",
     "[--print] PATH...\n\n"
     "Runs traces, fuzzer inputs or folders of them, with every invariant on.\n"
     "In a folder, text that is no trace is passed over. A PATH of - is standard input.\n\n"
     "  --print  write each as a trace, with the results that it gave\n\n"
     "Exit status: 0 all holds, 1 a finding, 2 bad input.\n",
     NULL},
    {"shrink",
     "[--any] INPUT\n\n"
     "Prints the smallest trace that breaks the same invariant in the same operation as INPUT,\n"
     "a trace or a fuzzer input. The finding goes to standard error.\n\n"
     "  --any  seek the plainest calls that break any invariant, and print them with their\n"
     "         results, and what they need beyond alloc and free\n\n"
     "Exit status: 0 INPUT does not fail, 1 it does and the trace is printed, 2 bad input.\n",
     shrink_file},
    {"encode",
     "TRACE > SEED\n\n"
     "Prints a fuzzer input that makes the calls of TRACE, for use as a seed.\n\n"
     "Exit status: 0 done, 2 bad input.\n",
     encode_file},
    {"exhaust",
     "[--depth N] [--units N] [--unit SIZE] [--no-merge]\n\n"
     "Runs every sequence of calls over a few units of addresses, at 0 and at the top, or in the\n"
     "arena. Prints the bound that it covered, or a shortest failing trace. Nothing is random.\n\n"
     "  --depth N    the most calls in a sequence; default: what a million sequences reach\n"
     "  --units N    from 1 to 16; default: 4\n"
     "  --unit SIZE  a power of two; default: a page\n"
     "  --no-merge   do not take states whose lists are alike for one\n\n"
     "Exit status: 0 all holds, 1 a finding, 2 bad input.\n",
     NULL},
};

static int misuse(const char *program, const char *cause, const char *word)
{
    fprintf(stderr, "%s: %s", program, cause);
    bph_print_safely(stderr, word, strlen(word));
    fprintf(stderr, "\nTry '%s --help'.\n", program);
    return BPH_EXIT_BAD_INPUT;
}

bool bph_asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

/* Takes --name N or --name=N from argv[*at], and gives false if that is some other word.
 * The value is 0 unless it is a number from 1 to most. */
static bool take_number(char **argv, int *at, const char *name, uint64_t most, uint64_t *value)
{
    const char *rest = argv[*at] + strlen(name);
    if (strncmp(argv[*at], name, strlen(name)) != 0 || (*rest != '\0' && *rest != '='))
        return false;
    const char *text = *rest ? rest + 1 : argv[*at + 1] ? argv[++*at] : "";
    if (!bph_parse_number((struct bph_span){text, strlen(text)}, value) || *value > most)
        *value = 0;
    return true;
}

static int run_exhaust(struct bph_options options, char **argv)
{
    struct bph_bounds *bounds = &options.bounds;
    *bounds = (struct bph_bounds){.units = USUAL_UNITS, .merges = true};
    for (int i = 0; argv[i]; i++) {
        uint64_t value = 0;
        if (take_number(argv, &i, "--depth", BPH_MAX_DEPTH, &value)) {
            bounds->depth = (size_t)value;
            if (value == 0)
                return misuse(options.program, "--depth takes a number from 1 to 64", "");
        } else if (take_number(argv, &i, "--units", BPH_MAX_UNITS, &value)) {
            bounds->units = (size_t)value;
            if (value == 0)
                return misuse(options.program, "--units takes a number from 1 to 16", "");
        } else if (take_number(argv, &i, "--unit", UINT64_MAX, &bounds->unit)) {
            if (!bpm_is_power_of_two(bounds->unit))
                return misuse(options.program, "--unit takes a power of two", "");
        } else if (strcmp(argv[i], "--no-merge") == 0) {
            bounds->merges = false;
        } else {
            return misuse(options.program, "unknown option ", argv[i]);
        }
    }
    return bph_exhaust(&options);
}

static int run_command(const struct command *command, struct bph_options options, int argc,
                       char **argv)
{
    for (int i = 0; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (bph_asks_for_help(argv[i])) {
            printf("Usage: %s %s %s", options.program, command->name, command->usage);
            return BPH_EXIT_HELD;
        }
    }
    if (strcmp(command->name, "exhaust") == 0)
        return run_exhaust(options, argv);
    bool takes_options = true;
    options.paths = argv;
    for (int i = 0; i < argc; i++) {
        if (!takes_options || argv[i][0] != '-' || argv[i][1] == '\0') {
            options.paths[options.path_count++] = argv[i];
        } else if (strcmp(argv[i], "--") == 0) {
            takes_options = false;
        } else if (!command->on_one_file && strcmp(argv[i], "--print") == 0) {
            options.prints = true;
        } else if (command->on_one_file == shrink_file && strcmp(argv[i], "--any") == 0) {
            options.takes_any = true;
        } else {
            return misuse(options.program, "unknown option ", argv[i]);
        }
    }
    if (options.path_count == 0)
        return misuse(options.program, "name a file to ", command->name);
    if (!command->on_one_file)
        return bph_replay(&options);
    if (options.path_count > 1)
        return misuse(options.program, "name only one file to ", command->name);
    struct bph_test_file loaded;
    int status = bph_test_file_load(&options, options.paths[0], false, &loaded) == BPH_LOADED
                     ? command->on_one_file(&options, &loaded)
                     : BPH_EXIT_BAD_INPUT;
    bph_test_file_free(&loaded);
    return status;
}

int bph_finish_output(const char *program, int status)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    fprintf(stderr, "%s: cannot write to standard output\n", program);
    return BPH_EXIT_BAD_INPUT;
}

int bph_command(const char *program, const struct bph_targets *targets, int argc, char **argv)
{
    if (argc < 2)
        return misuse(program, "name a command", "");
    for (size_t i = 0; i < BPH_COUNT(commands); i++) {
        if (strcmp(argv[1], commands[i].name) != 0)
            continue;
        struct bph_options options = {.program = program, .targets = targets};
        return bph_finish_output(program, run_command(&commands[i], options, argc - 2, argv + 2));
    }
    return misuse(program, "unknown command ", argv[1]);
}
