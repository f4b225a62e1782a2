#include "explain.h"

#include "account/notes.h"
#include "files/files.h"
#include "files/machine.h"
#include "options.h"
#include "pipeline.h"
#include "print/print.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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
    const char *root;
    struct options options;
    struct evidence evidence;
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

static const char *shown_name(const char *path)
{
    if (!path)
        return "this machine";
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

/* True if there is no problem. */
static bool went_well(const char *path, struct label problem)
{
    return !problem.text[0] || complain(shown_name(path), problem.text);
}

static bool save_draft(struct draft *draft, const char *path)
{
    if (fflush(draft->stream) != 0 || ferror(draft->stream))
        return complain(path, "out of memory");
    return went_well(path, write_output(path, draft->bytes, draft->size));
}

/* With no path, it is this machine's. */
static bool read_log(const char *root, struct report *report, const char *path, struct draft *name,
                     struct question question)
{
    struct bph_text text;
    if (!went_well(path, path ? read_input(path, &text) : read_machine_log(root, &text)))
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

typedef struct label evidence_reader(struct evidence *evidence, struct bph_text *text);

/* The file is the name, in the folder if that is not NULL. */
static struct label add_evidence(struct evidence *evidence, const char *folder, const char *name,
                                 evidence_reader *read)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder ? folder : "", name);
    struct bph_text text;
    size_t listings = evidence->listings.count;
    struct label problem = read_input(folder ? path : name, &text);
    if (!problem.text[0])
        problem = read(evidence, &text);
    while (problem.text[0] && evidence->listings.count > listings)
        ranges_destroy(&evidence->listings.items[--evidence->listings.count].ranges);
    free(text.bytes);
    return problem;
}

static bool read_named(struct evidence *evidence, const char *path, evidence_reader *read)
{
    return !path || went_well(path, add_evidence(evidence, NULL, path, read));
}

static bool read_memblock(struct evidence *evidence, const char *path)
{
    static const char *const lists[] = {"memory", "reserved"};
    struct stat status;
    if (!path || stat(path, &status) != 0 || !S_ISDIR(status.st_mode))
        return read_named(evidence, path, read_memblock_list);
    for (size_t i = 0; i < LENGTH(lists); i++) {
        struct label problem = add_evidence(evidence, path, lists[i], read_memblock_list);
        if (problem.text[0])
            return complain(path, label("%s: %s", lists[i], problem.text).text);
    }
    return true;
}

static bool read_named_evidence(struct evidence *evidence, const struct options *options)
{
    evidence->installed = options->installed;
    return read_named(evidence, options->meminfo, read_meminfo) &&
           read_named(evidence, options->dmidecode, read_dmidecode) &&
           read_named(evidence, options->iomem, read_iomem) &&
           read_memblock(evidence, options->memblock[0]) &&
           read_memblock(evidence, options->memblock[1]);
}

/* The answer can do without these, so a problem is only noted. */
static note_list read_machine_evidence(struct session *session)
{
    const struct options *options = &session->options;
    const struct {
        const char *named;
        const char *file;
        evidence_reader *read;
    } sources[] = {{options->meminfo, "proc/meminfo", read_meminfo},
                   {options->iomem, "proc/iomem", read_iomem}};
    note_list notes = {0};
    for (size_t i = 0; i < LENGTH(sources); i++) {
        if (sources[i].named)
            continue;
        struct label problem =
            add_evidence(&session->evidence, session->root, sources[i].file, sources[i].read);
        if (problem.text[0])
            add_note(&notes, "/%s is left out: %s.", sources[i].file, problem.text);
    }
    struct stat input;
    if (!reads_stdin(options) && fstat(STDIN_FILENO, &input) == 0 &&
        (S_ISFIFO(input.st_mode) || S_ISREG(input.st_mode)))
        add_note(&notes,
                 "This is the running machine. To read a log from standard input, name it as -.");
    return notes;
}

static bool outputs_are_safe(const struct options *options)
{
    const char *inputs[] = {options->log,        options->meminfo, options->against,
                            options->dmidecode,  options->iomem,   options->memblock[0],
                            options->memblock[1]};
    const char *outputs[] = {options->html, options->trace};
    for (size_t i = 0; i < LENGTH(outputs); i++)
        for (size_t j = 0; j < LENGTH(inputs); j++)
            if (is_same_file(outputs[i], inputs[j]))
                return complain(outputs[i], "is also an input, and would be overwritten");
    if (options->html && options->trace &&
        (strcmp(options->html, options->trace) == 0 || is_same_file(options->html, options->trace)))
        return complain(options->html, "cannot be both the page and the trace");
    return (!options->html ||
            went_well(options->html, check_output(options->html, PAGE_MARK, "page"))) &&
           (!options->trace ||
            went_well(options->trace, check_output(options->trace, TRACE_MARK, "trace")));
}

static bool read_own_log(struct session *session)
{
    const struct options *options = &session->options;
    struct report *report = &session->report;
    note_list notes = options->log ? (note_list){0} : read_machine_evidence(session);
    struct question question = {.boot = options->boot,
                                .overrides = options->overrides,
                                .evidence = session->evidence,
                                .trace = options->trace ? open_draft(&session->trace) : NULL};
    bool is_read = read_log(session->root, report, options->log, &session->name, question);
    for (size_t i = 0; i < notes.count; i++)
        PUSH(report->notes, notes.items[i]);
    free(notes.items);
    int64_t installed = amount(session->evidence.installed);
    if (is_read && installed != 0 && installed < report->ledger.memtotal)
        return complain("--installed",
                        label("%s is less than the log's MemTotal of %s",
                              human_size(installed).text, human_size(report->ledger.memtotal).text)
                            .text);
    return is_read;
}

static bool read_inputs(struct session *session)
{
    const struct options *options = &session->options;
    if (!read_named_evidence(&session->evidence, options) || !read_own_log(session))
        return false;
    if (!options->against)
        return true;
    struct question question = {.boot = options->against_boot};
    if (!read_log(session->root, &session->against, options->against, &session->against_name,
                  question))
        return false;
    note_comparison(&session->report, &session->against);
    return true;
}

static bool flush_output(void)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) || complain("standard output", strerror(errno));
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
    return flush_output();
}

static bool has_finding(const struct session *session)
{
    const struct report *report = &session->report;
    bool differs = session->options.meminfo && memtotal_conflicts(report);
    return differs || report->death.text[0] || report->replay.matched < report->replay.checked;
}

int explain_main(int argc, char **argv, const char *root)
{
    struct session session = {.root = root};
    if (!parse_options(argc, argv, &session.options))
        return BAD_INPUT;
    if (session.options.help) {
        print_usage(stdout);
        return flush_output() ? ALL_HOLDS : BAD_INPUT;
    }
    int status = BAD_INPUT;
    if (outputs_are_safe(&session.options) && read_inputs(&session) && write_outputs(&session))
        status = has_finding(&session) ? FINDING : ALL_HOLDS;
    evidence_destroy(&session.evidence);
    report_destroy(&session.report);
    report_destroy(&session.against);
    discard_draft(&session.name);
    discard_draft(&session.against_name);
    discard_draft(&session.trace);
    discard_draft(&session.page);
    return status;
}
