/* Runs the six queries under every policy at every pool size, several runs at a time. */
#ifndef CLI_QUERIES_EXPERIMENT_H
#define CLI_QUERIES_EXPERIMENT_H

#include "cli/queries/six_queries.h"

typedef struct query_experiment {
    mb_disk *disk;       /* as for a query_run */
    uint64_t outer_rows; /* to show progress by */
    const char *trace;   /* a new file for the recording of one run, or NULL */
    unsigned jobs;       /* the most threads to use */
} query_experiment;

/* Fills in `report`, whose phases are the queries. A run that fails does not stop the others: its
 * result says why. `joined_rows` is that of the runs that did not. */
mb_status experiment_run(const query_experiment *experiment, const sim_report *report,
                         uint64_t *joined_rows);

#endif
