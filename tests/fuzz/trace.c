/* Feeds any bytes to the trace readers. The first byte chooses the options. Besides not crashing, a
 * reader must give the same requests whatever the size of its batches, and only sound names. */
#include "sim/trace/trace.h"

#include "base/compiler.h"
#include "input/lines.h"
#include "input/word.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { MAX_REQUESTS = 1 << 12, MAX_LINES = 1 << 12 }; /* a few bytes can stand for millions */

static const trace_options choices[] = {
    {0},
    {.format = "native"},
    {.format = "references", .skip = "1"},
    {.format = "arc"},
    {.format = "oracle-general"},
    {.format = "csv"},
    {.column = "2"},
    {.column = "page"},
    {.column = "1", .header = "no", .separator = " "},
    {.page_size = "4096"},
    {.page_size = "512", .op_column = "1", .column = "2", .size_column = "3"},
    {.page_size = "1", .unit = "512", .column = "page", .volume_column = "1", .where = "3=Q"},
    {.encoding = "shift_jis"},
};

static void require(bool condition)
{
    if (!condition) {
        abort();
    }
}

static void check_request(const trace_reader *reader, const trace_request *request)
{
    require(request->line > 0 && request->verb <= TRACE_PHASE);
    if (request->verb == TRACE_PHASE && request->page == TRACE_WARM_UP) {
        return;
    }
    char buffer[TRACE_NAME_SIZE];
    const char *const name = request->verb == TRACE_PHASE
                                 ? trace_phase_name(reader, (uint32_t)request->page)
                                 : trace_page_name(reader, request->page, buffer);
    const text_word word = word_from_text(name, strlen(name));
    require(request->page != MB_NO_PAGE && word.length > 0 && word_find_fault(&word) == WORD_SOUND);
}

/* A digest of the first MAX_REQUESTS requests, or 0 if there is a failure among them. */
static uint64_t digest(const stream_source *source, const trace_options *options, size_t capacity)
{
    trace_reader *reader;
    mb_status status = trace_open(source, options, &reader);
    uint64_t sum = 1;
    for (size_t total = 0, count = 1; status == MB_OK && count > 0 && total < MAX_REQUESTS;
         total += count) {
        static trace_request requests[MAX_REQUESTS];
        status = trace_read(reader, requests, MB_MIN(capacity, MAX_REQUESTS - total), &count);
        for (const trace_request *request = requests; request < requests + count; request++) {
            check_request(reader, request);
            sum = ((sum * 31 + request->page) * 31 + request->line) * 31 + request->verb * 4U +
                  request->flags;
        }
    }
    trace_close(reader);
    return status == MB_OK ? sum : 0;
}

/* With a tiny limit, short inputs reach the code for long lines. */
static void read_lines(const stream_source *source, uint8_t choice)
{
    const text_options options = {.max_line = 8,
                                  .break_at = choice & 0x10 ? " ," : NULL,
                                  .cr_is_data = (choice & 0x20) != 0,
                                  .verbatim = choice >= 0xC0};
    text_reader *reader;
    require(text_open(source, &options, &reader) == MB_OK);
    for (size_t i = 0; i < MAX_LINES; i++) {
        text_line line;
        if (text_read_line(reader, &line) == MB_ERR_ARGUMENT) {
            continue;
        }
        if (line.text == NULL) {
            break;
        }
        require(line.length <= options.max_line && line.text[line.length] == '\0');
        require(memchr(line.text, '\n', line.length) == NULL);
    }
    text_close(reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0) {
        return 0;
    }
    const stream_source source = {.path = "fuzz", .memory = data + 1, .size = size - 1};
    const trace_options *const options = &choices[data[0] % MB_COUNT_OF(choices)];
    require(digest(&source, options, 1) == digest(&source, options, MAX_REQUESTS));
    read_lines(&source, data[0]);
    return 0;
}
