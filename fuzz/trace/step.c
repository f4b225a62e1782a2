#include "step.h"

const struct bp_calls *bph_plain_calls;

#define PLACE_OF(member) offsetof(struct bph_step, member), sizeof(((struct bph_step *)0)->member)

static const struct {
    size_t offset;
    size_t size;
} places[] = {
    [BPH_BASE] = {PLACE_OF(call.base)},
    [BPH_SIZE] = {PLACE_OF(call.size)},
    [BPH_ALIGN] = {PLACE_OF(call.align)},
    [BPH_MIN] = {PLACE_OF(call.min)},
    [BPH_GOAL] = {PLACE_OF(call.goal)},
    [BPH_LIMIT] = {PLACE_OF(call.limit)},
    [BPH_VALUE] = {PLACE_OF(call.value)},
    [BPH_MAP_BASE] = {PLACE_OF(call.map_base)},
    [BPH_NID] = {PLACE_OF(call.nid)},
    [BPH_FLAGS] = {PLACE_OF(call.flags)},
    [BPH_SET] = {PLACE_OF(call.set)},
    [BPH_NODE_CHOICE] = {PLACE_OF(call.node)},
    [BPH_EXCLUSIVE] = {PLACE_OF(call.exclusive)},
    [BPH_NULL] = {PLACE_OF(call.null)},
    [BPH_BY_BOOTMEM] = {PLACE_OF(by_bootmem)},
    [BPH_REPEAT] = {PLACE_OF(repeat)},
    [BPH_STRIDE] = {PLACE_OF(stride)},
    [BPH_RAM_WINS] = {PLACE_OF(ram_wins)},
};

uint64_t bph_field(const struct bph_step *step, enum bph_field field)
{
    const void *place = (const char *)step + places[field].offset;
    if (places[field].size == sizeof(uint64_t))
        return *(const uint64_t *)place;
    if (places[field].size == sizeof(uint32_t))
        return *(const uint32_t *)place;
    return *(const bool *)place;
}

void bph_set_field(struct bph_step *step, enum bph_field field, uint64_t value)
{
    void *place = (char *)step + places[field].offset;
    if (places[field].size == sizeof(uint64_t))
        *(uint64_t *)place = value;
    else if (places[field].size == sizeof(uint32_t))
        *(uint32_t *)place = (uint32_t)value;
    else
        *(bool *)place = value != 0;
}
