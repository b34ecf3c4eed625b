#include "sim/verify/trial.h"

#include "base/compiler.h"

#include <string.h>
#include <strings.h>

static bool names_random(const char *text)
{
    text += strspn(text, " \t");
    const size_t length = strcspn(text, ": \t");
    return length == strlen("random") && strncasecmp(text, "random", length) == 0;
}

mb_status verify_bench_open(verify_bench *bench, const char *plugin,
                            const sim_policy_choice *reference)
{
    *bench = (verify_bench){
        .plugin = plugin, .reference = reference, .compares = !names_random(reference->text)};
    void *job = NULL;
    const mb_status status = verify_share(sizeof(verify_job), &job);
    if (status == MB_OK) {
        bench->child = (verify_child){.work = verify_run_job, .context = job};
        bench->job = job;
        bench->record = &bench->job->record;
    }
    return status;
}

void verify_bench_close(verify_bench *bench)
{
    verify_child_stop(&bench->child);
    verify_unshare(bench->job, sizeof(verify_job));
    *bench = (verify_bench){0};
}

mb_status verify_open_reference(const verify_bench *bench, uint32_t frames,
                                explain_stepper *stepper)
{
    const mb_pool_options options = sim_policy_pool_options(bench->reference, frames, NULL);
    return explain_stepper_open(stepper, &options);
}

static mb_status find_right_victims(const verify_bench *bench, const verify_case *subject,
                                    mb_page_id *victims)
{
    explain_stepper stepper;
    mb_status status = verify_open_reference(bench, subject->frames, &stepper);
    for (uint32_t i = 0; status == MB_OK && i < subject->length; i++) {
        status = explain_stepper_apply(&stepper, &subject->requests[i]);
        victims[i] = stepper.step.victim;
    }
    explain_stepper_close(&stepper);
    return status == MB_ERR_POOL_FULL ? MB_OK : status; /* which only the last request can meet */
}

static uint32_t first_shown(const verify_case *subject)
{
    return subject->length - MB_MIN(subject->length, VERIFY_SHOWN_STEPS);
}

/* All of it each time, in case the plug-in has written over it. */
static mb_status prepare_job(verify_bench *bench, const verify_case *subject)
{
    verify_job *const job = bench->job;
    job->plugin = bench->plugin;
    job->reference = bench->reference->text;
    job->subject = *subject;
    job->compares = bench->compares;
    job->record.verdict = VERIFY_UNFINISHED;
    job->record.note = (verify_note){.call = VERIFY_LOAD};
    job->record.right_steps = 0;
    job->record.first_shown = first_shown(subject);
    snprintf(job->record.label, sizeof job->record.label, "%s", bench->plugin);
    return bench->compares ? find_right_victims(bench, subject, job->victims) : MB_OK;
}

mb_status verify_try(verify_bench *bench, const verify_case *subject, uint32_t limit_ms)
{
    if (bench->isolates) {
        verify_child_stop(&bench->child);
    }
    mb_status status = prepare_job(bench, subject);
    if (status == MB_OK) {
        status = verify_child_call(&bench->child, limit_ms, &bench->ending);
    }
    if (status != MB_OK) {
        return status;
    }
    verify_record *const record = bench->record;
    if (record->verdict == VERIFY_UNTESTED && record->status != MB_OK) {
        return MB_FAIL(record->status, "%.*s", (int)sizeof record->cause, record->cause);
    }
    if (record->verdict == VERIFY_UNFINISHED || record->verdict > VERIFY_FAILS_TO_CREATE) {
        record->verdict = bench->ending.timed_out     ? VERIFY_HANGS
                          : bench->ending.signal != 0 ? VERIFY_CRASHES
                                                      : VERIFY_EXITS;
    }
    return MB_OK;
}

/* A plug-in with a wild pointer may have written anywhere in the record. What it wrote may be
 * shown, but must not lead us past the end of a string or an array. */
static void distrust(verify_record *record, const verify_case *subject)
{
    record->right_steps = MB_MIN(record->right_steps, subject->length);
    record->first_shown = first_shown(subject);
    record->cause[sizeof record->cause - 1] = '\0';
    record->label[sizeof record->label - 1] = '\0';
    for (size_t i = 0; i < VERIFY_SHOWN_STEPS; i++) {
        explain_step *const step = &record->steps[i];
        step->reason[sizeof step->reason - 1] = '\0';
        step->state[sizeof step->state - 1] = '\0';
        for (size_t frame = 0; frame < EXPLAIN_SMALL_POOL; frame++) {
            step->frames[frame].note[EXPLAIN_NOTE_SIZE - 1] = '\0';
        }
    }
}

void verify_keep(const verify_bench *bench, const verify_case *subject, verify_finding *finding)
{
    finding->record = *bench->record;
    finding->ending = bench->ending;
    distrust(&finding->record, subject);
    const uint32_t length = MB_MIN(subject->length, finding->record.right_steps + 1);
    memmove(&finding->subject, subject, sizeof *subject);
    finding->subject.length = length;
}
