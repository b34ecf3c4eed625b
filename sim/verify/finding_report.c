#include "sim/verify/trial.h"

#include "sim/explain/words.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <string.h>

typedef struct report {
    const verify_bench *bench;
    const verify_finding *finding;
    const verify_record *record; /* the finding's */
    const verify_case *subject;  /* likewise */
    FILE *output;
    explain_stepper reference; /* at the end of the case, once the table is made */
    bool reference_is_full;    /* at the last step it found every frame pinned */
} report;

/* ---- The fault and its trace ---- */

static void print_headline(const report *out)
{
    static const char *const faults[] = {[VERIFY_AGREES] = "agrees",
                                         [VERIFY_UNTESTED] = "cannot be tried",
                                         [VERIFY_DIFFERS] = "differs from ",
                                         [VERIFY_ILLEGAL] = "breaks the rules for victims",
                                         [VERIFY_FAILS_TO_CREATE] = "fails to start",
                                         [VERIFY_CRASHES] = "crashes",
                                         [VERIFY_HANGS] = "hangs",
                                         [VERIFY_EXITS] = "exits"};
    sim_text_print(out->record->label, out->output);
    fprintf(out->output, " %s", faults[out->record->verdict]);
    if (out->record->verdict == VERIFY_DIFFERS) {
        sim_text_print(out->bench->reference->label, out->output);
    }
    fprintf(out->output, " on this trace, with %" PRIu32 " frame%s:\n\n", out->subject->frames,
            sim_plural(out->subject->frames));
    for (uint32_t i = 0; i < out->subject->length; i++) {
        char line[EXPLAIN_LINE_SIZE];
        fprintf(out->output, "%s\n", explain_request_line(NULL, out->subject->requests[i], line));
    }
    fputc('\n', out->output);
}

/* ---- Side by side ---- */

/* NULL if the plug-in did not complete that step, or was not asked to narrate it. */
static const explain_step *step_of_plugin(const report *out, uint32_t index)
{
    const verify_record *const record = out->record;
    const uint32_t completed = record->right_steps + (record->verdict == VERIFY_DIFFERS);
    return index >= record->first_shown && index < completed
               ? &record->steps[index - record->first_shown]
               : NULL;
}

static void add_side(explain_table *table, uint32_t frames, const explain_step *step)
{
    if (step != NULL) {
        explain_add_pool_cells(table, frames, NULL, step);
    } else {
        explain_add_missing_pool_cells(table, frames, "stops");
    }
}

static mb_status add_rows(report *out, explain_table *table)
{
    const verify_case *const subject = out->subject;
    for (uint32_t i = 0; i < subject->length; i++) {
        out->reference.narrates = i >= out->record->first_shown;
        const mb_status status = explain_stepper_apply(&out->reference, &subject->requests[i]);
        out->reference_is_full = status == MB_ERR_POOL_FULL;
        if (status != MB_OK && !out->reference_is_full) {
            return status;
        }
        if (out->reference.narrates) {
            char line[EXPLAIN_LINE_SIZE];
            explain_table_add_cell(table, "%" PRIu32, i + 1);
            explain_table_add_cell(table, "%s",
                                   explain_request_line(NULL, subject->requests[i], line));
            add_side(table, subject->frames, step_of_plugin(out, i));
            if (out->bench->compares) {
                add_side(table, subject->frames, status == MB_OK ? &out->reference.step : NULL);
            }
        }
    }
    return MB_OK;
}

static mb_status print_steps(report *out)
{
    explain_table table = {0};
    explain_table_add_column(&table, "Step")->is_number = true;
    explain_table_add_column(&table, "Reference");
    explain_add_pool_columns(&table, out->subject->frames, out->record->label);
    if (out->bench->compares) {
        explain_add_pool_columns(&table, out->subject->frames, out->bench->reference->label);
    }
    mb_status status = add_rows(out, &table);
    if (status == MB_OK) {
        status = explain_table_flush(&table, out->output);
    }
    explain_table_release(&table);
    return status;
}

/* ---- What each did in the end ---- */

