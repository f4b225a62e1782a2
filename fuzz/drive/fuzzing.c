/* What a fuzz target does with an input, and with a finding.
 *
 * Under libFuzzer the process forks at the start. The child fuzzes; the parent watches it, and so
 * can still shrink the steps that made it crash or hang. afl-fuzz does its own watching. */
#include "fuzzing.h"
#include "base.h"
#include "child.h"
#include "closing.h"
#include "generate/input.h"
#include "shrink.h"
#include "trace/text.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* What libFuzzer exits with when it is interrupted, and what it uses for a time-out. */
#define INTERRUPTED 72
#define TIMED_OUT 70
#define FAILED 1
#define KILLED (128 + SIGKILL)

/* libFuzzer can deadlock when it is asked to stop. After this long, it is killed. */
#define SECONDS_TO_STOP 5U

/* A run that keeps going has more to find, and the command shrink can finish the job. */
#define BRIEF_SHRINKING_MS 1000U

static struct bph_target target;
static bool shrinks;
static bool keeps_going;
static bool is_afl;
static bool *has_found; /* shared with the watcher */
static pid_t fuzzer;
static volatile sig_atomic_t is_stopping;

static const char *findings_folder(void)
{
    const char *folder = getenv("BOOTPROOF_FINDINGS");
    return folder && *folder ? folder : ".";
}

static uint32_t hash_of(const struct bph_trace *trace)
{
    uint64_t hash = trace->setup.page_size + trace->setup.capacity;
    for (size_t i = 0; i < trace->count; i++)
        for (enum bph_field field = 0; field <= BPH_STRIDE; field++)
            hash = (hash + bph_field(&trace->steps[i], field) + trace->steps[i].call.op) *
                   UINT64_C(0x9e3779b97f4a7c15);
    return (uint32_t)(hash >> 32);
}

/* With no trace, the name is the same for all findings of a kind. */
static void name_finding(char path[PATH_MAX], const struct bph_trace *trace)
{
    const struct bph_finding *finding = &bph_progress->finding;
    char name[200];
    if (finding->known[0])
        snprintf(name, sizeof name, "%.60s-%s", target.name, finding->known);
    else
        snprintf(name, sizeof name, "%.60s-%s-%s", target.name, finding->invariant,
                 bph_failed_op_name());
    if (trace)
        snprintf(name + strlen(name), sizeof name - strlen(name), "-%08" PRIx32, hash_of(trace));
    bph_make_file_name(name);
    snprintf(path, PATH_MAX, "%s/%s.trace", findings_folder(), name);
}

/* Creating the file claims the kind, also against other fuzzing processes. */
static bool is_new_kind(char path[PATH_MAX])
{
    name_finding(path, NULL);
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL, 0666);
    if (file >= 0)
        close(file);
    return file >= 0 || errno != EEXIST;
}

static bool write_trace(const char *path, const struct bph_trace *trace)
{
    FILE *file = fopen(path, "w");
    if (file)
        bph_write_finding(file, &target, trace);
    return file && fclose(file) == 0;
}

static void handle_finding(void)
{
    char path[PATH_MAX];
    *has_found = true;
    mkdir(findings_folder(), 0777);
    if (keeps_going && !is_new_kind(path))
        return;
    struct bph_trace trace = bph_progress->decoded;
    trace.steps = bph_resize(NULL, trace.count, sizeof *trace.steps);
    memcpy(trace.steps, bph_progress->decoded_steps, trace.count * sizeof *trace.steps);
    bool recurs = true;
    char unshrunk[PATH_MAX];
    name_finding(unshrunk, keeps_going ? NULL : &trace);
    if (shrinks) {
        write_trace(unshrunk, &trace);
        fprintf(stderr, "\nShrinking a finding of %zu steps, saved meanwhile as %s\n", trace.count,
                unshrunk);
        /* The tries get a record of their own, or the watcher would take them for the fuzzer. */
        static struct bph_progress *tries;
        struct bph_progress *watched = bph_progress;
        tries = tries ? tries : bph_shared_memory(sizeof *tries);
        memcpy(tries, watched, offsetof(struct bph_progress, decoded_steps));
        bph_progress = tries;
        recurs = bph_shrink(&target, &trace, keeps_going ? BRIEF_SHRINKING_MS : BPH_SHRINKING_MS,
                            BPH_SAME_FINDING);
        memcpy(watched, tries, offsetof(struct bph_progress, decoded_steps));
        bph_progress = watched;
    }
    fputc('\n', stderr);
    bph_report(stderr, target.name, NULL);
    if (!recurs)
        fputs("It does not fail again from a fresh start. Does start reset everything?\n", stderr);
    if (shrinks) {
        fputc('\n', stderr);
        bph_write_finding(stderr, &target, &trace);
    }
    if (!keeps_going)
        name_finding(path, &trace);
    if (!write_trace(path, &trace)) {
        fprintf(stderr, "cannot save %s: %s\n", path, strerror(errno));
    } else {
        fprintf(stderr, "trace: %s\n", path);
        if (strcmp(path, unshrunk) != 0)
            unlink(unshrunk);
    }
    free(trace.steps);
}

