/* What the readers of all formats share: the open file, and the way from a word to a page. */
#ifndef SIM_TRACE_TRACE_INPUT_H
#define SIM_TRACE_TRACE_INPUT_H

#include "base/compiler.h"
#include "input/lines.h"
#include "sim/trace/names.h"
#include "sim/trace/settings.h"

typedef struct trace_input {
    trace_settings settings;
    stream *bytes;       /* for the binary format */
    text_reader *text;   /* for all others */
    uint64_t used_lines; /* the format counts those that it does not skip */
    name_table pages;
    name_table phases;
    unsigned radix;        /* of the addresses that have no 0x */
    bool is_radix_settled; /* by --radix, by a clear address, or by a warning */
} trace_input;

/* As text_read_line, but a line that holds a NUL is refused. */
mb_status input_read_line(trace_input *input, text_line *line);

/* A format shows this the addresses of its sample, so that a letter in one settles the radix. */
void input_preview_address(trace_input *input, const text_word *word);

/* The byte that an address stands for. */
mb_status input_address(trace_input *input, const text_word *word, uint64_t line, uint64_t *byte);

/* The number of a name, which is added to the table if it is new. */
mb_status input_name(const trace_input *input, name_table *table, const text_word *word,
                     uint64_t line, uint32_t *number);

/* The rare cases of input_page and input_numbered. */
mb_status input_look_up_page(trace_input *input, const text_word *word, uint64_t line,
                             mb_page_id *page);
mb_status input_look_up_number(trace_input *input, uint64_t number, mb_page_id *page);

/* The id of the page that a word names, or with --page-size, in which its address lies. */
static inline mb_status input_page(trace_input *input, const text_word *word, uint64_t line,
                                   mb_page_id *page)
{
    *page = word->value;
    const bool is_own_id =
        word->is_number && word->length <= WORD_SHORT_DIGITS && input->settings.page_size == 0;
    return is_own_id ? MB_OK : input_look_up_page(input, word, line, page);
}

/* The number of the phase that a word names, or TRACE_WARM_UP. */
mb_status input_phase(trace_input *input, const text_word *word, uint64_t line, uint64_t *phase);

/* A request whose page is still to be filled in. */
static inline trace_request input_request(trace_verb verb, uint64_t line)
{
    return (trace_request){.line = line & ((UINT64_C(1) << 48) - 1), .verb = (uint8_t)verb};
}

/* A request for the page with this number. */
static inline mb_status input_numbered(trace_input *input, trace_verb verb, uint64_t number,
                                       uint64_t line, trace_request *request)
{
    *request = input_request(verb, line);
    request->page = number;
    return MB_UNLIKELY(number >= TRACE_FIRST_NAMED_PAGE)
               ? input_look_up_number(input, number, &request->page)
               : MB_OK;
}

#endif
