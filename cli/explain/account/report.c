#include "report.h"

#include <stdlib.h>

void report_destroy(struct report *report)
{
    free(report->text.bytes);
    free(report->records.items);
    boot_close(&report->boot);
    holdings_destroy(&report->holdings);
    free(report->replay.settings.items);
    ledger_destroy(&report->ledger);
    free(report->firmware.rows.items);
    free(report->advice.items);
    free(report->notes.items);
}

/* Without its banner, a log still has all that we need if it shows bootmem being set up. */
bool lacks_start(const struct report *report)
{
    const struct boot *boot = &report->boot;
    return !boot->first[VERSION] && !(report->holdings.complete && boot->first[BOOTMEM_NODE]);
}

bool is_excerpt(const struct report *report)
{
    return lacks_start(report) || !report->boot.first[TOTALS] ||
           may_be_filtered(&report->boot, &report->kernel);
}

int64_t memtotal_difference(const struct report *report)
{
    int64_t memtotal = report->ledger.memtotal;
    if (report->real.bytes == UNKNOWN || memtotal == UNKNOWN)
        return UNKNOWN;
    return memtotal >= report->real.least && memtotal <= report->real.most
               ? 0
               : report->real.bytes - memtotal;
}

bool memtotal_conflicts(const struct report *report)
{
    int64_t difference = memtotal_difference(report);
    if (difference == UNKNOWN || difference == 0)
        return false;
    bool exceeds_ram =
        report->kernel.state != TOTALS_TOO_LOW && report->real.least > report->ledger.ram;
    return report->ledger.doubts.count == 0 || difference < 0 || exceeds_ram;
}
