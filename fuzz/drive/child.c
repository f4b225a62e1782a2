#include "child.h"
#include "check/report/counts.h"
#include "check/report/finding.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define DEFAULT_HANG_MS 2000U
#define POLL_MS 10
/* A call that sleeps uses no processor time, so sleep has a limit too. */
#define SLEEP_FACTOR 5U

static bool is_quiet;

/* AddressSanitizer calls this before it reports. */
void on_address_error(void) __asm__("__asan_on_error");

/* NULL without AddressSanitizer. OSS-Fuzz refuses such a build if it calls this by name. */
__attribute__((weak)) const char *asan_report(void) __asm__("__asan_get_report_description");
static const char *(*volatile asan_error)(void) = asan_report;

void on_address_error(void)
{
    if (asan_error && strcmp(asan_error(), "out-of-memory") == 0)
        bph_give_up("out of memory");
    if (is_quiet)
        _exit(1);
    bph_progress->beat++;
}

__attribute__((noreturn)) static void give_up(const char *what)
{
    fprintf(stderr, "bootproof: %s: %s\n", what, strerror(errno));
    exit(2);
}

void *bph_shared_memory(size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        give_up("mmap");
    return memory;
}

void bph_share_progress(void)
{
    bph_progress = bph_shared_memory(sizeof *bph_progress);
    bph_counts = bph_shared_memory(sizeof *bph_counts);
}

unsigned bph_hang_ms(void)
{
    const char *text = getenv("BOOTPROOF_HANG_MS");
    if (!text || !*text)
        return DEFAULT_HANG_MS;
    char *end = NULL;
    unsigned long value = strtoul(text, &end, 10);
    if (*end || value == 0 || value > 100000000) {
        fputs("bootproof: BOOTPROOF_HANG_MS must be a number from 1 to 100000000\n", stderr);
        exit(2);
    }
    return (unsigned)value;
}

static void silence(void)
{
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGABRT, SIGILL, SIGFPE, SIGTERM, SIGINT};
    is_quiet = true;
    bph_count_privately();
    setenv("RUST_BACKTRACE", "0", 1);
    for (size_t i = 0; i < BPH_COUNT(fatal); i++)
        signal(fatal[i], SIG_DFL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
}

pid_t bph_fork(bool quiet)
{
    fflush(NULL);
    signal(SIGCHLD, SIG_DFL); /* if it is ignored, there is no status to wait for */
    bph_progress->is_running = false;
    pid_t parent = getpid();
    pid_t child = fork();
    if (child < 0)
        give_up("fork");
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() != parent) /* it died before that */
            raise(SIGKILL);
        if (quiet)
            silence();
    }
    return child;
}

static uint64_t milliseconds(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

uint64_t bph_now_ms(void)
{
    return milliseconds(CLOCK_MONOTONIC);
}

/* A child that waits for a processor, or has been stopped, is not asleep. */
static bool is_asleep(pid_t child)
{
    char text[128] = "";
    snprintf(text, sizeof text, "/proc/%ld/stat", (long)child);
    FILE *file = fopen(text, "r");
    if (!file)
        return true;
    const char *name_end = fgets(text, sizeof text, file) ? strrchr(text, ')') : NULL;
    fclose(file);
    return !name_end || strncmp(name_end, ") S", 3) == 0;
}

/* False if the child had to be killed. */
static bool wait_for(pid_t child, unsigned hang_ms, const sigset_t *child_signal, int *status)
{
    clockid_t clock = CLOCK_MONOTONIC;
    clock_getcpuclockid(child, &clock);
    uint32_t beat = bph_progress->beat;
    uint64_t busy_since = milliseconds(clock);
    uint64_t slept_ms = 0;
    while (waitpid(child, status, WNOHANG) == 0) {
        uint64_t now = milliseconds(clock);
        if (beat != bph_progress->beat || !bph_progress->is_running) {
            beat = bph_progress->beat;
            busy_since = now;
            slept_ms = 0;
        } else if (is_asleep(child)) {
            slept_ms += POLL_MS;
        }
        if (now > busy_since + hang_ms + bph_progress->extra_ms ||
            slept_ms > (uint64_t)hang_ms * SLEEP_FACTOR) {
            kill(child, SIGKILL);
            while (waitpid(child, status, 0) < 0 && errno == EINTR)
                continue;
            return false;
        }
        sigtimedwait(child_signal, NULL, &(struct timespec){0, POLL_MS * 1000000L});
    }
    return true;
}

int bph_watch(pid_t child, unsigned hang_ms, bool *died_in_run)
{
    sigset_t child_signal;
    sigset_t before;
    sigemptyset(&child_signal);
    sigaddset(&child_signal, SIGCHLD);
    sigprocmask(SIG_BLOCK, &child_signal, &before);
    int status = 0;
    bool ended = wait_for(child, hang_ms, &child_signal, &status);
    sigprocmask(SIG_SETMASK, &before, NULL);

    /* No allocator sends this signal. The kernel does, when memory runs out. */
    if (ended && WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) {
        bph_progress->is_running = false;
        bph_progress->outcome = BPH_REFUSED;
        snprintf(bph_progress->finding.message, sizeof bph_progress->finding.message,
                 "killed from outside, perhaps for want of memory");
    }
    *died_in_run = bph_progress->is_running;
    if (*died_in_run) {
        struct bph_finding *finding = &bph_progress->finding;
        *finding = (struct bph_finding){0};
        snprintf(finding->invariant, sizeof finding->invariant, ended ? "crash" : "hang");
        if (!ended)
            snprintf(finding->message, sizeof finding->message, "the call does not return");
        else if (WIFSIGNALED(status))
            snprintf(finding->message, sizeof finding->message, "the call ends the program: %s",
                     strsignal(WTERMSIG(status)));
        else
            snprintf(finding->message, sizeof finding->message,
                     "the call ends the program with status %d", WEXITSTATUS(status));
        bph_progress->outcome = BPH_FOUND;
        bph_progress->is_running = false;
    }
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}
