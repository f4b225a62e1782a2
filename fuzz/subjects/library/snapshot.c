#include "snapshot.h"

#include <string.h>

void bph_snapshot_begin(struct bph_snapshot *snapshot, bool takes)
{
    snapshot->size = 0;
    snapshot->takes = takes;
    snapshot->is_same = true;
}

void bph_snapshot_part(struct bph_snapshot *snapshot, const void *part, size_t size)
{
    snapshot->is_same = snapshot->is_same && size <= BPH_SNAPSHOT_ROOM - snapshot->size;
    if (!snapshot->is_same || size == 0)
        return;
    if (snapshot->takes)
        memcpy(snapshot->bytes + snapshot->size, part, size);
    else
        snapshot->is_same = memcmp(snapshot->bytes + snapshot->size, part, size) == 0;
    snapshot->size += size;
}
