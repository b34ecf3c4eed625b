#include "policy/spec.h"

#include "policy/text.h"

#include <inttypes.h>
#include <string.h>

enum {
    MAX_TEXT = 4096,
    LIST_SIZE = 512,
    MAX_DECIMALS = 15 /* so that both sides of the division are exact in a double */
};

mb_status mb_spec_check_length(const char *text)
{
    if (strnlen(text, MAX_TEXT + 1) > MAX_TEXT) {
        return MB_FAIL(MB_ERR_ARGUMENT, "policy %.20s...: the text has more than %d bytes", text,
                       MAX_TEXT);
    }
    return MB_OK;
}

static int lower_case(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool mb_word_is(mb_word word, const char *name)
{
    for (int index = 0; index < word.length; index++) {
        if (lower_case(word.start[index]) != lower_case(name[index])) {
            return false;
        }
    }
    return name[word.length] == '\0';
}

/* The word that starts at `*cursor` and ends before one of `stops`, where the cursor is left. */
static mb_word take_word(const char **cursor, const char *stops)
{
    const char *const start = *cursor + strspn(*cursor, " \t");
    const char *end = start + strcspn(start, stops);
    *cursor = end;
    while (end > start && (end[-1] == ' ' || end[-1] == '\t')) {
        end--;
    }
    return (mb_word){start, (int)(end - start)};
}

mb_word mb_spec_name(const char *text)
{
    return take_word(&text, ":");
}

/* Appends the word's digits to `*number`. False for any other character, and on overflow. */
static bool read_digits(mb_word word, uint64_t *number)
{
    for (int index = 0; index < word.length; index++) {
        const unsigned digit = (unsigned)(word.start[index] - '0');
        if (digit > 9 || *number > (UINT64_MAX - digit) / 10) {
            return false;
        }
        *number = *number * 10 + digit;
    }
    return true;
}

static mb_status parse_integer(const mb_parameter *parameter, mb_word word, uint64_t *integer)
{
    *integer = 0;
    if (word.length == 0 || !read_digits(word, integer) || *integer < parameter->minimum ||
        *integer > parameter->maximum) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not \"%.*s\"",
                       parameter->name, parameter->minimum, parameter->maximum, word.length,
                       word.start);
    }
    return MB_OK;
}

/* Not strtod, which wants a decimal comma in some locales and takes "nan" in all. */
static mb_status parse_fraction(const mb_parameter *parameter, mb_word word, double *fraction)
{
    const char *const point = memchr(word.start, '.', (size_t)word.length);
    const mb_word whole = {word.start, point != NULL ? (int)(point - word.start) : word.length};
    const mb_word decimals =
        point != NULL ? (mb_word){point + 1, word.length - whole.length - 1} : (mb_word){"", 0};
    uint64_t numerator = 0;
    uint64_t denominator = 1;
    for (int place = 0; place < decimals.length && place < MAX_DECIMALS; place++) {
        denominator *= 10;
    }
    if (whole.length + decimals.length == 0 || decimals.length > MAX_DECIMALS ||
        !read_digits(whole, &numerator) || !read_digits(decimals, &numerator) ||
        numerator > denominator) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "%s must be a number from 0 to 1 with at most %d decimals, such as 0.25, "
                       "not \"%.*s\"",
                       parameter->name, MAX_DECIMALS, word.length, word.start);
    }
    *fraction = (double)numerator / (double)denominator;
    return MB_OK;
}

static mb_status parse_choice(const mb_parameter *parameter, mb_word word, uint64_t *choice)
{
    char list[LIST_SIZE] = "";
    for (size_t index = 0; parameter->choices != NULL && parameter->choices[index] != NULL;
         index++) {
        if (mb_word_is(word, parameter->choices[index])) {
            *choice = index;
            return MB_OK;
        }
        mb_text_append_item(list, sizeof list, parameter->choices[index]);
    }
    return MB_FAIL(MB_ERR_ARGUMENT, "%s must be one of %s, not \"%.*s\"", parameter->name, list,
                   word.length, word.start);
}

static mb_status parse_value(const mb_parameter *parameter, mb_word word, mb_parameter_value *value)
{
    if (value->is_set) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s is given twice", parameter->name);
    }
    value->is_set = true;
    switch (parameter->kind) {
    case MB_PARAMETER_INTEGER:
        return parse_integer(parameter, word, &value->integer);
    case MB_PARAMETER_FRACTION:
        return parse_fraction(parameter, word, &value->fraction);
    case MB_PARAMETER_CHOICE:
        return parse_choice(parameter, word, &value->integer);
    }
    return MB_FAIL(MB_ERR_ARGUMENT, "%s is of an unknown kind", parameter->name);
}

/* What a text has given so far. */
typedef struct settings {
    const mb_parameter *parameters;
    size_t count;
    mb_parameter_value *values;
    mb_word label;
} settings;

static mb_status set_label(settings *given, mb_word word)
{
    if (given->label.length > 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "as is given twice");
    }
    given->label = word;
    return word.length > 0 ? MB_OK : MB_FAIL(MB_ERR_ARGUMENT, "as needs a label, such as as=mine");
}

static mb_status set(settings *given, mb_word key, mb_word word)
{
    if (mb_word_is(key, "as")) {
        return set_label(given, word);
    }
    char list[LIST_SIZE] = "";
    for (size_t index = 0; index < given->count; index++) {
        if (mb_word_is(key, given->parameters[index].name)) {
            return parse_value(&given->parameters[index], word, &given->values[index]);
        }
        mb_text_append_item(list, sizeof list, given->parameters[index].name);
    }
    mb_text_append_item(list, sizeof list, "as");
    return MB_FAIL(MB_ERR_ARGUMENT, "unknown parameter \"%.*s\"; write key=value with one of: %s",
                   key.length, key.start, list);
}

static mb_status set_presets(settings *given)
{
    mb_status status = MB_OK;
    for (size_t index = 0; status == MB_OK && index < given->count; index++) {
        const char *preset = given->parameters[index].preset;
        if (preset != NULL && !given->values[index].is_set) {
            status = parse_value(&given->parameters[index], take_word(&preset, ""),
                                 &given->values[index]);
        }
    }
    return status;
}

mb_status mb_spec_parse(const mb_policy_type *type, const char *text,
                        mb_parameter_value values[MB_MAX_POLICY_PARAMETERS], mb_word *label)
{
    settings given = {.parameters = type->parameters, .values = values};
    while (given.parameters != NULL && given.parameters[given.count].name != NULL) {
        if (++given.count > MB_MAX_POLICY_PARAMETERS) {
            return MB_FAIL(MB_ERR_ARGUMENT, "its table has more than %d parameters",
                           MB_MAX_POLICY_PARAMETERS);
        }
    }
    for (const char *cursor = text + strcspn(text, ":"); *cursor == ':';) {
        cursor++;
        const mb_word key = take_word(&cursor, "=:");
        if (*cursor == '=') {
            cursor++;
        }
        const mb_status status = set(&given, key, take_word(&cursor, ":"));
        if (status != MB_OK) {
            return status;
        }
    }
    if (given.label.length > 0) {
        *label = given.label;
    }
    return set_presets(&given);
}
