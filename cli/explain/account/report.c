#include "report.h"

#include "read/lines/scan.h"

#include <stdlib.h>

void report_destroy(struct report *report)
{
    free(report->text.bytes);
    free(report->records.items);
    boot_close(&report->boot);
    holdings_destroy(&report->holdings);
    free(report->replay.settings.items);
    ledger_destroy(&report->ledger);
    free(report->notes.items);
}

int64_t read_memtotal(struct bph_text text)
{
    record_list records = read_records(&text);
    int64_t memtotal = UNKNOWN;
    /* The last, as it is with boots. */
    for (size_t i = 0; i < records.count; i++)
        if (kind_of(&records.items[i]) == REAL_TOTAL)
            memtotal = amount(times(records.items[i].size, KIB));
    free(records.items);
    free(text.bytes);
    return memtotal;
}

int64_t memtotal_difference(const struct report *report)
{
    if (report->real_memtotal == UNKNOWN || report->ledger.memtotal == UNKNOWN)
        return UNKNOWN;
    return report->real_memtotal - report->ledger.memtotal;
}
