/* Any word can name a page, so text that was meant as something else is no error: it becomes more
 * pages. A trace is therefore read in silence only if it is plain, and gets one warning if not.
 *
 * This file watches the words of the whole trace, and plain_lines.h the lines at its start. The
 * words are plain if they are all numbers, or all names of one style. */
#ifndef SIM_TRACE_PLAIN_WORDS_H
#define SIM_TRACE_PLAIN_WORDS_H

#include "sim/trace/scanner.h"
#include "sim/trace/trace_input.h"

enum { WORDS_ARE_NUMBERS = 1 /* the value of `kinds` */ };

/* What people write before a page, in place of our verbs. */
#define PLAIN_READS "r,rd,read,get,load,req,request"
#define PLAIN_WRITES "w,wr,write,put,set,store,rel,release"

/* Starts as zeros, with `input`. */
typedef struct word_watch {
    trace_input *input;
    bool is_quiet; /* it has warned, or an option has confirmed how the trace is read */
    bool is_among_verbs;
    char reading[320];     /* for the warning: how the first words are taken */
    unsigned kinds;        /* of the words so far */
    uint64_t words, names; /* the latter are no numbers */
    uint64_t letters;      /* names of one character */
    uint64_t repeats;      /* of the longer names */
    uint32_t known_names;
    word_quote first; /* longer name; or if there is none, the first letter or number */
    uint64_t first_line;
} word_watch;

/* Gives the warning, unless the watch is quiet. The cause follows the word, which may be NULL. */
void plain_doubt(word_watch *watch, uint64_t line, const text_word *word, const char *cause);

/* For a reference string that starts with a name, before that becomes a page. */
void plain_see_line(word_watch *watch, const text_word *first, scanner rest, uint64_t line);

/* The rare case of plain_page. */
void plain_see_word(word_watch *watch, const text_word *word, uint64_t line);

/* As input_page, with an eye on the word. */
static inline mb_status plain_page(word_watch *watch, const text_word *word, uint64_t line,
                                   mb_page_id *page)
{
    const mb_status status = input_page(watch->input, word, line, page);
    watch->words++;
    if (!(word->is_number && watch->kinds == WORDS_ARE_NUMBERS) && status == MB_OK) {
        plain_see_word(watch, word, line);
    }
    return status;
}

void plain_see_end(word_watch *watch);

#endif
