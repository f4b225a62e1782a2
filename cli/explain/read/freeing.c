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

static const struct record *first_freeing(const struct boot *boot, const char *letters)
{
    for (EACH_RECORD(record, boot))
        if (what_is_freed(record) != FREED_NOTHING && mentions(record->text, letters))
            return record;
    return NULL;
}

bool frees_late(const struct boot *boot, enum freed what)
{
    for (size_t i = boot->early_count; i < boot->count; i++)
        if (what_is_freed(&boot->records[i]) == what)
            return true;
    return false;
}

bool ends_before_last_freeing(const struct boot *boot)
{
    const struct record *totals = boot->first[TOTALS];
    if (!frees_late(boot, FREED_INIT))
        return totals->init != 0 || !GIVEN(totals, init);
    /* An x86-64 kernel that says "initmem" names the gaps too, and frees this one last. */
    bool has_gaps = boot->first[SEALING_IMAGE] || first_freeing(boot, "decrypted") ||
                    frees_late(boot, FREED_IMAGE_GAP);
    return has_gaps && first_freeing(boot, "initmem") && !first_freeing(boot, "/datagap") &&
           !boot->first[INIT_RUNS];
}

int64_t freed_early(const struct boot *boot)
{
    int64_t freed = 0;
    for (EACH_EARLY_RECORD(record, boot))
        if (boot->first[TOTALS] && what_is_freed(record) == FREED_ALTERNATIVES)
            add_amount(&freed, record->size);
    return freed;
}
