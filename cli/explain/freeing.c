#include "freeing.h"

enum freed what_is_freed(const struct record *record)
{
    if (kind_of(record) != FREEING)
        return FREED_NOTHING;
    if (mentions(record->text, "alternatives"))
        return FREED_ALTERNATIVES;
    if (!mentions(record->text, "mem"))
        return FREED_NOTHING;
    if (mentions(record->text, "initrd"))
        return FREED_INITRD;
    if (mentions(record->text, "gap"))
        return FREED_IMAGE_GAP;
    bool init = mentions(record->text, "init") || mentions(record->text, "unusedkernel");
    return init ? FREED_INIT : FREED_OTHER;
}

int64_t freed_early(const struct boot *boot)
{
    int64_t freed = 0;
    FOR_EARLY_RECORDS (record, boot)
        if (boot->first[TOTALS] && what_is_freed(record) == FREED_ALTERNATIVES)
            add_amount(&freed, record->size);
    return freed;
}
