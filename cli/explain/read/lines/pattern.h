/* Matching the shape of a message.
 *
 *   a space     any white space, or none
 *   <field>     a hex number, with or without 0x; <_> drops it
 *   <#field>    a decimal number, which for a node or an order may be negative; <#_> drops it
 *   <text>      all up to the pattern's next character, or to the end of the line if it has none
 *   <caller>    a function, as in name+0x1/0x2, or else the rest of the line
 *   {...}       a part that may be missing
 *
 * Anything else stands for itself, in either case. A mail program may have wrapped the line, so a
 * line break can come anywhere, even inside a word or a number. */
#ifndef EXPLAIN_PATTERN_H
#define EXPLAIN_PATTERN_H

#include "record.h"

/* Matches at the start of a NUL-terminated text, and fills in the record's fields and text.
 * Gives the end of the match, or NULL. */
const char *match_pattern(const char *pattern, const char *text, struct record *record);

static inline bool is_word_character(char c)
{
    return (c >= '0' && c <= '9') || ((c | ' ') >= 'a' && (c | ' ') <= 'z') || c == '_';
}

#endif
