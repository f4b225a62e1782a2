#include "notes.h"

#include "read/freeing.h"

#include <stdlib.h>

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
    return note("The request%s%s at line %" PRIu32
                " failed: it needs %s; the largest free run is %s%s.",
                request->text.size ? " of " : "", quoted(request->text).text, request->line,
                size_in_pages(request->size, round_up(request->size, page) / page, in_pages).text,
                run.text, obstacle.text);
}

/* Whether the page allocator got its memory. From 6.11 on, that is long before the Memory: line. */
static bool reaches_handover(const struct boot *boot)
{
    static const char *const late_panics[] = {"vfs:",           "killinit", "workinginit",
                                              "noinitfound",    "sysrq",    "interrupt",
                                              "outofmemoryand", "lockup",   "hung_task"};
    const struct record *panic = boot->first[PANIC];
    for (size_t i = 0; panic && i < LENGTH(late_panics); i++)
        if (mentions(panic->text, late_panics[i]))
            return true;
    for (EACH_RECORD(record, boot))
        if (has_trait(record, AFTER_HANDOVER) && (!panic || record < panic))
            return true;
    return boot->first[TOTALS] != NULL;
}

/* A request that must be met ends in a panic. With none, the kernel went on to its next request,
 * or it asked for one node only, which is always a first try. */
static bool did_without(const struct boot *boot, const struct record *request)
{
    if (kind_of(request) != MEMBLOCK_REQUEST || boot->first[PANIC] || boot->first[OUT_OF_MEMORY])
        return false;
    for (EACH_RECORD(record, boot))
        if (record > request && kind_of(record) == MEMBLOCK_REQUEST &&
            record->size != request->size)
            return true;
    return has_trait(request, NODE_IS_EXACT);
}

