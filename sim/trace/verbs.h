/* The lines of a native trace that start with a verb. The verbs that only an exact replay needs
 * start with VERB_MARK, which leaves their words free to name pages. */
#ifndef SIM_TRACE_VERBS_H
#define SIM_TRACE_VERBS_H

#include "sim/trace/scanner.h"
#include "sim/trace/trace_input.h"

enum { VERB_MARK = '!' };

typedef struct verb_syntax verb_syntax;

/* NULL if the word is no verb. */
const verb_syntax *verbs_find(const trace_word *word);

/* For a line whose first word is no verb: whether that looks like a slip for one, as `unpn` does.
 */
bool verbs_is_misspelt(const trace_word *first);

/* The same for a line such as `free 5`, which lacks only the mark. `rest` follows the word. */
bool verbs_lacks_mark(const trace_word *first, scanner rest);

/* The failure for a line whose first word has the mark and is no verb. */
mb_status verbs_refuse_unknown(const trace_input *input, const trace_word *word, uint64_t line);

/* Takes all the words that follow the verb, which must be exactly its arguments. */
mb_status verbs_parse(trace_input *input, const verb_syntax *syntax, scanner *arguments,
                      uint64_t line, trace_request *request);

#endif
