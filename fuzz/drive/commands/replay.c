/* The replay command. One child runs the files in turn; if one kills it, another takes up the rest. */
#include "replay.h"
#include "drive/child.h"
#include "test_file.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct file {
    char *path;
    bool in_folder;
};

struct files {
    struct file *at;
    size_t count;
};

struct tally {
    size_t next; /* the file in progress */
    const char *subject;
    size_t traces;
    size_t inputs;
    size_t passed_over;
    size_t unusable;
    size_t findings;
    size_t known;
};

/* Takes over the heap string path. */
static void add_file(struct files *files, char *path, bool in_folder)
{
    if ((files->count & (files->count - 1)) == 0)
        files->at = bph_resize(files->at, 2 * files->count + 1, sizeof *files->at);
    files->at[files->count++] = (struct file){path, in_folder};
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* Links to folders are not followed, as they may form a loop. */
static bool is_worth_a_look(const char *path)
{
    struct stat status;
    return lstat(path, &status) != 0 || S_ISDIR(status.st_mode) || stat(path, &status) != 0 ||
           S_ISREG(status.st_mode);
}

static bool add_entries(struct files *files, const char *folder)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_visible, alphasort);
    if (count < 0) {
        bph_complain(folder, 0, strerror(errno));
        return false;
    }
    for (int i = 0; i < count; i++) {
        size_t size = strlen(folder) + strlen(entries[i]->d_name) + 2;
        char *path = bph_resize(NULL, size, 1);
        snprintf(path, size, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                 entries[i]->d_name);
        if (is_worth_a_look(path))
            add_file(files, path, true);
        else
            free(path);
        free(entries[i]);
    }
    free(entries);
    return true;
}

/* Each folder gives way to its entries, which go to the end of the list. */
static struct files list_files(const struct bph_options *options, struct tally *tally)
{
    struct files files = {0};
    for (size_t i = 0; i < options->path_count; i++)
        add_file(&files, bph_text_copy(options->paths[i], strlen(options->paths[i])).bytes, false);
    size_t kept = 0;
    for (size_t i = 0; i < files.count; i++) {
        struct file file = files.at[i];
        struct stat status;
        if (stat(file.path, &status) == 0 && S_ISDIR(status.st_mode)) {
            tally->unusable += !add_entries(&files, file.path);
            free(file.path);
        } else {
            files.at[kept++] = file;
        }
    }
    files.count = kept;
    return files;
}

static void replay_file(const struct bph_options *options, struct file file, struct tally *tally)
{
    struct bph_test_file loaded;
    bph_progress->step_number = 0;
    bph_progress->outcome = BPH_HELD;
    enum bph_loading loading = bph_test_file_load(options, file.path, file.in_folder, &loaded);
    tally->passed_over += loading == BPH_PASSED_OVER;
    tally->unusable += loading == BPH_UNUSABLE;
    tally->inputs += loading == BPH_LOADED && loaded.kind == BPH_INPUT;
    tally->traces += loading == BPH_LOADED && loaded.kind != BPH_INPUT;
    for (size_t i = 0; loading == BPH_LOADED && i < loaded.target_count; i++) {
        tally->subject = loaded.targets[i].name;
        enum bph_outcome outcome = bph_test_file_run(&loaded, i, options->prints ? stdout : NULL);
        if (outcome == BPH_FOUND)
            bph_report(stderr, tally->subject, file.path);
        if (outcome == BPH_REFUSED)
            bph_complain_of_refusal(file.path);
        tally->findings += outcome == BPH_FOUND;
        tally->known += outcome == BPH_KNOWN;
        tally->unusable += outcome == BPH_REFUSED;
    }
    bph_test_file_free(&loaded);
}

static void print_count(FILE *out, const char *before, uint64_t count, const char *noun,
                        const char *after)
{
    fprintf(out, "%s%" PRIu64 " %s%s%s", before, count, noun, count == 1 ? "" : "s", after);
}

static void print_tally(FILE *out, const struct tally *tally)
{
    struct bph_call_counts total = bph_counts_total();
    print_count(out, "", tally->traces, "trace", "");
    print_count(out, ", ", tally->inputs, "fuzzer input", "");
    print_count(out, ", ", total.succeeded + total.refused, "call", " checked");
    print_count(out, ": ", tally->findings, "finding", "");
    if (tally->known)
        print_count(out, "; ", tally->known, "run", " ended at a known fault");
    if (total.declined)
        print_count(out, "; ", total.declined, "call", " not taken by the subject");
    if (tally->passed_over)
        print_count(out, "; ", tally->passed_over, "other file", " passed over");
    if (tally->unusable)
        print_count(out, "; ", tally->unusable, "file", " refused");
    fputc('\n', out);
}

static void close_with_counts(const struct bph_options *options, struct tally *tally)
{
    const struct bph_targets *targets = options->targets;
    const struct bp_subject *subject = targets->at[targets->first_for_inputs].subject;
    bph_counts_write(stderr, subject);
    if (targets->count_for_inputs == 1)
        tally->findings +=
            bph_lacks_success(stderr, subject, BPH_ENOUGH_INPUTS, BPH_ENOUGH_CHANCES);
    print_tally(options->prints ? stderr : stdout, tally);
}

static void free_files(struct files *files)
{
    while (files->count)
        free(files->at[--files->count].path);
    free(files->at);
}

int bph_replay(const struct bph_options *options)
{
    unsigned hang_ms = bph_hang_ms();
    struct tally *tally = bph_shared_memory(sizeof *tally);
    struct files files = list_files(options, tally);
    bph_share_progress();
    bph_progress->is_reported_by_parent = true;
    for (; tally->next < files.count; tally->next++) {
        pid_t child = bph_fork(false);
        if (child == 0) {
            bpm_before_giving_up = bph_give_up;
            setvbuf(stdout, NULL, _IOLBF, 0);
            signal(SIGPIPE, SIG_IGN); /* a reader that leaves is no crash of the subject */
            for (; tally->next < files.count && !ferror(stdout); tally->next++)
                replay_file(options, files.at[tally->next], tally);
            free_files(&files);
            tally->next = SIZE_MAX - 1;
            tally->unusable += ferror(stdout) != 0;
            exit(0);
        }
        bool died_in_run = false;
        int status = bph_watch(child, hang_ms, &died_in_run);
        if (died_in_run)
            bph_report(stderr, tally->subject, files.at[tally->next].path);
        else if (status != 0 && bph_progress->outcome == BPH_REFUSED && tally->next < files.count)
            bph_complain_of_refusal(files.at[tally->next].path);
        else if (status != 0)
            fprintf(stderr, "%s: the replay ended with status %d\n", options->program, status);
        tally->findings += died_in_run;
        tally->unusable += !died_in_run && status != 0;
    }
    free_files(&files);

    if (tally->traces + tally->inputs > 0)
        close_with_counts(options, tally);
    else if (tally->unusable++ == 0)
        fprintf(stderr, "%s: found no trace and no fuzzer input\n", options->program);
    return tally->unusable   ? BPH_EXIT_BAD_INPUT
           : tally->findings ? BPH_EXIT_FINDING
                             : BPH_EXIT_HELD;
}
