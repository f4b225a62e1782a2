#include "table.h"

#include "read/freeing.h"

#include <stdlib.h>
#include <string.h>

#define MOST_FREED_ROWS 8

static const char ram_name[] = "RAM from firmware";
static const char unmanaged_name[] = "Never managed by Linux";
static const char reserved_name[] = "Reserved at boot";
static const char unexplained_name[] = "not explained by the log";
static const char freed_name[] = "Freed later";

static int64_t nearest_kib(int64_t bytes)
{
    return (bytes + (bytes < 0 ? -KIB : KIB) / 2) / KIB;
}

static void add_entry(entry_list *entries, enum role role, const char *name, int64_t bytes,
                      const char *source)
{
    struct row row = {.name = label("%s", name), .source = label("%s", source), .bytes = bytes};
    PUSH(*entries, (struct entry){.role = role, .row = row, .kib = bytes / KIB});
}

/* Rounds down, then up again those that lost most, until the parts make the whole. */
static void round_parts(struct entry *parts, size_t count, int64_t whole)
{
    int64_t missing = nearest_kib(whole);
    for (size_t i = 0; i < count; i++)
        missing -= parts[i].kib;
    for (; missing > 0 && missing <= (int64_t)count; missing--) {
        struct entry *poorest = parts;
        for (struct entry *part = parts; part < parts + count; part++)
            if (part->row.bytes - part->kib * KIB > poorest->row.bytes - poorest->kib * KIB)
                poorest = part;
        poorest->kib++;
    }
}

static void add_parts(entry_list *entries, row_list rows, size_t most)
{
    size_t start = entries->count;
    for (size_t i = 0; i < rows.count; i++) {
        struct row row = rows.items[i];
        size_t rest = rows.count - i;
        if (rest > 1 && (i + 1 == most || row.bytes < KIB)) {
            row = (struct row){.name = label("%zu smaller ones", rest),
                               .bytes = sum_of_rows((row_list){rows.items + i, rest, 0})};
            for (; i < rows.count; i++)
                row.basis |= rows.items[i].basis;
        }
        if (row.named_after_caller)
            row.name = label("%s", owner_name(row.owner));
        if (row.more_sources != 0 && row.source.text[0])
            row.source = label("%s, %zu more", row.source.text, row.more_sources);
        PUSH(*entries, (struct entry){PART, row, row.bytes / KIB, false});
    }
    if (entries->count == start)
        return;
    round_parts(entries->items + start, entries->count - start, sum_of_rows(rows));
    if (entries->items[entries->count - 1].kib == 0)
        entries->count--;
}

static int64_t with_cma(const struct ledger *ledger, int64_t bytes)
{
    return bytes == UNKNOWN ? UNKNOWN : bytes + ledger->cma;
}

static void add_firmware(entry_list *entries, const struct report *report)
{
    const struct firmware *firmware = &report->firmware;
    bool is_stated = firmware->installed != UNKNOWN;
    if (!is_stated && firmware->kept < MIB)
        return;
    add_entry(entries, LEVEL, is_stated ? "Installed RAM" : "RAM that the log shows",
              report->ledger.ram + firmware->kept, is_stated ? "" : "--installed gives the rest");
    add_entry(entries, STEP, "Kept by firmware", -firmware->kept, "");
    add_parts(entries, firmware->rows, SIZE_MAX);
}

entry_list list_entries(const struct report *report, size_t most_owners)
{
    const struct ledger *ledger = &report->ledger;
    entry_list entries = {0};
    if (ledger->ram != UNKNOWN) {
        add_firmware(&entries, report);
        add_entry(&entries, LEVEL, ram_name, ledger->ram, ledger->ram_source);
        add_entry(&entries, STEP, unmanaged_name, -ledger->unmanaged,
                  ledger->unmanaged_source.text);
        const row_list causes = ledger->unmanaged_rows;
        if (causes.count > 1 || (causes.count == 1 && causes.items->basis != NO_BASIS))
            add_parts(&entries, causes, SIZE_MAX);
    }
    if (ledger->total == UNKNOWN) {
        int64_t owned = nearest_kib(sum_of_rows(ledger->owners)) * KIB;
        if (ledger->owners.count != 0)
            add_entry(&entries, STEP, "Reserved, as far as logged", -owned, "");
        add_parts(&entries, ledger->owners, most_owners);
        return entries;
    }
    struct label split = label("with %" PRId64 " KiB of CMA", ledger->cma / KIB);
    add_entry(&entries, STEP,
              report->kernel.state == TOTALS_DAMAGED ? "Reserved at boot, at most" : reserved_name,
              -with_cma(ledger, ledger->reserved), ledger->cma ? split.text : "");
    add_parts(&entries, ledger->owners, most_owners);
    add_entry(&entries, PART, unexplained_name, ledger->unexplained, "");
    entries.items[entries.count - 1].unexplained = true;
    add_entry(&entries, STEP, freed_name, with_cma(ledger, ledger->freed), "");
    add_parts(&entries, ledger->freed_rows, MOST_FREED_ROWS);
    add_entry(&entries, LEVEL, ledger->doubts.count ? "MemTotal, at least" : "MemTotal",
              ledger->memtotal, ledger->doubts.count ? ledger->doubts.items[0].brief : "");
    return entries;
}

