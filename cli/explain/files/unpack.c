#include "unpack.h"

#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>

#define CHUNK (256 * KIB)
#define ONLY_GZIP 16
#define PZSTD_MARK "P*M\x18" /* a frame to skip, which comes before each of data */

struct flow {
    char *in;
    size_t left;
    struct bph_text out;
    size_t capacity;
    size_t limit;
};

/* Room for a chunk at the end of the output, or NULL once that is past the limit. */
static void *room(struct flow *flow)
{
    if (flow->out.size > flow->limit)
        return NULL;
    if (flow->out.size + CHUNK >= flow->capacity) {
        flow->capacity = (size_t)lower(2 * (flow->out.size + CHUNK), flow->limit + 2 * CHUNK);
        flow->out.bytes = bph_resize(flow->out.bytes, flow->capacity, 1);
    }
    return flow->out.bytes + flow->out.size;
}

/* Gives whether anything moved. */
static bool advance(struct flow *flow, size_t input_left, size_t room_left)
{
    bool moved = input_left != flow->left || room_left != CHUNK;
    flow->in += flow->left - input_left;
    flow->left = input_left;
    flow->out.size += CHUNK - room_left;
    return moved;
}

/* Each of these takes one stream, and gives whether it was whole and sound. */

static bool take_gzip(struct flow *flow)
{
    z_stream stream = {.next_in = (const Bytef *)flow->in, .avail_in = (uInt)flow->left};
    int status = inflateInit2(&stream, ONLY_GZIP + MAX_WBITS);
    while (status == Z_OK && (stream.next_out = room(flow)) != NULL) {
        stream.avail_out = CHUNK;
        status = inflate(&stream, Z_NO_FLUSH);
        advance(flow, stream.avail_in, stream.avail_out);
    }
    inflateEnd(&stream);
    return status == Z_STREAM_END;
}

static bool take_xz(struct flow *flow)
{
    lzma_stream stream = {.next_in = (const uint8_t *)flow->in, .avail_in = flow->left};
    lzma_ret status = lzma_stream_decoder(&stream, flow->limit, LZMA_CONCATENATED);
    while (status == LZMA_OK && (stream.next_out = room(flow)) != NULL) {
        stream.avail_out = CHUNK;
        status = lzma_code(&stream, LZMA_FINISH);
        advance(flow, stream.avail_in, stream.avail_out);
    }
    lzma_end(&stream);
    return status == LZMA_STREAM_END;
}

static bool take_bzip2(struct flow *flow)
{
    bz_stream stream = {.next_in = flow->in, .avail_in = (unsigned)flow->left};
    int status = BZ2_bzDecompressInit(&stream, 0, 0);
    for (bool moved = true; moved && status == BZ_OK && (stream.next_out = room(flow)) != NULL;) {
        stream.avail_out = CHUNK;
        status = BZ2_bzDecompress(&stream);
        moved = advance(flow, stream.avail_in, stream.avail_out);
    }
    BZ2_bzDecompressEnd(&stream);
    return status == BZ_STREAM_END;
}

static bool take_zstd(struct flow *flow)
{
    ZSTD_DStream *stream = ZSTD_createDStream();
    size_t wanted = 1;
    /* For zstd --long. Only as much of the window is touched as is unpacked. */
    if (stream)
        ZSTD_DCtx_setParameter(stream, ZSTD_d_windowLogMax,
                               ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    for (bool moved = stream != NULL;
         moved && wanted != 0 && !ZSTD_isError(wanted) && room(flow);) {
        ZSTD_inBuffer in = {flow->in, flow->left, 0};
        ZSTD_outBuffer out = {room(flow), CHUNK, 0};
        wanted = ZSTD_decompressStream(stream, &out, &in);
        moved = advance(flow, in.size - in.pos, out.size - out.pos);
    }
    ZSTD_freeDStream(stream);
    return wanted == 0;
}

static const struct format {
    const char *mark;
    const char *name;
    bool (*take)(struct flow *flow); /* NULL: we do not unpack it */
} formats[] = {
    {"\x1f\x8b\x08", "gzip", take_gzip}, {"\xfd\x37zXZ", "xz", take_xz},
    {"BZh", "bzip2", take_bzip2},        {"\x28\xb5\x2f\xfd", "zstd", take_zstd},
    {"\x04\x22\x4d\x18", "lz4", NULL},   {"PK\x03\x04", "zip", NULL},
    {"7z\xbc\xaf", "7z", NULL},          {PZSTD_MARK, "zstd", take_zstd},
};

static const struct format *format_of(const char *bytes)
{
    for (const struct format *format = formats; format < formats + LENGTH(formats); format++)
        if (strncmp(bytes, format->mark, strlen(format->mark)) == 0)
            return format;
    return NULL;
}

struct label unpack(struct bph_text *text, size_t limit_mib)
{
    const struct format *format = format_of(text->bytes);
    if (!format)
        return (struct label){{0}};
    struct flow flow = {.in = text->bytes, .left = text->size, .limit = limit_mib * MIB};
    room(&flow);
    /* Files that were joined with cat have a stream each, and a tape pads the last with NULs. */
    const struct format *next = format;
    for (; next && next->take && next->take(&flow); next = format_of(flow.in))
        format = next;
    size_t padding = 0;
    while (padding < flow.left && flow.in[padding] == '\0')
        padding++;
    flow.out.bytes[flow.out.size] = '\0';
    free(text->bytes);
    *text = flow.out;
    if (text->size > flow.limit)
        return label("unpacks to more than the limit of %zu MiB", limit_mib);
    if (next && next->take)
        return label("its %s data is cut short or damaged", next->name);
    if (!next && padding < flow.left)
        return label("has other data after its %s data; unpack that part first", format->name);
    next = next ? next : format_of(text->bytes);
    return next ? label("is compressed by %s; unpack it first, or pipe it in", next->name)
                : (struct label){{0}};
}
