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
    if (mentions(record->text, "bootservices"))
        return FREED_EFI;
    if (mentions(record->text, "gap"))
        return FREED_IMAGE_GAP;
    bool init = mentions(record->text, "init") || mentions(record->text, "unusedkernel");
    return init ? FREED_INIT : FREED_OTHER;
}

size_t count_late_frees(const struct boot *boot, enum kind kind, const char *letters)
{
    size_t count = 0;
    for (size_t i = boot->early_count; boot->first[kind] && i < boot->count; i++)
        count += kind_of(&boot->records[i]) == kind && mentions(boot->records[i].text, letters);
    return count;
}

bool frees_late(const struct boot *boot, enum freed what)
{
    for (size_t i = boot->early_count; i < boot->count; i++)
        if (what_is_freed(&boot->records[i]) == what)
            return true;
    return false;
}

int64_t freed_early(const struct boot *boot)
{
    int64_t freed = 0;
    for (EACH_EARLY_RECORD(record, boot))
        if (boot->first[TOTALS] && what_is_freed(record) == FREED_ALTERNATIVES)
            add_amount(&freed, record->size);
    return freed;
}
