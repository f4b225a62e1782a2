/* Address ranges from /proc/iomem and from memblock's lists in debugfs. */
#include "evidence.h"

#include "read/lines/clean.h"
#include "read/lines/pattern.h"

#include <stdlib.h>
#include <string.h>

/* Real files have some hundreds of ranges, and one or two lists. */
#define MOST_LINES 100000
#define MOST_LISTINGS 8

void evidence_destroy(struct evidence *evidence)
{
    for (size_t i = 0; i < evidence->listings.count; i++)
        ranges_destroy(&evidence->listings.items[i].ranges);
    free(evidence->listings.items);
}

static struct ranges *add_listing(struct evidence *evidence, const char *name, bool may_be_reserved)
{
    PUSH(evidence->listings, (struct listing){.name = name, .may_be_reserved = may_be_reserved});
    return &evidence->listings.items[evidence->listings.count - 1].ranges;
}

enum match {
    OTHER_LINE,
    WHOLE_ROW,
    BROKEN_ROW,
};

/* A line is a row if it has the start of one. Others may be a prompt, or a mail's text. */
static enum match match_row(struct bph_span line, const char *start, const char *whole,
                            struct record *row, struct label *copy)
{
    *copy = quoted(line);
    for (char *tab = copy->text; (tab = strchr(tab, '?')) != NULL;)
        *tab = ' ';
    if (!match_pattern(start, copy->text, row) || row->base_digits < 4)
        return OTHER_LINE;
    return match_pattern(whole, copy->text, row) && row->base <= row->end ? WHOLE_ROW : BROKEN_ROW;
}

static struct range range_of(const struct record *row, enum listed tag)
{
    return (struct range){lower(row->base, RAM_TOP), lower(plus(row->end, 1), RAM_TOP), tag};
}

/* What an entry is, by its name and the entry that it lies in. The first row that applies holds. */
static bool classify(struct bph_span name, struct range parent, enum listed *tag)
{
    enum place {
        TOP = 1,
        IN_RAM = 2,
        ELSEWHERE = 4
    };
    static const struct {
        const char *letters;
        unsigned places;
        enum listed tag;
    } names[] = {
        {"systemram", TOP, LISTED_RAM},         {"crashkernel", IN_RAM, LISTED_CRASH_KERNEL},
        {"kernel", IN_RAM, LISTED_IMAGE},       {"reserved", IN_RAM, LISTED_RESERVED},
        {"softreserved", TOP, LISTED_DEVICE},   {"reserved", TOP, LISTED_FIRMWARE},
        {"unknowne820", TOP, LISTED_FIRMWARE},  {"acpitables", TOP, LISTED_ACPI},
        {"acpinon-vol", TOP, LISTED_ACPI},      {"graphicsstolen", TOP | ELSEWHERE, LISTED_GPU},
        {"mmconfig", ELSEWHERE, LISTED_DEVICE}, {"pciecam", ELSEWHERE, LISTED_DEVICE},
    };
    enum place place = parent.end == 0 ? TOP : parent.tag <= LISTED_NO_MAP ? IN_RAM : ELSEWHERE;
    for (size_t i = 0; i < LENGTH(names); i++) {
        if (names[i].places & place && mentions(name, names[i].letters)) {
            *tag = names[i].tag;
            return true;
        }
    }
    *tag = LISTED_DEVICE;
    return place == TOP;
}

struct label read_iomem(struct evidence *evidence, struct bph_text *text)
{
    struct ranges *ranges = add_listing(evidence, "/proc/iomem", false);
    struct range image = {UINT64_MAX, 0, LISTED_IMAGE};
    bool has_ram = false;
    bool has_addresses = false;
    struct bph_span line;
    clean_table(text);
    for (size_t at = 0, number = 1; bph_text_line(text, &at, &line); number++) {
        struct record row;
        struct label copy;
        enum match match = match_row(line, "<base>-", "<base>-<end> : <text>", &row, &copy);
        if (number > MOST_LINES)
            return label("has more than the limit of %d lines", MOST_LINES);
        if (match == BROKEN_ROW && row.base_digits >= 8)
            return label("line %zu: not of the form \"00100000-7fffffff : System RAM\"", number);
        enum listed tag;
        if (match != WHOLE_ROW)
            continue;
        has_ram |= mentions(row.text, "systemram");
        has_addresses |= row.end != 0;
        if (!classify(row.text, ranges_next(ranges, row.base, plus(row.base, 1)), &tag))
            continue;
        struct range range = range_of(&row, tag);
        ranges_set(ranges, range);
        /* The parts that have no entry lie between those that do. */
        if (tag == LISTED_IMAGE)
            image =
                (struct range){lower(image.base, range.base), higher(image.end, range.end), tag};
    }
    ranges_set(ranges, image);
    if (!has_ram)
        return label("has no line such as \"00100000-7fffffff : System RAM\"");
    return label("%s",
                 has_addresses ? "" : "has only zeros for addresses, as reading them needs root");
}

struct label read_memblock_list(struct evidence *evidence, struct bph_text *text)
{
    struct ranges *ranges = NULL;
    struct bph_span line;
    clean_table(text);
    for (size_t at = 0, number = 1; bph_text_line(text, &at, &line); number++) {
        struct record row;
        struct label copy;
        enum match match =
            match_row(line, "<#_>: <base>.", "<#count>: <base>..<end><text>", &row, &copy);
        if (number > MOST_LINES || evidence->listings.count > MOST_LISTINGS)
            return label("has more than the limit of %d lines or %d lists", MOST_LINES,
                         MOST_LISTINGS);
        if (match == BROKEN_ROW)
            return label("line %zu: not of the form \"0: 0x40000000..0x7fffffff\"", number);
        if (match == OTHER_LINE)
            continue;
        if (!ranges || row.count == 0)
            ranges = add_listing(evidence, "memblock's list", true);
        ranges_set(ranges,
                   range_of(&row, mentions(row.text, "nomap") ? LISTED_NO_MAP : LISTED_RAM));
    }
    return label("%s", ranges ? "" : "has no line such as \"0: 0x40000000..0x7fffffff\"");
}
