/* Any bytes, read as a boot log and as each kind of evidence. Whatever they are, the ledger must add up, and all that we print
 * must be plain text or valid JSON. */
#include "pipeline.h"
#include "print/print.h"

#include <jansson.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "FINDING: %s\n", what);
        abort();
    }
}

/* Sums stop at RAM_TOP, which only a damaged figure reaches. */
static bool is_exact(const struct ledger *ledger)
{
    return ledger->total != UNKNOWN && sum_of_rows(ledger->owners) < amount(RAM_TOP) - KIB &&
           sum_of_rows(ledger->freed_rows) < amount(RAM_TOP);
}

static void check_sums(const struct report *report)
{
    entry_list entries = list_entries(report, 4);
    int64_t level = 0;
    int64_t unmatched = 0; /* of the last step, by its parts */
    for (size_t i = 0; i < entries.count; i++) {
        const struct entry *entry = &entries.items[i];
        if (entry->role == PART) {
            unmatched -= entry->kib;
            continue;
        }
        require(unmatched == 0, "the parts add up to their step");
        require(entry->role == STEP || i == 0 || entry->kib == level, "the steps lead to MemTotal");
        bool has_parts = entry->role == STEP && entry[1].role == PART;
        unmatched = has_parts ? imaxabs(entry->kib) : 0;
        level = entry->role == STEP ? level + entry->kib : entry->kib;
    }
    free(entries.items);
}

static void check_output(const struct report *report,
                         void (*print)(FILE *, const struct report *, const struct report *))
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    print(out, report, report);
    fclose(out);
    for (size_t i = 0; i < size; i++)
        require(text[i] == '\n' || (text[i] >= ' ' && text[i] <= '~'), "the output is plain text");
    if (print == print_json) {
        json_t *parsed = json_loadb(text, size, 0, NULL);
        require(parsed != NULL, "the JSON is valid");
        json_decref(parsed);
    }
    free(text);
}

static void check_figures(const struct report *report)
{
    const struct ledger *ledger = &report->ledger;
    require(ledger->memtotal >= 0 && ledger->memtotal <= ledger->ram, "MemTotal is within the RAM");
    require(ledger->reserved >= 0 && ledger->freed >= 0 && ledger->unmanaged >= 0,
            "no step is negative");
    require(ledger->most_memtotal == UNKNOWN ||
                (ledger->most_memtotal >= ledger->memtotal && ledger->most_memtotal <= ledger->ram),
            "the upper bound lies between the lower one and the RAM");
    require(ledger->unexplained >= 0 || report->holdings.complete,
            "only debug lines can show more than is reserved");
}

static void read_as_evidence(struct evidence *evidence, const uint8_t *bytes, size_t size)
{
    struct label (*const readers[])(struct evidence *, struct bph_text *) = {
        read_meminfo, read_dmidecode, read_iomem, read_memblock_list};
    for (size_t i = 0; i < LENGTH(readers); i++) {
        struct bph_text text = bph_text_copy(bytes, size);
        readers[i](evidence, &text);
        free(text.bytes);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *trace;
    size_t trace_size;
    struct question question = {.name = "log", .trace = open_memstream(&trace, &trace_size)};
    read_as_evidence(&question.evidence, bytes, size);
    struct report report;
    if (make_report(&report, bph_text_copy(bytes, size), &question)) {
        const struct replay *replay = &report.replay;
        require(replay->matched <= replay->checked && replay->checked <= replay->requests,
                "no placement counts twice");
        if (is_exact(&report.ledger)) {
            check_sums(&report);
            check_figures(&report);
        }
        check_output(&report, print_text);
        check_output(&report, print_json);
        check_output(&report, print_html);
    }
    report_destroy(&report);
    evidence_destroy(&question.evidence);
    fclose(question.trace);
    free(trace);
    return 0;
}
