/* How much RAM there is, by meminfo, free and dmidecode. */
#include "evidence.h"

#include "read/lines/clean.h"
#include "read/lines/scan.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define TENTHS 10
#define KILO 1000

/* The line for RAM has five or six, and the one for swap three. */
#define COLUMNS_OF_FREE 5

static const char unit_letters[] = "bkmgtp";

static const char *after_spaces(const char *at)
{
    return at + strspn(at, " \t\xc2\xa0");
}

/* As in "8201848", "7.8Gi" or "7,8G". Gives what follows, or NULL. */
static const char *take_figure(const char *at, bool unit_stands_apart, struct stated_total *figure)
{
    *figure = (struct stated_total){.step = TENTHS};
    at = after_spaces(at);
    if (!isdigit((unsigned char)*at))
        return NULL;
    char *end;
    figure->tenths = times(strtoull(at, &end, 10), TENTHS);
    at = end;
    if ((*at == '.' || *at == ',') && isdigit((unsigned char)at[1])) {
        figure->tenths = plus(figure->tenths, (uint64_t)(at[1] - '0'));
        figure->step = 1;
        at += 1 + strspn(at + 1, "0123456789");
    }
    at = unit_stands_apart ? after_spaces(at) : at;
    const char *letter = *at ? strchr(unit_letters, tolower((unsigned char)*at)) : NULL;
    if (!letter)
        return at;
    figure->unit = UINT64_C(1) << (letter - unit_letters) * 10;
    return at + 1 + strspn(at + 1, "iIbB");
}

uint64_t parse_ram_size(const char *text)
{
    struct stated_total figure;
    const char *rest = take_figure(text, true, &figure);
    if (!rest || *after_spaces(rest) || figure.unit < KIB)
        return 0;
    double bytes = strtod(text, NULL) * (double)figure.unit;
    bytes = strchr(text, ',') ? (double)figure.tenths * (double)figure.unit / TENTHS : bytes;
    return bytes < (double)RAM_TOP ? round_down((uint64_t)bytes, KIB) : 0;
}

/* Its label is translated, so the line is known by its columns. */
static bool read_line_of_free(struct bph_span line, struct stated_total *total)
{
    const char *at = line.start + line.size;
    while (at > line.start && at[-1] != ':' && at[-1] != '\x9a') /* or ends a full-width colon */
        at--;
    struct stated_total first;
    struct stated_total other;
    at = at == line.start ? NULL : take_figure(at, false, &first);
    for (int column = 1; at && column < COLUMNS_OF_FREE; column++)
        at = take_figure(at, false, &other);
    if (at)
        *total = first;
    return at != NULL;
}

struct label read_meminfo(struct evidence *evidence, struct bph_text *text)
{
    record_list records = read_records(text);
    struct stated_total total = {0};
    /* The last, as it is with boots. */
    for (size_t i = 0; i < records.count; i++)
        if (kind_of(&records.items[i]) == REAL_TOTAL)
            total = (struct stated_total){times(records.items[i].size, TENTHS), TENTHS, KIB};
    free(records.items);
    struct bph_span line;
    for (size_t at = 0; total.tenths == 0 && bph_text_line(text, &at, &line);)
        if (read_line_of_free(line, &total))
            break;
    if (total.tenths == 0)
        return label("has no line such as \"MemTotal: 2021736 kB\", or free's \"Mem:\", with a "
                     "size above 0");
    if (times(total.tenths / TENTHS, higher(total.unit, 1)) > RAM_TOP)
        return label("gives more memory than any machine has");
    evidence->memtotal = total;
    return (struct label){{0}};
}

/* Programs round or cut the figure, so both are allowed for. */
static struct real_total in_unit(struct stated_total stated, uint64_t unit)
{
    int64_t bytes = amount(times(stated.tenths, unit) / TENTHS) / KIB * KIB;
    int64_t step = unit > KIB || unit == KILO ? amount(times(stated.step, unit) / TENTHS) : 0;
    return (struct real_total){bytes, bytes - step / 2, bytes + (step ? step + KIB : 0)};
}

struct real_total resolve_total(struct stated_total stated, int64_t expected)
{
    struct real_total nearest = {UNKNOWN, UNKNOWN, UNKNOWN};
    if (stated.tenths == 0)
        return nearest;
    if (stated.unit == KIB || (stated.unit == 0 && expected == UNKNOWN))
        return in_unit(stated, KIB);
    double least_ratio = 0;
    uint64_t decimal = 1;
    for (uint64_t unit = 1; unit < RAM_TOP; unit *= KIB, decimal *= KILO) {
        if (stated.unit != 0 && stated.unit != unit)
            continue;
        struct real_total total = in_unit(stated, unit);
        /* free --si is rare, so it is assumed only where it alone agrees. */
        struct real_total si = in_unit(stated, decimal);
        if ((expected < total.least || expected > total.most) && expected >= si.least &&
            expected <= si.most)
            total = si;
        double ratio = (double)(total.bytes + 1) / (double)(expected > 0 ? expected : 1);
        ratio = ratio < 1 ? 1 / ratio : ratio;
        if (nearest.bytes == UNKNOWN || ratio < least_ratio) {
            nearest = total;
            least_ratio = ratio;
        }
    }
    return nearest;
}

static bool has_label(struct bph_span line, const char *name)
{
    return line.size >= strlen(name) && strncasecmp(line.start, name, strlen(name)) == 0;
}

/* Only a memory device has a field that is called just "Size". Some are the firmware's flash. */
struct label read_dmidecode(struct evidence *evidence, struct bph_text *text)
{
    clean_table(text);
    uint64_t installed = 0;
    uint64_t last = 0;
    struct bph_span line;
    for (size_t at = 0, number = 1; bph_text_line(text, &at, &line); number++) {
        if (has_label(line, "Size:")) {
            struct label value = quoted(line);
            const char *size = after_spaces(value.text + strlen("Size:"));
            last = parse_ram_size(size);
            installed = plus(installed, last);
            if (last == 0 && (*size == '-' || (*size >= '1' && *size <= '9')) &&
                !mentions(line, "byte"))
                return label("line %zu: the size is not one such as \"8 GB\"", number);
        } else if (has_label(line, "Type:") && mentions(line, "flash")) {
            installed -= last;
        }
        last = has_label(line, "Handle") || has_label(line, "Type:") ? 0 : last;
    }
    if (installed == 0 || installed > RAM_TOP)
        return label(
            "has no line such as \"Size: 8 GB\"; dmidecode -t memory prints them, as root");
    evidence->installed = installed;
    return (struct label){{0}};
}
