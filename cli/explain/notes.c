/* What the reader should know besides the figures: why a boot died, and what its log lacks. */
#include "report.h"

#include <stdlib.h>

#define USUAL_DESCRIPTOR_SIZE 64

/* Bootmem deals in pages. For memblock they are given too, where the request is a page or more. */
static struct label size_in_pages(uint64_t bytes, uint64_t pages, bool with_pages)
{
    if (!with_pages)
        return label("%" PRIu64 " bytes", bytes);
    return label("%" PRIu64 " page%s (%" PRIu64 " bytes)", pages, plural(pages), bytes);
}

static struct note describe_failure(const struct report *report)
{
    const struct failure *failure = &report->replay.failure;
    const struct record *request = failure->request;
    uint64_t page = report->boot.page_size;
    bool in_pages = kind_of(request) == BOOTMEM_REQUEST || request->size >= page;
    struct label run = size_in_pages(failure->largest_run, failure->largest_run / page, in_pages);
    struct label obstacle = {{0}};
    if (failure->largest_in_bounds >= request->size)
        obstacle = label(", but none has room at an alignment of 0x%" PRIx64, request->align);
    else if (failure->largest_run >= request->size)
        obstacle = label(", but only %" PRIu64 " bytes within the request's limits and node",
                         failure->largest_in_bounds);
    struct note note;
    snprintf(note.text, sizeof note.text,
             "The request%s%s at line %" PRIu32
             " failed: it needs %s; the largest free run is %s%s.",
             request->text.size ? " of " : "", quoted(request->text).text, request->line,
             size_in_pages(request->size, round_up(request->size, page) / page, in_pages).text,
             run.text, obstacle.text);
    return note;
}

static void explain_death(struct report *report)
{
    const struct boot *boot = &report->boot;
    const struct failure *failure = &report->replay.failure;
    const struct record *panic = boot->first[PANIC];
    const struct record *complaint = boot->first[OUT_OF_MEMORY];
    if (!complaint && panic && panic->size != 0)
        complaint = panic;
    bool survived = boot->first[TOTALS] != NULL;

    if (failure->request && !survived && !failure->made_good)
        report->death = describe_failure(report);
    else if (complaint && !survived)
        snprintf(report->death.text, sizeof report->death.text,
                 "A request for %" PRIu64 " bytes failed at line %" PRIu32
                 ". The log does not show why.",
                 complaint->size, complaint->line);
    else if (panic && !survived)
        snprintf(report->death.text, sizeof report->death.text,
                 "The kernel panicked at line %" PRIu32 ": \"%s\". No logged request had failed.",
                 panic->line, quoted(panic->text).text);
    else if (panic)
        add_note(&report->notes, "The kernel panicked later, at line %" PRIu32 ": \"%s\".",
                 panic->line, quoted(panic->text).text);
    if (failure->request && !report->death.text[0])
        add_note(&report->notes, "%s The boot went on.", describe_failure(report).text);
}

static void note_choice_of_boot(struct report *report)
{
    const struct boot *boot = &report->boot;
    if (boot->boots_in_log > 1)
        add_note(&report->notes,
                 "The file has %zu boots. This is boot %zu, from line %" PRIu32
                 "; --boot N picks another.",
                 boot->boots_in_log, boot->number, boot->records->line);
}

static void note_missing_start(struct report *report)
{
    const struct boot *boot = &report->boot;
    if (boot->first[VERSION])
        return;
    const char *effect = "Owners that only the lost lines name are not listed.";
    if (report->holdings.complete && boot->first[RESERVED_COUNT])
        effect = "A later dump gives the ranges reserved until then, but not their owners.";
    else if (report->holdings.complete)
        effect = "The allocator's lines are all there.";
    else if (report->replay.matched < report->replay.checked)
        effect = "Earlier reservations are unknown, which can cause misses.";
    /* log_buf_len= takes effect too late for most of memblock's lines. */
    const char *remedy = " If the ring buffer wrapped, capture the console with earlycon, or "
                         "raise CONFIG_LOG_BUF_SHIFT.";
    add_note(&report->notes,
             "The log is truncated: its start, with the \"Linux version\" line, is missing. %s%s",
             effect, boot->first[BOOTMEM_NODE] ? "" : remedy);
}

