/* What a "Freeing ..." line gives back. */
#ifndef EXPLAIN_FREEING_H
#define EXPLAIN_FREEING_H

#include "boot.h"

enum freed {
    FREED_NOTHING, /* another kind of record, or a line that is not about memory */
    FREED_INITRD,
    FREED_INIT,
    FREED_ALTERNATIVES,
    FREED_IMAGE_GAP,
    FREED_OTHER,
};

static inline enum freed what_is_freed(const struct record *record)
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

#endif