static void print_eviction(const explain_step *step, FILE *output)
{
    if (step == NULL) {
        fputs("evicts another page", output);
        return;
    }
    fprintf(output, "evicts page %" PRIu64 " from frame %" PRIu32, step->victim, step->frame + 1);
    if (step->reason[0] != '\0') {
        fputs(": ", output);
        sim_text_print(step->reason, output);
    }
}

static void print_illegal_victim(mb_frame_id victim, uint32_t frames, FILE *output)
{
    if (victim == MB_NO_FRAME) {
        fputs("finds no victim, although a frame is unpinned", output);
    } else {
        fprintf(output, "proposes frame %" PRIu32 " (pick_victim returns %" PRIu32 "), which %s",
                victim + 1, victim, victim < frames ? "is pinned" : "does not exist");
    }
}

static void print_fault(const report *out)
{
    const verify_record *const record = out->record;
    const verify_ending *const ending = &out->finding->ending;
    char place[128];
    verify_note_to_text(&record->note, place, sizeof place);
    switch (record->verdict) {
    case VERIFY_DIFFERS:
        print_eviction(step_of_plugin(out, out->subject->length - 1), out->output);
        break;
    case VERIFY_ILLEGAL:
        print_illegal_victim(record->note.frame, out->subject->frames, out->output);
        break;
    case VERIFY_CRASHES:
        fprintf(out->output, "crashes %s: %s", place, strsignal(ending->signal));
        break;
    case VERIFY_HANGS:
        fprintf(out->output, "runs out of time %s", place);
        break;
    case VERIFY_EXITS:
        fprintf(out->output, "exits with status %d %s", ending->exit_status, place);
        break;
    default:
        fputs("fails: ", out->output);
        sim_text_print(record->cause, out->output);
    }
}

static void begin_sentence(const char *policy, FILE *output)
{
    fputs("\n  ", output);
    sim_text_print(policy, output);
    fputc(' ', output);
}

static void print_conclusion(const report *out)
{
    const verify_call call = out->record->note.call;
    const bool is_in_step = call > VERIFY_CREATE && call < VERIFY_DESTROY;
    if (is_in_step) {
        fprintf(out->output, "\nAt step %" PRIu32 ":", out->subject->length);
    } else {
        fputs(call <= VERIFY_CREATE ? "\nBefore the first step:" : "\nAfter the last step:",
              out->output);
    }
    begin_sentence(out->record->label, out->output);
    print_fault(out);
    if (is_in_step && out->reference_is_full) {
        begin_sentence(out->bench->reference->label, out->output);
        fputs("returns MB_NO_FRAME, because every frame is pinned", out->output);
    } else if (is_in_step && out->bench->compares && out->reference.step.victim != MB_NO_PAGE) {
        begin_sentence(out->bench->reference->label, out->output);
        print_eviction(&out->reference.step, out->output);
    }
    fputc('\n', out->output);
}

static void print_output(const verify_ending *ending, FILE *output)
{
    if (ending->output[0] == '\0') {
        return;
    }
    fprintf(output, "\n%s the plug-in printed:\n",
            ending->output_is_cut ? "The end of what" : "What");
    for (const char *rest = ending->output; *rest != '\0'; rest += *rest == '\n') {
        char line[VERIFY_OUTPUT_SIZE];
        const size_t length = strcspn(rest, "\n");
        snprintf(line, sizeof line, "%.*s", (int)length, rest);
        fputs("  | ", output);
        sim_text_print(line, output);
        fputc('\n', output);
        rest += length;
    }
}

mb_status verify_report(const verify_bench *bench, const verify_finding *finding, FILE *output)
{
    report out = {.bench = bench,
                  .finding = finding,
                  .record = &finding->record,
                  .subject = &finding->subject,
                  .output = output};
    print_headline(&out);
    mb_status status = verify_open_reference(bench, finding->subject.frames, &out.reference);
    if (status == MB_OK) {
        status = print_steps(&out);
    }
    if (status == MB_OK) {
        print_conclusion(&out);
        print_output(&finding->ending, output);
        fprintf(output,
                "\nTo replay it, save the trace and run: "
                "minibase explain TRACE --policy POLICY --frames %" PRIu32 "\n",
                finding->subject.frames);
    }
    explain_stepper_close(&out.reference);
    return status;
}
