/* What follows the table of steps. */
#ifndef SIM_EXPLAIN_SUMMARY_H
#define SIM_EXPLAIN_SUMMARY_H

#include "sim/explain/stepper.h"

/* Lists the frames of a pool that was too large to stand in each row. */
mb_status explain_print_frames(const explain_stepper *stepper, const trace_reader *names,
                               uint64_t step, FILE *output);

/* A line for each of the first `phases`, then one for all steps. `stopped_after` is the last step,
 * or 0 if that was the trace's last. */
void explain_print_counts(const explain_stepper *stepper, const trace_reader *names,
                          uint32_t phases, uint64_t stopped_after, FILE *output);

#endif
