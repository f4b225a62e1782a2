#include "closing.h"
#include "child.h"
#include "trace/text.h"

#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

/* afl-fuzz kills its target unannounced, so the file must never be far behind. */
#define INPUTS_PER_LOOK 128U
#define CHANCES_BEFORE_GIVING_UP (10 * BPH_ENOUGH_CHANCES)

static const struct bp_subject *subject;
static char path[PATH_MAX];
static bool *has_given_up; /* shared, as afl-fuzz starts a new child after a crash */

void bph_keep_counts(const struct bph_target *target, const char *folder)
{
    subject = target->subject;
    has_given_up = bph_shared_memory(sizeof *has_given_up);
    if (!folder)
        return;
    mkdir(folder, 0777);
    char name[NAME_MAX];
    snprintf(name, sizeof name, "%.60s-%ld", target->name, (long)getpid());
    bph_make_file_name(name);
    snprintf(path, sizeof path, "%s/%s.counts", folder, name);
}

static bool write_counts(FILE *out)
{
    bph_counts_write(out, subject);
    return !bph_lacks_success(out, subject, BPH_ENOUGH_INPUTS, BPH_ENOUGH_CHANCES);
}

/* By way of another name, so that a reader never sees half a file. */
static void save_counts(void)
{
    char draft[sizeof path + sizeof ".new"];
    snprintf(draft, sizeof draft, "%s.new", path);
    FILE *file = path[0] ? fopen(draft, "w") : NULL;
    if (!file)
        return;
    write_counts(file);
    if (fclose(file) == 0)
        rename(draft, path);
}

bool bph_should_give_up(void)
{
    uint64_t inputs = bph_counts->inputs;
    if (inputs % INPUTS_PER_LOOK != 0 && !bpm_is_power_of_two(inputs))
        return false;
    save_counts();
    if (*has_given_up)
        return false;
    return *has_given_up =
               bph_lacks_success(NULL, subject, BPH_ENOUGH_INPUTS, CHANCES_BEFORE_GIVING_UP);
}

bool bph_close_run(void)
{
    if (bph_counts->inputs == 0)
        return true;
    save_counts();
    return write_counts(stderr);
}
