/* Looks at the start of a native trace before it is read, for shapes that suggest it is something
 * else. Nearly any text is a valid reference string, so without this an ARC trace or a table would
 * be replayed as nonsense. */
#ifndef SIM_TRACE_SURVEY_H
#define SIM_TRACE_SURVEY_H

#include "sim/trace/trace_input.h"

/* Consumes nothing. It fails where another reading is the likelier, and warns where one is
 * possible; neither if the format was given. `*has_access_rows`: all of the sample is rows like `R
 * 5`. */
mb_status survey_native(trace_input *input, bool *has_access_rows);

/* The reverse, for a file that only its name makes CSV: fails if it looks like a native trace. */
mb_status survey_table(trace_input *input);

#endif
