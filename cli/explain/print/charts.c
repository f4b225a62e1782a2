#include "charts.h"

#include "html.h"

#include <stdlib.h>
#include <string.h>

#define MOST_CELLS 400

static const char level_colour[] = "#33415c";
static const char freed_colour[] = "#2e9e5b";
static const char unexplained_colour[] = "#b3261e";
static const char idle_colour[] = "#dde2ea";

static struct label percent(double part, double whole)
{
    return label("%.3f%%", whole > 0 ? 100 * part / whole : 0);
}

struct bar {
    const struct entry *entry;
    const char *colour;
    int64_t from; /* in KiB */
    int64_t to;
};

typedef LIST(struct bar) bar_list;

/* A step that has parts is drawn as those. */
static bar_list list_bars(entry_list entries)
{
    bar_list bars = {0};
    int64_t level = 0;
    bool rising = false;
    for (size_t i = 0; i < entries.count; i++) {
        const struct entry *entry = &entries.items[i];
        struct bar bar = {entry, level_colour, level, entry->kib};
        if (entry->role == STEP) {
            rising = entry->kib > 0;
            if (i + 1 < entries.count && entry[1].role == PART)
                continue;
            bar.to = level + entry->kib;
            bar.colour = owner_colour(OWNER_UNNAMED);
        } else if (entry->role == PART) {
            bar.to = rising ? level + entry->kib : level - entry->kib;
            bar.colour = rising ? freed_colour : owner_colour(entry->row.owner);
        }
        if (entry->unexplained)
            bar.colour = unexplained_colour;
        level = bar.to;
        if (entry->kib != 0)
            PUSH(bars, bar);
    }
    return bars;
}

static void print_bar(FILE *out, struct bar bar, int64_t left, int64_t right)
{
    bool is_level = bar.entry->role == LEVEL;
    int64_t from = is_level ? left : bar.from;
    double span = (double)(right - left);
    const struct row *row = &bar.entry->row;
    struct label name = row->named_after_caller ? row->source : row->name;
    html(out,
         "<span%s>%s%s</span><div class=track><i%s style=\"background:%s;margin-left:%s;"
         "width:%s\"></i></div><span class=n>%s</span>\n",
         is_level ? " class=step" : "", bar.colour == freed_colour ? "freed: " : "", name.text,
         is_level && left > 0 ? " class=cut" : "", bar.colour,
         percent((double)((from < bar.to ? from : bar.to) - left), span).text,
         percent((double)imaxabs(bar.to - from), span).text,
         label("%s%s", !is_level && bar.to > from ? "+" : "",
               size_on_page((is_level ? bar.to : bar.to - from) * KIB).text)
             .text);
}

void print_waterfall(FILE *out, entry_list entries)
{
    bar_list bars = list_bars(entries);
    int64_t left = bars.count ? bars.items[0].to : 0;
    int64_t right = left;
    for (size_t i = 0; i < bars.count; i++) {
        left = bars.items[i].to < left ? bars.items[i].to : left;
        right = bars.items[i].to > right ? bars.items[i].to : right;
    }
    /* From 0, the steps of a large machine would be too thin to see. */
    int64_t margin = (right - left) / 8 + 1;
    left = left > margin ? left - margin : (left < 0 ? left : 0);
    html(out,
         "<h2>From RAM to MemTotal</h2>\n<p class=hint>The axis starts at %s.</p>\n"
         "<div class=fall>\n",
         size_on_page(left * KIB).text);
    for (size_t i = 0; i < bars.count; i++)
        print_bar(out, bars.items[i], left, right);
    html(out, "</div>\n");
    free(bars.items);
}

/* A stretch of the address space. */
struct cell {
    uint64_t base;
    uint64_t end;
    const struct holder *holder; /* of its largest part; NULL if it is not held */
    uint64_t holder_bytes;
    bool is_ram;
    bool mixed;
};

typedef LIST(struct cell) cell_list;

static void absorb(struct cell *cell, struct cell next)
{
    cell->end = next.end;
    if (next.holder_bytes > cell->holder_bytes) {
        cell->holder = next.holder;
        cell->holder_bytes = next.holder_bytes;
    }
}

