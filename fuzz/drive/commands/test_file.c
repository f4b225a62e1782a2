#include "test_file.h"
#include "trace/pasted.h"
#include "trace/syntax.h"
#include "trace/trace.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MAX_FILE_MIB 256U

void bph_complain(const char *path, size_t line, const char *cause)
{
    bph_print_safely(stderr, path, strlen(path));
    if (line)
        fprintf(stderr, ":%zu", line);
    fputs(": ", stderr);
    bph_print_safely(stderr, cause, strlen(cause));
    fputc('\n', stderr);
}

void bph_complain_of_refusal(const char *path)
{
    bph_complain(path, bph_progress->step_number ? bph_progress->step.line : 0,
                 bph_progress->finding.message);
}

static bool is_named_as_trace(const char *path)
{
    const char *extension = strrchr(path, '.');
    return extension && strcasecmp(extension, ".trace") == 0;
}

/* A page about traces holds their first word too, but not at its start. */
static bool begins_as_trace(const struct bph_text *text)
{
    struct bph_span line;
    for (size_t offset = 0; bph_text_line(text, &offset, &line);) {
        bph_unquote(&line);
        if (line.size && line.start[0] != '#' && !bph_is_fence(line))
            return strncasecmp(line.start, BPH_TRACE_MAGIC, strlen(BPH_TRACE_MAGIC)) == 0;
    }
    return false;
}

static enum bph_loading load_trace(const struct bph_targets *targets, const char *path,
                                   bool in_folder, struct bph_test_file *loaded)
{
    bph_text_decode(&loaded->bytes);
    bph_drop_colours(&loaded->bytes);
    if (in_folder && !is_named_as_trace(path) && !begins_as_trace(&loaded->bytes))
        return BPH_PASSED_OVER;
    struct bph_trace_error error;
    if (!bph_trace_read(&loaded->bytes, &loaded->trace, &error)) {
        bph_complain(path, error.line, error.cause);
        return BPH_UNUSABLE;
    }
    for (size_t i = 0; i < targets->count; i++) {
        loaded->targets = &targets->at[i];
        loaded->target_count = 1;
        if (targets->at[i].allocator == loaded->trace.allocator)
            return BPH_LOADED;
    }
    if (in_folder)
        return BPH_PASSED_OVER;
    snprintf(error.cause, sizeof error.cause, "%s takes traces for allocator %s",
             loaded->targets[0].name, bph_allocator_names[loaded->targets[0].allocator]);
    bph_complain(path, 0, error.cause);
    return BPH_UNUSABLE;
}

/* The format's name, if the file is compressed or an archive. Any bytes would run as an input. */
static const char *packing_of(const struct bph_text *file)
{
    static const struct {
        const char *name;
        const char *mark;
        size_t size;
    } formats[] = {
        {"gzip", "\x1f\x8b\x08", 3},
        {"xz", "\xfd\x37zXZ\0", 6},
        {"zstd", "\x28\xb5\x2f\xfd", 4},
        {"bzip2", "BZh", 3},
        {"zip", "PK\x03\x04", 4},
        {"7z", "7z\xbc\xaf\x27\x1c", 6},
        {"lz4", "\x04\x22\x4d\x18", 4},
        {"lzip", "LZIP\x01", 5},
        {"lzop", "\x89LZO\0", 5},
        {"rar", "Rar!\x1a\x07", 6},
        {"lzma", "\x5d\0\0\x80\0\xff\xff\xff\xff", 9},
    };
    for (size_t i = 0; i < BPH_COUNT(formats); i++)
        if (file->size >= formats[i].size &&
            memcmp(file->bytes, formats[i].mark, formats[i].size) == 0)
            return formats[i].name;
    return NULL;
}

enum bph_loading bph_test_file_load(const struct bph_options *options, const char *path,
                                    bool in_folder, struct bph_test_file *loaded)
{
    *loaded = (struct bph_test_file){0};
    const char *cause = bph_file_read(path, MAX_FILE_MIB, &loaded->bytes);
    const uint8_t *data = (const uint8_t *)loaded->bytes.bytes;
    /* A damaged trace must not pass as a fuzzer input. */
    bool must_be_trace = is_named_as_trace(path) && !bph_has_input_mark(data, loaded->bytes.size);
    loaded->kind = must_be_trace ? BPH_TRACE : bph_kind_of(data, loaded->bytes.size);
    if (loaded->kind == BPH_NEWER_INPUT)
        cause = "this fuzzer input has a version that this program does not know";
    char advice[64];
    if (packing_of(&loaded->bytes)) {
        snprintf(advice, sizeof advice, "this is packed with %s; unpack it first",
                 packing_of(&loaded->bytes));
        cause = advice;
    }
    if (cause) {
        bph_complain(path, 0, cause);
        return BPH_UNUSABLE;
    }
    if (loaded->kind != BPH_INPUT)
        return load_trace(options->targets, path, in_folder, loaded);
    loaded->targets = &options->targets->at[options->targets->first_for_inputs];
    loaded->target_count = options->targets->count_for_inputs;
    return BPH_LOADED;
}

enum bph_outcome bph_test_file_run(const struct bph_test_file *loaded, size_t target, FILE *log)
{
    if (loaded->kind != BPH_INPUT)
        return bph_run_trace(&loaded->targets[target], &loaded->trace, log);
    return bph_run_input(&loaded->targets[target], (const uint8_t *)loaded->bytes.bytes,
                         loaded->bytes.size, log);
}

void bph_test_file_free(struct bph_test_file *loaded)
{
    free(loaded->bytes.bytes);
    free(loaded->trace.steps);
}
