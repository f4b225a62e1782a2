/* Plain ASCII in about 80 columns, so that it can go into a mail as it is. */
#include "print.h"

#include <stdlib.h>
#include <string.h>

#define WIDTH 78
#define NAME_WIDTH 26
#define CHANGE_NAME_WIDTH 36
#define MOST_OWNERS 14
#define HEADINGS 7 /* and the answer */
#define MOST_CHANGES 14

static void print_wrapped(FILE *out, const char *lead, const char *text)
{
    int indent = (int)strlen(lead);
    int column = fprintf(out, "%s", lead);
    for (const char *word = text; *word; word += strspn(word, " ")) {
        int length = (int)strcspn(word, " ");
        if (column > indent && column + 1 + length > WIDTH)
            column = fprintf(out, "\n%*s", indent, "") - 1;
        column += fprintf(out, "%s%.*s", column > indent ? " " : "", length, word);
        word += length;
    }
    fputc('\n', out);
}

static void print_name(FILE *out, enum role role, struct label name, int width)
{
    struct label column = label("%s%s", role == PART ? "  " : "", name.text);
    if (strlen(column.text) > (size_t)width)
        memcpy(column.text + width - 3, "...", sizeof "...");
    fprintf(out, "%-*s", width, column.text);
}

static void print_entry(FILE *out, const struct entry *entry)
{
    int64_t bytes = entry->role == STEP ? imaxabs(entry->row.bytes) : entry->row.bytes;
    print_name(out, entry->role, entry->row.name, NAME_WIDTH);
    fprintf(out, " %9s", kib_figure(entry->kib * KIB, entry->role == STEP).text);
    struct label size = imaxabs(bytes) >= MIB ? human_size(bytes) : (struct label){{0}};
    char rest[2 * sizeof(struct label)];
    int length = snprintf(rest, sizeof rest, " %10s  %-4s  %s", size.text,
                          basis_word(entry->row.basis), entry->row.source.text);
    while (length > 0 && rest[length - 1] == ' ')
        length--;
    fprintf(out, "%.*s", length, rest);
    fputc('\n', out);
}

/* To stay on one screen with the replay, small owners give up their lines to the firmware's rows and the advice. */
static size_t most_owners(const struct report *report)
{
    const row_list *owners = &report->ledger.owners;
    size_t other_lines = report->replay.allocator
                             ? report->advice.count + report->firmware.rows.count +
                                   report->ledger.unmanaged_rows.count + HEADINGS
                             : 0;
    size_t most = MOST_OWNERS;
    while (most > 1 && most + other_lines > MOST_OWNERS &&
           (most - 2 >= owners->count || owners->items[most - 2].bytes < MIB))
        most--;
    return most;
}

static void print_ledger(FILE *out, const struct report *report)
{
    entry_list entries = list_entries(report, most_owners(report));
    if (entries.count != 0)
        fprintf(out, "\n%*s %9s %10s  %s\n", NAME_WIDTH, "", "KiB", "", "From");
    for (size_t i = 0; i < entries.count; i++)
        print_entry(out, &entries.items[i]);
    free(entries.items);
    int64_t most = report->ledger.most_memtotal;
    if (report->ledger.doubts.count != 0 && most != UNKNOWN)
        print_entry(out, &(struct entry){.role = LEVEL,
                                         .row = {.name = label("MemTotal, at most"), .bytes = most},
                                         .kib = most / KIB});
    if (report->real.bytes != UNKNOWN)
        fprintf(out, "%-*s %9" PRId64 "%s\n", NAME_WIDTH, "Real MemTotal", report->real.bytes / KIB,
                report->real.least == report->real.most ? "" : " (rounded)");
    if (memtotal_difference(report) != UNKNOWN)
        fprintf(out, "%-*s %9s KiB\n", NAME_WIDTH, "Difference",
                kib_figure(memtotal_difference(report), true).text);
}

