#include "sim/explain/summary.h"

#include "base/compiler.h"
#include "sim/explain/words.h"
#include "sim/report/escape.h"

#include <inttypes.h>

enum { MAX_LISTED_FRAMES = 256 };

/* What stands before the label at `index` in a list such as "lru, clock and opt". */
static const char *list_separator(const explain_comparison *comparison, size_t index)
{
    return index == 0 ? "" : index + 1 == comparison->count ? " and " : ", ";
}

void explain_print_title(const explain_comparison *comparison, uint32_t frames, FILE *output)
{
    for (size_t i = 0; i < comparison->count; i++) {
        fputs(list_separator(comparison, i), output);
        sim_text_print(comparison->sides[i].policy->label, output);
    }
    fprintf(output, " with %" PRIu32 " frame%s\n", frames, sim_plural(frames));
}

static mb_status print_pool(const explain_side *side, const char *title, const trace_reader *names,
                            FILE *output)
{
    const explain_stepper *const stepper = &side->stepper;
    explain_table table = {0};
    explain_table_add_column(&table, "Frame")->is_number = true;
    explain_table_add_column(&table, "After step %" PRIu64, side->steps)->group = title;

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

mb_status explain_print_frames(const explain_comparison *comparison, const trace_reader *names,
                               FILE *output)
{
    const bool are_several = comparison->count > 1;
    mb_status status = MB_OK;
    for (size_t i = 0; status == MB_OK && i < comparison->count; i++) {
        const explain_side *const side = &comparison->sides[i];
        fputs(are_several ? "\n" : "", output);
        status = print_pool(side, are_several ? side->policy->label : NULL, names, output);
    }
    return status;
}

void explain_print_difference(const explain_comparison *comparison, const trace_reader *names,
                              uint64_t steps, FILE *output)
{
    if (comparison->first_difference == 0) {
        fprintf(output, "\nThe policies do not differ up to step %" PRIu64 ".\n", steps);
        return;
    }
    fprintf(output, "\nThe policies first differ at step %" PRIu64 ": ",
            comparison->first_difference);
    for (size_t i = 0; i < comparison->count; i++) {
        const explain_side *const side = &comparison->sides[i];
        char name[TRACE_NAME_SIZE];
        fputs(list_separator(comparison, i), output);
        sim_text_print(side->policy->label, output);
        fputs(" evicts page ", output);
        sim_text_print(trace_page_name(names, side->differing_victim, name), output);
    }
    fputs(".\n", output);
}

static void print_tally(sim_counts counts, FILE *output)
{
    const uint64_t misses = counts.requests - counts.hits;
    fprintf(output, "%" PRIu64 " request%s, %" PRIu64 " hit%s, %" PRIu64 " miss%s", counts.requests,
            sim_plural(counts.requests), counts.hits, sim_plural(counts.hits), misses,
            misses == 1 ? "" : "es");
    if (counts.writes > 0) {
        fprintf(output, ", %" PRIu64 " write%s", counts.writes, sim_plural(counts.writes));
    }
    fprintf(output, "; hit rate %.2f%%\n", sim_hit_rate(counts));
}

/* Among several policies, starts a line with the label, padded so that the counts line up. */
static void print_label(const explain_comparison *comparison, const explain_side *side,
                        FILE *output)
{
    if (comparison->count == 1) {
        return;
    }
    size_t widest = 0;
    for (size_t i = 0; i < comparison->count; i++) {
        widest = MB_MAX(widest, sim_text_width(comparison->sides[i].policy->label));
    }
    sim_text_print(side->policy->label, output);
    fprintf(output, ": %*s", (int)(widest - sim_text_width(side->policy->label)), "");
}

static void print_phase(const explain_comparison *comparison, const trace_reader *names,
                        uint64_t phase, FILE *output)
{
    for (size_t i = 0; i < comparison->count; i++) {
        const explain_side *const side = &comparison->sides[i];
        print_label(comparison, side, output);
        if (phase == TRACE_WARM_UP) {
            fputs("Warm-up", output);
        } else {
            fputs("Phase ", output);
            sim_text_print(trace_phase_name(names, (uint32_t)phase), output);
        }
        fputs(": ", output);
        print_tally(sim_replay_counts(side->stepper.replay, phase), output);
    }
}

void explain_print_counts(const explain_comparison *comparison, const trace_reader *names,
                          uint32_t phases, bool reached_end, FILE *output)
{
    fputc('\n', output);
    const sim_counts warm_up =
        sim_replay_counts(comparison->sides[0].stepper.replay, TRACE_WARM_UP);
    if (phases > 0 && warm_up.requests > 0) {
        print_phase(comparison, names, TRACE_WARM_UP, output);
    }
    for (uint32_t phase = 0; phase < phases; phase++) {
        print_phase(comparison, names, phase, output);
    }
    for (size_t i = 0; i < comparison->count; i++) {
        const explain_side *const side = &comparison->sides[i];
        print_label(comparison, side, output);
        if (!reached_end) {
            fprintf(output, "Up to step %" PRIu64 ": ", side->steps);
        }
        print_tally(side->stepper.counts, output);
    }
}