static void pass_on(int signal_number)
{
    is_stopping = true;
    /* NOLINTBEGIN(bugprone-signal-handler): POSIX allows these here. */
    kill(fuzzer, signal_number == SIGALRM ? SIGKILL : signal_number);
    alarm(SECONDS_TO_STOP);
    /* NOLINTEND(bugprone-signal-handler) */
}

__attribute__((noreturn)) static void watch_fuzzer(unsigned hang_ms)
{
    signal(SIGINT, pass_on);
    signal(SIGTERM, pass_on);
    signal(SIGALRM, pass_on);
    bool died_in_run = false;
    int status = bph_watch(fuzzer, hang_ms, &died_in_run);
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
    alarm(0);
    signal(SIGALRM, SIG_DFL);
    if (is_stopping && status == KILLED)
        status = INTERRUPTED;
    if (died_in_run && status != INTERRUPTED) {
        status = strcmp(bph_progress->finding.invariant, "hang") == 0 ? TIMED_OUT : status;
        status += status == 0;
        handle_finding();
    }
    bool has_held = bph_close_run() && !*has_found;
    _exit(!has_held && (status == 0 || status == INTERRUPTED) ? FAILED : status);
}

static void close_at_exit(void)
{
    if (!bph_close_run() || *has_found)
        _exit(FAILED);
}

int bph_start_fuzzing(struct bph_target chosen)
{
    target = chosen;
    is_afl = getenv("__AFL_SHM_ID") != NULL;
    keeps_going = bph_environment_flag("BOOTPROOF_KEEP_GOING", false);
    shrinks = !is_afl && bph_environment_flag("BOOTPROOF_SHRINK", true);
    bph_share_progress();
    has_found = bph_shared_memory(sizeof *has_found);
    const char *folder = getenv("BOOTPROOF_COUNTS");
    bph_keep_counts(&target, folder && *folder ? folder : is_afl ? findings_folder() : NULL);
    if (shrinks) {
        unsigned hang_ms = bph_hang_ms();
        fuzzer = bph_fork(false);
        if (fuzzer != 0)
            watch_fuzzer(hang_ms);
    } else if (!is_afl) {
        atexit(close_at_exit);
    }
    return 0;
}

/* No input is to blame, but a crash is all that afl-fuzz can be told. */
__attribute__((noreturn)) static void give_up(void)
{
    if (is_afl)
        abort();
    if (!shrinks)
        bph_close_run();
    _exit(FAILED);
}

int bp_harness_fuzz(const uint8_t *data, size_t size)
{
    /* With no corpus libFuzzer starts from a newline, and gives up if that covers nothing. */
    static const uint8_t stand_in[] = {0};
    if (bph_kind_of(data, size) != BPH_INPUT) {
        data = stand_in;
        size = sizeof stand_in;
    }
    bool fails = bph_run_input(&target, data, size, NULL) == BPH_FOUND;
    if (fails && bph_base_fails(&bph_progress->decoded)) {
        bph_counts->of[bph_progress->step.call.op].known++;
    } else if (fails) {
        if (shrinks || keeps_going)
            handle_finding();
        else
            bph_report(stderr, target.name, NULL);
        if (!shrinks && !keeps_going)
            bph_close_run();
        if (!keeps_going)
            abort(); /* so that the engine saves the input */
    }
    if (bph_should_give_up())
        give_up();
    return 0;
}
