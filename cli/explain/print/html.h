/* Writes markup. */
#ifndef EXPLAIN_HTML_H
#define EXPLAIN_HTML_H

#include "base/support.h"

/* As fprintf with only %s, each of which is escaped: nothing from a log can become markup. */
void html(FILE *out, const char *format, ...) PRINTF_LIKE(2);

#endif