static int by_name(const void *left, const void *right)
{
    return strcmp(((const struct change *)left)->name.text,
                  ((const struct change *)right)->name.text);
}

static int by_growth(const void *left, const void *right)
{
    int64_t a = imaxabs(growth(left));
    int64_t b = imaxabs(growth(right));
    return a == b ? by_name(left, right) : (a > b ? -1 : 1);
}

static void compare_rows(change_list *changes, row_list before, row_list after, bool are_owners)
{
    change_list all = {0};
    for (size_t i = 0; i < before.count; i++)
        PUSH(all,
             (struct change){PART, before.items[i].name, are_owners, before.items[i].bytes, 0});
    for (size_t i = 0; i < after.count; i++)
        PUSH(all, (struct change){PART, after.items[i].name, are_owners, 0, after.items[i].bytes});
    sort(all.items, all.count, sizeof *all.items, by_name);
    size_t start = changes->count;
    for (size_t i = 0; i < all.count; i++) {
        struct change change = all.items[i];
        if (i + 1 < all.count && by_name(&change, &all.items[i + 1]) == 0) {
            i++;
            change.before += all.items[i].before;
            change.after += all.items[i].after;
        }
        if (growth(&change) != 0)
            PUSH(*changes, change);
    }
    sort(changes->items + start, changes->count - start, sizeof *changes->items, by_growth);
    free(all.items);
}

static void compare(change_list *changes, enum role role, const char *name, int64_t before,
                    int64_t after)
{
    PUSH(*changes, (struct change){role, label("%s", name), false, before, after});
}

change_list list_changes(const struct report *before, const struct report *after)
{
    const struct ledger *old = &before->ledger;
    const struct ledger *new = &after->ledger;
    change_list changes = {0};
    compare(&changes, LEVEL, ram_name, old->ram, new->ram);
    compare(&changes, STEP, unmanaged_name, old->unmanaged, new->unmanaged);
    compare(&changes, STEP, reserved_name, with_cma(old, old->reserved),
            with_cma(new, new->reserved));
    compare_rows(&changes, old->owners, new->owners, true);
    compare(&changes, PART, unexplained_name, old->unexplained, new->unexplained);
    compare(&changes, STEP, freed_name, with_cma(old, old->freed), with_cma(new, new->freed));
    if (old->freed != UNKNOWN && new->freed != UNKNOWN)
        compare_rows(&changes, old->freed_rows, new->freed_rows, false);
    compare(&changes, LEVEL, "MemTotal", exact_memtotal(old), exact_memtotal(new));
    return changes;
}

struct label kib_figure(int64_t bytes, bool with_sign)
{
    if (bytes == UNKNOWN)
        return label("?");
    int64_t kib = nearest_kib(bytes);
    return label("%s%" PRId64, with_sign && kib > 0 ? "+" : "", kib);
}

const char *basis_word(enum basis basis)
{
    static const char *const words[] = {
        [NO_BASIS] = "", [LOGGED] = "log", [COMPUTED] = "rule", [PARTLY_COMPUTED] = "both"};
    return words[basis];
}

struct label replay_verdict(const struct replay *replay)
{
    if (replay->checked == 0)
        return label(replay->obstacle ? "not possible" : "no placement to check");
    return label("%zu of %zu placements match the kernel's", replay->matched, replay->checked);
}

static struct label describe_place(uint64_t address)
{
    return address == NO_PLACE ? label("no place") : label("0x%" PRIx64, address);
}

struct note describe_miss(const struct miss *miss)
{
    const struct record *request = miss->request;
    return note(
        "Miss at line %" PRIu32 ", %" PRIu64 " bytes%s%s: we predicted %s, the kernel had %s.",
        request->line, request->size, request->text.size ? " for " : "", quoted(request->text).text,
        describe_place(miss->predicted).text, describe_place(miss->actual).text);
}

struct note describe_release(const struct report *report)
{
    const struct replay *replay = &report->replay;
    const struct ledger *ledger = &report->ledger;
    struct note nothing = {{0}};
    if (replay->released_pages == UNKNOWN)
        return nothing;
    int64_t pages = replay->released_pages;
    int64_t released = amount(times((uint64_t)pages, report->boot.page_size));
    int64_t early = freed_early(&report->boot);
    if (replay->kernel_released_pages != UNKNOWN)
        return note("Released: %" PRId64 " pages; the kernel counts %" PRId64 " pages.", pages,
                    replay->kernel_released_pages);
    if (ledger->total != UNKNOWN)
        return note("Left reserved at release: %" PRId64 " KiB; the kernel counts %" PRId64
                    " KiB%s.",
                    (ledger->total - released) / KIB, with_cma(ledger, ledger->reserved) / KIB,
                    early ? label(", with %" PRId64 " KiB freed", early / KIB).text : "");
    return nothing;
}
