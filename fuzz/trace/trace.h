/* Text traces, as docs/traces.md describes them. */
#ifndef BOOTPROOF_TRACE_H
#define BOOTPROOF_TRACE_H

#include "step.h"
#include "text.h"

#define BPH_TRACE_MAGIC "bootproof-trace"

struct bph_trace_error {
    size_t line;
    char cause[200]; /* may quote the file: print it safely */
};

/* Reads decoded text, which may be quoted as in a mail, or fenced as in Markdown.
 * On success the caller frees trace->steps. */
bool bph_trace_read(const struct bph_text *text, struct bph_trace *trace,
                    struct bph_trace_error *error);

/* Decimal or 0x. False also if it needs more than 64 bits. */
bool bph_parse_number(struct bph_span word, uint64_t *value);

void bph_trace_write(FILE *out, const struct bph_trace *trace);
void bph_header_write(FILE *out, enum bph_allocator allocator, const struct bp_setup *setup);

/* Writes one line, without its end. */
void bph_step_write(FILE *out, const struct bph_step *step);

/* The number in an answer that "=> NUMBER" is compared with. */
uint64_t bph_answer_number(const struct bp_call *call, const struct bp_answer *answer);

#endif
