/* One page with no scripts, which fetches nothing. */
#include "charts.h"
#include "html.h"
#include "print.h"

#include <stdlib.h>

#define MOST_BARS 10
#define MOST_TABLE_ROWS 200

static const char style[] =
    "body{font:15px/1.45 system-ui,sans-serif;color:#1c2430;background:#fff;max-width:1080px;"
    "margin:28px auto;padding:0 20px}\n"
    "h1{font-size:26px;margin:0}h2{font-size:18px;margin:28px 0 2px}\n"
    "p{margin:4px 0 10px;overflow-wrap:anywhere}.hint{color:#566173;font-size:13px}\n"
    ".died{border-left:4px solid #b3261e;background:#fdf0ef;padding:10px 14px}\n"
    "table{border-collapse:collapse;width:100%}.scroll{overflow-x:auto}\n"
    "th,td{padding:3px 10px;text-align:left;border-bottom:1px solid #e4e8ee}\n"
    ".n{text-align:right;font-variant-numeric:tabular-nums;white-space:nowrap}\n"
    ".level,.step{font-weight:600}.level{background:#f2f4f8}.part>:first-child{padding-left:26px}\n"
    "code{font:12.5px ui-monospace,monospace;color:#465063}\n"
    ".fall{display:grid;grid-template-columns:fit-content(40%) 1fr auto;gap:3px 14px;"
    "font-size:14px;align-items:center}\n"
    ".track{height:18px;background:#f6f7fa}\n"
    ".track i{display:block;height:100%;min-width:2px}\n"
    ".cut{mask-image:linear-gradient(90deg,transparent,#000 48px)}\n"
    ".scale{position:relative;height:20px;background:#eef1f5;margin-bottom:10px;overflow:hidden}\n"
    ".scale i{position:absolute;height:100%;min-width:1px}\n"
    ".map{display:flex;flex-wrap:wrap;gap:3px}\n"
    ".map div{box-sizing:border-box;padding:3px 6px;font-size:12px;"
    "line-height:1.3;background:#f6f7fa;border-top:7px solid}\n"
    ".map div>*{display:block;white-space:nowrap;overflow:hidden;text-overflow:ellipsis}\n"
    ".map code{font-size:11px}.map .idle{background:none;color:#566173}\n"
    "@media(max-width:600px){body{padding:0 12px;font-size:14px}.wide{display:none}"
    "td:first-child{overflow-wrap:anywhere;min-width:7em}table{font-size:12px}td "
    "code{white-space:nowrap}"
    "th,td{padding:3px 5px}.part>:first-child{padding-left:14px}.fall{gap:3px "
    "8px;font-size:13px}}\n";

static const char *class_of(enum role role)
{
    static const char *const classes[] = {[LEVEL] = "level", [STEP] = "step", [PART] = "part"};
    return classes[role];
}

static void print_heading(FILE *out, const struct report *report)
{
    html(out, "<h1>Where the RAM went</h1>\n<p class=hint>%s%s%s</p>\n", report->name,
         report->release.text[0] ? ", Linux " : "", report->release.text);
    if (report->death.text[0])
        html(out, "<p class=died><b>The boot died.</b> %s</p>\n", grouped(report->death.text).text);
    if (report->answer.text[0])
        html(out, "<p><b>%s</b></p>\n", grouped(report->answer.text).text);
    const struct ledger *ledger = &report->ledger;
    if (ledger->memtotal == UNKNOWN)
        return;
    bool is_stated = report->firmware.installed != UNKNOWN;
    html(out, "<p>Of %s of %s, MemTotal is %s<b>%s</b> (%s).",
         size_on_page(is_stated ? report->firmware.installed : ledger->ram).text,
         is_stated ? "installed RAM" : "usable RAM", ledger->doubts.count ? "at least " : "",
         size_on_page(ledger->memtotal).text, kib_with_unit(ledger->memtotal, false).text);
    if (ledger->doubts.count != 0)
        html(out, " It is only a bound: %s.", ledger->doubts.items[0].brief);
    if (ledger->doubts.count != 0 && ledger->most_memtotal != UNKNOWN)
        html(out, " It is at most %s.", kib_with_unit(ledger->most_memtotal, false).text);
    int64_t difference = memtotal_difference(report);
    if (difference == 0)
        html(out, " The real one agrees.");
    else if (difference != UNKNOWN)
        html(out, " The real one differs by %s.", kib_with_unit(difference, true).text);
    if (report->replay.checked != 0)
        html(out, " In the replay, %s.", replay_verdict(&report->replay).text);
    html(out, "</p>\n");
}

