/* The words for a step, and its cells in a table: what `explain`, its page and `verify` share.
 *
 * Wherever `names` is NULL, pages are shown as numbers. */
#ifndef SIM_EXPLAIN_WORDS_H
#define SIM_EXPLAIN_WORDS_H

#include "sim/explain/step_table.h"
#include "sim/explain/stepper.h"

enum { EXPLAIN_LINE_SIZE = TRACE_NAME_SIZE + 32 };

/* What stands after the page in a native trace. It may be "". */
const char *explain_modifier(trace_request request);

/* "hit", "miss" or "". */
const char *explain_result_word(explain_result result);

/* Writes the request as a line of a native trace, and returns that. */
const char *explain_request_line(const trace_reader *names, trace_request request,
                                 char line[EXPLAIN_LINE_SIZE]);

/* Such as "A [pins=2 dirty ref=1]", after `mark`. */
void explain_add_frame_cell(explain_table *table, const trace_reader *names, const char *mark,
                            const explain_frame *frame);

/* The result, the frames, the policy's state and the victim, in a pool of `frames`. */
void explain_add_pool_columns(explain_table *table, uint32_t frames, const char *group);
void explain_add_pool_cells(explain_table *table, uint32_t frames, const trace_reader *names,
                            const explain_step *step);

/* In place of those cells, for a step that did not complete. */
void explain_add_missing_pool_cells(explain_table *table, uint32_t frames, const char *result);

#endif
