#include "pipeline.h"

#include "account/answer.h"
#include "account/naming.h"
#include "account/notes.h"
#include "account/owners/listed.h"
#include "account/ram/unmanaged.h"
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
    trace_line(question->trace, TRACE_MARK "%s%s", report->release.text[0] ? " " : "",
               report->release.text);
    /* Kernels that have both hand memory from memblock to bootmem, which has the last word. */
    bool has_memblock = has_kind_between(boot, MEMBLOCK_ADD, RESERVED_ROW);
    if (has_kind_between(boot, BOOTMEM_NODE, has_memblock ? BOOTMEM_NODE : BOOTMEM_RELEASE))
        replay_bootmem(replay, boot, &report->holdings, question->trace);
    else if (has_memblock)
        replay_memblock(replay, boot, question->overrides, &report->holdings, question->trace);
}

static struct real_total find_real_total(const struct report *report, struct stated_total stated)
{
    const struct record *line = report->boot.first[REAL_TOTAL];
    if (stated.tenths == 0 && line)
        return (struct real_total){amount(line->size), amount(line->size), amount(line->size)};
    return resolve_total(stated, report->ledger.memtotal == UNKNOWN ? report->ledger.ram
                                                                    : report->ledger.memtotal);
}

static void account(struct report *report, const struct evidence *evidence)
{
    const struct boot *boot = &report->boot;
    struct ranges listed = merge_listings(evidence, &report->kernel, &report->notes);
    name_holders(&report->holdings, boot, &report->kernel, &listed);
    report->ledger = draw_up_ledger(boot, &report->kernel, &report->holdings);
    count_ram(&report->ledger, boot, &report->kernel, &report->holdings.ram,
              amount(evidence->installed));
    report->firmware = account_for_firmware(boot, &report->kernel, &listed, report->ledger.ram,
                                            amount(evidence->installed));
    report->real = find_real_total(report, evidence->memtotal);
    if (evidence->installed != 0 && report->firmware.installed == UNKNOWN)
        add_note(&report->notes, "The installed RAM is left out, as the log shows %s.",
                 report->ledger.ram == UNKNOWN ? "no RAM" : "more than that");
    ranges_destroy(&listed);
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
    report->kernel = identify_kernel(boot);
    run_replay(report, question);
    account(report, &question->evidence);
    write_notes(report);
    write_advice(report);
    if (!report->death.text[0])
        write_answer(report);
    return true;
}
