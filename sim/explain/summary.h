/* What stands before and after the table of steps. */
#ifndef SIM_EXPLAIN_SUMMARY_H
#define SIM_EXPLAIN_SUMMARY_H

#include "sim/explain/comparison.h"

/* Such as "lru, clock and opt with 3 frames". */
void explain_print_title(const explain_comparison *comparison, uint32_t frames, FILE *output);

/* Lists the frames of pools that were too large to stand in each row. */
mb_status explain_print_frames(const explain_comparison *comparison, const trace_reader *names,
                               FILE *output);

/* Says where several policies first differ, or that they did not in `steps` steps. */
void explain_print_difference(const explain_comparison *comparison, const trace_reader *names,
                              uint64_t steps, FILE *output);

/* A line for each of the first `phases`, then one for all steps; each once for every policy.
 * `reached_end` says whether the last step was the trace's last. */
void explain_print_counts(const explain_comparison *comparison, const trace_reader *names,
                          uint32_t phases, bool reached_end, FILE *output);

#endif
