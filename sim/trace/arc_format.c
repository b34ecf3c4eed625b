/* The traces of Megiddo and Modha's ARC paper. A row is a first block, a block count and two fields
 * that do not matter here, and stands for one read of each block. */
#include "sim/trace/trace_format.h"

#include "sim/trace/scanner.h"

enum { ARC_FIELDS = 4 };

typedef struct arc_reader {
    trace_input *input;
    uint64_t line;
    uint64_t block;     /* the next of the current row */
    uint64_t remaining; /* in that row */
} arc_reader;

static mb_status parse_row(arc_reader *reader, const text_word *fields, size_t count)
{
    trace_input *const input = reader->input;
    const bool has_rows = input->used_lines++ > 0; /* so a bad line is no title */
    if (!word_to_number(&fields[0], &reader->block)) {
        const char *advice = has_rows ? "" : "; if this is a title, leave it out with --skip";
        if (!fields[0].is_number && word_is_numeral(&fields[0])) {
            advice = "; write it with digits only";
        }
        return TEXT_FAIL(input->text, reader->line,
                         "the first block, '%s', is not a number below 2^64%s",
                         word_quoted(&fields[0]).text, advice);
    }
    if (count != ARC_FIELDS) {
        return TEXT_FAIL(input->text, reader->line,
                         "an ARC row has 4 fields (first block, block count and two more), not "
                         "%zu%s",
                         count, has_rows ? "" : "; for another kind of trace, use --format");
    }
    if (!word_to_number(&fields[1], &reader->remaining) || reader->remaining == 0 ||
        reader->remaining > TRACE_MAX_BLOCK_COUNT) {
        return TEXT_FAIL(input->text, reader->line,
                         "the block count, '%s', is not a number from 1 to the limit of %d",
                         word_quoted(&fields[1]).text, TRACE_MAX_BLOCK_COUNT);
    }
    if (reader->remaining - 1 > UINT64_MAX - reader->block) {
        return TEXT_FAIL(input->text, reader->line, "the row's last block is not below 2^64");
    }
    return MB_OK;
}

/* Leaves `remaining` at 0 at the end of the trace. */
static mb_status read_row(arc_reader *reader)
{
    for (;;) {
        text_line line;
        const mb_status status = input_read_line(reader->input, &line);
        if (status != MB_OK || line.text == NULL) {
            return status;
        }
        scanner words = {.next = line.text};
        text_word fields[2];
        if ((!scanner_next(&words, &fields[0]) && !scanner_is_at_lost_cell(&words, &fields[0])) ||
            scanner_is_stars(&fields[0], words)) {
            continue;
        }
        size_t count = 1;
        for (text_word ignored; scanner_next(&words, count == 1 ? &fields[1] : &ignored);) {
            count++;
        }
        reader->line = line.number;
        return parse_row(reader, fields, count);
    }
}

static mb_status start(void *state, trace_input *input)
{
    ((arc_reader *)state)->input = input;
    return MB_OK;
}

static mb_status read_requests(void *state, trace_request *requests, size_t capacity, size_t *count)
{
    arc_reader *const reader = state;
    mb_status status = MB_OK;
    while (status == MB_OK && *count < capacity) {
        status = reader->remaining == 0 ? read_row(reader) : MB_OK;
        if (status != MB_OK || reader->remaining == 0) {
            break;
        }
        status = input_numbered(reader->input, TRACE_READ, reader->block++, reader->line,
                                &requests[(*count)++]);
        reader->remaining--;
    }
    return status;
}

const trace_format trace_arc_format = {sizeof(arc_reader), start, read_requests, NULL};
