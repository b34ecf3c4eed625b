#include "sim/trace/trace_input.h"

#include "sim/trace/address.h"

#include <inttypes.h>
#include <stdio.h>

enum { PADDED_ADDRESS_DIGITS = 8 };

mb_status input_read_line(trace_input *input, text_line *line)
{
    const mb_status status = text_read_line(input->text, line);
    if (status == MB_ERR_ARGUMENT &&
        input->settings.format != FORMAT_ARC) { /* nowhere to break it */
        return TEXT_FAIL(input->text, line->number, "a word is longer than the limit of %d bytes",
                         TRACE_MAX_WORD);
    }
    if (line->text != NULL && strlen(line->text) != line->length) {
        return TEXT_FAIL(input->text, line->number,
                         "a NUL byte: this is binary data, not text; for libCacheSim's records "
                         "use --format oracle-general");
    }
    return status != MB_OK ? status : text_limit_skipping(input->text, input->used_lines);
}

/* A heading such as `add` or `B` is hexadecimal only by chance, and so is the decimal number 1e5.
 */
void input_preview_address(trace_input *input, const text_word *word)
{
    if (input->settings.page_size > 0 && input->settings.radix == 0 && address_is_bare_hex(word)) {
        input->radix = 16;
        input->is_radix_settled |= word->length >= PADDED_ADDRESS_DIGITS ||
                                   (word_has_any(word, "0123456789") && !word_is_numeral(word));
    }
}

mb_status input_address(trace_input *input, const text_word *word, uint64_t line, uint64_t *byte)
{
    if (!address_parse(word, input->radix, byte) ||
        __builtin_mul_overflow(*byte, input->settings.unit, byte)) {
        return TEXT_FAIL(input->text, line, "'%s' is not an address below 2^64%s",
                         word_quoted(word).text,
                         input->radix == 10 && address_is_bare_hex(word)
                             ? "; if all addresses are hexadecimal, say --radix 16"
                             : "");
    }
    if (input->is_radix_settled) {
        return MB_OK;
    }
    if (input->radix == 16 && address_is_bare_hex(word)) {
        text_warn(
            input->text, line,
            "because of '%s', all addresses are taken for hexadecimal; say which with --radix "
            "10|16, or if it is a heading, use --skip N",
            word_quoted(word).text);
        input->is_radix_settled = true;
    } else if (input->radix == 10 && word->is_number && word->text[0] == '0' &&
               word->length >= PADDED_ADDRESS_DIGITS) {
        text_warn(input->text, line, "'%s' is taken for decimal; say which with --radix 10|16",
                  word_quoted(word).text);
        input->is_radix_settled = true;
    }
    return MB_OK;
}

static mb_status check_length(const trace_input *input, const text_word *word, uint64_t line)
{
    return word->length <= TRACE_MAX_WORD
               ? MB_OK
               : TEXT_FAIL(input->text, line, "the word '%s' is longer than the limit of %d bytes",
                           word_quoted(word).text, TRACE_MAX_WORD);
}

/* Only a new name is checked, so the checks cost nothing on a long trace. */
mb_status input_name(const trace_input *input, name_table *table, const text_word *word,
                     uint64_t line, uint32_t *number)
{
    *number = names_find(table, word);
    switch (*number != NAME_UNKNOWN ? WORD_SOUND : word_find_fault(word)) {
    case WORD_NOT_UTF8:
        return TEXT_FAIL(input->text, line,
                         "'%s' is not UTF-8; name the file's encoding, as in --encoding "
                         "windows-1252, or if it is binary, its --format",
                         word_quoted(word).text);
    case WORD_HAS_CONTROL:
        return TEXT_FAIL(input->text, line,
                         "'%s' holds a control character; if the file is binary, name its --format",
                         word_quoted(word).text);
    default:
        return *number != NAME_UNKNOWN ? MB_OK : names_add(table, word, number);
    }
}

static mb_status named_page(trace_input *input, const text_word *name, uint64_t line,
                            mb_page_id *page)
{
    uint32_t number;
    const mb_status status = input_name(input, &input->pages, name, line, &number);
    *page = TRACE_FIRST_NAMED_PAGE + number;
    return status;
}

mb_status input_look_up_number(trace_input *input, uint64_t number, mb_page_id *page)
{
    *page = number;
    if (number < TRACE_FIRST_NAMED_PAGE) {
        return MB_OK;
    }
    char digits[sizeof "18446744073709551615"];
    snprintf(digits, sizeof digits, "%" PRIu64, number);
    const text_word word = word_from_string(digits);
    return named_page(input, &word, 0, page);
}

mb_status input_look_up_page(trace_input *input, const text_word *word, uint64_t line,
                             mb_page_id *page)
{
    uint64_t number;
    if (input->settings.page_size > 0) {
        const mb_status status = input_address(input, word, line, &number);
        return status != MB_OK
                   ? status
                   : input_look_up_number(input, number / input->settings.page_size, page);
    }
    const mb_status status = check_length(input, word, line);
    if (status != MB_OK || word_to_number(word, &number)) {
        return status != MB_OK ? status : input_look_up_number(input, number, page);
    }
    text_word name = *word;
    for (; word->is_number && name.text[0] == '0'; name.text++) {
        name.length--;
    }
    return named_page(input, &name, line, page);
}

mb_status input_phase(trace_input *input, const text_word *word, uint64_t line, uint64_t *phase)
{
    *phase = TRACE_WARM_UP;
    mb_status status = check_length(input, word, line);
    if (status != MB_OK || word_is(word, "-")) {
        return status;
    }
    if (input->phases.count == TRACE_MAX_PHASES &&
        names_find(&input->phases, word) == NAME_UNKNOWN) {
        return TEXT_FAIL(input->text, line, "more phases than the limit of %d", TRACE_MAX_PHASES);
    }
    uint32_t number;
    status = input_name(input, &input->phases, word, line, &number);
    *phase = number;
    return status;
}
