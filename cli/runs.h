/* What `sim` and `queries` share: both make one run for each policy and pool size. */
#ifndef CLI_RUNS_H
#define CLI_RUNS_H

#include "cli/cli.h"
#include "sim/report/report.h"

/* Reads --jobs, as cli_number does; NULL means one for each core. */
unsigned cli_jobs(const cli_command *command, const char *text);

/* Prints the report, unless every run failed, and then the cause of each failure. */
cli_exit cli_print_report(const sim_report *report, sim_output output);

#endif
