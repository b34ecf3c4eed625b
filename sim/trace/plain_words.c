#include "sim/trace/plain_words.h"

#include "sim/trace/address.h"
#include "sim/trace/verbs.h"

#include <ctype.h>
#include <utf8proc.h>

typedef enum word_kind {
    NUMBER = WORDS_ARE_NUMBERS, /* 17 */
    LETTER = 1 << 1,            /* A */
    PROSE = 1 << 2,             /* root */
    RUN = 1 << 3,               /* ABCDA, 7.0.1: perhaps several pages with nothing between them */
    READ = 1 << 4,              /* R1: perhaps a read of page 1 */
    WRITE = 1 << 5,             /* W1 */
    NUMBERED = 1 << 6,          /* P1 */
    CODE = 1 << 7,              /* any other plain name: leaf1, R:0, /index.html */
    ADDRESS = 1 << 8,           /* 0x7ffe10 */
    ODD = 1 << 9                /* no plain name: [A, 3., 1-5, 1..5, A-B-C, Pin(1) */
} word_kind;

void plain_doubt(word_watch *watch, uint64_t line, const text_word *word, const char *cause)
{
    if (!watch->is_quiet) {
        const bool is_table = watch->input->settings.format == FORMAT_TABLE;
        const char *const quote = word != NULL ? "'" : "";
        text_warn(watch->input->text, line, "%s%s%s%s%s. %s. %s", quote,
                  word != NULL ? word_quoted(word).text : "", quote, word != NULL ? " " : "", cause,
                  watch->reading,
                  is_table ? "For addresses use --page-size BYTES, and for several words in a cell "
                             "--separator space or --format native"
                           : "If that is meant, say --format native. For a title use --skip N, for "
                             "a table --column NAME|N, and for addresses --page-size BYTES");
    }
    watch->is_quiet = true;
}

static bool is_letter_or_digit(int32_t code)
{
    const utf8proc_category_t category = utf8proc_category(code);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO;
}

/* A plain name is letters and digits, joined as in the names of files and web pages. It may have
 * one subscript, as P(1) and a[3] do. */
static bool is_plain_name(const text_word *word)
{
    text_word name = *word;
    const char last = name.text[name.length - 1];
    const char *const opening = last == ')' && name.text[1] == '(' ? name.text + 1
                                : last == ']' ? memchr(name.text, '[', name.length)
                                              : NULL;
    name.length -= opening != NULL;
    size_t letters = 0;
    for (size_t position = 0; position < name.length;) {
        const char *const here = name.text + position;
        const int32_t code = word_next_character(&name, &position);
        const bool is_edge = here == name.text || position == name.length;
        const bool starts_comment = code == '/' && here[1] == '/' && (is_edge || here[-1] != ':');
        if (is_letter_or_digit(code)) {
            letters++;
        } else if (code > '~' || starts_comment ||
                   (strchr(is_edge ? "_/" : "_/-.:#@=?&%~'", code) == NULL &&
                    (here != opening || is_edge))) {
            return false;
        }
    }
    return letters > 0;
}

/* R1, w(x), rA, WB, GetA, put:5, 3w and A:r may be an operation and a page, and read:5 surely is.
 * Else 0. */
static word_kind operation_in(const text_word *word)
{
    size_t letters = 0;
    while (letters < word->length && isalpha((unsigned char)word->text[letters])) {
        letters++;
    }
    text_word start = word_from_text(word->text, letters);
    if (letters < word->length && verbs_find(&start) != NULL) {
        return ODD;
    }
    const char *const last = word->text + word->length - 1 - word_has_any(word, ")");
    if (!isalpha((unsigned char)last[-1]) && strchr("rRwW", *last) != NULL) {
        return tolower((unsigned char)*last) == 'r' ? READ : WRITE;
    }
    for (size_t i = 1; i < start.length; i++) { /* the page may begin at a capital */
        if (isupper((unsigned char)word->text[i]) &&
            (islower((unsigned char)word->text[i - 1]) || word->length == 2)) {
            start.length = i;
        }
    }
    return start.length == word->length          ? 0
           : word_is_among(&start, PLAIN_READS)  ? READ
           : word_is_among(&start, PLAIN_WRITES) ? WRITE
                                                 : 0;
}

static word_kind kind_of_new_name(const text_word *word, bool is_cell)
{
    uint64_t address;
    const char *const shortest = word_has_any(word, "xX")                ? "0x100"
                                 : isdigit((unsigned char)word->text[0]) ? "1A2B"
                                                                         : "ffe100"; /* not B200 */
    const text_word digits =
        word_from_text(word->text, word->length - (word->text[word->length - 1] == 'h'));
    if (address_parse(&digits, 16, &address) && word_has_any(word, "0123456789") &&
        word->length >= strlen(shortest)) {
        return ADDRESS;
    }
    /* A cell may hold anything, but 1,234 and 1.2E+11 are numbers that a spreadsheet has spoilt,
     * and #N/A and NULL stand where a page is missing. */
    if (is_cell) {
        const bool is_spoilt = (word_is_numeral(word) && word_has_any(word, " ,+;|")) ||
                               (word->text[0] == '#' && word_has_any(word, "/!?")) ||
                               word_is_among(word, "null,none,nan,na,n/a,\\N,-,--,---");
        const word_kind operation =
            word->length > 1 && is_plain_name(word) ? operation_in(word) : 0;
        return is_spoilt ? ODD : operation == READ || operation == WRITE ? operation : CODE;
    }
    if (!is_plain_name(word) || (word_is_numeral(word) && word_has_any(word, "-")) ||
        (word_is_numeral(word) && memmem(word->text, word->length, "..", 2) != NULL)) {
        return ODD;
    }
    size_t characters = 0;
    size_t capitals = 0;
    size_t joints = 0;
    for (size_t position = 0; position < word->length; characters++) {
        const int32_t code = word_next_character(word, &position);
        capitals += code >= 'A' && code <= 'Z';
        joints += !is_letter_or_digit(code);
    }
    if (characters == 1) {
        return LETTER;
    }
    if (joints > 1 && characters == 2 * joints + 1 && word->text[1] == '-') {
        return ODD;
    }
    if (operation_in(word) != 0) {
        return operation_in(word);
    }
    if (characters > 2 &&
        (capitals == characters || (joints > 1 && joints * 3 >= characters - 2))) {
        return RUN;
    }
    if (word_from_text(word->text + 1, word->length - 1).is_number) {
        return NUMBERED;
    }
    const bool is_like_word = characters > 2 || islower((unsigned char)word->text[1]);
    return is_like_word && word_is_prose(word) ? PROSE : CODE;
}

