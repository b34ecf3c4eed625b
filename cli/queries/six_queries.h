/* One run of the CS186 experiment: from a cold pool, three scans of R and three joins of R and S.
 *
 * Nothing here looks at the policy or the size of the pool, and nothing is read ahead. So every run
 * over the same tables makes the same requests, and one recording serves for them all. */
#ifndef CLI_QUERIES_SIX_QUERIES_H
#define CLI_QUERIES_SIX_QUERIES_H

#include "sim/report/report.h"

#define OUTER_TABLE "R"
#define INNER_TABLE "S"

enum { QUERY_COUNT = 6, SCAN_QUERIES = 3 };

extern const char *const query_names[QUERY_COUNT];

typedef struct query_run {
    mb_disk *disk; /* with the two heap files of tuples, which no one changes meanwhile */
    mb_pool_options pool_options;
    const char *trace; /* a new file to record to, or NULL; a failed run leaves none */

    void (*advance)(void *context); /* called after each outer row of a join */
    void *context;

    sim_counts *counts;   /* filled in, by query */
    uint64_t joined_rows; /* filled in */
} query_run;

mb_status six_queries_run(query_run *run);

#endif
