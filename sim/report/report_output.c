/* The outputs that programs read: csv, json and rates. */
#include "base/error.h"
#include "sim/report/escape.h"
#include "sim/report/report.h"

#include <inttypes.h>
#include <stdlib.h>

/* One phase of a run that did not fail. */
typedef struct row {
    const char *label;
    uint32_t frames;
    const char *phase;
    sim_counts counts;
} row;

/* Steps through the rows in the order of the report. `*index` starts at 0. */
static bool next_row(const sim_report *report, size_t *index, row *found)
{
    while (*index < sim_report_run_count(report) * report->phase_count) {
        const sim_result *const run = &report->results[*index / report->phase_count];
        const size_t phase = (*index)++ % report->phase_count;
        if (run->failure == NULL) {
            *found = (row){run->label, run->frames, report->phase_names[phase], run->phases[phase]};
            return true;
        }
    }
    return false;
}

static void print_csv(const sim_report *report, FILE *stream)
{
    fputs("policy,frames,phase,requests,hits,misses,writes,hit_rate\n", stream);
    row each;
    for (size_t index = 0; next_row(report, &index, &each);) {
        const sim_counts counts = each.counts;
        sim_text_print_csv(each.label, stream);
        fprintf(stream, ",%" PRIu32 ",", each.frames);
        sim_text_print_csv(each.phase, stream);
        fprintf(stream, ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%.2f\n", counts.requests,
                counts.hits, counts.requests - counts.hits, counts.writes, sim_hit_rate(counts));
    }
}

static void print_rates(const sim_report *report, FILE *stream)
{
    for (size_t i = 0; i < sim_report_run_count(report); i++) {
        const sim_result *const run = &report->results[i];
        if (run->failure == NULL) {
            sim_text_print_word(run->label, stream);
            fprintf(stream, " %" PRIu32, run->frames);
            for (size_t phase = 0; phase < report->phase_count; phase++) {
                fprintf(stream, " %.2f", sim_hit_rate(run->phases[phase]));
            }
            fputc('\n', stream);
        }
    }
}

/* Rounded by printf, so that a half goes the same way as in the other outputs. */
static double rounded_hit_rate(sim_counts counts)
{
    char text[sizeof "100.00"];
    snprintf(text, sizeof text, "%.2f", sim_hit_rate(counts));
    return strtod(text, NULL);
}

/* NULL if memory ran out. */
static json_t *row_to_json(const row *each)
{
    const sim_counts counts = each->counts;
    /* clang-format off */
    return json_pack("{so sI so sI sI sI sI sf}",
                     "policy", sim_text_to_json(each->label),
                     "frames", (json_int_t)each->frames,
                     "phase", sim_text_to_json(each->phase),
                     "requests", (json_int_t)counts.requests,
                     "hits", (json_int_t)counts.hits,
                     "misses", (json_int_t)(counts.requests - counts.hits),
                     "writes", (json_int_t)counts.writes,
                     "hit_rate", rounded_hit_rate(counts));
    /* clang-format on */
}

mb_status sim_report_to_json(const sim_report *report, json_t **rows)
{
    *rows = json_array();
    bool is_whole = *rows != NULL;
    row each;
    for (size_t index = 0; is_whole && next_row(report, &index, &each);) {
        is_whole = json_array_append_new(*rows, row_to_json(&each)) == 0;
    }
    if (!is_whole) {
        json_decref(*rows);
        *rows = NULL;
        return MB_FAIL_MEMORY("the report");
    }
    return MB_OK;
}

/* One row a line, so that it also suits people and grep, and needs no memory for the whole. */
static mb_status print_json(const sim_report *report, FILE *stream)
{
    enum { RATE_DIGITS = 5 }; /* of 100.00 */
    const char *separator = "\n  ";
    fputc('[', stream);
    row each;
    for (size_t index = 0; next_row(report, &index, &each);) {
        json_t *const object = row_to_json(&each);
        char *const text = json_dumps(object, JSON_REAL_PRECISION(RATE_DIGITS));
        json_decref(object);
        if (text == NULL) {
            return MB_FAIL_MEMORY("the report");
        }
        fprintf(stream, "%s%s", separator, text);
        free(text);
        separator = ",\n  ";
    }
    fputs("\n]\n", stream);
    return MB_OK;
}

mb_status sim_report_print(const sim_report *report, sim_output output, FILE *stream)
{
    switch (output) {
    case SIM_OUTPUT_TABLE:
        sim_report_print_table(report, stream);
        break;
    case SIM_OUTPUT_CSV:
        print_csv(report, stream);
        break;
    case SIM_OUTPUT_JSON:
        return print_json(report, stream);
    case SIM_OUTPUT_RATES:
        print_rates(report, stream);
        break;
    }
    return MB_OK;
}
