/* The commands replay, shrink and encode, for bootproof and for each adapter's own program. */
#ifndef BOOTPROOF_COMMANDS_H
#define BOOTPROOF_COMMANDS_H

#include "input.h"
#include "text.h"

enum bph_exit {
    BPH_EXIT_HELD = 0,
    BPH_EXIT_FINDING = 1,
    BPH_EXIT_BAD_INPUT = 2,
};

/* The lines of --help that list the commands. */
extern const char bph_command_summary[];

/* Runs the command argv[1] on a subject, or on all the library's if that is NULL. */
int bph_command(const char *program, const struct bp_subject *subject, int argc, char **argv);

struct bph_options {
    const char *program;
    const struct bp_subject *subject;
    bool prints;
    char **paths;
    size_t path_count;
};

int bph_replay(const struct bph_options *options);

/* A trace or a fuzzer input, and the targets that it is for. */
struct bph_case {
    enum bph_kind kind;
    struct bph_text bytes;
    struct bph_trace trace;
    struct bph_target targets[3];
    size_t target_count;
};

enum bph_loading {
    BPH_LOADED,
    BPH_PASSED_OVER, /* in a folder: not a test, or not one for this subject */
    BPH_UNUSABLE,    /* and the cause has been printed */
};

enum bph_loading bph_case_load(const struct bph_options *options, const char *path, bool in_folder,
                               struct bph_case *loaded);
enum bph_outcome bph_case_run(const struct bph_case *loaded, size_t target, FILE *log);
void bph_case_free(struct bph_case *loaded);

/* Prints "path:line: cause" on standard error. A line of 0 is left out. */
void bph_complain(const char *path, size_t line, const char *cause);
void bph_complain_of_refusal(const char *path);

#endif
