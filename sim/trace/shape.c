#include "sim/trace/shape.h"

#include "sim/trace/signs.h"
#include "sim/trace/verbs.h"

#include <string.h>

enum { GROUP_DIGITS = 3, MAX_GROUPS = 7 };

/* Must come before scanning, which turns some separators into spaces. */
static void count_separators(const char *text, line_shape *shape)
{
    text += strspn(text, " \t");
    size_t length = strcspn(text, "#");
    while (length > 0 && strchr(SCANNER_BREAKS, text[length - 1]) != NULL) {
        length--;
    }
    shape->has_no_spaces = true;
    for (size_t i = 0; i < length; i++) {
        shape->delimiters += text[i] == ',' || text[i] == ';' || text[i] == '\t';
        shape->has_no_spaces &= text[i] != ' ';
    }
}

static bool is_quoted_verb(const trace_word *first, scanner rest)
{
    if (first->text[0] != '"') {
        return false;
    }
    const trace_word word = word_from_text(first->text + 1, strcspn(first->text + 1, "\" \t"));
    const bool has_argument = first->text[1 + word.length] != '\0' || rest.next[0] != '\0';
    return has_argument && (verbs_find(&word) != NULL || word_is(&word, "r") ||
                            word_is(&word, "w") || word_is(&word, "#"));
}

static void add_word(line_shape *shape, const trace_word *word)
{
    const size_t index = shape->words++;
    const bool is_numeral = word->is_number || word_is_numeral(word);
    if (index < SHAPE_VALUES) {
        shape->values[index] = word->value;
    }
    if (index < 64) {
        shape->numerals |= (uint64_t)is_numeral << index;
    }
    shape->ends_in_access = index > 0 && (word_is(word, "r") || word_is(word, "w"));
    shape->all_numerals &= is_numeral;
    shape->all_numbers &= word->is_number;
    shape->final_numbers = word->is_number ? shape->final_numbers + 1 : 0;
    shape->has_heading |= !is_numeral && signs_of_heading(word);
    shape->has_prose |= !is_numeral && word_is_prose(word);
    shape->is_grouped &= word->is_number && index < MAX_GROUPS &&
                         (index == 0 ? word->length <= GROUP_DIGITS : word->length == GROUP_DIGITS);
}

bool shape_of_line(text_line *line, line_shape *shape)
{
    *shape = (line_shape){
        .line = line->number, .all_numerals = true, .all_numbers = true, .is_grouped = true};
    count_separators(line->text, shape);
    scanner words = {line->text};
    trace_word word;
    if (!scanner_next(&words, &word) || scanner_is_stars(&word, words)) {
        return false;
    }
    trace_verb verb;
    trace_word page;
    shape->is_access = scanner_is_access(&word, words, &verb, &page);
    shape->has_verb = verbs_find(&word) != NULL;
    shape->has_quoted_verb = is_quoted_verb(&word, words);
    const bool starts_short = word.length < GROUP_DIGITS;
    shape->starts_sentence = signs_of_sentence(&word);
    shape->starts_comment = signs_of_comment(&word);
    bool follows_label = false;
    do {
        shape->has_label |= follows_label;
        follows_label = signs_of_label(&word);
        add_word(shape, &word);
    } while (scanner_next(&words, &word));
    shape->is_grouped &= shape->words > 1;
    shape->is_uneven = shape->is_grouped && starts_short;
    return true;
}
