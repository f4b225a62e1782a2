/* The model's sets of bytes: sorted lists.
 *
 * The model is written from the prose of the public headers, and takes only types from them. */
#ifndef BOOTPROOF_MODEL_RANGES_H
#define BOOTPROOF_MODEL_RANGES_H

#include <bootproof/types.h>

/* No sum of addresses wraps in this type. It is never divided: 32-bit targets cannot. */
__extension__ typedef __int128 bpm_wide;

static inline bpm_wide bpm_min(bpm_wide a, bpm_wide b)
{
    return a < b ? a : b;
}

static inline bpm_wide bpm_max(bpm_wide a, bpm_wide b)
{
    return a > b ? a : b;
}

static inline bool bpm_is_power_of_two(uint64_t value)
{
    return __builtin_popcountll(value) == 1;
}

static inline bpm_wide bpm_round_down(bpm_wide value, bpm_wide power_of_two)
{
    return value - (value & (power_of_two - 1));
}

static inline bpm_wide bpm_round_up(bpm_wide value, bpm_wide power_of_two)
{
    return bpm_round_down(value + power_of_two - 1, power_of_two);
}

/* The untagged bytes [base, end), cut at the top of the address space. It may be empty. */
static inline struct bp_region bpm_between(bpm_wide base, bpm_wide end)
{
    uint64_t first = (uint64_t)bpm_min(base, UINT64_MAX);
    return (struct bp_region){first, (uint64_t)bpm_max(first, bpm_min(end, UINT64_MAX)), BP_NO_NODE,
                              0};
}

static inline struct bp_region bpm_range(uint64_t base, uint64_t size)
{
    return bpm_between(base, (bpm_wide)base + size);
}

static inline struct bp_region bpm_inward(struct bp_region range, uint64_t unit)
{
    struct bp_region inner =
        bpm_between(bpm_round_up(range.base, unit), bpm_round_down(range.end, unit));
    return (struct bp_region){inner.base, inner.end, range.nid, range.flags};
}

static inline struct bp_region bpm_outward(struct bp_region range, uint64_t unit)
{
    if (range.base == range.end)
        return range;
    return bpm_between(bpm_round_down(range.base, unit), bpm_round_up(range.end, unit));
}

static inline bool bpm_meet(struct bp_region a, struct bp_region b)
{
    return (a.base > b.base ? a.base : b.base) < (a.end < b.end ? a.end : b.end);
}

static inline bool bpm_same_region(struct bp_region a, struct bp_region b)
{
    return a.base == b.base && a.end == b.end && a.nid == b.nid && a.flags == b.flags;
}

/* The block that starts a run of pages: the largest power of two, up to size, that is aligned. */
static inline struct bp_region bpm_first_block(struct bp_region run, bpm_wide size)
{
    while (run.base != bpm_round_down(run.base, size) || run.base + size > run.end)
        size >>= 1;
    return bpm_between(run.base, run.base + size);
}

/* All zeros is the empty set. Setting count to 0 empties it and keeps its storage. */
struct bpm_ranges {
    struct bp_region *at;
    size_t count;
    size_t room;
};

/* What happens to the bytes of a range. New bytes get the range's tags. */
enum bpm_change {
    BPM_ADD,
    BPM_ERASE,
    BPM_SET_NODE,
    BPM_SET_FLAGS,
    BPM_CLEAR_FLAGS,
};

/* Ends the program with status 2, by way of bpm_before_giving_up if that is set. */
extern void (*bpm_before_giving_up)(const char *cause);
__attribute__((noreturn)) void bpm_out_of_memory(void);

void bpm_make_room(struct bpm_ranges *set, size_t count);

/* Puts a range after the last: it is dropped if empty, and merged if it continues that one. */
void bpm_append(struct bpm_ranges *set, struct bp_region range);

/* These two take no structs: under ASan, each struct parameter costs gcc a guarded copy. */
bool bpm_change_between(struct bpm_ranges *set, enum bpm_change change, uint64_t base, uint64_t end,
                        int32_t nid, uint32_t flags, size_t capacity);
uint64_t bpm_bytes_between(const struct bpm_ranges *set, uint64_t base, uint64_t end);

/* Makes the change, unless the result has more than this many regions. */
static inline bool bpm_change_within(struct bpm_ranges *set, enum bpm_change change,
                                     struct bp_region range, size_t capacity)
{
    return bpm_change_between(set, change, range.base, range.end, range.nid, range.flags, capacity);
}

static inline void bpm_change(struct bpm_ranges *set, enum bpm_change change,
                              struct bp_region range)
{
    bpm_change_within(set, change, range, SIZE_MAX);
}

static inline uint64_t bpm_bytes_in(const struct bpm_ranges *set, struct bp_region range)
{
    return bpm_bytes_between(set, range.base, range.end);
}

static inline bool bpm_covers(const struct bpm_ranges *set, struct bp_region range)
{
    return bpm_bytes_in(set, range) == range.end - range.base;
}

/* result = the bytes of from that are not in taken, with from's tags. */
void bpm_subtract(struct bpm_ranges *result, const struct bpm_ranges *from,
                  const struct bpm_ranges *taken);

/* The same, inside a window. */
void bpm_subtract_in(struct bpm_ranges *result, const struct bpm_ranges *from,
                     const struct bpm_ranges *taken, struct bp_region window);

/* How many regions end under an address. */
size_t bpm_count_under(const struct bpm_ranges *set, uint64_t address);
uint64_t bpm_total(const struct bpm_ranges *set);
struct bp_found bpm_lookup(const struct bpm_ranges *set, uint64_t address);

/* The first or the last piece of the set inside a window, but for regions with a skip flag. */
struct bp_found bpm_piece_in(const struct bpm_ranges *set, struct bp_region window, uint32_t skip,
                             bool last);

bool bpm_sizes_are_valid(uint64_t page_size, uint64_t default_align);

static inline bool bpm_request_is_valid(struct bp_request request)
{
    bool names_node = request.node == BP_NODE_PREFER || request.node == BP_NODE_EXACT;
    return request.size != 0 && (request.align == 0 || bpm_is_power_of_two(request.align)) &&
           (request.node == BP_NODE_ANY || (names_node && request.nid >= 0));
}

#endif
