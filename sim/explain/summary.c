#include "sim/explain/summary.h"

#include "sim/explain/words.h"
#include "sim/report/escape.h"

#include <inttypes.h>

enum { MAX_LISTED_FRAMES = 256 };

mb_status explain_print_frames(const explain_stepper *stepper, const trace_reader *names,
                               uint64_t step, FILE *output)
{
    explain_table table = {0};
    explain_table_add_column(&table, "Frame")->is_number = true;
    explain_table_add_column(&table, "After step %" PRIu64, step);

    uint32_t used = 0;
    for (mb_frame_id frame = 0; frame < mb_pool_frame_count(stepper->pool); frame++) {
        explain_frame view;
        if (mb_pool_get_frame(stepper->pool, frame, &view.info) == MB_OK && view.info.valid &&
            ++used <= MAX_LISTED_FRAMES) {
            explain_stepper_get_frame(stepper, frame, &view);
            explain_table_add_cell(&table, "%" PRIu32, frame + 1);
            explain_add_frame_cell(&table, names, "", &view);
        }
    }
    const mb_status status = explain_table_flush(&table, output);
    explain_table_release(&table);
    if (used > MAX_LISTED_FRAMES) {
        fprintf(output, "and %" PRIu32 " more in use\n", used - MAX_LISTED_FRAMES);
    }
    return status;
}

static void print_tally(sim_counts counts, FILE *output)
{
    const uint64_t misses = counts.requests - counts.hits;
    fprintf(output, "%" PRIu64 " request%s, %" PRIu64 " hit%s, %" PRIu64 " miss%s", counts.requests,
            explain_plural(counts.requests), counts.hits, explain_plural(counts.hits), misses,
            misses == 1 ? "" : "es");
    if (counts.writes > 0) {
        fprintf(output, ", %" PRIu64 " write%s", counts.writes, explain_plural(counts.writes));
    }
    fprintf(output, "; hit rate %.2f%%\n", sim_hit_rate(counts));
}

void explain_print_counts(const explain_stepper *stepper, const trace_reader *names,
                          uint32_t phases, uint64_t stopped_after, FILE *output)
{
    fputc('\n', output);
    const sim_counts warm_up = sim_replay_counts(stepper->replay, TRACE_WARM_UP);
    if (phases > 0 && warm_up.requests > 0) {
        fputs("Warm-up: ", output);
        print_tally(warm_up, output);
    }
    for (uint32_t phase = 0; phase < phases; phase++) {
        fputs("Phase ", output);
        sim_text_print(trace_phase_name(names, phase), output);
        fputs(": ", output);
        print_tally(sim_replay_counts(stepper->replay, phase), output);
    }
    if (stopped_after > 0) {
        fprintf(output, "Up to step %" PRIu64 ": ", stopped_after);
    }
    print_tally(stepper->counts, output);
}
