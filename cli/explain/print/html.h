/* Writes markup. */
#ifndef EXPLAIN_HTML_H
#define EXPLAIN_HTML_H

#include "table.h"

/* As fprintf with only %s, each of which is escaped: nothing from a log can become markup. */
void html(FILE *out, const char *format, ...) PRINTF_LIKE(2);

/* The same text, with the digits of each amount in groups of three. */
struct note grouped(const char *text);

/* Such as "1,008 KiB" or "1.5 GiB". */
struct note size_on_page(int64_t bytes);

/* Such as "+1,024 KiB". */
struct note kib_with_unit(int64_t bytes, bool with_sign);

#endif
