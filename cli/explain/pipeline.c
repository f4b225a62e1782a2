#include "pipeline.h"

#include "account/naming.h"
#include "account/notes.h"
#include "read/lines/scan.h"
#include "replay/bootmem.h"
#include "replay/memblock/memblock.h"

#include <string.h>

static bool has_kind_between(const struct boot *boot, enum kind first, enum kind last)
{
    for (enum kind kind = first; kind <= last; kind++)
        if (boot->first[kind] && boot->first[kind] < boot->records + boot->early_count)
            return true;
    return false;
}

static void run_replay(struct report *report, const struct question *question)
{
    const struct boot *boot = &report->boot;
    struct replay *replay = &report->replay;
    *replay = (struct replay){.released_pages = UNKNOWN, .kernel_released_pages = UNKNOWN};
    PUSH(replay->settings, (struct setting){"page size", human_size((int64_t)boot->page_size),
                                            boot->page_size_reason});
    trace_line(question->trace, "bootproof-trace 1");
    if (report->release.text[0])
        trace_line(question->trace, "# A boot of Linux %s", report->release.text);
    /* Kernels that have both hand memory from memblock to bootmem, which has the last word. */
    bool has_memblock = has_kind_between(boot, MEMBLOCK_ADD, RESERVED_ROW);
    if (has_kind_between(boot, BOOTMEM_NODE, has_memblock ? BOOTMEM_NODE : BOOTMEM_RELEASE))
        replay_bootmem(replay, boot, &report->holdings, question->trace);
    else if (has_memblock)
        replay_memblock(replay, boot, question->overrides, &report->holdings, question->trace);
}

bool make_report(struct report *report, struct bph_text text, const struct question *question)
{
    *report = (struct report){.name = question->name, .text = text};
    report->records = read_records(&report->text);
    struct boot *boot = &report->boot;
    if (!boot_open(boot, report->records, question->boot, question->overrides.page_size))
        return false;
    if (boot->first[VERSION]) {
        report->release = quoted(boot->first[VERSION]->text);
        report->release.text[strcspn(report->release.text, " ?(")] = '\0';
    }
    report->real_memtotal = question->real_memtotal;
    if (report->real_memtotal == UNKNOWN && boot->first[REAL_TOTAL])
        report->real_memtotal = amount(boot->first[REAL_TOTAL]->size);

    report->kernel = identify_kernel(boot);
    run_replay(report, question);
    name_holders(&report->holdings, boot, &report->kernel);
    report->ledger = draw_up_ledger(boot, &report->kernel, &report->holdings);
    write_notes(report);
    return true;
}
