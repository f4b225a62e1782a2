#include "rows.h"

#include <stdlib.h>
#include <string.h>

int64_t sum_of_rows(row_list rows)
{
    int64_t sum = 0;
    for (size_t i = 0; i < rows.count; i++)
        add_amount(&sum, (uint64_t)rows.items[i].bytes);
    return sum;
}

static int by_owner_and_caller(const void *left, const void *right)
{
    const struct holder *a = left;
    const struct holder *b = right;
    if (a->owner != b->owner)
        return a->owner < b->owner ? -1 : 1;
    if (!a->rule != !b->rule)
        return a->rule ? 1 : -1;
    if (a->caller.size != b->caller.size)
        return a->caller.size < b->caller.size ? -1 : 1;
    return a->caller.size ? memcmp(a->caller.start, b->caller.start, a->caller.size) : 0;
}

static int by_name_then_size(const void *left, const void *right)
{
    const struct row *a = left;
    const struct row *b = right;
    int order = strcmp(a->name.text, b->name.text);
    if (order == 0 && a->bytes != b->bytes)
        return a->bytes > b->bytes ? -1 : 1;
    return order ? order : strcmp(a->source.text, b->source.text);
}

static int by_size(const void *left, const void *right)
{
    const struct row *a = left;
    const struct row *b = right;
    return a->bytes == b->bytes ? by_name_then_size(a, b) : (a->bytes > b->bytes ? -1 : 1);
}

void merge_rows(row_list *rows)
{
    sort(rows->items, rows->count, sizeof *rows->items, by_name_then_size);
    size_t count = 0;
    for (size_t i = 0; i < rows->count; i++) {
        struct row *last = count ? &rows->items[count - 1] : NULL;
        if (last && strcmp(last->name.text, rows->items[i].name.text) == 0) {
            add_amount(&last->bytes, (uint64_t)rows->items[i].bytes);
            last->more_sources++;
            last->basis |= rows->items[i].basis;
        } else {
            rows->items[count++] = rows->items[i];
        }
    }
    rows->count = count;
    sort(rows->items, rows->count, sizeof *rows->items, by_size);
}

static struct row row_of(const struct holder *holder, int64_t bytes)
{
    struct row row = {.name = label("%s", owner_name(holder->owner)),
                      .source = quoted(holder->caller),
                      .bytes = bytes,
                      .basis = holder->rule ? COMPUTED : LOGGED,
                      .owner = holder->owner,
                      .named_after_caller = holder->owner == OWNER_OTHER && holder->caller.size};
    if (row.named_after_caller)
        row.name = label("%s: %s", row.name.text, row.source.text);
    if (holder->caller.size == 0 && holder->line != 0)
        row.source = label("%sline %" PRIu32, holder->from_dump ? "dump at " : "", holder->line);
    if (holder->rule)
        row.source = label("%s", holder->rule);
    if (holder->named_by_size)
        row.source = label("%s, by size", row.source.text);
    return row;
}

row_list list_owners(const struct holdings *holdings)
{
    LIST(struct holder) holders = {0};
    for (size_t i = 0; i < holdings->holders.count; i++)
        if (holdings->holders.items[i].bytes != 0)
            PUSH(holders, holdings->holders.items[i]);
    sort(holders.items, holders.count, sizeof *holders.items, by_owner_and_caller);

    row_list rows = {0};
    for (size_t i = 0; i < holders.count;) {
        const struct holder *largest = &holders.items[i];
        int64_t bytes = 0;
        for (; i < holders.count && by_owner_and_caller(largest, &holders.items[i]) == 0; i++) {
            const struct holder *holder = &holders.items[i];
            add_amount(&bytes, (uint64_t)holder->bytes);
            if (holder->bytes > largest->bytes ||
                (holder->bytes == largest->bytes && holder->line < largest->line))
                largest = holder;
        }
        PUSH(rows, row_of(largest, bytes));
    }
    free(holders.items);
    merge_rows(&rows);
    return rows;
}

int64_t bytes_of_owner(row_list rows, enum owner owner)
{
    int64_t sum = 0;
    for (size_t i = 0; i < rows.count; i++)
        if (rows.items[i].owner == owner)
            add_amount(&sum, (uint64_t)rows.items[i].bytes);
    return sum;
}
