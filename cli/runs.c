#include "cli/runs.h"

#include "base/platform.h"
#include "sim/replay/sweep.h"

#include <string.h>

unsigned cli_jobs(const cli_command *command, const char *text)
{
    return (unsigned)cli_number(command, "--jobs", text, 1, SIM_MAX_JOBS, mb_os_processor_count());
}

/* A pool that is too small for a trace is so under every policy, and that is said once. */
static bool is_repeated(const sim_report *report, size_t run)
{
    for (size_t earlier = 0; earlier < run; earlier++) {
        const char *const other = report->results[earlier].failure;
        if (other != NULL && strcmp(other, report->results[run].failure) == 0) {
            return true;
        }
    }
    return false;
}

cli_exit cli_print_report(const sim_report *report, sim_output output)
{
    cli_exit code = CLI_SUCCESS;
    if (sim_report_has_success(report)) {
        code = cli_flush_output(cli_finish(sim_report_print(report, output, stdout)));
    }
    for (size_t run = 0; run < sim_report_run_count(report); run++) {
        if (report->results[run].failure != NULL && !is_repeated(report, run)) {
            code = CLI_FAIL("%s", report->results[run].failure);
        }
    }
    return code;
}
