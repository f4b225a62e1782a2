#include "pattern.h"

#include "clean.h"

#include <string.h>

#define MOST_BREAKS 6
#define LONGEST_TEXT 120
#define LONGEST_SECONDS 12

struct cursor {
    const char *at;
    int breaks_left;
};

static bool cross_break(struct cursor *cursor)
{
    if (*cursor->at != '\n' || cursor->breaks_left == 0)
        return false;
    cursor->at++;
    cursor->breaks_left--;
    return true;
}

/* Tabs also come as syslog, /dev/kmsg and JSON write them, and web pages have no-break spaces. */
static size_t blank_length(const char *at)
{
    switch (*at) {
    case ' ':
    case '\t':
    case '\xa0':
        return 1;
    case '\xc2':
        return at[1] == '\xa0' ? 2 : 0;
    case '&':
        return strncmp(at, "&nbsp;", 6) == 0 ? 6 : 0;
    case '#':
        return strncmp(at, "#011", 4) == 0 ? 4 : 0;
    case '\\':
        return strncmp(at, "\\x09", 4) == 0 ? 4 : 2 * (at[1] == 't');
    default:
        return 0;
    }
}

static const char *after_blanks(const char *at)
{
    for (size_t length = blank_length(at); length; length = blank_length(at))
        at += length;
    return at;
}

static void skip_space(struct cursor *cursor)
{
    do
        cursor->at = after_blanks(cursor->at);
    while (cross_break(cursor));
}

static bool take_character(struct cursor *cursor, char wanted)
{
    bool letter = (wanted | ' ') >= 'a' && (wanted | ' ') <= 'z';
    if (*cursor->at == '\n' || !is_word_character(wanted))
        skip_space(cursor);
    if (letter ? (*cursor->at | ' ') != (wanted | ' ') : *cursor->at != wanted)
        return false;
    cursor->at++;
    return true;
}

static unsigned digit_value(char c)
{
    if (c >= '0' && c <= '9')
        return (unsigned)(c - '0');
    return (c | ' ') >= 'a' && (c | ' ') <= 'f' ? (unsigned)((c | ' ') - 'a') + 10 : 16;
}

/* Whether a number goes on after a line break, or after a space that someone put in an address.
 * Words can begin with hex digits, so in a hex number nothing but digits may follow. */
static bool number_resumes(struct cursor *cursor, unsigned radix, char next)
{
    struct cursor ahead = *cursor;
    if (next == '-' || next == ']')
        skip_space(&ahead);
    else if (!cross_break(&ahead))
        return false;
    const char *end = ahead.at;
    while (digit_value(*end) < radix)
        end++;
    if (end == ahead.at || (radix == 16 && is_word_character(*end)))
        return false;
    *cursor = ahead;
    return true;
}

/* Gives the number of digits, which is 0 if there is no number or it does not fit 64 bits. */
static unsigned take_number(struct cursor *cursor, unsigned radix, char next, uint64_t *value,
                            bool *negative)
{
    skip_space(cursor);
    struct cursor ahead = *cursor;
    bool prefix = radix == 16 ? take_character(&ahead, '0') && take_character(&ahead, 'x')
                              : take_character(&ahead, '-');
    *negative = prefix && radix == 10;
    if (prefix) {
        *cursor = ahead;
        cross_break(cursor);
    }
    unsigned digits = 0;
    *value = 0;
    do {
        for (; digit_value(*cursor->at) < radix; cursor->at++, digits++)
            if (__builtin_mul_overflow(*value, radix, value) ||
                __builtin_add_overflow(*value, digit_value(*cursor->at), value))
                return 0;
    } while (digits && number_resumes(cursor, radix, next));
    if (*negative)
        *value = -*value;
    return digits;
}

/* As in "[    0.000000]". It begins the next message even where the line break was lost. */
static bool is_time_stamp(const char *at)
{
    if (*at != '[')
        return false;
    size_t length = 1;
    while (length < LONGEST_SECONDS && (at[length] == ' ' || digit_value(at[length]) < 10))
        length++;
    return length > 1 && at[length] == '.';
}

static bool take_text(struct cursor *cursor, char stop, struct bph_span *text)
{
    const char *start = cursor->at = after_blanks(cursor->at);
    while (*cursor->at && *cursor->at != stop && *cursor->at != END_OF_MESSAGE &&
           cursor->at - start < LONGEST_TEXT && !is_time_stamp(cursor->at)) {
        if (*cursor->at != '\n')
            cursor->at++;
        else if (!stop || cursor->at[1] == '[' || cursor->at[1] == '<' || !cross_break(cursor))
            break;
    }
    *text = (struct bph_span){start, (size_t)(cursor->at - start)};
    while (text->size && blank_length(start + text->size - 1))
        text->size--;
    return !stop || *cursor->at == stop;
}

