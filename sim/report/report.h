/* Results by policy, pool size and phase, and the four ways to print them. */
#ifndef SIM_REPORT_REPORT_H
#define SIM_REPORT_REPORT_H

#include "sim/replay/policy_choice.h"

#include <jansson.h>
#include <stdio.h>

/* ---- What to report: `--frames` and `--output`. A wrong value is MB_ERR_ARGUMENT. ---- */

/* The library allows more frames, but merely setting them up would look like a hang. */
enum { SIM_MAX_SIZES = 1024, SIM_MAX_FRAMES = 1 << 24 };

typedef struct sim_size_list {
    uint32_t frames[SIM_MAX_SIZES]; /* each from 1 to SIM_MAX_FRAMES, in the order typed */
    size_t count;
} sim_size_list;

/* Reads "16,32,64". */
mb_status sim_size_list_parse(const char *text, sim_size_list *sizes);

typedef enum sim_output {
    SIM_OUTPUT_TABLE,
    SIM_OUTPUT_CSV,
    SIM_OUTPUT_JSON,
    SIM_OUTPUT_RATES
} sim_output;

/* Reads an output's name in any letter case; NULL means the table. */
mb_status sim_output_parse(const char *text, sim_output *output);

/* ---- Results ---- */

typedef struct sim_counts {
    uint64_t requests; /* pins; those that are not hits are misses */
    uint64_t hits;
    uint64_t writes; /* dirty evictions */
} sim_counts;

/* One policy at one pool size. */
typedef struct sim_result {
    const char *label; /* the policy's; borrowed */
    uint32_t frames;
    sim_counts *phases; /* by phase */
    char *failure;      /* why the run stopped, in which case it is not printed; else NULL */
} sim_result;

/* Labels and phase names are users' text, and may hold any bytes. */
typedef struct sim_report {
    const sim_policy_list *policies; /* borrowed */
    const sim_size_list *sizes;      /* borrowed */
    char **phase_names;
    size_t phase_count;
    sim_result *results; /* by policy, then size: see sim_report_result */
} sim_report;

/* Makes a report of zeros for the caller to fill in. The names are copied. */
mb_status sim_report_init(sim_report *report, const sim_policy_list *policies,
                          const sim_size_list *sizes, const char *const *phase_names,
                          size_t phase_count);

/* Also safe on a zeroed report, and after a failed init. */
void sim_report_release(sim_report *report);

static inline size_t sim_report_run_count(const sim_report *report)
{
    return report->policies->count * report->sizes->count;
}

static inline sim_result *sim_report_result(const sim_report *report, size_t policy, size_t size)
{
    return &report->results[policy * report->sizes->count + size];
}

/* Marks a run as failed, once. The cause is copied. */
mb_status sim_result_fail(sim_result *result, const char *cause);

/* Whether any run did not fail. */
bool sim_report_has_success(const sim_report *report);

/* The sum over all phases. */
sim_counts sim_report_total(const sim_report *report, const sim_result *result);

/* A percentage; 0 without requests. Every output rounds it with "%.2f". */
static inline double sim_hit_rate(sim_counts counts)
{
    return counts.requests == 0 ? 0 : 100.0 * (double)counts.hits / (double)counts.requests;
}

/* The array that `--output json` prints; the caller releases it with json_decref. */
mb_status sim_report_to_json(const sim_report *report, json_t **rows);

/* The output that people read. It prints nothing if every run failed. */
void sim_report_print_table(const sim_report *report, FILE *stream);

/* Prints the runs that did not fail. The caller checks the stream for lost output. */
mb_status sim_report_print(const sim_report *report, sim_output output, FILE *stream);

#endif
