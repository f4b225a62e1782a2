#include "launch.h"
#include "drive/commands/options.h"
#include "trace/text.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PATH_SIZE (2 * PATH_MAX)

/* From the program's own folder: in the build folder, and once it is installed. */
static const struct layout {
    const char *source;
    const char *harness;
    const char *library;
} layouts[] = {
    {"cli/source", "fuzz", "alloc"},
    {BOOTPROOF_TO_SOURCE, BOOTPROOF_TO_LIBRARIES, BOOTPROOF_TO_LIBRARIES},
};

static int complain(const char *cause)
{
    fprintf(stderr, "bootproof fuzz: %s\n", cause);
    return BPH_EXIT_BAD_INPUT;
}

static int start_python(char *script, int argc, char **argv)
{
    char *const opening[] = {"python3", "-B", "-E", "-s", script};
    char **words = bph_resize(NULL, BPH_COUNT(opening) + (size_t)argc, sizeof *words);
    memcpy(words, opening, sizeof opening);
    memcpy(words + BPH_COUNT(opening), argv + 2, (size_t)(argc - 1) * sizeof *words);
    execvp(words[0], words);
    const char *cause = errno == ENOENT ? "this needs python3" : strerror(errno);
    free(words);
    return complain(cause);
}

int fuzz_launch(int argc, char **argv)
{
    char folder[PATH_MAX];
    if (!realpath("/proc/self/exe", folder))
        return complain("cannot tell where this program is, as /proc is not mounted");
    *strrchr(folder, '/') = '\0';
    for (size_t i = 0; i < BPH_COUNT(layouts); i++) {
        char script[PATH_SIZE];
        char libraries[2 * PATH_SIZE];
        snprintf(script, sizeof script, "%s/%s/cli/fuzz/main.py", folder, layouts[i].source);
        snprintf(libraries, sizeof libraries, "%s/%s/libbootproof_harness.a\n%s/%s/libbootproof.a",
                 folder, layouts[i].harness, folder, layouts[i].library);
        if (access(script, R_OK) == 0 && setenv("BOOTPROOF_LIBRARIES", libraries, 1) == 0)
            return start_python(script, argc, argv);
    }
    return complain("its files are not beside this program; install it with cmake --install");
}
