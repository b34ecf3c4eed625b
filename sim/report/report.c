/* The results of a sweep, and the options that say which are wanted. */
#include "sim/report/report.h"

#include "base/compiler.h"
#include "base/error.h"
#include "input/word.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static mb_status append_size(sim_size_list *sizes, const char *text, size_t length)
{
    if (sizes->count == SIM_MAX_SIZES) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--frames takes at most %d sizes", SIM_MAX_SIZES);
    }
    const text_word word = word_from_text(text, length);
    uint64_t frames;
    if (word.is_number && length == 3 && text[0] == '0' && sizes->count > 0) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "--frames has '%.3s' after a comma; commas separate sizes, so write 1000, "
                       "not 1,000",
                       text);
    }
    if (!word_to_number(&word, &frames) || frames < 1 || frames > SIM_MAX_FRAMES) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--frames takes whole numbers from 1 to %d, not '%.*s'",
                       SIM_MAX_FRAMES, (int)length, text);
    }
    sizes->frames[sizes->count++] = (uint32_t)frames;
    return MB_OK;
}

mb_status sim_size_list_parse(const char *text, sim_size_list *sizes)
{
    sizes->count = 0;
    do {
        text += strspn(text, " ");
        const size_t length = strcspn(text, ",");
        const mb_status status = append_size(sizes, text, length);
        if (status != MB_OK) {
            return status;
        }
        text += length;
    } while (*text++ == ',');
    return MB_OK;
}

mb_status sim_output_parse(const char *text, sim_output *output)
{
    static const char *const names[] = {[SIM_OUTPUT_TABLE] = "table",
                                        [SIM_OUTPUT_CSV] = "csv",
                                        [SIM_OUTPUT_JSON] = "json",
                                        [SIM_OUTPUT_RATES] = "rates"};
    for (size_t i = 0; i < MB_COUNT_OF(names); i++) {
        if (strcasecmp(text != NULL ? text : "table", names[i]) == 0) {
            *output = (sim_output)i;
            return MB_OK;
        }
    }
    return MB_FAIL(MB_ERR_ARGUMENT, "--output must be table, csv, json or rates, not '%s'", text);
}

static bool allocate_parts(sim_report *report, const char *const *phase_names)
{
    const size_t room = MB_MAX(report->phase_count, 1); /* calloc may give NULL for 0 */
    report->phase_names = calloc(room, sizeof *report->phase_names);
    report->results = calloc(sim_report_run_count(report), sizeof *report->results);
    if (report->phase_names == NULL || report->results == NULL) {
        return false;
    }
    for (size_t i = 0; i < report->phase_count; i++) {
        report->phase_names[i] = strdup(phase_names[i]);
        if (report->phase_names[i] == NULL) {
            return false;
        }
    }
    for (size_t i = 0; i < sim_report_run_count(report); i++) {
        report->results[i] =
            (sim_result){.label = report->policies->choices[i / report->sizes->count].label,
                         .frames = report->sizes->frames[i % report->sizes->count],
                         .phases = calloc(room, sizeof(sim_counts))};
        if (report->results[i].phases == NULL) {
            return false;
        }
    }
    return true;
}

mb_status sim_report_init(sim_report *report, const sim_policy_list *policies,
                          const sim_size_list *sizes, const char *const *phase_names,
                          size_t phase_count)
{
    *report = (sim_report){.policies = policies, .sizes = sizes, .phase_count = phase_count};
    if (!allocate_parts(report, phase_names)) {
        sim_report_release(report);
        return MB_FAIL_MEMORY("the report");
    }
    return MB_OK;
}

void sim_report_release(sim_report *report)
{
    for (size_t i = 0; report->phase_names != NULL && i < report->phase_count; i++) {
        free(report->phase_names[i]);
    }
    for (size_t i = 0; report->results != NULL && i < sim_report_run_count(report); i++) {
        free(report->results[i].phases);
        free(report->results[i].failure);
    }
    free(report->phase_names);
    free(report->results);
    *report = (sim_report){0};
}

mb_status sim_result_fail(sim_result *result, const char *cause)
{
    result->failure = strdup(cause);
    return result->failure != NULL ? MB_OK : MB_FAIL_MEMORY("the report");
}

bool sim_report_has_success(const sim_report *report)
{
    for (size_t i = 0; i < sim_report_run_count(report); i++) {
        if (report->results[i].failure == NULL) {
            return true;
        }
    }
    return false;
}

sim_counts sim_report_total(const sim_report *report, const sim_result *result)
{
    sim_counts total = {0};
    for (size_t i = 0; i < report->phase_count; i++) {
        total.requests += result->phases[i].requests;
        total.hits += result->phases[i].hits;
        total.writes += result->phases[i].writes;
    }
    return total;
}
