/* libCacheSim's oracleGeneral: little-endian records of u32 time, u64 id, u32 size and i64 next
 * use. Each is one read of the page `id`, unless its size is 0. The next use is not trusted: it is
 * wrong once a trace has been cut or repeated, and the optimal policy works it out for itself. */
#include "sim/trace/trace_format.h"

#include "base/compiler.h"

#include <inttypes.h>
#include <minibase/helpers.h>
#include <string.h>

enum {
    RECORD_SIZE = 24,
    ID_OFFSET = 4,
    SIZE_OFFSET = 12,
    NEXT_USE_OFFSET = 16,
    BUFFER_SIZE = TRACE_BATCH * RECORD_SIZE
};

typedef struct oracle_reader {
    trace_input *input;
    uint64_t records;  /* used so far */
    size_t start, end; /* the part of `bytes` that has not been */
    uint8_t bytes[BUFFER_SIZE];
} oracle_reader;

/* Fills the buffer. That leaves a whole record in it, or nothing at the end of the trace. */
static mb_status refill(oracle_reader *reader)
{
    reader->end -= reader->start;
    memmove(reader->bytes, reader->bytes + reader->start, reader->end);
    reader->start = 0;
    for (size_t size = 1; size > 0 && reader->end < BUFFER_SIZE; reader->end += size) {
        const mb_status status = stream_read(reader->input->bytes, reader->bytes + reader->end,
                                             BUFFER_SIZE - reader->end, &size);
        if (status != MB_OK) {
            return status;
        }
    }
    if (reader->end > 0 && reader->end < RECORD_SIZE) {
        return MB_FAIL(MB_ERR_CORRUPT,
                       "%s: record %" PRIu64 " has only %zu of its %d bytes: the file is "
                       "truncated, or its --format is not oracle-general",
                       stream_name(reader->input->bytes), reader->records + 1, reader->end,
                       RECORD_SIZE);
    }
    return MB_OK;
}

/* The format has no mark, but the top byte of a real next use is 0x00, 0x7F or 0xFF. */
static bool is_text(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] < '\t' || bytes[i] == 0x7F || bytes[i] == 0xFF) {
            return false;
        }
    }
    return size > 0;
}

/* In real records time does not run backwards, and the next use is the number of a record, or else
 * -1 or INT64_MAX for "never". Other binary data fails one test or the other in most records. */
static bool is_plausible(const uint8_t *bytes, size_t count)
{
    size_t odd = 0;
    for (const uint8_t *record = bytes; record < bytes + count * RECORD_SIZE;
         record += RECORD_SIZE) {
        const uint64_t next_use = mb_load64(record + NEXT_USE_OFFSET);
        odd += (next_use > UINT32_MAX && next_use != INT64_MAX && next_use < UINT64_MAX - 1) ||
               (record > bytes && mb_load32(record) < mb_load32(record - RECORD_SIZE));
    }
    return odd * 4 <= count;
}

static mb_status start(void *state, trace_input *input)
{
    oracle_reader *const reader = state;
    reader->input = input;
    const mb_status status = refill(reader);
    if (status == MB_OK && is_text(reader->bytes, reader->end)) {
        return MB_FAIL(MB_ERR_CORRUPT,
                       "%s: this is text, not oracle-general records; name its --format",
                       stream_name(input->bytes));
    }
    if (status == MB_OK && input->settings.given.warn != NULL &&
        !is_plausible(reader->bytes, reader->end / RECORD_SIZE)) {
        input->settings.given.warn(
            "%s: warning: this does not look like oracle-general, whose records have 24 bytes: u32 "
            "time, u64 id, u32 size, i64 next use. For a list of 32-bit numbers, pipe in "
            "'od -An -v -tu4 -w4 FILE'",
            stream_name(input->bytes));
    }
    return status;
}

static mb_status read_requests(void *state, trace_request *requests, size_t capacity, size_t *count)
{
    oracle_reader *const reader = state;
    mb_status status = MB_OK;
    while (status == MB_OK && *count == 0 && reader->end > 0) {
        status = reader->end - reader->start < RECORD_SIZE ? refill(reader) : MB_OK;
        const size_t batch = MB_MIN(capacity, (reader->end - reader->start) / RECORD_SIZE);
        const uint8_t *record = reader->bytes + reader->start;
        const uint64_t first = reader->records + 1;
        trace_request *next = requests;
        for (size_t i = 0; i < batch && status == MB_OK; i++, record += RECORD_SIZE) {
            if (mb_load32(record + SIZE_OFFSET) > 0) {
                status = input_numbered(reader->input, TRACE_READ, mb_load64(record + ID_OFFSET),
                                        first + i, next++);
            }
        }
        reader->start += batch * RECORD_SIZE;
        reader->records += batch;
        *count = (size_t)(next - requests);
    }
    return status;
}

const trace_format trace_oracle_general_format = {sizeof(oracle_reader), start, read_requests,
                                                  NULL};
