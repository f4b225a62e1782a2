/* The three forms of a report. Against is the boot to compare with, or NULL. */
#ifndef EXPLAIN_PRINT_H
#define EXPLAIN_PRINT_H

#include "table.h"

/* Every page begins so. */
#define PAGE_MARK                                                                                  \
    "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n<meta name=viewport "                  \
    "content=\"width=device-width,initial-scale=1\">\n<title>Where the RAM went: "

void print_text(FILE *out, const struct report *report, const struct report *against);
void print_json(FILE *out, const struct report *report, const struct report *against);
void print_html(FILE *out, const struct report *report, const struct report *against);

#endif
