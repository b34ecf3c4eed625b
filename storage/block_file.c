#include "storage/block_file.h"

#include "base/error.h"
#include "storage/wide_text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A file may be this much longer than its page: UTF-32 with CRLF and blank lines fits. */
enum { MAX_GROWTH = 16, MAX_EXTRA_BYTES = 1 << 16 };

/* A file's contents, still with its mark and its line ends. */
typedef struct block_text {
    mb_bytes bytes; /* converted to UTF-8 if the encoding has a name */
    mb_encoding encoding;
} block_text;

/* A line of a block_text, without its end. */
typedef struct block_line {
    char *start;
    size_t length;
    size_t lines_before;
} block_line;

static size_t page_size(const mb_block_options *shape)
{
    return (size_t)shape->record_size * shape->records_per_block;
}

static bool is_line_end(char byte)
{
    return byte == '\n' || byte == '\r';
}

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t';
}

static size_t mark_size(const char *data, size_t size)
{
    return mb_detect_encoding(data, size, true).mark_size;
}

static mb_encoding encoding_of(mb_bytes bytes)
{
    return mb_detect_encoding(bytes.data, bytes.size, false);
}

/* Moves `line`, which starts zeroed, to the next line that is not empty. A few blanks count as
 * empty, since they cannot be a record. False at the end of the text. */
static bool next_line(mb_bytes text, const mb_block_options *shape, block_line *line)
{
    const char *const end = text.data + text.size;
    char *at = line->start != NULL ? line->start + line->length
                                   : text.data + mark_size(text.data, text.size);
    while (at < end) {
        if (is_line_end(*at)) {
            line->lines_before += *at == '\n' || at + 1 == end || at[1] != '\n';
            at++;
            continue;
        }
        bool has_text = false;
        for (line->start = at; at < end && !is_line_end(*at); at++) {
            has_text = has_text || !is_blank(*at);
        }
        line->length = (size_t)(at - line->start);
        if (has_text || line->length >= shape->record_size) {
            return true;
        }
    }
    return false;
}

/* Line ends may fall only between records, and the records must fill the page exactly. Blanks after
 * a record are not dropped: the record may end in them, and be too long for another reason. */
static mb_status check_records(const char *path, const mb_block_options *shape, mb_bytes text)
{
    if (memchr(text.data, '\0', text.size) != NULL) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: holds a NUL byte, so it is not UTF-8 or UTF-16 text",
                       path);
    }
    size_t total = 0;
    for (block_line line = {0}; next_line(text, shape, &line); total += line.length) {
        if (line.length % shape->record_size != 0) {
            return MB_FAIL(MB_ERR_CORRUPT,
                           "%s:%zu: %zu bytes%s are not whole records; a block is %" PRIu32
                           " records of %" PRIu32 " bytes",
                           path, line.lines_before + 1, line.length,
                           is_blank(line.start[line.length - 1]) ? ", ending in a blank," : "",
                           shape->records_per_block, shape->record_size);
        }
    }
    if (total != page_size(shape)) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: a block has %" PRIu32 " records, not %zu (%zu bytes)",
                       path, shape->records_per_block, total / shape->record_size, total);
    }
    return MB_OK;
}

/* The caller frees `text->bytes.data`, whatever the result. */
static mb_status load(const char *path, const mb_block_options *shape, block_text *text)
{
    const size_t limit = MAX_GROWTH * page_size(shape) + MAX_EXTRA_BYTES;
    mb_status status = mb_whole_file_read(path, limit, &text->bytes);
    text->encoding = encoding_of(text->bytes);
    if (text->encoding.name != NULL) {
        status = mb_wide_text_decode(path, text->encoding, &text->bytes);
    }
    return status == MB_OK ? check_records(path, shape, text->bytes) : status;
}

mb_status mb_block_file_read(const char *path, const mb_block_options *shape, char *page)
{
    block_text text;
    const mb_status status = load(path, shape, &text);
    if (status == MB_OK) {
        for (block_line line = {0}; next_line(text.bytes, shape, &line); page += line.length) {
            memcpy(page, line.start, line.length);
        }
    }
    free(text.bytes.data);
    return status;
}

static bool would_read_back(const char *page, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (page[i] == '\0' || is_line_end(page[i])) {
            return false;
        }
    }
    return mark_size(page, size) == 0;
}

/* Puts the page's records in place of those in the file's text, and encodes it as the file was. */
static mb_status lay_out(const char *path, const mb_block_options *shape, const char *page,
                         block_text *text)
{
    for (block_line line = {0}; next_line(text->bytes, shape, &line); page += line.length) {
        memcpy(line.start, page, line.length);
    }
    const char *const name = text->encoding.name;
    if (name == NULL) {
        return MB_OK;
    }
    const mb_status status = mb_wide_text_encode(path, text->encoding, &text->bytes);
    if (status == MB_OK && encoding_of(text->bytes).name != name) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: would no longer show as %s", path, name);
    }
    return status;
}

mb_status mb_block_file_write(const char *path, const mb_block_options *shape, const char *page)
{
    if (!would_read_back(page, page_size(shape))) {
        return MB_FAIL(
            MB_ERR_ARGUMENT,
            "%s: records cannot hold a NUL or a line end, or start with a byte-order mark", path);
    }
    block_text text;
    mb_status status = load(path, shape, &text);
    if (status == MB_OK) {
        status = lay_out(path, shape, page, &text);
    }
    if (status == MB_OK) {
        status = mb_whole_file_replace(path, text.bytes.data, text.bytes.size);
    } else if (status == MB_ERR_CORRUPT) {
        /* The old form is damaged or cannot carry these records, and they matter more. */
        status = mb_whole_file_replace(path, page, page_size(shape));
    }
    free(text.bytes.data);
    return status;
}
