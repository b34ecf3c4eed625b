#include "sim/trace/trace_input.h"

#include "base/error.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { CAUSE_SIZE = MB_ERROR_SIZE };

void input_set_error(const trace_input *input, uint64_t line, const char *format, ...)
{
    char cause[CAUSE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    mb_set_error("%s:%" PRIu64 ": %s", input->name, line, cause);
}

void input_warn(trace_input *input, uint64_t line, const char *format, ...)
{
    char cause[CAUSE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    input->warned_line = line;
    if (input->warn != NULL) {
        input->warn("%s:%" PRIu64 ": warning: %s", input->name, line, cause);
    }
}

mb_status input_read_line(trace_input *input, text_line *line)
{
    const mb_status status = text_read_line(input->text, line);
    if (line->text != NULL && strlen(line->text) != line->length) {
        return INPUT_FAIL(input, line->number,
                          "a NUL byte: this is binary data, not text; for libCacheSim's records "
                          "use --format oracle-general");
    }
    return status;
}

static mb_status check_length(const trace_input *input, const trace_word *word, uint64_t line)
{
    if (word->length > TRACE_MAX_WORD) {
        return INPUT_FAIL(input, line, "the word '%s' is longer than the limit of %d bytes",
                          word_quoted(word).text, TRACE_MAX_WORD);
    }
    return MB_OK;
}

/* Only a new name is checked, so the checks cost nothing on a long trace. */
static mb_status add_name(const trace_input *input, name_table *table, const trace_word *word,
                          uint64_t line, uint32_t *number)
{
    switch (word_find_fault(word)) {
    case WORD_NOT_UTF8:
        return INPUT_FAIL(input, line,
                          "'%s' is not UTF-8; name the file's encoding, as in --encoding "
                          "windows-1252, or if it is binary, its --format",
                          word_quoted(word).text);
    case WORD_HAS_CONTROL:
        return INPUT_FAIL(
            input, line, "'%s' holds a control character; if the file is binary, name its --format",
            word_quoted(word).text);
    default:
        return names_add(table, word->text, word->length, number);
    }
}

mb_status input_look_up_page(trace_input *input, const trace_word *word, uint64_t line,
                             mb_page_id *page)
{
    mb_status status = check_length(input, word, line);
    if (status != MB_OK) {
        return status;
    }
    trace_word name = *word;
    if (word->is_number) {
        if (word_to_number(word, page) && *page < TRACE_FIRST_NAMED_PAGE) {
            return MB_OK;
        }
        for (; name.text[0] == '0'; name.text++) {
            name.length--;
        }
    }
    uint32_t number = names_find(&input->pages, name.text, name.length);
    if (number == NAME_UNKNOWN) {
        status = add_name(input, &input->pages, &name, line, &number);
    }
    *page = TRACE_FIRST_NAMED_PAGE + number;
    return status;
}

mb_status input_look_up_number(trace_input *input, uint64_t number, mb_page_id *page)
{
    char digits[sizeof "18446744073709551615"];
    snprintf(digits, sizeof digits, "%" PRIu64, number);
    const trace_word word = word_from_text(digits, strlen(digits));
    return input_look_up_page(input, &word, 0, page);
}

mb_status input_phase(trace_input *input, const trace_word *word, uint64_t line, uint64_t *phase)
{
    *phase = TRACE_WARM_UP;
    mb_status status = check_length(input, word, line);
    if (status != MB_OK || word_is(word, "-")) {
        return status;
    }
    uint32_t number = names_find(&input->phases, word->text, word->length);
    if (number == NAME_UNKNOWN) {
        if (input->phases.count == TRACE_MAX_PHASES) {
            return INPUT_FAIL(input, line, "more phases than the limit of %d", TRACE_MAX_PHASES);
        }
        status = add_name(input, &input->phases, word, line, &number);
    }
    *phase = number;
    return status;
}