/* Padding of less than a page gets no cell, and neighbours of one owner share one. */
static void add_held(cell_list *cells, struct range range, const struct report *report)
{
    const struct holder *holder = &report->holdings.holders.items[range.tag];
    struct cell cell = {range.base, range.end, holder, range.end - range.base, true, false};
    struct cell *last = cells->count ? &cells->items[cells->count - 1] : NULL;
    if (last && last->holder && last->holder->owner == holder->owner)
        absorb(last, cell);
    else
        PUSH(*cells, cell);
}

static void add_ram(cell_list *cells, struct range ram, const struct report *report)
{
    const struct holdings *holdings = &report->holdings;
    uint64_t at = ram.base;
    while (at < ram.end) {
        struct range held = ranges_next(&holdings->held, at, ram.end);
        uint64_t idle_end = held.end ? held.base : ram.end;
        if (idle_end - at >= report->boot.page_size)
            PUSH(*cells, (struct cell){.base = at, .end = idle_end, .is_ram = true});
        if (!held.end)
            return;
        add_held(cells, held, report);
        at = held.end;
    }
}

static cell_list list_cells(const struct report *report)
{
    cell_list cells = {0};
    uint64_t last_end = 0;
    for (EACH_RANGE(ram,
                    report->holdings.ram.count ? &report->holdings.ram : &report->holdings.taken)) {
        if (last_end != 0)
            PUSH(cells, (struct cell){.base = last_end, .end = ram.base});
        add_ram(&cells, ram, report);
        last_end = ram.end;
    }
    size_t group = (cells.count + MOST_CELLS - 1) / MOST_CELLS;
    if (group > 1) {
        for (size_t i = 0; i < cells.count; i++) {
            if (i % group == 0)
                cells.items[i / group] = cells.items[i];
            else
                absorb(&cells.items[i / group], cells.items[i]);
            cells.items[i / group].mixed = true;
        }
        cells.count = (cells.count + group - 1) / group;
    }
    return cells;
}

static void print_true_scale(FILE *out, cell_list cells)
{
    uint64_t base = cells.items[0].base;
    double span = (double)(cells.items[cells.count - 1].end - base);
    html(out, "<div class=scale>");
    for (size_t i = 0; i < cells.count; i++) {
        const struct cell *cell = &cells.items[i];
        if (cell->holder || !cell->is_ram)
            html(out, "<i style=\"left:%s;width:%s;background:%s\"></i>",
                 percent((double)(cell->base - base), span).text,
                 percent((double)(cell->end - cell->base), span).text,
                 cell->holder ? owner_colour(cell->holder->owner) : "#fff");
    }
    html(out, "</div>\n");
}

static struct label name_of_cell(const struct cell *cell, const struct holdings *holdings)
{
    if (cell->mixed)
        return label("several ranges");
    if (cell->holder)
        return label("%s", owner_name(cell->holder->owner));
    if (!cell->is_ram)
        return label(holdings->ram.count ? "not RAM" : "not logged");
    return label(holdings->complete ? "free" : "free or not logged");
}

static void print_cell(FILE *out, const struct cell *cell, const struct holdings *holdings)
{
    uint64_t size = cell->end - cell->base;
    int doublings = 63 - __builtin_clzll(size);
    struct label name = name_of_cell(cell, holdings);
    const char *colour = cell->is_ram ? idle_colour : "transparent";
    html(out,
         "<div%s style=\"flex-basis:%spx;border-color:%s\" title=\"%s %s\">"
         "<b>%s</b><span>%s</span><code>%s</code></div>\n",
         cell->holder ? "" : " class=idle", label("%d", 20 + 6 * doublings).text,
         cell->holder ? owner_colour(cell->holder->owner) : colour,
         label("0x%" PRIx64 "-0x%" PRIx64, cell->base, cell->end - 1).text,
         cell->holder ? quoted(cell->holder->caller).text : "", name.text,
         size_on_page(amount(size)).text, label("0x%" PRIx64, cell->base).text);
}

void print_address_map(FILE *out, const struct report *report)
{
    cell_list cells = list_cells(report);
    if (cells.count != 0) {
        html(out, "<h2>The address space</h2>\n<p class=hint>At the end of early boot. The strip "
                  "is to scale. Under it, in address order, a box grows with the logarithm of its "
                  "size; point at one for its caller.</p>\n");
        print_true_scale(out, cells);
        html(out, "<div class=map>\n");
        for (size_t i = 0; i < cells.count; i++)
            print_cell(out, &cells.items[i], &report->holdings);
        html(out, "</div>\n");
    }
    free(cells.items);
}
