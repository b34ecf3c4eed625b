/* Minibase's own format: lines that start with a verb, reference strings, or a file of rows such as
 * `R 5`. A reference string is streamed, so it may be one line of any length. */
#include "sim/trace/trace_format.h"

#include "sim/trace/plain_lines.h"
#include "sim/trace/verbs.h"

typedef enum line_state {
    LINE_UNKNOWN,    /* no word of the line has been seen */
    LINE_REFERENCES, /* the words that remain are pages */
    LINE_COMMENT     /* what remains does not count */
} line_state;

typedef struct native_reader {
    trace_input *input;
    bool has_verbs; /* false for FORMAT_REFERENCES */
    native_style style;
    bool ended;
    text_line line; /* or the current piece of it */
    line_state state;
    scanner words; /* `next` is NULL once the piece is used up */
    word_watch watch;
} native_reader;

static mb_status start(void *state, trace_input *input)
{
    native_reader *const reader = state;
    reader->input = input;
    reader->has_verbs = input->settings.format == FORMAT_NATIVE;
    reader->watch.input = input;
    return plain_check_lines(&reader->watch, &reader->style);
}

static mb_status read_piece(native_reader *reader)
{
    if (!reader->line.continues) {
        reader->state = LINE_UNKNOWN;
        reader->words = (scanner){.marks = reader->style.list};
    }
    const mb_status status = input_read_line(reader->input, &reader->line);
    reader->words.next = reader->state == LINE_COMMENT ? NULL : reader->line.text;
    reader->ended = reader->line.text == NULL;
    if (status == MB_OK && reader->ended) {
        plain_see_end(&reader->watch);
    }
    return status;
}

/* The scanner has stopped, at the end of the piece or at a comment. */
static void finish_piece(native_reader *reader)
{
    if (reader->words.next[0] == '#') {
        text_word word;
        if (scanner_is_at_lost_cell(&reader->words, &word) ||
            (reader->state == LINE_REFERENCES && word.length > 1)) {
            plain_doubt(&reader->watch, reader->line.number, &word,
                        "is taken for the start of a comment");
        }
        reader->state = LINE_COMMENT;
    }
    reader->words.next = NULL;
}

/* After a line that is not a reference string. Words in a later piece would be lost. */
static mb_status finish_line(native_reader *reader)
{
    reader->words.marks = NULL;
    for (text_word taken; scanner_next(&reader->words, &taken);) {
    }
    finish_piece(reader);
    if (reader->line.continues && reader->state != LINE_COMMENT) {
        return TEXT_FAIL(reader->input->text, reader->line.number,
                         "the line is longer than the limit of %d bytes", TEXT_DEFAULT_MAX_LINE);
    }
    return MB_OK;
}

static mb_status parse_access_row(native_reader *reader, const text_word *first,
                                  trace_request *request)
{
    const uint64_t line = reader->line.number;
    trace_verb verb;
    text_word page;
    if (!scanner_is_access(first, reader->words, reader->input->settings.page_size > 0, &verb,
                           &page)) {
        return TEXT_FAIL(reader->input->text, line,
                         "expected a row like 'R 5' or 'W 5', as all before this one are; if R "
                         "and W are pages, use --format references");
    }
    *request = input_request(verb, line);
    const mb_status status = plain_page(&reader->watch, &page, line, &request->page);
    return status != MB_OK ? status : finish_line(reader);
}

static mb_status parse_verb_line(native_reader *reader, const verb_syntax *syntax,
                                 trace_request *request)
{
    reader->words.marks = NULL;
    reader->watch.is_among_verbs = true;
    const mb_status status =
        verbs_parse(reader->input, syntax, &reader->words, reader->line.number, request);
    return status != MB_OK ? status : finish_line(reader);
}

static mb_status parse_reference(native_reader *reader, const text_word *word,
                                 trace_request *request)
{
    *request = input_request(TRACE_READ, reader->line.number);
    return plain_page(&reader->watch, word, reader->line.number, &request->page);
}

/* The first word decides what the line is. */
static mb_status begin_line(native_reader *reader, const text_word *first, trace_request *request)
{
    reader->input->used_lines++;
    if (reader->style.has_access_rows) {
        return parse_access_row(reader, first, request);
    }
    if (reader->has_verbs && !first->is_number) {
        const verb_syntax *const syntax = verbs_find(first);
        if (syntax != NULL) {
            return parse_verb_line(reader, syntax, request);
        }
        if (first->text[0] == VERB_MARK) {
            return verbs_refuse_unknown(reader->input, first, reader->line.number);
        }
        plain_see_line(&reader->watch, first, reader->words, reader->line.number);
    }
    reader->state = LINE_REFERENCES;
    return parse_reference(reader, first, request);
}

static mb_status read_requests(void *state, trace_request *requests, size_t capacity, size_t *count)
{
    native_reader *const reader = state;
    mb_status status = MB_OK;
    while (status == MB_OK && *count < capacity && !reader->ended) {
        text_word word;
        if (reader->words.next == NULL) {
            status = read_piece(reader);
        } else if (!scanner_next(&reader->words, &word)) {
            finish_piece(reader);
        } else if (reader->state == LINE_REFERENCES) {
            status = parse_reference(reader, &word, &requests[(*count)++]);
        } else if (word.text[0] == '*' && scanner_is_stars(&word, reader->words)) {
            status = finish_line(reader);
        } else {
            status = begin_line(reader, &word, &requests[(*count)++]);
        }
    }
    return status;
}

const trace_format trace_native_format = {sizeof(native_reader), start, read_requests, NULL};
