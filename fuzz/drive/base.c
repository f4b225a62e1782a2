#include "base.h"
#include "trace/trace.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define FINDING 1

bool bph_base_fails(const struct bph_trace *trace)
{
    char *base = getenv("BOOTPROOF_BASE");
    FILE *file = base && *base ? tmpfile() : NULL;
    if (!file)
        return false;
    bph_trace_write(file, trace);
    bool is_written = fseek(file, 0, SEEK_SET) == 0;

    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_adddup2(&streams, fileno(file), STDIN_FILENO);
    posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&streams, STDOUT_FILENO, STDERR_FILENO);
    char *words[] = {base, "replay", "-", NULL};
    char *environment[] = {"ASAN_OPTIONS=symbolize=0:detect_leaks=0", NULL};
    pid_t child = 0;
    int status = 0;
    if (is_written && posix_spawn(&child, base, &streams, NULL, words, environment) == 0)
        while (waitpid(child, &status, 0) < 0 && errno == EINTR)
            continue;
    posix_spawn_file_actions_destroy(&streams);
    fclose(file);
    return WIFEXITED(status) && WEXITSTATUS(status) == FINDING;
}
