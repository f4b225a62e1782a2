/* Lists, sizes and strings that all parts of explain use. */
#ifndef EXPLAIN_SUPPORT_H
#define EXPLAIN_SUPPORT_H

#include "trace/text.h"

#include <inttypes.h>

#define KIB 1024
#define MIB (1024 * KIB)
#define GIB (1024 * MIB)

#define LENGTH(array) (sizeof(array) / sizeof *(array))
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

/* A growing array. It starts zeroed, and its owner frees items. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type takes none */                   \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

#define PUSH(list, ...)                                                                            \
    ((list).items = with_room((list).items, (list).count, &(list).capacity, sizeof *(list).items), \
     (list).items[(list).count] = (__VA_ARGS__), (void)(list).count++)

void *with_room(void *items, size_t count, size_t *capacity, size_t item_size);

/* qsort, which also takes a list that has no storage yet. */
void sort(void *items, size_t count, size_t item_size, int (*compare)(const void *, const void *));

/* A figure that the log cannot give. */
#define UNKNOWN INT64_MIN

/* No machine has RAM above this. Amounts stop here too, so a damaged figure overflows nothing. */
#define RAM_TOP (UINT64_C(1) << 56)

static inline uint64_t lower(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t higher(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* These three stop at UINT64_MAX. */
static inline uint64_t plus(uint64_t a, uint64_t b)
{
    return a + lower(b, UINT64_MAX - a);
}

static inline uint64_t times(uint64_t a, uint64_t b)
{
    return b != 0 && a > UINT64_MAX / b ? UINT64_MAX : a * b;
}

static inline uint64_t round_up(uint64_t value, uint64_t unit)
{
    return plus(value, (unit - value % unit) % unit);
}

static inline uint64_t round_down(uint64_t value, uint64_t unit)
{
    return value - value % unit;
}

static inline bool is_power_of_two(uint64_t value)
{
    return value != 0 && (value & (value - 1)) == 0;
}

static inline int64_t amount(uint64_t bytes)
{
    return (int64_t)lower(bytes, RAM_TOP);
}

/* Adds to an amount that is not negative. */
static inline void add_amount(int64_t *sum, uint64_t bytes)
{
    *sum = amount(plus((uint64_t)*sum, bytes));
}

/* A short string that is passed by value. What does not fit is cut off. */
struct label {
    char text[96];
};

struct label label(const char *format, ...) PRINTF_LIKE(1);

/* Text from a log, with ? for all but printable ASCII. Whatever we show of a log goes through it. */
struct label quoted(struct bph_span span);

/* Such as "24 B" or "1.5 GiB". */
struct label human_size(int64_t bytes);

const char *plural(uint64_t count);

bool is_same_text(struct bph_span a, struct bph_span b);

/* Whether the text has these lower-case letters in it, whatever its case and spacing. */
bool mentions(struct bph_span span, const char *letters);

/* Sentences for the reader. */
struct note {
    char text[400];
};
typedef LIST(struct note) note_list;

struct note note(const char *format, ...) PRINTF_LIKE(1);

#define add_note(notes, ...) PUSH(*(notes), note(__VA_ARGS__))

#endif
