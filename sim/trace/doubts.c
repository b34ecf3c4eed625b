#include "sim/trace/doubts.h"

#include "sim/trace/signs.h"

#include <string.h>

/* Each follows the word in its quotes. */
static const char *const explanations[DOUBT_KINDS] = {
    [DOUBT_NAME] = "is read as the name of a page, although most pages here are numbers",
    [DOUBT_NUMERAL] = "is not digits only, so it is read as a name, and differs from every number",
    [DOUBT_ROUNDED] = "may have been rounded by a spreadsheet, which makes different pages equal",
    [DOUBT_PUNCTUATION] = "is read as the name of one page, with its punctuation",
    [DOUBT_LEAD_IN] = "looks like a label before the numbers, but is read as a page too",
    [DOUBT_NO_VERB] = "is not a verb, so each word of its line is read as a page",
    [DOUBT_NO_MARK] = "is a verb only with a ! before it, so it is read as a page",
    [DOUBT_LABEL] = "looks like the end of a label, but each word of a label is read as a page",
    [DOUBT_CALL] = "is read as the name of one page; a verb and its page are written as in 'pin 1'",
    [DOUBT_SLASHES] = "and what follows it are read as pages; only # starts a comment",
    [DOUBT_ACCESS_ROW] = "is read as a page, because not every line has the shape 'R 5' or 'W 5'",
    [DOUBT_COMMENT] = "is read as the start of a comment, not as a page",
    [DOUBT_SPACES] = "is read as one page; for words, use --format native or --separator ' '",
};

void doubts_add(trace_doubts *doubts, doubt_kind kind, const trace_word *word, uint64_t line)
{
    doubt *const entry = &doubts->kinds[kind];
    if (entry->count++ == 0) {
        entry->line = line;
        entry->word = word_quoted(word);
    }
}

static bool holds(const trace_word *word, char byte)
{
    return memchr(word->text, byte, word->length) != NULL;
}

/* What is left of a list that was copied from a program, a table or a sentence. */
static bool has_stray_punctuation(const trace_word *word)
{
    const char first = word->text[0];
    const char last = word->text[word->length - 1];
    const bool is_arrow = word_is(word, "->") || word_is(word, "-") || word_is(word, u8"\u2192");
    return is_arrow || first == '"' || first == '\'' || first == '`' || last == '.' ||
           holds(word, '|') || holds(word, '[') != holds(word, ']') ||
           holds(word, '(') != holds(word, ')') || holds(word, '{') != holds(word, '}');
}

void doubts_see_name(trace_doubts *doubts, const trace_input *input, const trace_word *word,
                     uint64_t line)
{
    doubts_add(doubts, DOUBT_NAME, word, line);
    if (doubts->known_names == input->pages.count) {
        return;
    }
    doubts->known_names = input->pages.count;
    if (word_is_numeral(word)) {
        const bool is_rounded = holds(word, '+') && (holds(word, 'E') || holds(word, 'e'));
        doubts_add(doubts, is_rounded ? DOUBT_ROUNDED : DOUBT_NUMERAL, word, line);
    }
    if (signs_of_call(word)) {
        doubts_add(doubts, DOUBT_CALL, word, line);
    }
    if (signs_of_comment(word)) {
        doubts_add(doubts, DOUBT_SLASHES, word, line);
    }
    if (signs_of_label(word)) {
        doubts_add(doubts, DOUBT_LABEL, word, line);
    }
    if (input->settings.format != FORMAT_CSV && has_stray_punctuation(word)) {
        doubts_add(doubts, DOUBT_PUNCTUATION, word, line);
    }
}

static bool is_worth_saying(const trace_doubts *doubts, doubt_kind kind)
{
    const uint64_t count = doubts->kinds[kind].count;
    switch (kind) {
    case DOUBT_NAME:
        return count * 2 <= doubts->numbers;
    case DOUBT_NUMERAL:
        return doubts->numbers > 0;
    case DOUBT_NO_VERB:
    case DOUBT_NO_MARK:
        return doubts->verb_lines > 0;
    case DOUBT_ACCESS_ROW: /* each has two references; a few turn up by chance among letters */
        return count * 4 >= doubts->numbers + doubts->kinds[DOUBT_NAME].count ||
               doubts->numbers > 0;
    default:
        return true;
    }
}

void doubts_report(const trace_doubts *doubts, trace_input *input)
{
    const bool is_table = input->settings.format == FORMAT_CSV;
    if (input->settings.format_is_given && !is_table) {
        return;
    }
    /* From the most telling kind to the least, and one warning for a line. */
    for (doubt_kind kind = DOUBT_KINDS; kind-- > 0;) {
        const doubt *const entry = &doubts->kinds[kind];
        if (entry->count > 0 && entry->line != input->warned_line &&
            is_worth_saying(doubts, kind)) {
            input_warn(input, entry->line, "'%s' %s%s", entry->word.text, explanations[kind],
                       is_table ? "" : " (--format native says that this is meant)");
        }
    }
}