static bool take_function(struct cursor *cursor, struct bph_span *name)
{
    skip_space(cursor);
    const char *start = cursor->at;
    do {
        while (is_word_character(*cursor->at) || *cursor->at == '.')
            cursor->at++;
    } while (cross_break(cursor));
    if (*cursor->at != '+')
        return false;
    /* Compilers add suffixes such as .constprop.0, and some powerpc names begin with a dot. */
    start += *start == '.';
    *name = (struct bph_span){start, strcspn(start, ".+")};
    while (is_word_character(*cursor->at) || *cursor->at == '+' || *cursor->at == '/')
        cursor->at++;
    return true;
}

static bool take_caller(struct cursor *cursor, struct bph_span *caller)
{
    struct cursor ahead = *cursor;
    if (!take_function(&ahead, caller))
        return take_text(cursor, '\0', caller);
    *cursor = ahead;
    return true;
}

/* The offset of the field that a capture names, or 0 for none. */
static size_t field_offset(const char *name)
{
#define FIELD(field) #field ">", sizeof #field, offsetof(struct record, field)
    static const struct {
        const char *name;
        size_t length;
        size_t offset;
    } fields[] = {
        {FIELD(base)},  {FIELD(end)},   {FIELD(size)},      {FIELD(nid)},   {FIELD(align)},
        {FIELD(from)},  {FIELD(limit)}, {FIELD(flags)},     {FIELD(count)}, {FIELD(map)},
        {FIELD(order)}, {FIELD(pages)}, {FIELD(available)}, {FIELD(total)}, {FIELD(reserved)},
        {FIELD(cma)},   {FIELD(code)},  {FIELD(data)},      {FIELD(init)},  {FIELD(absent)},
        {FIELD(high)},
    };
#undef FIELD
    for (size_t i = 0; i < LENGTH(fields); i++)
        if (*name == *fields[i].name && strncmp(name, fields[i].name, fields[i].length) == 0)
            return fields[i].offset;
    return 0;
}

static bool take_capture(struct cursor *cursor, const char *name, char next, struct record *record)
{
    if (*name == 't' && strncmp(name, "text>", 5) == 0)
        return take_text(cursor, next, &record->text);
    if (*name == 'c' && strncmp(name, "caller>", 7) == 0)
        return take_caller(cursor, &record->text);
    bool decimal = *name == '#';
    uint64_t value;
    bool negative;
    unsigned digits = take_number(cursor, decimal ? 10 : 16, next, &value, &negative);
    size_t offset = field_offset(name + decimal);
    if (negative && offset && offset != offsetof(struct record, nid) &&
        offset != offsetof(struct record, order))
        return false;
    if (digits && offset) {
        uint64_t *field = (uint64_t *)((char *)record + offset);
        *field = plus(*field, value);
        record->given |= (uint16_t)FIELD_BIT(offset);
        if (offset == offsetof(struct record, base))
            record->base_digits = (uint8_t)lower(digits, INT8_MAX);
        if (offset == offsetof(struct record, end))
            record->end_digits = lower(digits, INT8_MAX) & INT8_MAX;
    }
    return digits != 0;
}

/* Takes the pattern up to its next brace or its end, which it gives. NULL if the text differs. */
static const char *take_part(struct cursor *cursor, const char *pattern, struct record *record)
{
    for (; *pattern && *pattern != '{' && *pattern != '}'; pattern++) {
        if (*pattern == ' ') {
            if (pattern[1] != '<')
                skip_space(cursor);
        } else if (*pattern == '<') {
            const char *name = pattern + 1;
            pattern = strchr(name, '>');
            if (!take_capture(cursor, name, pattern[1], record))
                return NULL;
        } else if (!take_character(cursor, *pattern)) {
            return NULL;
        }
    }
    return pattern;
}

static bool take_pattern(struct cursor *cursor, const char *pattern, struct record *record)
{
    for (;;) {
        pattern = take_part(cursor, pattern, record);
        if (!pattern || !*pattern)
            return pattern != NULL;
        struct cursor ahead = *cursor;
        struct record fuller = *record;
        if (take_part(&ahead, pattern + 1, &fuller)) {
            *cursor = ahead;
            *record = fuller;
        }
        pattern = strchr(pattern, '}') + 1;
    }
}

const char *match_pattern(const char *pattern, const char *text, struct record *record)
{
    const char *end = NULL;
    /* A match that ends in the middle of a later line may have run into that line's date or number,
     * so one with fewer breaks is better. */
    for (int breaks = MOST_BREAKS; breaks >= 0;) {
        struct cursor cursor = {text, breaks};
        struct record attempt;
        memset(&attempt, 0, sizeof attempt); /* {0} would clear only the union's first member */
        if (!take_pattern(&cursor, pattern, &attempt))
            break;
        *record = attempt;
        end = cursor.at;
        const char *rest = after_blanks(end);
        if (*rest == '\n' || !*rest)
            break;
        breaks -= cursor.breaks_left + 1;
    }
    return end;
}
