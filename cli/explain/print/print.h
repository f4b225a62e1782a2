/* The three forms of a report. Against is the boot to compare with, or NULL. */
#ifndef EXPLAIN_PRINT_H
#define EXPLAIN_PRINT_H

#include "table.h"

void print_text(FILE *out, const struct report *report, const struct report *against);
void print_json(FILE *out, const struct report *report, const struct report *against);
void print_html(FILE *out, const struct report *report, const struct report *against);

#endif
