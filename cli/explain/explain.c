#include "explain.h"

#include "account/notes.h"
#include "options.h"
#include "pipeline.h"
#include "print/print.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define LARGEST_FILE_MIB 1024

enum {
    ALL_HOLDS,
    FINDING,
    BAD_INPUT
};

/* Text that is put together in memory, so that bad input leaves every file as it was. */
struct draft {
    FILE *stream;
    char *bytes;
    size_t size;
};

struct session {
    struct options options;
    struct draft name;
    struct draft against_name;
    struct draft trace;
    struct draft page;
    struct report report;
    struct report against;
};

static FILE *open_draft(struct draft *draft)
{
    draft->stream = open_memstream(&draft->bytes, &draft->size);
    if (!draft->stream) {
        perror("bootproof explain");
        exit(BAD_INPUT);
    }
    return draft->stream;
}

static void discard_draft(struct draft *draft)
{
    if (draft->stream)
        fclose(draft->stream);
    free(draft->bytes);
}

static bool save_draft(struct draft *draft, const char *path)
{
    FILE *file = fflush(draft->stream) == 0 ? fopen(path, "w") : NULL;
    if (!file)
        return complain(path, strerror(errno));
    bool written = fwrite(draft->bytes, 1, draft->size, file) == draft->size;
    return (fclose(file) == 0 && written) || complain(path, strerror(errno));
}

static const char *shown_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static bool is_packed(struct bph_text text)
{
    static const char *const marks[] = {"\x1f\x8b", "\xfd\x37zXZ", "\x28\xb5\x2f\xfd", "BZh9",
                                        "PK\x03\x04"};
    for (size_t i = 0; i < LENGTH(marks); i++)
        if (strncmp(text.bytes, marks[i], strlen(marks[i])) == 0)
            return true;
    return false;
}

static bool read_file(const char *path, struct bph_text *text)
{
    const char *problem = bph_file_read(path, LARGEST_FILE_MIB, text);
    if (!problem && is_packed(*text)) {
        free(text->bytes);
        problem = "is compressed; unpack it first, or pipe it in";
    }
    if (problem)
        complain(shown_name(path), problem);
    return !problem;
}

static bool read_log(struct report *report, const char *path, struct draft *name,
                     struct question question)
{
    struct bph_text text;
    if (!read_file(path, &text))
        return false;
    path = shown_name(path);
    bph_print_safely(open_draft(name), path, strlen(path));
    fflush(name->stream);
    question.name = name->bytes;
    if (make_report(report, text, &question))
        return true;
    size_t boots = report->boot.boots_in_log;
    if (boots != 0)
        return complain(path, label("has only %zu boot%s", boots, plural(boots)).text);
    return complain(path, "no memory lines, such as \"Memory: ...K/...K available\". They come "
                          "early in a boot: if dmesg has lost them, try journalctl -k -b");
}

static bool read_meminfo(const char *path, int64_t *memtotal)
{
    struct bph_text text;
    if (!read_file(path, &text))
        return false;
    *memtotal = read_memtotal(text);
    return *memtotal != UNKNOWN ||
           complain(shown_name(path), "has no line such as \"MemTotal: 2021736 kB\"");
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return a && b && stat(a, &first) == 0 && S_ISREG(first.st_mode) &&
           stat(strcmp(b, "-") == 0 ? "/dev/stdin" : b, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static bool outputs_are_safe(const struct options *options)
{
    const char *inputs[] = {options->log, options->meminfo, options->against};
    const char *outputs[] = {options->html, options->trace};
    for (size_t i = 0; i < LENGTH(outputs); i++)
        for (size_t j = 0; j < LENGTH(inputs); j++)
            if (is_same_file(outputs[i], inputs[j]))
                return complain(outputs[i], "is also an input, and would be overwritten");
    if (options->html && options->trace &&
        (strcmp(options->html, options->trace) == 0 || is_same_file(options->html, options->trace)))
        return complain(options->html, "cannot be both the page and the trace");
    return true;
}

static bool read_inputs(struct session *session)
{
    const struct options *options = &session->options;
    struct question question = {.boot = options->boot,
                                .overrides = options->overrides,
                                .real_memtotal = UNKNOWN,
                                .trace = options->trace ? open_draft(&session->trace) : NULL};
    if (options->meminfo && !read_meminfo(options->meminfo, &question.real_memtotal))
        return false;
    if (!read_log(&session->report, options->log, &session->name, question))
        return false;
    if (!options->against)
        return true;
    question = (struct question){.boot = options->against_boot, .real_memtotal = UNKNOWN};
    if (!read_log(&session->against, options->against, &session->against_name, question))
        return false;
    note_comparison(&session->report, &session->against);
    return true;
}

static bool write_outputs(struct session *session)
{
    const struct options *options = &session->options;
    const struct report *report = &session->report;
    const struct report *against = options->against ? &session->against : NULL;
    if (options->trace) {
        const struct replay *replay = &report->replay;
        if (!replay->allocator || replay->obstacle)
            return complain("cannot write a trace",
                            replay->obstacle
                                ? replay->obstacle
                                : "the log has no debug lines; boot with memblock=debug");
        /* Two names for a new file show as one only once it exists. */
        if (!save_draft(&session->trace, options->trace) || !outputs_are_safe(options))
            return false;
    }
    if (options->html) {
        print_html(open_draft(&session->page), report, against);
        if (!save_draft(&session->page, options->html))
            return false;
    }
    (options->json ? print_json : print_text)(stdout, report, against);
    return (fflush(stdout) == 0 && !ferror(stdout)) || complain("standard output", strerror(errno));
}

static bool has_finding(const struct session *session)
{
    const struct report *report = &session->report;
    int64_t difference = memtotal_difference(report);
    bool differs = session->options.meminfo && difference != UNKNOWN &&
                   (report->ledger.doubts.count ? difference < 0 : difference != 0);
    return differs || report->death.text[0] || report->replay.matched < report->replay.checked;
}

int explain_main(int argc, char **argv)
{
    struct session session = {0};
    if (!parse_options(argc, argv, &session.options))
        return BAD_INPUT;
    if (session.options.help) {
        print_usage(stdout);
        return ALL_HOLDS;
    }
    int status = BAD_INPUT;
    if (outputs_are_safe(&session.options) && read_inputs(&session) && write_outputs(&session))
        status = has_finding(&session) ? FINDING : ALL_HOLDS;
    report_destroy(&session.report);
    report_destroy(&session.against);
    discard_draft(&session.name);
    discard_draft(&session.against_name);
    discard_draft(&session.trace);
    discard_draft(&session.page);
    return status;
}
