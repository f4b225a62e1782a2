#include "scan.h"

#include "clean.h"
#include "pattern.h"
#include "shapes.h"

#include <ctype.h>
#include <string.h>

#define BUCKETS 4096
#define NO_SHAPE UINT16_MAX

/* Shapes by their first three characters, in the order of the table. */
struct shape_index {
    uint16_t first[BUCKETS];
    uint16_t next[MOST_SHAPES];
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
    memset(index->first, UINT8_MAX, sizeof index->first);
    for (size_t i = shape_count; i-- > 0;) {
        uint16_t *first = &index->first[bucket_of(shapes[i].pattern)];
        index->next[i] = *first;
        *first = (uint16_t)i;
    }
}

/* Most shapes in a bucket part from the text within their first word. */
static bool differs_at_once(const char *pattern, const char *word)
{
    for (; is_word_character(*pattern) && is_word_character(*word); pattern++, word++)
        if ((*pattern | ' ') != (*word | ' '))
            return true;
    return *pattern == '=' && is_word_character(*word);
}

static const char *match_any(const struct shape_index *index, const char *word,
                             struct record *record)
{
    for (size_t i = index->first[bucket_of(word)]; i != NO_SHAPE; i = index->next[i]) {
        if (differs_at_once(shapes[i].pattern, word))
            continue;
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

/* A pager ends a line that it cuts with this mark. */
static bool ends_in_cut_mark(const char *at)
{
    return at[0] == '>' && (at[1] == '\n' || at[1] == '\0');
}

/* A request's two addresses are printed alike, and a caller follows them. */
static bool has_short_limit(const struct record *record)
{
    return kind_of(record) == MEMBLOCK_REQUEST && record->text.size == 0 &&
           record->end_digits < record->base_digits;
}

/* A figure that may have lost digits is worse than none. End is that of the match. */
static void notice_cut(struct record *record, const char *end)
{
    static const struct shape damaged = {.kind = DAMAGED};
    struct bph_span *text = &record->text;
    if (text->size != 0 && ends_in_cut_mark(text->start + text->size - 1) &&
        !memchr(text->start, '<', text->size))
        end = text->start + --text->size;
    bool is_marked = ends_in_cut_mark(end);
    bool ends_in_figure = is_marked && text->size == 0 && isxdigit((unsigned char)end[-1]);
    record->is_cut = is_marked || has_short_limit(record);
    if (record->is_cut && kind_of(record) >= FIRST_MEMORY_KIND &&
        (kind_of(record) == MEMBLOCK_REQUEST ? has_short_limit(record)
                                             : ends_in_figure && !GIVEN(record, total)))
        record->shape = &damaged;
}

/* The steps of a boot that come in this order on every kernel. */
static int stage_of(const struct record *record)
{
    static const enum kind stages[] = {VERSION, FIRMWARE_RAM, NODE_RANGE, ZONELIST_PAGES,
                                       TOTALS,  FREEING,      INIT_RUNS};
    for (size_t i = 0; i < LENGTH(stages); i++)
        if (kind_of(record) == stages[i])
            return (int)i;
    return -1;
}

/* As journalctl -r prints it. A new boot is one step back, and its own lines are several forward. */
static bool is_newest_first(record_list records)
{
    size_t forward = 0;
    size_t back = 0;
    int last = -1;
    for (size_t i = 0; i < records.count; i++) {
        int stage = stage_of(&records.items[i]);
        if (stage < 0)
            continue;
        forward += last >= 0 && stage > last;
        back += stage < last;
        last = stage;
    }
    return back > forward + 1;
}

static void reverse(record_list records)
{
    for (size_t i = 0; i < records.count / 2; i++) {
        struct record first = records.items[i];
        records.items[i] = records.items[records.count - 1 - i];
        records.items[records.count - 1 - i] = first;
    }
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
        bool has_prefix = at != text->bytes && (at[-1] == '.' || at[-1] == '-');
        if (!end || (has_prefix && has_trait(&record, IS_PARAMETER))) {
            while (is_word_character(*at))
                at++;
            continue;
        }
        record.line = line;
        for (; at < end; at++)
            line += *at == '\n';
        notice_cut(&record, end);
        join_wrapped_text(text->bytes, &record.text);
        PUSH(records, record);
    }
    if (is_newest_first(records))
        reverse(records);
    return records;
}
