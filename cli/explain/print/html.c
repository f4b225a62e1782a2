#include "html.h"

#include <stdarg.h>
#include <string.h>

static void print_escaped(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
    }
}

void html(FILE *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    for (; *format; format++) {
        if (*format == '%' && *++format == 's')
            print_escaped(out, va_arg(arguments, const char *));
        else
            fputc(*format, out);
    }
    va_end(arguments);
}
