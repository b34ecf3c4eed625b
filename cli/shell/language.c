#include "cli/shell/language.h"

#include "base/compiler.h"
#include "input/word.h"

#include <string.h>
#include <strings.h>

enum { MAX_QUOTED = 60 }; /* bytes of the line that a message repeats */

/* A part of the line. The functions named `take_` remove what they read from the front of one. */
typedef text_word span;

static const struct verb_syntax {
    const char *name;
    shell_verb verb;
    const char *operand; /* what its number counts, or NULL if it takes none */
} verbs[] = {
    {"GET", SHELL_GET, "record"},    {"SET", SHELL_SET, "record"}, {"PIN", SHELL_PIN, "block"},
    {"UNPIN", SHELL_UNPIN, "block"}, {"SHOW", SHELL_SHOW, NULL},   {"STATS", SHELL_STATS, NULL},
    {"FLUSH", SHELL_FLUSH, NULL},    {"HELP", SHELL_HELP, NULL},   {"EXIT", SHELL_EXIT, NULL},
    {"QUIT", SHELL_EXIT, NULL},
};

/* Commands get pasted from handouts, which is where no-break spaces and curly quotes come from.
 * Word processors often curl a quote the wrong way, so any of a kind closes any other. */
static const char *const blanks[] = {" ", "\t", "\u00A0", NULL};
static const char *const double_quotes[] = {"\"", "\u201C", "\u201D", "\u201E", NULL};
static const char *const single_quotes[] = {"'", "\u2018", "\u2019", NULL};
static const char *const byte_order_marks[] = {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF", NULL};

static span after(span whole, size_t count)
{
    return (span){.text = whole.text + count, .length = whole.length - count};
}

static int quoted_length(span part)
{
    return (int)MB_MIN(part.length, MAX_QUOTED);
}

static bool starts_with(span whole, const char *start)
{
    return whole.length >= strlen(start) && strncasecmp(whole.text, start, strlen(start)) == 0;
}

static bool take_any(span *rest, const char *const *choices)
{
    for (; *choices != NULL; choices++) {
        if (starts_with(*rest, *choices)) {
            *rest = after(*rest, strlen(*choices));
            return true;
        }
    }
    return false;
}

static bool starts_with_any(span whole, const char *const *choices)
{
    return take_any(&whole, choices);
}

static span without_blanks(span rest)
{
    while (take_any(&rest, blanks)) {
    }
    return rest;
}

/* Whether only blanks and a comment are left. */
static bool is_finished(span rest)
{
    rest = without_blanks(rest);
    return rest.length == 0 || starts_with(rest, "//");
}

static span take_word(span *rest)
{
    const span start = without_blanks(*rest);
    *rest = start;
    while (!starts_with_any(*rest, blanks) && !is_finished(*rest)) {
        *rest = after(*rest, 1);
    }
    return word_from_text(start.text, start.length - rest->length);
}

static mb_status take_number(span *rest, const struct verb_syntax *syntax, uint64_t *number)
{
    const span word = take_word(rest);
    if (word.length == 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s needs a %s number", syntax->name, syntax->operand);
    }
    if (!word.is_number) {
        return MB_FAIL(MB_ERR_ARGUMENT, "'%.*s' is not a %s number", quoted_length(word), word.text,
                       syntax->operand);
    }
    if (!word_to_number(&word, number) || *number == MB_NO_PAGE) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s %.*s is out of range", syntax->operand,
                       quoted_length(word), word.text);
    }
    if (*number == 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s 0 is out of range: %ss are numbered from 1",
                       syntax->operand, syntax->operand);
    }
    return MB_OK;
}

/* The string ends at the first quote that ends the command, so it may hold quotes and slashes. */
static mb_status find_quoted(span rest, const char *const *quotes, span *string)
{
    for (size_t length = 0; length < rest.length; length++) {
        span tail = after(rest, length);
        if (take_any(&tail, quotes) && is_finished(tail)) {
            *string = word_from_text(rest.text, length);
            return MB_OK;
        }
    }
    return MB_FAIL(MB_ERR_ARGUMENT, "the string's closing quote is missing, or text follows it");
}

/* Without quotes, slashes start a comment only after a blank or a whole record: a URL is text. */
static span find_unquoted(span rest)
{
    size_t length = 0;
    while (length < rest.length) {
        const span tail = after(rest, length);
        const size_t blank_bytes = tail.length - without_blanks(tail).length;
        if ((blank_bytes > 0 || length == SHELL_RECORD_SIZE) && is_finished(tail)) {
            break;
        }
        length += MB_MAX(blank_bytes, 1);
    }
    return word_from_text(rest.text, length);
}

static mb_status check_record(span string)
{
    size_t characters = 0;
    for (size_t i = 0; i < string.length; i++) {
        const unsigned char byte = (unsigned char)string.text[i];
        if ((byte < ' ' && byte != '\t') || byte == 0x7F) {
            return MB_FAIL(MB_ERR_ARGUMENT, "byte %zu of the string is a control character", i + 1);
        }
        characters += (byte & 0xC0) != 0x80;
    }
    if (string.length != SHELL_RECORD_SIZE) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a record has exactly %d bytes, but the string has %zu%s",
                       SHELL_RECORD_SIZE, string.length,
                       characters < string.length ? " (some characters take several)" : "");
    }
    if (starts_with_any(string, byte_order_marks)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a record cannot start with a byte-order mark");
    }
    return MB_OK;
}

static mb_status read_record(span rest, char record[SHELL_RECORD_SIZE])
{
    if (is_finished(rest)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "SET needs a string of %d bytes after the record number",
                       SHELL_RECORD_SIZE);
    }
    rest = without_blanks(rest);
    span string = rest;
    mb_status status = MB_OK;
    if (take_any(&rest, double_quotes)) {
        status = find_quoted(rest, double_quotes, &string);
    } else if (take_any(&rest, single_quotes)) {
        status = find_quoted(rest, single_quotes, &string);
    } else {
        string = find_unquoted(rest);
    }
    if (status == MB_OK) {
        status = check_record(string);
    }
    if (status == MB_OK) {
        memcpy(record, string.text, SHELL_RECORD_SIZE);
    }
    return status;
}

static mb_status read_operands(span rest, const struct verb_syntax *syntax, shell_command *command)
{
    command->verb = syntax->verb;
    if (syntax->operand != NULL) {
        const mb_status status = take_number(&rest, syntax, &command->number);
        if (status != MB_OK) {
            return status;
        }
    }
    if (syntax->verb == SHELL_SET) {
        return read_record(rest, command->record);
    }
    if (!is_finished(rest)) {
        rest = without_blanks(rest);
        return MB_FAIL(MB_ERR_ARGUMENT, "unexpected '%.*s' at the end of %s", quoted_length(rest),
                       rest.text, syntax->name);
    }
    return MB_OK;
}

mb_status shell_parse(const char *line, size_t length, shell_command *command)
{
    *command = (shell_command){.verb = SHELL_NOTHING};
    if (memchr(line, '\0', length) != NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "the line holds a NUL byte, so it is not text");
    }
    span rest = word_from_text(line, length);
    const span word = take_word(&rest);
    if (word.length == 0 || word_is(&word, "java") || starts_with(word, "Output:")) {
        return MB_OK;
    }
    for (size_t i = 0; i < MB_COUNT_OF(verbs); i++) {
        if (word_is_among(&word, verbs[i].name)) {
            return read_operands(rest, &verbs[i], command);
        }
    }
    return MB_FAIL(MB_ERR_ARGUMENT, "unknown command '%.*s'; HELP lists the commands",
                   quoted_length(word), word.text);
}
