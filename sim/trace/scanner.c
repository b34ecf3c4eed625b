#include "sim/trace/scanner.h"

#include "base/compiler.h"

#include <string.h>

/* Letters and digits have none of these. */
enum { SEPARATES = 1, ENDS_LINE = 2, MAY_SEPARATE = 4, MAY_MARK = 8 };

static const uint8_t byte_kinds[256] = {
    ['\0'] = ENDS_LINE,    [' '] = SEPARATES,     ['\t'] = SEPARATES,    ['\v'] = SEPARATES,
    ['\f'] = SEPARATES,    [','] = SEPARATES,     [';'] = MAY_SEPARATE,  [0xC2] = MAY_SEPARATE,
    [0xE2] = MAY_SEPARATE, [0xE3] = MAY_SEPARATE, [0xEF] = MAY_SEPARATE, ['>'] = MAY_MARK,
};

/* What text that was pasted from a slide or a web page has between its words. */
static const char *const wide_separators[] = {
    u8"\u00A0", u8"\u2002", u8"\u2003", u8"\u2007", u8"\u2009", u8"\u200A", /* spaces */
    u8"\u200B", u8"\u202F", u8"\u3000", u8"\u3001", u8"\uFF0C", u8"\uFF1B", /* and commas */
    u8"\uFEFF", /* a byte-order mark, where files were joined */
    NULL};
static const char *const arrows[] = {"-->", "->", "–>", "—>", "==>", "=>", "→",
                                     "⟶",   "⇒",  "⟹",  "➔",  "➜",   "➝",  NULL};
static const char dashes[] = "-,–,—,−";
static const list_marks pairs[] = {{{"\"", "\""}}, {{"'", "'"}},   {{"`", "`"}},  {{"(", ")"}},
                                   {{"[", "]"}},   {{"{", "}"}},   {{"<", ">"}},  {{"“", "”"}},
                                   {{"”", "”"}},   {{"„", "“"}},   {{"‘", "’"}},  {{"«", "»"}},
                                   {{"⟨", "⟩"}},   {{"「", "」"}}, {{"（", "）"}}};

static unsigned kind_of(const char *byte)
{
    return byte_kinds[(uint8_t)*byte];
}

/* Says whether there were any. None of them holds a separator, so none reaches past `end`. */
static bool blank_all(char *start, const char *end, const char *const *unwanted)
{
    bool found = false;
    for (; *unwanted != NULL; unwanted++) {
        const size_t size = strlen(*unwanted);
        for (char *byte = start; (byte = memchr(byte, **unwanted, (size_t)(end - byte))) != NULL;
             byte++) {
            if (strncmp(byte, *unwanted, size) == 0) {
                memset(byte, ' ', size);
                found = true;
            }
        }
    }
    return found;
}

/* Says whether the word held a rare separator, which is now a space. */
static bool blank_separators(const scanner *words, unsigned kinds, char *start, const char *end)
{
    const text_word word = {.text = start, .length = (size_t)(end - start)};
    const list_marks *const marks = words->marks;
    if (marks != NULL &&
        (blank_all(start, end, marks->around) || (kinds != 0 && blank_all(start, end, arrows)))) {
        return true;
    }
    /* A dash on a line of its own stands for a missing page. */
    if (marks != NULL && word.length <= 3 && (*start == '-' || kinds != 0) &&
        word_is_among(&word, dashes) &&
        (words->has_given || end[strspn(end, SCANNER_BREAKS)] != '\0')) {
        memset(start, ' ', word.length);
        return true;
    }
    return (kinds & MAY_SEPARATE) != 0 &&
           (blank_all(start, end, wide_separators) ||
            (!word_has_any(&word, "&<>(){}$`'\"\\") &&
             blank_all(start, end, (const char *const[]){";", NULL})));
}

static char *skip_separators(char *byte)
{
    while (kind_of(byte) == SEPARATES) {
        byte++;
    }
    return byte;
}

