/* What `sim` compares when the user does not say. */
#ifndef SIM_REPLAY_DEFAULTS_H
#define SIM_REPLAY_DEFAULTS_H

#include "sim/replay/pin_survey.h"
#include "sim/report/report.h"

/* A list for sim_policy_list_parse, which ends with `opt`. */
const char *sim_default_policies(const sim_survey *survey);

/* A few rising sizes, each of which can replay the trace, over the range where policies differ. */
void sim_default_sizes(const sim_survey *survey, sim_size_list *sizes);

#endif
