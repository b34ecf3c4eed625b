/* The lines of a native trace that start with a verb. The verbs that only an exact replay needs
 * start with VERB_MARK, which leaves their words free to name pages. */
#ifndef SIM_TRACE_VERBS_H
#define SIM_TRACE_VERBS_H

#include "sim/trace/scanner.h"
#include "sim/trace/trace_input.h"

enum { VERB_MARK = '!' };

typedef struct verb_syntax verb_syntax;

/* NULL if the word is no verb. */
const verb_syntax *verbs_find(const text_word *word);

/* The failure for a line whose first word has the mark and is no verb. */
mb_status verbs_refuse_unknown(const trace_input *input, const text_word *word, uint64_t line);

/* Takes all the words that follow the verb, which must be exactly its arguments. */
mb_status verbs_parse(trace_input *input, const verb_syntax *syntax, scanner *arguments,
                      uint64_t line, trace_request *request);

#endif
