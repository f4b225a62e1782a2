/* memblock: the path that every edit takes. Try it; if it does not fit, grow and try again. */
#include "memblock_private.h"

static bool edit_regions(struct bp_regions *s, struct bp_edit edit)
{
    if (edit.kind == BP_EDIT_ADD)
        return bp_regions_add(s, edit.base, edit.end, edit.nid, edit.raise);
    if (edit.kind == BP_EDIT_REMOVE)
        return bp_regions_remove(s, edit.base, edit.end);
    return bp_regions_retag(s, edit.base, edit.end,
                            edit.kind == BP_EDIT_NODE ? edit.nid : BP_SAME_NODE, edit.clear,
                            edit.raise);
}

bool bp_memblock_try_edit(struct bp_memblock *mb, struct bp_edit edit)
{
    if (edit.set == BP_MEMORY && (edit.raise & BP_MIRROR) != 0)
        mb->mirror_seen = true;
    return edit_regions(bp_memblock_set(mb, edit.set), edit);
}

static bool overlaps_an_array(const struct bp_memblock *mb, uint64_t base, uint64_t end)
{
    for (uint32_t set = BP_MEMORY; set <= BP_PHYSMEM; set++)
        if (bp_max(base, mb->array_base[set]) < bp_min(end, mb->array_end[set]))
            return true;
    return false;
}

enum bp_status bp_memblock_edit(struct bp_memblock *mb, struct bp_edit edit)
{
    bool changes_bytes = edit.kind == BP_EDIT_ADD || edit.kind == BP_EDIT_REMOVE;

    if (mb->retired)
        return BP_RETIRED;
    if (!bp_set_is_known(edit.set) || edit.nid < BP_NO_NODE)
        return BP_INVALID;
    if (changes_bytes && edit.set == BP_RESERVED && overlaps_an_array(mb, edit.base, edit.end))
        return BP_BUSY;

    /* A raised flag may bar the range from use. A node id or a cleared flag cannot. */
    bool avoid = changes_bytes || edit.raise != 0;

    while (!bp_memblock_try_edit(mb, edit))
        if (!bp_memblock_grow(mb, edit.set, avoid ? edit.base : 0, avoid ? edit.end : 0))
            return BP_FULL;
    return BP_OK;
}
