#include "answer.h"

/* A row is large from a twentieth of all that is set aside, or from this size. */
#define LARGE_SHARE_DIVISOR 20
#define ALWAYS_LARGE (UINT64_C(64) * MIB)

static const char *advice_on_missing_ram(const struct report *report)
{
    const struct ranges *map = &report->boot.firmware_ram;
    bool may_be_out_of_reach =
        report->firmware.installed > INT64_C(4) * GIB || report->ledger.ram < GIB;
    if (shows_32_bits(&report->boot) && map->count == 0 && lacks_start(report) &&
        may_be_out_of_reach)
        return "check that this 32-bit kernel has PAE and HIGHMEM";
    if (!is_x86(&report->kernel) || map->count == 0)
        return "check how much RAM the boot loader or firmware passes";
    return ranges_bytes(map, UINT64_C(4) * GIB, RAM_TOP) != 0
               ? "look for a GPU setting, or an undetected DIMM"
               : owner_advice(OWNER_UNMAPPED);
}

/* The owner's usual advice, unless the log rules that out. NULL if we cannot say. */
static const char *advice_on(const struct report *report, enum owner owner)
{
    const struct record *const *first = report->boot.first;
    if (owner == OWNER_BOUNCE_BUFFERS && first[BOUNCE_FREED])
        return "no need: the kernel freed them";
    if (owner == OWNER_CMA && first[CMA_NOT_LENT])
        return "lower rk_dma_heap_cma=";
    if (owner == OWNER_CMA && !report->ledger.lends_cma)
        return "the device tree or cma= sets it";
    if (owner == OWNER_LOG_BUFFER && first[COMMAND_LINE] && !first[SIZES_LOG])
        return "it grows with the CPUs; log_buf_len= sets it";
    if (owner == OWNER_INITRD && first[KEEPS_INITRD])
        return "drop retain_initrd or keepinitrd";
    return owner == OWNER_UNMAPPED ? advice_on_missing_ram(report) : owner_advice(owner);
}

static void advise_on(struct report *report, row_list rows, int64_t least)
{
    for (size_t i = 0; i < rows.count; i++) {
        const char *text = advice_on(report, rows.items[i].owner);
        if (text && rows.items[i].bytes >= least)
            PUSH(report->advice, (struct advice){rows.items[i].name, text});
    }
}

void write_advice(struct report *report)
{
    const struct ledger *ledger = &report->ledger;
    int64_t lost = sum_of_rows(ledger->owners) + sum_of_rows(report->firmware.rows);
    int64_t least = amount(higher(MIB, lower((uint64_t)lost / LARGE_SHARE_DIVISOR, ALWAYS_LARGE)));
    advise_on(report, report->firmware.rows, least);
    if (ledger->open_limit.owner != OWNER_OTHER && ledger->ram != UNKNOWN)
        PUSH(report->advice,
             (struct advice){ledger->open_limit.name, advice_on(report, ledger->open_limit.owner)});
    advise_on(report, ledger->unmanaged_rows, least);
    advise_on(report, ledger->owners, least);
}

/* What the boot gives back is no loss, even where the log ends before that. */
static int64_t lost_for_good(const struct report *report, const struct row *row)
{
    const struct ledger *ledger = &report->ledger;
    switch (row->owner) {
    case OWNER_INITRD:
        return report->boot.first[KEEPS_INITRD] ? row->bytes : 0;
    case OWNER_CMA:
        return ledger->lends_cma ? 0 : row->bytes;
    case OWNER_EFI:
    case OWNER_HUGE_PAGES:
    case OWNER_IMAGE_OR_INITRD:
        return 0;
    case OWNER_KERNEL_IMAGE:
    case OWNER_BOUNCE_BUFFERS:
        return row->bytes - bytes_of_owner(ledger->freed_rows, row->owner);
    case OWNER_UNMANAGED: /* the log may end inside the kernel's list of ranges */
        return ledger->total == UNKNOWN ? 0 : row->bytes;
    default:
        return row->bytes;
    }
}

