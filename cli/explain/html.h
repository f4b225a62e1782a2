/* The parts of the page. */
#ifndef EXPLAIN_HTML_H
#define EXPLAIN_HTML_H

#include "table.h"

/* As fprintf with only %s, each of which is escaped: nothing from a log can become markup. */
void html(FILE *out, const char *format, ...) PRINTF_LIKE(2);

void print_waterfall(FILE *out, entry_list entries);
void print_address_map(FILE *out, const struct report *report);

#endif
