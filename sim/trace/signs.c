#include "sim/trace/signs.h"

#include "base/compiler.h"
#include "sim/trace/verbs.h"

#include <string.h>

enum { MAX_LABEL_WORDS = 8 };

bool signs_of_heading(const trace_word *word)
{
    static const char *const headings[] = {
        "address", "block", "id",        "key",        "name",     "object", "page",
        "page_id", "pages", "reference", "references", "sequence", "trace"};
    for (size_t i = 0; i < MB_COUNT_OF(headings); i++) {
        if (word_is(word, headings[i])) {
            return true;
        }
    }
    return false;
}

static bool is_small_letter(char byte)
{
    return byte >= 'a' && byte <= 'z';
}

static bool is_capital(char byte)
{
    return byte >= 'A' && byte <= 'Z';
}

/* A letter beyond ASCII may be of either case. */
bool signs_of_sentence(const trace_word *word)
{
    const bool may_be_capital = is_capital(word->text[0]) || (uint8_t)word->text[0] >= 0x80;
    return may_be_capital && word_is_prose(word) && !is_capital(word->text[1]);
}

bool signs_of_label(const trace_word *word)
{
    static const char wide_colon[] = u8"\uFF1A"; /* which no space follows */
    const char last = word->text[word->length - 1];
    return last == ':' || (last == '=' && (word->length == 1 || word_is_prose(word))) ||
           memmem(word->text, word->length, wide_colon, sizeof wide_colon - 1) != NULL;
}

/* Paths and addresses such as //host/file and http://host are names. */
bool signs_of_comment(const trace_word *word)
{
    const char *const end = word->text + word->length;
    const char *slash = memchr(word->text, '/', word->length);
    if (slash == NULL || slash + 1 == end || (slash > word->text && slash[-1] == ':')) {
        return word_is(word, "--") || word_is(word, "%");
    }
    if (slash[1] != '/') {
        return slash == word->text && slash[1] == '*';
    }
    while (slash < end && *slash == '/') {
        slash++;
    }
    return memchr(slash, '/', (size_t)(end - slash)) == NULL;
}

bool signs_of_spreadsheet_error(const trace_word *word)
{
    const size_t capitals = strspn(word->text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return word_is(word, "#n/a") || (capitals + 2 == word->length && capitals > 1 &&
                                     strchr("!?", word->text[capitals + 1]) != NULL);
}

bool signs_of_call(const trace_word *word)
{
    size_t length = 0;
    while (length < word->length &&
           (is_small_letter(word->text[length]) || is_capital(word->text[length]))) {
        length++;
    }
    if (length == word->length) {
        return false;
    }
    const trace_word name = word_from_text(word->text, length);
    const char joint = word->text[length];
    if (joint == '(') {
        return length > 1 || word_is(&name, "r") || word_is(&name, "w");
    }
    return (joint == ':' || joint == '=' || joint == '[') && verbs_find(&name) != NULL;
}

bool signs_of_labelled_numbers(const trace_word *first, scanner rest)
{
    if (!word_is_prose(first)) {
        return false;
    }
    trace_word word = *first;
    for (size_t count = 0; !word.is_number; count++) {
        if (count == MAX_LABEL_WORDS || !scanner_next(&rest, &word)) {
            return false;
        }
    }
    while (word.is_number) {
        if (!scanner_next(&rest, &word)) {
            return true;
        }
    }
    return false;
}