static void note_missing_end(struct report *report)
{
    const struct boot *boot = &report->boot;
    const struct record *totals = boot->first[TOTALS];
    if (!totals && !report->death.text[0])
        add_note(&report->notes,
                 "The log is truncated or partial: the \"Memory: ... available\" line is missing, "
                 "so it gives neither the reserved total nor MemTotal.");
    if (report->ledger.ends_early)
        add_note(&report->notes,
                 "The log is truncated: it ends before \"Freeing unused kernel memory\", so what "
                 "is freed from there on is missing from MemTotal.");
    if (totals && !GIVEN(totals, reserved) && !boot->first[BANK_TOTAL])
        add_note(&report->notes, "The \"Memory: ... total\" line is missing, so the reserved total "
                                 "is too low, and so is the RAM.");
}

static void note_damage(struct report *report)
{
    const struct boot *boot = &report->boot;
    size_t damaged = 0;
    FOR_RECORDS (record, boot)
        damaged += kind_of(record) == DAMAGED;
    if (damaged != 0)
        add_note(&report->notes,
                 "%zu damaged memory line%s left out, the first at line %" PRIu32 ".", damaged,
                 damaged == 1 ? " was" : "s were", boot->first[DAMAGED]->line);
    if (boot->first[LOST_LINES])
        add_note(&report->notes, "The kernel dropped messages at line %" PRIu32 ".",
                 boot->first[LOST_LINES]->line);
}

static void note_replay(struct report *report)
{
    const struct replay *replay = &report->replay;
    size_t unchecked = replay->requests - replay->checked;
    if (!replay->allocator)
        add_note(&report->notes,
                 "The log has no debug lines. For every owner and the replay, boot with "
                 "memblock=debug (bootmem_debug on a kernel that has bootmem).");
    else if (replay->obstacle)
        add_note(&report->notes, "The replay could not be completed: %s.", replay->obstacle);
    else if (unchecked != 0)
        add_note(&report->notes, "%zu request%s not checked: the log has no answer to compare.",
                 unchecked, unchecked == 1 ? " was" : "s were");
    if (replay->allocator && !replay->obstacle && !report->holdings.complete)
        add_note(&report->notes, "The log has no whole \"MEMBLOCK configuration\" dump, so what "
                                 "was reserved before its first line is missing.");
    if (report->boot.exclusive_ends)
        add_note(&report->notes, "This kernel's memblock lines give the byte after each range.");
}

static void note_ledger(struct report *report)
{
    const struct ledger *ledger = &report->ledger;
    if (ledger->total == UNKNOWN)
        return;
    int64_t descriptors = ledger->total / (int64_t)report->boot.page_size * USUAL_DESCRIPTOR_SIZE;
    if (bytes_of_owner(ledger, OWNER_PAGE_DESCRIPTORS) == 0 && descriptors >= MIB &&
        ledger->unexplained >= descriptors / 2)
        add_note(&report->notes,
                 "Page descriptors are part of what is not explained, as no line gives their size. "
                 "At the usual %d bytes a page they would take %s.",
                 USUAL_DESCRIPTOR_SIZE, human_size(descriptors).text);
    if (ledger->uncounted_huge_pages != 0)
        add_note(&report->notes,
                 "The Memory: line leaves the huge pages out of its reserved total.");
    if (ledger->unexplained < 0)
        add_note(&report->notes,
                 "The owners hold %" PRId64 " KiB more than the kernel counts as reserved: it "
                 "freed some memory without a line in the log.",
                 -ledger->unexplained / KIB);
    int64_t difference = memtotal_difference(report);
    if (difference != UNKNOWN && difference != 0 && !ledger->ends_early)
        add_note(&report->notes,
                 "The real MemTotal is %" PRId64
                 " KiB %s than the log gives. The cause is unknown: "
                 "no line accounts for the difference. Firmware, balloons and hot-plug can change "
                 "MemTotal silently, or the figure is from another boot.",
                 imaxabs(difference) / KIB, difference > 0 ? "more" : "less");
}

void write_notes(struct report *report)
{
    note_choice_of_boot(report);
    explain_death(report);
    note_missing_start(report);
    note_missing_end(report);
    note_damage(report);
    note_ledger(report);
    note_replay(report);
}

void note_comparison(struct report *report, const struct report *against)
{
    const struct boot *other = &against->boot;
    if (other->boots_in_log > 1)
        add_note(&report->notes,
                 "The other log has %zu boots. The comparison is with boot %zu; --against-boot N "
                 "picks another.",
                 other->boots_in_log, other->number);
    if (!other->first[VERSION] || !other->first[TOTALS] || against->ledger.ends_early)
        add_note(&report->notes, "The other log is truncated, so it may lack some owners.");
    if (report->holdings.complete != against->holdings.complete)
        add_note(&report->notes,
                 "Only one of the two logs shows every reservation. An owner may seem to change "
                 "just because the other log leaves it unexplained.");
}
