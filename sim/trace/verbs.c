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
    verb_flag flags[MAX_FLAGS]; /* each may follow the page, once */
};

static const verb_syntax verbs[] = {
    [TRACE_PIN] = {"pin", "PAGE [scan] [blank]", {{"scan", MB_PIN_SCAN}, {"blank", MB_PIN_BLANK}}},
    [TRACE_UNPIN] = {"unpin", "PAGE [dirty]", {{"dirty", MB_DIRTY}}},
    [TRACE_READ] = {"read", "PAGE", {{0}}},
    [TRACE_WRITE] = {"write", "PAGE", {{0}}},
    [TRACE_PHASE] = {"phase", "NAME", {{0}}},
    [TRACE_PREFETCH] = {"!prefetch", "PAGE [scan]", {{"scan", MB_PIN_SCAN}}},
    [TRACE_DIRTY] = {"!dirty", "PAGE", {{0}}},
    [TRACE_FLUSH] = {"!flush", "PAGE", {{0}}},
    [TRACE_FREE] = {"!free", "PAGE", {{0}}},
};

const char *trace_verb_name(trace_verb verb)
{
    return verbs[verb].name;
}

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
    const trace_verb verb = (trace_verb)(syntax - verbs);
    const bool is_phase = verb == TRACE_PHASE;
    text_word name;
    if (!(is_phase ? scanner_next_label(arguments, &name) : scanner_next(arguments, &name))) {
        return TEXT_FAIL(input->text, line, "%s needs %s: expected '%s %s'", syntax->name,
                         is_phase ? "a name" : "a page", syntax->name, syntax->usage);
    }
    *request = input_request(verb, line);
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