static struct row largest_loss(const struct report *report)
{
    const row_list lists[] = {report->ledger.unmanaged_rows, report->firmware.rows,
                              report->ledger.owners};
    struct row largest = {0};
    for (size_t i = 0; i < LENGTH(lists); i++) {
        for (size_t j = 0; j < lists[i].count; j++) {
            struct row row = lists[i].items[j];
            row.bytes = lost_for_good(report, &row);
            largest = row.bytes > largest.bytes ? row : largest;
        }
    }
    return largest;
}

/* What follows the size in the sentence. */
static struct note cause_and_advice(const struct report *report, const struct row *row)
{
    const char *cause = owner_cause(row->owner);
    const char *advice = advice_on(report, row->owner);
    struct label why = cause ? label(", as %s", cause) : label(" for the %s", row->name.text);
    if (row->owner == OWNER_MEM_OPTION)
        why = label(", as the command line has %s", row->name.text);
    if (row->owner == OWNER_UNMAPPED && lacks_start(report) && !report->boot.first[FIRMWARE_RAM])
        why = label(", which these lines do not show");
    if (row->named_after_caller)
        why = label(" for %s", row->source.text);
    return note("%s%s%s.", why.text, advice ? ": " : "", advice ? advice : "");
}

static struct note describe_open_limit(const struct report *report)
{
    const struct row *limit = &report->ledger.open_limit;
    struct label loss = limit->bytes == 0
                            ? label("Some RAM may be left out")
                            : label("At most %s of RAM is used", human_size(limit->bytes).text);
    return note("%s%s", loss.text, cause_and_advice(report, limit).text);
}

static struct label describe_whole(const struct report *report)
{
    const struct ledger *ledger = &report->ledger;
    if (is_excerpt(report) || ledger->ram == UNKNOWN)
        return label("In these lines");
    if (report->firmware.installed != UNKNOWN)
        return label("Of the %s installed", human_size(report->firmware.installed).text);
    int64_t kept = report->firmware.kept == UNKNOWN ? 0 : report->firmware.kept;
    return label("Of the %s that the log shows", human_size(ledger->ram + kept).text);
}

void write_answer(struct report *report)
{
    const struct ledger *ledger = &report->ledger;
    struct label whole = describe_whole(report);
    struct row largest = largest_loss(report);
    /* What the real MemTotal has above the lower bound was freed. */
    int64_t difference = memtotal_difference(report);
    int64_t unexplained = ledger->unexplained == UNKNOWN ? 0 : ledger->unexplained;
    unexplained -= ledger->doubts.count != 0 && difference > 0 ? difference : 0;

    /* With an address, mem= is how some boot loaders pass all the RAM that there is. */
    const struct row *limit = &ledger->open_limit;
    bool may_be_all = limit->owner == OWNER_MEM_OPTION && limit->bytes == 0 && largest.bytes != 0;
    if (limit->owner != OWNER_OTHER && !may_be_all)
        report->answer = describe_open_limit(report);
    else if (unexplained > largest.bytes)
        report->answer =
            note("%s, the largest loss %s %s that Linux reserves and no line explains%s.",
                 whole.text, ledger->doubts.count ? "may be" : "is", human_size(unexplained).text,
                 is_excerpt(report) || report->replay.allocator
                     ? ""
                     : ": boot with memblock=debug to name it");
    else if (largest.bytes < MIB && is_excerpt(report))
        report->answer = note("These lines show %s%sno large loss.",
                              ledger->ram == UNKNOWN ? "" : human_size(ledger->ram).text,
                              ledger->ram == UNKNOWN ? "" : " of RAM, and ");
    else
        report->answer =
            note("%s, the largest loss is %s%s", whole.text, human_size(largest.bytes).text,
                 cause_and_advice(report, &largest).text);
}
