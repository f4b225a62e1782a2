#include "pasted.h"

#include <string.h>

#define ESCAPE '\033'

void bph_drop_colours(struct bph_text *text)
{
    char *out = memchr(text->bytes, ESCAPE, text->size);
    if (!out)
        return;
    for (const char *in = out; in < text->bytes + text->size;) {
        const char *last =
            in[0] == ESCAPE && in[1] == '[' ? in + 2 + strspn(in + 2, "0123456789;:") : NULL;
        if (last && (*last == 'm' || *last == 'K'))
            in = last + 1;
        else if (strncmp(in, "\033(B", 3) == 0) /* part of how tput ends a colour */
            in += 3;
        else
            *out++ = *in++;
    }
    *out = '\0';
    text->size = (size_t)(out - text->bytes);
}

size_t bph_unquote(struct bph_span *line)
{
    size_t marks = 0;
    for (; line->size && *line->start && strchr(">| \t", *line->start); line->size--) {
        marks += *line->start == '>' || *line->start == '|';
        line->start++;
    }
    return marks;
}

bool bph_is_fence(struct bph_span line)
{
    return line.size >= 3 &&
           (memcmp(line.start, "```", 3) == 0 || memcmp(line.start, "~~~", 3) == 0);
}