static void explain_death(struct report *report)
{
    const struct boot *boot = &report->boot;
    const struct failure *failure = &report->replay.failure;
    const struct record *panic = boot->first[PANIC];
    const struct record *complaint = boot->first[OUT_OF_MEMORY];
    if (!complaint && panic && panic->size != 0)
        complaint = panic;
    bool survived = reaches_handover(boot);

    if (failure->request && !survived && !failure->made_good &&
        !did_without(boot, failure->request))
        report->death = describe_failure(report);
    else if (complaint && !survived)
        report->death = note("A request for %" PRIu64 " bytes failed at line %" PRIu32
                             ". The log does not show why.",
                             complaint->size, complaint->line);
    else if (panic && !survived)
        report->death =
            note("The kernel panicked at line %" PRIu32 ": \"%s\". No logged request had failed.",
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

static void note_next_step(struct report *report)
{
    if (is_excerpt(report) && !report->death.text[0] && !report->holdings.complete)
        add_note(&report->notes,
                 "For the rest, run \"sudo dmesg | bootproof explain -\" soon after a boot.");
}

static void note_missing_start(struct report *report)
{
    const struct boot *boot = &report->boot;
    if (!lacks_start(report) || (!boot->first[TOTALS] && !report->replay.allocator))
        return;
    const char *effect =
        report->holdings.complete
            ? "A later dump gives the ranges reserved until then, but not their owners."
            : "Owners that only the lost lines name are not listed.";
    bool may_have_wrapped =
        boot->first[MEMBLOCK_REQUEST] && !may_be_filtered(boot, &report->kernel);
    /* log_buf_len= takes effect too late for most of memblock's lines. */
    const char *remedy = " If the ring buffer wrapped, capture the console with earlycon, or "
                         "raise CONFIG_LOG_BUF_SHIFT.";
    add_note(&report->notes,
             "The log is partial: its start, with the \"Linux version\" line, is missing. %s%s",
             effect, may_have_wrapped ? remedy : "");
}

static void note_missing_end(struct report *report)
{
    const struct boot *boot = &report->boot;
    const struct record *totals = boot->first[TOTALS];
    if (!totals && !report->death.text[0] &&
        (report->ledger.ram != UNKNOWN || report->replay.allocator))
        add_note(&report->notes, "The log is truncated or partial: the \"Memory: ... available\" "
                                 "line is missing or unreadable, "
                                 "so it gives neither the reserved total nor MemTotal.");
    enum kind last = kind_of(&boot->records[boot->count - 1]);
    if (!totals && (last == FIRMWARE_RAM || last == FIRMWARE_AREA || last == ACPI_AREA))
        add_note(&report->notes, "No memory line follows the firmware's map. If the log ends "
                                 "inside the map, there is more RAM than is shown.");
}

static void note_doubts(struct report *report)
{
    const doubt_list *doubts = &report->ledger.doubts;
    for (size_t i = 0; i < doubts->count; i++)
        add_note(&report->notes, "MemTotal is not settled. %s", doubts->items[i].sentence);
    if (report->kernel.state == TOTALS_TOO_LOW)
        add_note(&report->notes,
                 "The kernel's total is too low, or missing, and so its reserved total is too low. "
                 "The owners stand in for it, and there may be more RAM than is shown.");
}

static void note_damage(struct report *report)
{
    const struct boot *boot = &report->boot;
    size_t damaged = 0;
    const struct record *cut = NULL;
    for (EACH_RECORD(record, boot)) {
        damaged += kind_of(record) == DAMAGED;
        cut = !cut && record->is_cut ? record : cut;
    }
    if (cut)
        add_note(&report->notes,
                 "Long lines are cut short, as at line %" PRIu32
                 ". Save the log to a file, not from a pager.",
                 cut->line);
    if (damaged != 0)
        add_note(&report->notes,
                 "%zu damaged memory line%s left out, the first at line %" PRIu32 ".", damaged,
                 damaged == 1 ? " was" : "s were", boot->first[DAMAGED]->line);
    if (boot->first_repeat)
        add_note(&report->notes,
                 "Repeated \"Freeing\" lines count once; the first repeat is at line %" PRIu32 ".",
                 boot->first_repeat->line);
    if (boot->first[LOST_LINES])
        add_note(&report->notes, "The kernel dropped messages at line %" PRIu32 ".",
                 boot->first[LOST_LINES]->line);
}

static void note_replay(struct report *report)
{
    const struct replay *replay = &report->replay;
    size_t unchecked = replay->requests - replay->checked;
    if (!replay->allocator && is_excerpt(report) && !report->death.text[0])
        return;
    if (!replay->allocator)
        add_note(&report->notes,
                 "The log has no debug lines. For every owner and the replay, boot with "
                 "memblock=debug (bootmem_debug on a kernel that has bootmem).");
    else if (replay->obstacle)
        add_note(&report->notes, "The replay could not be completed: %s.", replay->obstacle);
    else if (unchecked != 0)
        add_note(&report->notes, "%zu request%s not checked: the log shows too little to judge.",
                 unchecked, unchecked == 1 ? " was" : "s were");
    if (replay->matched < replay->checked)
        add_note(&report->notes, "Lines that a log has lost cause misses too: a serial console or "
                                 "a mail can drop some without a trace.");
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
    if (report->boot.first[CMA_NOT_LENT] && bytes_of_owner(ledger->owners, OWNER_CMA) != 0)
        add_note(&report->notes,
                 "With rk_dma_heap_cma=, the CMA area is never lent to the page allocator.");
    if (report->holdings.excess >= KIB)
        add_note(&report->notes,
                 "The lines name %" PRId64
                 " KiB more than the kernel counts as reserved, so some owners are cut to fit. "
                 "They may overlap, or lie outside RAM.",
                 report->holdings.excess / KIB);
    if (ledger->uncounted_huge_pages != 0)
        add_note(&report->notes,
                 "The Memory: line leaves the huge pages out of its reserved total.");
    if (ledger->unexplained < 0)
        add_note(&report->notes,
                 "The owners hold %" PRId64 " KiB more than the kernel counts as reserved: a "
                 "line is lost, or the kernel freed some memory without one.",
                 -ledger->unexplained / KIB);
    int64_t difference = memtotal_difference(report);
    if (difference > 0 && !memtotal_conflicts(report))
        add_note(&report->notes, "The real MemTotal is %" PRId64 " KiB above the lower bound, %s.",
                 difference / KIB,
                 ledger->most_memtotal != UNKNOWN && report->real.least > ledger->most_memtotal
                     ? "and above the upper one too; it may be from another boot"
                     : "which is what the log leaves open");
    if (memtotal_conflicts(report))
        add_note(&report->notes,
                 "The real MemTotal is %" PRId64
                 " KiB %s than the log gives. The cause is unknown: "
                 "no line accounts for the difference. Firmware, balloons and hot-plug can change "
                 "MemTotal silently, or the figure is from another boot.",
                 imaxabs(difference) / KIB, difference > 0 ? "more" : "less");
}

void write_notes(struct report *report)
{
    explain_death(report);
    note_next_step(report);
    note_choice_of_boot(report);
    note_missing_start(report);
    note_missing_end(report);
    note_doubts(report);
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
    if (lacks_start(against) || !other->first[TOTALS] ||
        (against->ledger.doubts.count != 0 && !frees_late(other, FREED_INIT)))
        add_note(&report->notes, "The other %s, so it may lack some owners.",
                 against->death.text[0] ? "boot died" : "log is truncated");
    if (report->holdings.complete != against->holdings.complete)
        add_note(&report->notes,
                 "Only one of the two logs shows every reservation. An owner may seem to change "
                 "just because the other log leaves it unexplained.");
}
