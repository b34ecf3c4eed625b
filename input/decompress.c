#include "input/decompress.h"

#include "base/compiler.h"
#include "base/error.h"

#include <limits.h>
#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

typedef enum packing { PACKING_ZSTD, PACKING_GZIP, PACKING_UNSUPPORTED } packing;

enum { MARK_SIZE = 6 };

typedef struct signature {
    const char *name;
    packing kind;
    unsigned size;
    uint8_t mark[MARK_SIZE];
    uint8_t free_bits[MARK_SIZE]; /* those that may have any value */
} signature;

/* No mark holds a line end, so looking for one never holds back a line. */
static const signature signatures[] = {
    {"zstd", PACKING_ZSTD, 4, {0x28, 0xB5, 0x2F, 0xFD}, {0}},
    {"zstd", PACKING_ZSTD, 4, {0x50, 0x2A, 0x4D, 0x18}, {0x0F}}, /* a skippable frame */
    {"gzip", PACKING_GZIP, 4, {0x1F, 0x8B, 0x08, 0x00}, {0, 0, 0, 0x1F}},
    {"xz", PACKING_UNSUPPORTED, 6, {0xFD, '7', 'z', 'X', 'Z', 0}, {0}},
    {"bzip2", PACKING_UNSUPPORTED, 6, {'B', 'Z', 'h', '0', '1', 'A'}, {0, 0, 0, 0x0F}},
    {"lz4", PACKING_UNSUPPORTED, 4, {0x04, 0x22, 0x4D, 0x18}, {0}},
    {"zip (or a spreadsheet)", PACKING_UNSUPPORTED, 4, {'P', 'K', 3, 4}, {0}},
};

struct decompressor {
    const signature *format;
    const char *name;
    bool within_frame; /* the input may not end here */
    ZSTD_DCtx *zstd;
    z_stream gzip;
};

/* Compares as much of the mark as there are bytes for. */
static bool agrees(const signature *format, byte_span opening)
{
    for (size_t i = 0; i < MB_MIN(format->size, opening.size); i++) {
        if ((opening.start[i] & ~format->free_bits[i]) != format->mark[i]) {
            return false;
        }
    }
    return true;
}

bool decompress_is_undecided(byte_span opening)
{
    for (size_t i = 0; i < MB_COUNT_OF(signatures); i++) {
        if (opening.size < signatures[i].size && agrees(&signatures[i], opening)) {
            return true;
        }
    }
    return false;
}

static const signature *recognise(byte_span opening)
{
    for (size_t i = 0; i < MB_COUNT_OF(signatures); i++) {
        if (opening.size >= signatures[i].size && agrees(&signatures[i], opening)) {
            return &signatures[i];
        }
    }
    return NULL;
}

static bool start_library(decompressor *unpacker)
{
    enum { GZIP_WRAPPER = 16 };
    if (unpacker->format->kind == PACKING_GZIP) {
        return inflateInit2(&unpacker->gzip, MAX_WBITS + GZIP_WRAPPER) == Z_OK;
    }
    unpacker->zstd = ZSTD_createDCtx();
    return unpacker->zstd != NULL;
}

mb_status decompress_open(byte_span opening, const char *name, decompressor **opened)
{
    *opened = NULL;
    const signature *const format = recognise(opening);
    if (format == NULL) {
        return MB_OK;
    }
    if (format->kind == PACKING_UNSUPPORTED) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: this is %s data; only zstd and gzip are unpacked", name,
                       format->name);
    }
    decompressor *const unpacker = malloc(sizeof *unpacker);
    if (unpacker == NULL) {
        return MB_FAIL_MEMORY("decompression");
    }
    *unpacker = (decompressor){.format = format, .name = name};
    if (!start_library(unpacker)) {
        free(unpacker);
        return MB_FAIL_MEMORY("decompression");
    }
    *opened = unpacker;
    return MB_OK;
}

void decompress_close(decompressor *unpacker)
{
    if (unpacker == NULL) {
        return;
    }
    if (unpacker->format->kind == PACKING_GZIP) {
        inflateEnd(&unpacker->gzip);
    } else {
        ZSTD_freeDCtx(unpacker->zstd);
    }
    free(unpacker);
}

static void advance(byte_span *span, size_t count)
{
    span->start += count;
    span->size -= count;
}

static mb_status fail_damaged(const decompressor *unpacker, const char *cause)
{
    return MB_FAIL(MB_ERR_CORRUPT, "%s: the %s data is damaged or cannot be unpacked: %s",
                   unpacker->name, unpacker->format->name, cause);
}

static mb_status step_zstd(decompressor *unpacker, byte_span *packed, void *buffer, size_t capacity,
                           size_t *size)
{
    ZSTD_inBuffer in = {.src = packed->start, .size = packed->size};
    ZSTD_outBuffer out = {.dst = buffer, .size = capacity};
    const size_t result = ZSTD_decompressStream(unpacker->zstd, &out, &in);
    if (ZSTD_isError(result)) {
        return fail_damaged(unpacker, ZSTD_getErrorName(result));
    }
    unpacker->within_frame = result != 0;
    advance(packed, in.pos);
    *size = out.pos;
    return MB_OK;
}

static mb_status step_gzip(decompressor *unpacker, byte_span *packed, void *buffer, size_t capacity,
                           size_t *size)
{
    if (!unpacker->within_frame && packed->start[0] == 0) {
        advance(packed, 1); /* padding after a member, which gzip itself allows */
        return MB_OK;
    }
    z_stream *const gzip = &unpacker->gzip;
    gzip->next_in = packed->start;
    gzip->avail_in = (uInt)MB_MIN(packed->size, UINT_MAX);
    gzip->next_out = buffer;
    gzip->avail_out = (uInt)MB_MIN(capacity, UINT_MAX);
    int result = inflate(gzip, Z_NO_FLUSH);
    advance(packed, (size_t)(gzip->next_in - packed->start));
    *size = (size_t)(gzip->next_out - (Bytef *)buffer);

    unpacker->within_frame = result != Z_STREAM_END;
    if (result == Z_STREAM_END) {
        result = inflateReset(gzip);
    }
    if (result == Z_MEM_ERROR) {
        return MB_FAIL_MEMORY("decompression");
    }
    if (result != Z_OK && result != Z_BUF_ERROR) { /* which only asks for more input */
        return fail_damaged(unpacker, gzip->msg != NULL ? gzip->msg : zError(result));
    }
    return MB_OK;
}

mb_status decompress_some(decompressor *unpacker, byte_span *packed, void *buffer, size_t capacity,
                          size_t *size)
{
    *size = 0;
    if (packed->size == 0 && !unpacker->within_frame) {
        return MB_OK;
    }
    /* Within a frame, the library may hold output even though no input is left. */
    mb_status status;
    do {
        status = unpacker->format->kind == PACKING_GZIP
                     ? step_gzip(unpacker, packed, buffer, capacity, size)
                     : step_zstd(unpacker, packed, buffer, capacity, size);
    } while (status == MB_OK && *size == 0 && packed->size > 0);
    return status;
}

mb_status decompress_finish(const decompressor *unpacker)
{
    if (unpacker->within_frame) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: the %s data is truncated", unpacker->name,
                       unpacker->format->name);
    }
    return MB_OK;
}
