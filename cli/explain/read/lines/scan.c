#include "scan.h"

#include "clean.h"
#include "pattern.h"
#include "shapes.h"

#include <string.h>

#define BUCKETS 4096
#define NO_SHAPE UINT8_MAX

/* Shapes by their first three characters, in the order of the table. */
struct shape_index {
    uint8_t first[BUCKETS];
    uint8_t next[NO_SHAPE];
};

static size_t bucket_of(const char *word)
{
    size_t hash = 0;
    for (int i = 0; i < 3 && *word; i++, word++) {
        if (word[0] == '\n' && word[1])
            word++;
        hash = hash * 37 + (unsigned char)(*word | ' ');
    }
    return hash % BUCKETS;
}

static void build_index(struct shape_index *index)
{
    memset(index->first, NO_SHAPE, sizeof index->first);
    for (size_t i = shape_count; i-- > 0;) {
        uint8_t *first = &index->first[bucket_of(shapes[i].pattern)];
        index->next[i] = *first;
        *first = (uint8_t)i;
    }
}

static const char *match_any(const struct shape_index *index, const char *word,
                             struct record *record)
{
    for (size_t i = index->first[bucket_of(word)]; i != NO_SHAPE; i = index->next[i]) {
        const char *end = match_pattern(shapes[i].pattern, word, record);
        if (end) {
            record->shape = &shapes[i];
            return end;
        }
    }
    return NULL;
}

static void join_wrapped_text(char *bytes, struct bph_span *text)
{
    if (text->size == 0)
        return;
    char *start = bytes + (text->start - bytes);
    size_t size = 0;
    for (size_t i = 0; i < text->size; i++)
        if (start[i] != '\n')
            start[size++] = start[i];
    text->size = size;
}

record_list read_records(struct bph_text *text)
{
    struct shape_index index;
    build_index(&index);
    clean_log(text);

    record_list records = {0};
    uint32_t line = 1;
    for (const char *at = text->bytes; *at;) {
        if (!is_word_character(*at)) {
            line += *at++ == '\n';
            continue;
        }
        struct record record;
        const char *end = match_any(&index, at, &record);
        if (!end) {
            while (is_word_character(*at))
                at++;
            continue;
        }
        record.line = line;
        for (; at < end; at++)
            line += *at == '\n';
        join_wrapped_text(text->bytes, &record.text);
        PUSH(records, record);
    }
    return records;
}