static void print_advice(FILE *out, const struct report *report)
{
    html(out, "<h2>Can it be had back?</h2>\n<table>\n");
    for (size_t i = 0; i < report->advice.count; i++)
        html(out, "<tr><th>%s<td>%s\n", report->advice.items[i].name.text,
             report->advice.items[i].text);
    html(out, "</table>\n");
}

static void print_ledger(FILE *out, entry_list entries)
{
    html(out, "<h2>Ledger</h2>\n<p class=hint>A row comes from the log, from a rule about the "
              "kernel, or from both.</p>\n<div class=scroll><table>\n"
              "<tr><th><th class=n>Exactly<th class=\"n wide\">Size<th>From<th>Caller "
              "or source\n");
    for (size_t i = 0; i < entries.count; i++) {
        const struct entry *entry = &entries.items[i];
        html(out,
             "<tr class=%s><td>%s<td class=n>%s<td class=\"n wide\">%s<td>%s<td><code>%s</code>\n",
             class_of(entry->role), entry->row.name.text,
             kib_with_unit(entry->kib * KIB, entry->role == STEP).text,
             size_on_page(imaxabs(entry->row.bytes)).text, basis_word(entry->row.basis),
             grouped(entry->row.source.text).text);
    }
    html(out, "</table></div>\n");
}

static void print_changes(FILE *out, const struct report *report, const struct report *against)
{
    html(out,
         "<h2>What changed</h2>\n<p class=hint>Since %s%s%s</p>\n<div class=scroll><table>\n"
         "<tr><th><th class=\"n wide\">Before<th class=n>Now<th class=n>Change\n",
         against->name, against->release.text[0] ? ", Linux " : "", against->release.text);
    change_list changes = list_changes(against, report);
    for (size_t i = 0; i < changes.count; i++) {
        const struct change *change = &changes.items[i];
        html(out, "<tr class=%s><td>%s<td class=\"n wide\">%s<td class=n>%s<td class=n>%s\n",
             class_of(change->role), change->name.text, kib_with_unit(change->before, false).text,
             kib_with_unit(change->after, false).text, kib_with_unit(growth(change), true).text);
    }
    free(changes.items);
    html(out, "</table></div>\n");
}

static void print_replay(FILE *out, const struct report *report)
{
    const struct replay *replay = &report->replay;
    html(out, "<h2>Replay</h2>\n<p>Through our %s: %s. %s</p>\n<ul>\n", replay->allocator,
         replay_verdict(replay).text, grouped(describe_release(report).text).text);
    for (size_t i = 0; i < replay->checked - replay->matched && i < MISSES_KEPT; i++)
        html(out, "<li>%s\n", grouped(describe_miss(&replay->misses[i]).text).text);
    for (size_t i = 0; i < replay->settings.count; i++) {
        const struct setting *setting = &replay->settings.items[i];
        html(out, "<li>%s: %s (%s)\n", setting->name, setting->value.text, setting->reason);
    }
    html(out, "</ul>\n");
}

void print_html(FILE *out, const struct report *report, const struct report *against)
{
    html(out, PAGE_MARK "%s</title>\n", report->name);
    fprintf(out, "<style>\n%s</style>\n", style);
    print_heading(out, report);
    entry_list entries = list_entries(report, MOST_BARS);
    if (report->ledger.ram != UNKNOWN)
        print_waterfall(out, entries);
    free(entries.items);
    if (report->advice.count != 0)
        print_advice(out, report);
    print_address_map(out, report);
    entries = list_entries(report, MOST_TABLE_ROWS);
    if (entries.count != 0)
        print_ledger(out, entries);
    free(entries.items);
    if (against)
        print_changes(out, report, against);
    if (report->replay.allocator)
        print_replay(out, report);
    if (report->notes.count != 0)
        html(out, "<h2>Notes</h2>\n");
    for (size_t i = 0; i < report->notes.count; i++)
        html(out, "<p>%s</p>\n", grouped(report->notes.items[i].text).text);
    html(out, "</html>\n");
}