static void print_replay(FILE *out, const struct report *report)
{
    const struct replay *replay = &report->replay;
    if (!replay->allocator)
        return;
    fprintf(out, "\nReplay through our %s: %s.\n", replay->allocator, replay_verdict(replay).text);
    size_t misses = replay->checked - replay->matched;
    for (size_t i = 0; i < misses && i < MISSES_KEPT; i++)
        print_wrapped(out, "  ", describe_miss(&replay->misses[i]).text);
    if (misses > MISSES_KEPT)
        fprintf(out, "  And %zu more; --trace shows all.\n", misses - MISSES_KEPT);
    struct note release = describe_release(report);
    if (release.text[0])
        print_wrapped(out, "  ", release.text);
    for (size_t i = 0; replay->checked != 0 && i < replay->settings.count; i++) {
        const struct setting *setting = &replay->settings.items[i];
        if (strcmp(setting->reason, BY_DEFAULT) != 0)
            fprintf(out, "  %s: %s (%s)\n", setting->name, setting->value.text, setting->reason);
    }
}

static void print_advice(FILE *out, const struct report *report)
{
    if (report->advice.count != 0)
        fputs("\nCan it be had back?\n", out);
    for (size_t i = 0; i < report->advice.count; i++) {
        print_name(out, PART, report->advice.items[i].name, NAME_WIDTH);
        fprintf(out, " %s\n", report->advice.items[i].text);
    }
}

static void print_title(FILE *out, const char *lead, const struct report *report)
{
    fprintf(out, "%s%s", lead, report->name);
    if (report->release.text[0])
        fprintf(out, " (Linux %s)", report->release.text);
    fputc('\n', out);
}

static void print_change(FILE *out, const struct change *change)
{
    print_name(out, change->role, change->name, CHANGE_NAME_WIDTH);
    fprintf(out, " %11s %11s %11s\n", kib_figure(change->before, false).text,
            kib_figure(change->after, false).text, kib_figure(growth(change), true).text);
}

/* Prints the changed owners from here on as one line, and gives how many they are. */
static size_t print_small_changes(FILE *out, const struct change *changes)
{
    struct change sum = {.role = PART};
    size_t count = 0;
    for (; changes[count].is_owner; count++) {
        add_amount(&sum.before, (uint64_t)changes[count].before);
        add_amount(&sum.after, (uint64_t)changes[count].after);
    }
    sum.name = count == 1 ? changes->name : label("%zu smaller changes", count);
    print_change(out, &sum);
    return count;
}

static void print_changes(FILE *out, const struct report *report, const struct report *against)
{
    print_title(out, "\nWhat changed since ", against);
    fprintf(out, "\n%-*s %11s %11s %11s\n", CHANGE_NAME_WIDTH, "KiB", "before", "now", "change");
    change_list changes = list_changes(against, report);
    size_t owners = 0;
    for (size_t i = 0; i < changes.count;) {
        const struct change *change = &changes.items[i];
        if (change->is_owner && (++owners == MOST_CHANGES || imaxabs(growth(change)) < KIB)) {
            i += print_small_changes(out, change);
        } else {
            print_change(out, change);
            i++;
        }
    }
    free(changes.items);
}

void print_text(FILE *out, const struct report *report, const struct report *against)
{
    print_title(out, "Where the RAM went: ", report);
    if (report->death.text[0]) {
        fputs("\nThe boot died before it handed memory to the page allocator.\n", out);
        print_wrapped(out, "", report->death.text);
    }
    if (report->answer.text[0])
        print_wrapped(out, "", report->answer.text);
    print_ledger(out, report);
    print_advice(out, report);
    print_replay(out, report);
    if (against)
        print_changes(out, report, against);
    if (report->notes.count != 0)
        fputc('\n', out);
    for (size_t i = 0; i < report->notes.count; i++)
        print_wrapped(out, "* ", report->notes.items[i].text);
}
