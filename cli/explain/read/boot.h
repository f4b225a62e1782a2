/* One boot out of a log's records, and the facts about it that all later steps need. */
#ifndef EXPLAIN_BOOT_H
#define EXPLAIN_BOOT_H

#include "base/ranges.h"
#include "read/lines/record.h"

struct boot {
    struct record *records;
    size_t count;
    size_t early_count; /* of the records before the Memory: line, or of all if there is none */
    size_t number;      /* from 1 */
    size_t boots_in_log;
    const struct record *first[KIND_COUNT]; /* NULL for a kind that the boot lacks */
    const struct record *first_repeat;      /* of the Freeing lines that count only once */
    uint64_t page_size;
    const char *page_size_reason;
    bool exclusive_ends; /* of memblock's events */
    struct ranges firmware_ram;
    struct ranges node_ram; /* tagged with node ids */
};

/* For the head of a for loop. */
/* NOLINTBEGIN(bugprone-macro-parentheses): a name that is being declared takes none. */
#define EACH_OF_FIRST_(record, boot, many)                                                         \
    const struct record *record = (boot)->records;                                                 \
    (record) < (boot)->records + (boot)->many;                                                     \
    (record)++
#define EACH_RECORD(record, boot) EACH_OF_FIRST_(record, boot, count)
#define EACH_EARLY_RECORD(record, boot) EACH_OF_FIRST_(record, boot, early_count)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Opens the boot with this number or, given 0, the last that ran its course. A page_size of 0 is
 * inferred. False if there is no such boot; boots_in_log is set even so. */
bool boot_open(struct boot *boot, record_list records, size_t number, uint64_t page_size);
void boot_close(struct boot *boot);

bool is_page_size(uint64_t size);

/* The node that a record names, or BP_NO_NODE. */
int32_t node_of(const struct record *record);

#endif
