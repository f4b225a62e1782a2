/* Loads and runs the file that a command is given. */
#ifndef BOOTPROOF_DRIVE_COMMANDS_TEST_FILE_H
#define BOOTPROOF_DRIVE_COMMANDS_TEST_FILE_H

#include "generate/input.h"
#include "options.h"
#include "trace/text.h"

/* A trace or a fuzzer input, and the targets that it is for. */
struct bph_test_file {
    enum bph_kind kind;
    struct bph_text bytes;
    struct bph_trace trace;
    const struct bph_target *targets;
    size_t target_count;
};

enum bph_loading {
    BPH_LOADED,
    BPH_PASSED_OVER, /* in a folder: not a test, or not one for this subject */
    BPH_UNUSABLE,    /* and the cause has been printed */
};

enum bph_loading bph_test_file_load(const struct bph_options *options, const char *path,
                                    bool in_folder, struct bph_test_file *loaded);
enum bph_outcome bph_test_file_run(const struct bph_test_file *loaded, size_t target, FILE *log);
void bph_test_file_free(struct bph_test_file *loaded);

/* Prints "path:line: cause" on standard error. A line of 0 is left out. */
void bph_complain(const char *path, size_t line, const char *cause);
void bph_complain_of_refusal(const char *path);

#endif
