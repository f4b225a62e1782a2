/* Reading the files that people hand us, and showing their text without harm. */
#ifndef BOOTPROOF_TEXT_H
#define BOOTPROOF_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* On the heap, with a NUL after the last byte. There may be NULs among them too. */
struct bph_text {
    char *bytes;
    size_t size;
};

struct bph_span {
    const char *start;
    size_t size;
};

/* Reads a file as it is; "-" is standard input. Gives NULL, or the cause of failure, which lasts
 * until the next call. The caller frees text->bytes, which is NULL after a failure. */
const char *bph_file_read(const char *path, size_t limit_mib, struct bph_text *text);

/* Copies bytes into a new text. */
struct bph_text bph_text_copy(const void *bytes, size_t size);

/* Turns UTF-16 (with a byte-order mark or not) and UTF-32 into UTF-8, drops the mark, and ends each
 * line with one LF. Other bytes stay, valid UTF-8 or not. It may replace text->bytes. */
void bph_text_decode(struct bph_text *text);

/* Gives the line at *offset, without its LF, and moves on. False at the end of the text. */
bool bph_text_line(const struct bph_text *text, size_t *offset, struct bph_span *line);

/* Prints text with control characters, direction overrides and invalid UTF-8 as \xNN. */
void bph_print_safely(FILE *out, const char *bytes, size_t size);

/* Turns all but letters, digits and _ into -. */
void bph_make_file_name(char *name);

/* realloc for count items, which ends the program with status 2 if memory has run out. */
void *bph_resize(void *items, size_t count, size_t item_size);

#endif