bool scanner_next(scanner *words, text_word *word)
{
    for (;;) {
        char *const start = words->next = skip_separators(words->next);
        if (*start == '\0' || *start == '#') {
            return false;
        }
        char *end = start;
        uint64_t value = 0;
        for (; *end >= '0' && *end <= '9'; end++) {
            value = value * 10 + (uint8_t)(*end - '0');
        }
        const char *const digits_end = end;
        unsigned kinds = 0;
        for (; (kind_of(end) & (SEPARATES | ENDS_LINE)) == 0; end++) {
            kinds |= kind_of(end);
        }
        if (MB_UNLIKELY(end != digits_end) && blank_separators(words, kinds, start, end)) {
            continue;
        }
        *word = (text_word){start, (size_t)(end - start), end == digits_end, value};
        words->next = end;
        words->has_given = true;
        return true;
    }
}

bool scanner_next_label(scanner *words, text_word *word)
{
    blank_all(words->next, words->next + strlen(words->next), wide_separators);
    char *const start = words->next += strspn(words->next, " \t\v\f,;");
    if (*start == '\0' || *start == '#') {
        return false;
    }
    size_t length = strcspn(start, " \t\v\f");
    const bool has_entity = memchr(start, '&', length) != NULL;
    while (start[length - 1] == ',' || (start[length - 1] == ';' && !has_entity)) {
        length--; /* a spreadsheet's padding */
    }
    *word = word_from_text(start, length);
    words->next += length;
    return true;
}

bool scanner_is_stars(const text_word *first, scanner rest)
{
    text_word word = *first;
    while (word.text[0] == '*' && strspn(word.text, "*") == word.length) {
        if (!scanner_next(&rest, &word)) {
            return true;
        }
    }
    return false;
}

bool scanner_is_at_lost_cell(const scanner *words, text_word *word)
{
    const char *const text = words->next;
    *word = word_from_text(text, strcspn(text, SCANNER_BREAKS));
    const size_t capitals = strspn(text, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return word_is(word, "#n/a") ||
           (capitals > 2 && capitals + 1 == word->length && strchr("!?", text[capitals]) != NULL);
}

static bool is_operation(const text_word *word, trace_verb *verb)
{
    *verb = word_is(word, "w") ? TRACE_WRITE : TRACE_READ;
    return *verb == TRACE_WRITE || word_is(word, "r");
}

bool scanner_is_access(const text_word *first, scanner rest, bool may_swap, trace_verb *verb,
                       text_word *page)
{
    text_word other;
    rest.marks = NULL;
    if (is_operation(first, verb)) {
        return scanner_next(&rest, page) && !scanner_next(&rest, &other);
    }
    *page = *first;
    return may_swap && scanner_next(&rest, &other) && is_operation(&other, verb) &&
           !scanner_next(&rest, &other);
}

static const list_marks *pair_that_opens(const text_word *word)
{
    for (const list_marks *pair = pairs; pair < pairs + MB_COUNT_OF(pairs); pair++) {
        if (strncmp(word->text, pair->around[0], strlen(pair->around[0])) == 0) {
            return pair;
        }
    }
    return NULL;
}

/* The text must start with the opening mark, and nothing may follow the first closing one. */
mb_status scanner_find_marks(text_reader *text, list_marks *marks)
{
    const list_marks *pair = NULL;
    bool is_closed = false;
    bool is_around = true;
    bool is_cut = false;
    text_reader *sample;
    text_line line;
    mb_status status = text_open_sample(text, &sample);
    while (status == MB_OK && is_around && (status = text_read_line(sample, &line)) == MB_OK &&
           line.text != NULL) {
        scanner words = {.next = line.text};
        is_cut = line.continues;
        for (text_word word; is_around && scanner_next(&words, &word);) {
            const bool is_first = pair == NULL;
            pair = is_first ? pair_that_opens(&word) : pair;
            is_around = pair != NULL && !is_closed;
            for (size_t i = is_first; is_around && i < word.length && !is_closed; i++) {
                const size_t end = i + strlen(pair->around[1]);
                is_closed = strncmp(word.text + i, pair->around[1], end - i) == 0;
                is_around = !is_closed || end + strspn(word.text + end, ";") == word.length;
            }
        }
    }
    text_close(sample);
    *marks = pair != NULL && is_around && (is_closed || is_cut) ? *pair : (list_marks){0};
    return status;
}
