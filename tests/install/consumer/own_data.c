/* With no hook, a call writes only the caller's three arrays, wherever its other data lies. */
#include <bootproof/memblock.h>

/*@ requires memblock_ok(mb) && mb->map == \null && \valid(own);
    requires \separated(own, mb, BP_SLOTS(mb->memory), BP_SLOTS(mb->reserved),
                        BP_SLOTS(mb->physmem));
    ensures kept: *own == \old(*own);
*/
void add_ram(struct bp_memblock *mb, const uint64_t *own);

void add_ram(struct bp_memblock *mb, const uint64_t *own)
{
    bp_memblock_add(mb, 0, 0x4000000, BP_NO_NODE, 0);
    (void)own;
}
