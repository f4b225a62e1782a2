#include "listed.h"

/* The firmware's idea of RAM and the kernel's differ by less than this part. */
#define SLACK_DIVISOR 16

static int64_t bytes_up_to(const struct ranges *ranges, enum listed last_tag)
{
    int64_t bytes = 0;
    for (EACH_RANGE(range, ranges))
        if (range.tag <= last_tag)
            add_amount(&bytes, range.end - range.base);
    return bytes;
}

static bool fits_machine(const struct listing *listing, const struct kernel *kernel,
                         bool is_reserved)
{
    int64_t slack = kernel->total / SLACK_DIVISOR;
    int64_t ram = bytes_up_to(&listing->ranges, LISTED_NO_MAP);
    if (is_reserved)
        return ram <= kernel->total - kernel->available + slack;
    return ram <= kernel->total + slack &&
           bytes_up_to(&listing->ranges, LISTED_FIRMWARE) >= kernel->total - slack;
}

static void lay_over(struct ranges *merged, struct range range)
{
    for (EACH_PART(old, merged, range.base, range.end))
        if (old.tag < range.tag && range.tag <= LISTED_NO_MAP)
            ranges_set(merged, (struct range){old.base, old.end, range.tag});
    for (EACH_GAP(gap, merged, range.base, range.end))
        ranges_set(merged, (struct range){gap.base, gap.end, range.tag});
}

struct ranges merge_listings(const struct evidence *evidence, const struct kernel *kernel,
                             note_list *notes)
{
    struct ranges merged = {0};
    for (size_t i = 0; i < evidence->listings.count; i++) {
        const struct listing *listing = &evidence->listings.items[i];
        bool is_reserved = listing->may_be_reserved &&
                           bytes_up_to(&listing->ranges, LISTED_NO_MAP) < kernel->total;
        if (kernel->state == TOTALS_MISSING || !fits_machine(listing, kernel, is_reserved)) {
            add_note(notes, "The ranges of %s are left out, as %s.", listing->name,
                     kernel->state == TOTALS_MISSING
                         ? "there is no Memory: line to check them by"
                         : "they do not fit the Memory: line; they may be from another machine");
            continue;
        }
        for (EACH_RANGE(range, &listing->ranges))
            lay_over(&merged, (struct range){range.base, range.end,
                                             is_reserved ? LISTED_RESERVED : range.tag});
    }
    return merged;
}

enum owner owner_of_listed(enum listed tag, const struct kernel *kernel)
{
    if (tag == LISTED_IMAGE)
        return OWNER_KERNEL_IMAGE;
    if (tag == LISTED_CRASH_KERNEL)
        return OWNER_CRASH_KERNEL;
    if (tag == LISTED_FIRMWARE)
        return is_x86(kernel) ? OWNER_FIRMWARE : OWNER_NO_MAP;
    return tag == LISTED_NO_MAP ? OWNER_NO_MAP : OWNER_UNNAMED;
}

void find_listed_ram(struct claims *claims, const struct ranges *listed)
{
    struct ranges *ram = &claims->holdings->ram;
    uint64_t page = claims->boot->page_size;
    int64_t total = claims->kernel->total;
    /* arm64 counts what firmware keeps as RAM. */
    enum listed last_tag =
        bytes_up_to(listed, LISTED_FIRMWARE) <= total ? LISTED_FIRMWARE : LISTED_NO_MAP;
    if (amount(ranges_bytes(ram, 0, UINT64_MAX)) >= total - total / SLACK_DIVISOR ||
        bytes_up_to(listed, last_tag) < total - total / SLACK_DIVISOR)
        return;
    for (EACH_RANGE(range, listed))
        if (range.tag <= last_tag)
            ranges_set(ram,
                       (struct range){round_down(range.base, page), round_up(range.end, page), 0});
}

void claim_listed_rest(struct claims *claims, const struct ranges *listed)
{
    struct holdings *holdings = claims->holdings;
    uint64_t page = claims->boot->page_size;
    size_t first = holdings->holders.count;
    int64_t owned = 0;
    for (size_t i = 0; i < first; i++)
        add_amount(&owned, (uint64_t)holdings->holders.items[i].bytes);
    for (EACH_RANGE(range, listed))
        if (range.tag == LISTED_RESERVED)
            for (EACH_PART(part, &holdings->ram, round_down(range.base, page),
                           round_up(range.end, page)))
                hold(holdings, part.base, part.end,
                     (struct holder){.owner = OWNER_UNNAMED, .rule = "listed, less the owners"});
    if (holdings->holders.count == first)
        return;
    int64_t rest = amount(ranges_bytes(&holdings->taken, 0, UINT64_MAX)) - owned;
    if (rest > 0)
        holdings->holders.items[first].bytes =
            take_room(claims, rest < claims->room ? rest : claims->room);
}
