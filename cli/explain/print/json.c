#include "print.h"

#include <jansson.h>
#include <stdlib.h>

#define FORMAT_VERSION 1

static json_t *figure(int64_t value)
{
    return value == UNKNOWN ? json_null() : json_integer(value);
}

static json_t *kib(int64_t bytes)
{
    return figure(bytes == UNKNOWN ? UNKNOWN : bytes / KIB);
}

static json_t *count(uint64_t value)
{
    return json_integer((json_int_t)lower(value, INT64_MAX));
}

static json_t *text_or_null(const char *text)
{
    return text && *text ? json_string(text) : json_null();
}

/* Strings, as many readers of JSON round numbers past 53 bits. */
static json_t *address(uint64_t value)
{
    return value == NO_PLACE ? json_null() : json_string(label("0x%" PRIx64, value).text);
}

static json_t *rows_as_json(row_list rows)
{
    json_t *array = json_array();
    for (size_t i = 0; i < rows.count; i++)
        json_array_append_new(array, json_pack("{ss so so so}", "name", rows.items[i].name.text,
                                               "bytes", figure(rows.items[i].bytes), "source",
                                               text_or_null(rows.items[i].source.text), "basis",
                                               text_or_null(basis_word(rows.items[i].basis))));
    return array;
}

static json_t *request_as_json(const struct record *request)
{
    return json_pack("{so so so}", "line", count(request->line), "bytes", count(request->size),
                     "caller", text_or_null(quoted(request->text).text));
}

static void put(json_t *object, const char *key, json_t *value)
{
    json_object_set_new(object, key, value);
}

static json_t *placements_as_json(const struct replay *replay)
{
    json_t *misses = json_array();
    for (size_t i = 0; i < replay->checked - replay->matched && i < MISSES_KEPT; i++) {
        json_t *miss = request_as_json(replay->misses[i].request);
        put(miss, "predicted", address(replay->misses[i].predicted));
        put(miss, "actual", address(replay->misses[i].actual));
        json_array_append_new(misses, miss);
    }
    return json_pack("{so so so so so}", "allocator", text_or_null(replay->allocator), "requests",
                     count(replay->requests), "checked", count(replay->checked), "matched",
                     count(replay->matched), "first_misses", misses);
}

static json_t *settings_as_json(const struct replay *replay)
{
    json_t *array = json_array();
    for (size_t i = 0; i < replay->settings.count; i++) {
        const struct setting *setting = &replay->settings.items[i];
        json_array_append_new(array, json_pack("{ss ss ss}", "name", setting->name, "value",
                                               setting->value.text, "reason", setting->reason));
    }
    return array;
}

static json_t *failure_as_json(const struct failure *failure)
{
    if (!failure->request)
        return json_null();
    json_t *object = request_as_json(failure->request);
    put(object, "largest_free_bytes", count(failure->largest_run));
    return object;
}

static json_t *notes_as_json(const struct report *report)
{
    json_t *array = json_array();
    if (report->death.text[0])
        json_array_append_new(array, json_sprintf("The boot died. %s", report->death.text));
    for (size_t i = 0; i < report->notes.count; i++)
        json_array_append_new(array, json_string(report->notes.items[i].text));
    return array;
}

static json_t *advice_as_json(const struct report *report)
{
    json_t *array = json_array();
    for (size_t i = 0; i < report->advice.count; i++)
        json_array_append_new(array, json_pack("{ss ss}", "name", report->advice.items[i].name.text,
                                               "text", report->advice.items[i].text));
    return array;
}

static json_t *report_as_json(const struct report *report)
{
    const struct ledger *ledger = &report->ledger;
    json_t *object = json_object();
    put(object, "format", json_integer(FORMAT_VERSION));
    put(object, "log", json_string(report->name));
    put(object, "kernel", text_or_null(report->release.text));
    put(object, "boot", count(report->boot.number));
    put(object, "boots", count(report->boot.boots_in_log));
    put(object, "answer", text_or_null(report->answer.text));
    put(object, "installed_kib", kib(report->firmware.installed));
    put(object, "firmware_kib", kib(report->firmware.kept));
    put(object, "ram_kib", kib(ledger->ram));
    put(object, "unmanaged_kib", kib(ledger->unmanaged));
    put(object, "total_kib", kib(ledger->total));
    put(object, "reserved_kib", kib(ledger->reserved));
    put(object, "cma_kib", kib(ledger->cma));
    put(object, "freed_kib", kib(ledger->freed));
    put(object, "memtotal_kib", kib(exact_memtotal(ledger)));
    put(object, "memtotal_at_least_kib", kib(ledger->memtotal));
    put(object, "memtotal_at_most_kib", kib(ledger->most_memtotal));
    put(object, "real_memtotal_kib", kib(report->real.bytes));
    put(object, "real_memtotal_rounded", json_boolean(report->real.least != report->real.most));
    put(object, "difference_kib",
        kib(ledger->doubts.count ? UNKNOWN : memtotal_difference(report)));
    put(object, "unattributed_kib", kib(ledger->unexplained));
    put(object, "firmware", rows_as_json(report->firmware.rows));
    put(object, "unmanaged", rows_as_json(ledger->unmanaged_rows));
    put(object, "owners", rows_as_json(ledger->owners));
    put(object, "freed", rows_as_json(ledger->freed_rows));
    put(object, "placements", placements_as_json(&report->replay));
    put(object, "released_pages", figure(report->replay.released_pages));
    put(object, "settings", settings_as_json(&report->replay));
    put(object, "died", json_boolean(report->death.text[0]));
    put(object, "failed_request", failure_as_json(&report->replay.failure));
    put(object, "advice", advice_as_json(report));
    put(object, "notes", notes_as_json(report));
    return object;
}

static json_t *changes_as_json(const struct report *report, const struct report *against)
{
    json_t *array = json_array();
    change_list changes = list_changes(against, report);
    for (size_t i = 0; i < changes.count; i++) {
        const struct change *change = &changes.items[i];
        if (change->is_owner)
            json_array_append_new(array, json_pack("{ss so so so}", "name", change->name.text,
                                                   "before_bytes", figure(change->before),
                                                   "after_bytes", figure(change->after),
                                                   "change_bytes", figure(growth(change))));
    }
    free(changes.items);
    return array;
}

void print_json(FILE *out, const struct report *report, const struct report *against)
{
    json_t *object = report_as_json(report);
    if (against) {
        put(object, "changes", changes_as_json(report, against));
        put(object, "against", report_as_json(against));
    }
    json_dumpf(object, out, JSON_INDENT(2));
    fputc('\n', out);
    json_decref(object);
}
