#ifndef EXPLAIN_OPTIONS_H
#define EXPLAIN_OPTIONS_H

#include "replay/outcome.h"

/* A path that was not given is NULL. */
struct options {
    const char *log;
    const char *meminfo;
    const char *dmidecode;
    const char *iomem;
    const char *memblock[2];
    const char *against;
    const char *html;
    const char *trace;
    uint64_t installed;
    size_t boot;
    size_t against_boot;
    struct overrides overrides;
    bool json;
    bool help;
};

/* False, after a message, if the arguments are bad. */
bool parse_options(int argc, char **argv, struct options *options);
bool reads_stdin(const struct options *options);
void print_usage(FILE *out);

/* Prints "bootproof explain: SUBJECT: PROBLEM", and gives false. */
bool complain(const char *subject, const char *problem);

#endif
