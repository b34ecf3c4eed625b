/* What the readers of all formats share: the open file, the names, and the way to report. */
#ifndef SIM_TRACE_TRACE_INPUT_H
#define SIM_TRACE_TRACE_INPUT_H

#include "base/compiler.h"
#include "input/lines.h"
#include "sim/trace/names.h"
#include "sim/trace/settings.h"
#include "sim/trace/word.h"

enum { MAX_TITLE_ROWS = 8 }; /* more than this above the data are not taken for a title */

typedef struct trace_input {
    trace_settings settings;
    const char *name;
    stream *bytes;     /* for the binary format */
    text_reader *text; /* for all others */
    name_table pages;
    name_table phases;
    void (*warn)(const char *format, ...) MB_PRINTF(1, 2);
    uint64_t warned_line; /* that of the last warning, or 0 */
} trace_input;

/* Both say "NAME:LINE: ...". */
void input_set_error(const trace_input *input, uint64_t line, const char *format, ...)
    MB_PRINTF(3, 4);
void input_warn(trace_input *input, uint64_t line, const char *format, ...) MB_PRINTF(3, 4);

#define INPUT_FAIL(input, line, ...) (input_set_error((input), (line), __VA_ARGS__), MB_ERR_CORRUPT)

/* As text_read_line, but a line that holds a NUL is refused. */
mb_status input_read_line(trace_input *input, text_line *line);

/* The rare cases of input_page and input_numbered_read. */
mb_status input_look_up_page(trace_input *input, const trace_word *word, uint64_t line,
                             mb_page_id *page);
mb_status input_look_up_number(trace_input *input, uint64_t number, mb_page_id *page);

/* The id of the page that a word stands for. */
static inline mb_status input_page(trace_input *input, const trace_word *word, uint64_t line,
                                   mb_page_id *page)
{
    *page = word->value;
    const bool is_own_id = word->is_number && word->length <= WORD_SHORT_DIGITS;
    return is_own_id ? MB_OK : input_look_up_page(input, word, line, page);
}

/* The number of the phase that a word names, or TRACE_WARM_UP. */
mb_status input_phase(trace_input *input, const trace_word *word, uint64_t line, uint64_t *phase);

/* A request whose page is still to be filled in. */
static inline trace_request input_request(trace_verb verb, uint64_t line)
{
    return (trace_request){.line = line & ((UINT64_C(1) << 48) - 1), .verb = (uint8_t)verb};
}

/* A read of the page with this number. */
static inline mb_status input_numbered_read(trace_input *input, uint64_t number, uint64_t line,
                                            trace_request *request)
{
    *request = input_request(TRACE_READ, line);
    request->page = number;
    if (MB_UNLIKELY(number >= TRACE_FIRST_NAMED_PAGE)) {
        return input_look_up_number(input, number, &request->page);
    }
    return MB_OK;
}

#endif
