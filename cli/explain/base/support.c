#include "support.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void *with_room(void *items, size_t count, size_t *capacity, size_t item_size)
{
    if (count < *capacity)
        return items;
    *capacity = count < 8 ? 16 : count * 2;
    return bph_resize(items, *capacity, item_size);
}

void sort(void *items, size_t count, size_t item_size, int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(items, count, item_size, compare);
}

struct label label(const char *format, ...)
{
    struct label made;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.text, sizeof made.text, format, arguments);
    va_end(arguments);
    return made;
}

struct label quoted(struct bph_span span)
{
    struct label made = {{0}};
    for (size_t i = 0; i < span.size && i + 1 < sizeof made.text; i++) {
        made.text[i] = span.start[i];
        if (made.text[i] < ' ' || made.text[i] > '~')
            made.text[i] = '?';
    }
    return made;
}

struct label human_size(int64_t bytes)
{
    static const char *const units[] = {"KiB", "MiB", "GiB", "TiB", "PiB"};
    if (llabs(bytes) < KIB)
        return label("%" PRId64 " B", bytes);
    size_t unit = 0;
    double value = (double)bytes / KIB;
    for (; unit + 1 < LENGTH(units) && (value >= KIB || value <= -KIB); unit++)
        value /= KIB;
    return label("%.*f %s", value == (double)(int64_t)value ? 0 : 1, value, units[unit]);
}

const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

bool is_same_text(struct bph_span a, struct bph_span b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.start, b.start, a.size) == 0);
}

static bool starts_with(struct bph_span span, size_t at, const char *letters)
{
    for (; *letters && at < span.size; at++) {
        char c = span.start[at];
        if (c == *letters || (c >= 'A' && c <= 'Z' && c - 'A' + 'a' == *letters))
            letters++;
        else if (c != ' ' && c != '\t')
            return false;
    }
    return !*letters;
}

bool mentions(struct bph_span span, const char *letters)
{
    for (size_t at = 0; at < span.size; at++)
        if ((span.start[at] | ' ') == (*letters | ' ') && starts_with(span, at, letters))
            return true;
    return false;
}

struct note note(const char *format, ...)
{
    struct note made;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.text, sizeof made.text, format, arguments);
    va_end(arguments);
    return made;
}
