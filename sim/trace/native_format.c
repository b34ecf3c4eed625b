/* Minibase's own format: lines that start with a verb, reference strings, or a file of rows such as
 * `R 5`. A reference string is streamed, so it may be one line of any length. */
#include "sim/trace/trace_format.h"

#include "sim/trace/doubts.h"
#include "sim/trace/signs.h"
#include "sim/trace/survey.h"
#include "sim/trace/verbs.h"

#include <string.h>

typedef enum line_state {
    LINE_UNKNOWN,    /* no word of the line has been seen */
    LINE_REFERENCES, /* the words that remain are pages */
    LINE_COMMENT     /* what remains does not count */
} line_state;

typedef struct native_reader {
    trace_input *input;
    bool has_verbs;       /* false for FORMAT_REFERENCES */
    bool has_access_rows; /* every line must be like `R 5` */
    bool ended;
    text_line line; /* or the current piece of it */
    line_state state;
    scanner words; /* `next` is NULL once the piece is used up */
    trace_doubts doubts;
} native_reader;

static mb_status start(void *state, trace_input *input)
{
    native_reader *const reader = state;
    reader->input = input;
    reader->has_verbs = input->settings.format == FORMAT_NATIVE;
    return reader->has_verbs ? survey_native(input, &reader->has_access_rows) : MB_OK;
}

static mb_status read_piece(native_reader *reader)
{
    if (!reader->line.continues) {
        reader->state = LINE_UNKNOWN;
    }
    const mb_status status = input_read_line(reader->input, &reader->line);
    reader->words.next = reader->state == LINE_COMMENT ? NULL : reader->line.text;
    reader->ended = reader->line.text == NULL;
    if (status == MB_OK && reader->ended) {
        doubts_report(&reader->doubts, reader->input);
    }
    return status;
}

/* The scanner has stopped, at the end of the piece or at a comment. */
static void finish_piece(native_reader *reader)
{
    const char *const stop = reader->words.next;
    if (stop[0] == '#') {
        const trace_word word = word_from_text(stop, strcspn(stop, SCANNER_BREAKS));
        const bool could_be_page = reader->state == LINE_REFERENCES && word.length > 1;
        if (could_be_page || signs_of_spreadsheet_error(&word)) {
            doubts_add(&reader->doubts, DOUBT_COMMENT, &word, reader->line.number);
        }
        reader->state = LINE_COMMENT;
    }
    reader->words.next = NULL;
}

/* After a line that is not a reference string. Words in a later piece would be lost. */
static mb_status finish_line(native_reader *reader)
{
    for (trace_word taken; scanner_next(&reader->words, &taken);) {
    }
    finish_piece(reader);
    if (reader->line.continues && reader->state != LINE_COMMENT) {
        return INPUT_FAIL(reader->input, reader->line.number,
                          "the line is longer than the limit of %d bytes", TEXT_DEFAULT_MAX_LINE);
    }
    return MB_OK;
}

static mb_status parse_access_row(native_reader *reader, const trace_word *first,
                                  trace_request *request)
{
    const uint64_t line = reader->line.number;
    trace_verb verb;
    trace_word page;
    if (!scanner_is_access(first, reader->words, &verb, &page)) {
        return INPUT_FAIL(reader->input, line,
                          "expected a row like 'R 5' or 'W 5', as all before this one are; if R "
                          "and W are pages, use --format references");
    }
    *request = input_request(verb, line);
    const mb_status status =
        doubts_page(&reader->doubts, reader->input, &page, line, &request->page);
    return status != MB_OK ? status : finish_line(reader);
}

static mb_status parse_verb_line(native_reader *reader, const verb_syntax *syntax,
                                 trace_request *request)
{
    const mb_status status =
        verbs_parse(reader->input, syntax, &reader->words, reader->line.number, request);
    if (status != MB_OK) {
        return status;
    }
    reader->doubts.verb_lines++;
    return finish_line(reader);
}

static mb_status parse_reference(native_reader *reader, const trace_word *word,
                                 trace_request *request)
{
    *request = input_request(TRACE_READ, reader->line.number);
    return doubts_page(&reader->doubts, reader->input, word, reader->line.number, &request->page);
}

/* `R 5`, or the start of `R 5 W 6`. */
static bool starts_with_access(const trace_word *first, scanner rest)
{
    trace_verb verb;
    trace_word page;
    return (word_is(first, "r") || word_is(first, "w")) &&
           (scanner_is_access(first, rest, &verb, &page) ||
            (scanner_next(&rest, &page) && page.is_number));
}

static void doubt_first_word(native_reader *reader, const trace_word *first)
{
    trace_doubts *const doubts = &reader->doubts;
    const uint64_t line = reader->line.number;
    if (starts_with_access(first, reader->words)) {
        doubts_add(doubts, DOUBT_ACCESS_ROW, first, line);
    }
    if (doubts->verb_lines == 0 && !word_is_prose(first)) {
        return; /* which keeps a long list of names such as leaf17 quick */
    }
    if (verbs_is_misspelt(first)) {
        doubts_add(doubts, DOUBT_NO_VERB, first, line);
    } else if (verbs_lacks_mark(first, reader->words)) {
        doubts_add(doubts, DOUBT_NO_MARK, first, line);
    }
    if (signs_of_labelled_numbers(first, reader->words)) {
        doubts_add(doubts, DOUBT_LEAD_IN, first, line);
    }
}

/* The first word decides what the line is. */
static mb_status begin_line(native_reader *reader, const trace_word *first, trace_request *request)
{
    if (reader->has_access_rows) {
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
        doubt_first_word(reader, first);
    }
    reader->state = LINE_REFERENCES;
    return parse_reference(reader, first, request);
}

static mb_status read_requests(void *state, trace_request *requests, size_t capacity, size_t *count)
{
    native_reader *const reader = state;
    mb_status status = MB_OK;
    while (status == MB_OK && *count < capacity && !reader->ended) {
        trace_word word;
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
