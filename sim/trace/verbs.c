#include "sim/trace/verbs.h"

#include "base/compiler.h"

#include <ctype.h>

enum { MAX_FLAGS = 2 };

typedef struct verb_flag {
    const char *name;
    uint8_t bit;
} verb_flag;

struct verb_syntax {
    const char *name;
    const char *usage;
    trace_verb verb;
    verb_flag flags[MAX_FLAGS]; /* each may follow the page, once */
};

static const verb_syntax verbs[] = {
    {"pin", "PAGE [scan] [blank]", TRACE_PIN, {{"scan", MB_PIN_SCAN}, {"blank", MB_PIN_BLANK}}},
    {"unpin", "PAGE [dirty]", TRACE_UNPIN, {{"dirty", MB_DIRTY}}},
    {"read", "PAGE", TRACE_READ, {{0}}},
    {"write", "PAGE", TRACE_WRITE, {{0}}},
    {"phase", "NAME", TRACE_PHASE, {{0}}},
    {"!prefetch", "PAGE [scan]", TRACE_PREFETCH, {{"scan", MB_PIN_SCAN}}},
    {"!dirty", "PAGE", TRACE_DIRTY, {{0}}},
    {"!flush", "PAGE", TRACE_FLUSH, {{0}}},
    {"!free", "PAGE", TRACE_FREE, {{0}}},
};

const verb_syntax *verbs_find(const text_word *word)
{
    for (size_t i = 0; i < MB_COUNT_OF(verbs) && !word->is_number; i++) {
        if (tolower((unsigned char)word->text[0]) == verbs[i].name[0] &&
            word_is(word, verbs[i].name)) {
            return &verbs[i];
        }
    }
    return NULL;
}

mb_status verbs_refuse_unknown(const trace_input *input, const text_word *word, uint64_t line)
{
    return TEXT_FAIL(input->text, line,
                     "'%s' is not a verb: those with a ! are !dirty, !flush, !free and !prefetch. "
                     "If it is a page, put 'read' before it, or use --format references",
                     word_quoted(word).text);
}

/* 0 if the verb takes no such flag. */
static uint8_t find_flag(const verb_syntax *syntax, const text_word *word)
{
    for (size_t i = 0; i < MAX_FLAGS && syntax->flags[i].name != NULL; i++) {
        if (word_is(word, syntax->flags[i].name)) {
            return syntax->flags[i].bit;
        }
    }
    return 0;
}

mb_status verbs_parse(trace_input *input, const verb_syntax *syntax, scanner *arguments,
                      uint64_t line, trace_request *request)
{
    const bool is_phase = syntax->verb == TRACE_PHASE;
    text_word name;
    if (!(is_phase ? scanner_next_label(arguments, &name) : scanner_next(arguments, &name))) {
        return TEXT_FAIL(input->text, line, "%s needs %s: expected '%s %s'", syntax->name,
                         is_phase ? "a name" : "a page", syntax->name, syntax->usage);
    }
    *request = input_request(syntax->verb, line);
    for (text_word word; scanner_next(arguments, &word);) {
        const uint8_t flag = find_flag(syntax, &word);
        if (flag == 0 || (request->flags & flag) != 0) {
            return TEXT_FAIL(input->text, line, "unexpected '%s': expected '%s %s'%s",
                             word_quoted(&word).text, syntax->name, syntax->usage,
                             strchr("/%-", word.text[0]) != NULL ? "; only # starts a comment"
                                                                 : "");
        }
        request->flags |= flag;
    }
    return is_phase ? input_phase(input, &name, line, &request->page)
                    : input_page(input, &name, line, &request->page);
}