/* Each name is looked at closely only once, which keeps a long trace quick. A name that a verb has
 * used before is plain whatever it looks like. */
static word_kind kind_of(const word_watch *watch, const text_word *word, bool is_new)
{
    const bool is_cell = watch->input->settings.format == FORMAT_TABLE;
    if (word->is_number) { /* among hashes, one now and then has only digits */
        return (watch->kinds & (CODE | NUMBERED | ADDRESS)) != 0 && word->length >= 8 ? CODE
                                                                                      : NUMBER;
    }
    return is_new ? kind_of_new_name(word, is_cell) : word->length == 1 && !is_cell ? LETTER : CODE;
}

/* Among pages such as A or P1, a word is more likely a label: `Page P1`, `A and B`. */
static bool are_mixed(unsigned kinds)
{
    return ((kinds & NUMBER) != 0 && kinds != NUMBER) ||
           ((kinds & (LETTER | NUMBERED)) != 0 && (kinds & PROSE) != 0);
}

void plain_see_word(word_watch *watch, const text_word *word, uint64_t line)
{
    const trace_settings *const settings = &watch->input->settings;
    if (watch->is_quiet || settings->page_size > 0) {
        watch->kinds = NUMBER; /* which spares the calls for numbers */
        return;
    }
    watch->names += !word->is_number;
    if (watch->words == 1 || (watch->names == 1 && !word->is_number)) {
        watch->first = word_quoted(word);
        watch->first_line = line;
    }
    const bool is_new = watch->known_names != watch->input->pages.count;
    const word_kind kind = kind_of(watch, word, is_new);
    watch->known_names = watch->input->pages.count;
    watch->letters += kind == LETTER;
    watch->repeats += kind != LETTER && !is_new;
    if (kind != LETTER && watch->letters + 1 == watch->words && !word->is_number) {
        watch->first = word_quoted(word);
        watch->first_line = line;
    }
    if (kind == LETTER && watch->is_among_verbs && !word_is_among(word, "r,w")) {
        return; /* a trace that was written by hand, verbs and all, may have any letters */
    }
    watch->kinds |= kind == NUMBERED && watch->is_among_verbs ? CODE : kind;
    if (kind == ADDRESS && settings->given.format == NULL) {
        plain_doubt(watch, line, word, "looks like an address, not a page");
    } else if (kind == ODD) {
        plain_doubt(watch, line, word, "is not a plain name or number");
    } else if (are_mixed(watch->kinds) &&
               (settings->format != FORMAT_TABLE || (!word->is_number && word_is_numeral(word)))) {
        const text_word first = word_from_string(watch->first.text);
        plain_doubt(watch, kind == NUMBER ? watch->first_line : line,
                    kind == NUMBER ? &first : word, "is not like the other pages");
    } else if ((watch->kinds & WRITE) != 0 && (watch->kinds & (READ | LETTER)) != 0) {
        plain_doubt(watch, line, word,
                    "may be a verb and a page, which are written as in 'write 1'");
    }
}

/* Among verbs, a new word before a page is likely a slip for one: `unpn A`, `free A`. */
void plain_see_line(word_watch *watch, const text_word *first, scanner rest, uint64_t line)
{
    const name_table *const pages = &watch->input->pages;
    text_word second;
    watch->known_names = pages->count;
    if (watch->is_among_verbs && word_is_prose(first) && names_find(pages, first) == NAME_UNKNOWN &&
        scanner_next(&rest, &second) &&
        (!word_is_prose(&second) || names_find(pages, &second) != NAME_UNKNOWN)) {
        plain_doubt(watch, line, first,
                    "is not one of the verbs read, write, pin, unpin, phase, !dirty, !flush, !free "
                    "and !prefetch");
    }
}

void plain_see_end(word_watch *watch)
{
    const text_word first = word_from_string(watch->first.text);
    const bool is_table = watch->input->settings.format == FORMAT_TABLE;
    const bool is_alone =
        watch->words == 1 && first.length > 2 && !watch->is_among_verbs &&
        !(is_table && (watch->input->settings.given.column != NULL || is_plain_name(&first)));
    /* A few names may be labels, as in `Q1 A B C A`. Many, or repeated ones, may well be meant. */
    const bool has_labels = watch->letters > 2 && watch->letters < watch->words &&
                            watch->letters * 2 >= watch->words && watch->repeats == 0 &&
                            watch->words > watch->input->pages.count && !watch->is_among_verbs;
    if (has_labels || (is_table && watch->names > 0 && watch->names * 3 <= watch->words)) {
        plain_doubt(watch, watch->first_line, &first, "is not like the other pages");
    } else if (is_alone || (watch->kinds == RUN && watch->words == watch->input->pages.count)) {
        plain_doubt(watch, watch->first_line, &first,
                    "may be several pages, which need spaces or commas between them");
    }
}
