/* Shrinking ends in a local minimum, so the search goes on for a while after the first fault, and
 * the shortest of a few findings is reported. */
#include "sim/verify/verify.h"

#include "base/compiler.h"
#include "sim/report/escape.h"
#include "sim/verify/trial.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    FURTHER_TRACES = 200, /* after the first fault */
    MAX_FINDINGS = 4,
    SHORT_ENOUGH = 5, /* lines */

    /* Times follow the limit for one trace: so many of it for all shrinking, and these parts of it
     * for each trial while a hang is shrunk. */
    SHRINKING_TIME = 30,
    HURRIED_SHARE = 50,
    CAREFUL_SHARE = 4
};

typedef struct search {
    const verify_options *options;
    verify_bench bench;
    verify_case subject;
    verify_finding seen;   /* the latest fault, as the search met it */
    verify_finding shrunk; /* the same, shrunk */
    verify_finding best;
    bool best_repeats; /* it showed again when it was run once more */
    uint32_t findings;
    int64_t deadline_ms; /* set at the first fault */
    uint64_t steps;      /* tried so far */
    uint32_t most_frames;
} search;

/* Runs a finding again, in a new process, with the full limit, and listening to what it prints. If
 * the fault shows, the finding is brought up to date. */
static mb_status confirm(search *work, verify_finding *finding, bool *repeats)
{
    verify_child *const child = &work->bench.child;
    verify_child_stop(child);
    child->is_heard = true;
    const mb_status status = verify_try(&work->bench, &finding->subject, work->options->limit_ms);
    verify_child_stop(child);
    child->is_heard = false;
    *repeats = status == MB_OK && work->bench.record->verdict != VERIFY_AGREES;
    if (*repeats) {
        verify_keep(&work->bench, &finding->subject, finding);
    }
    return status;
}

static mb_status shrink_and_confirm(search *work, uint32_t hang_limit_ms, bool *repeats)
{
    work->shrunk = work->seen;
    const mb_status status = verify_shrink(&work->bench, &work->shrunk, work->options->limit_ms,
                                           MB_MAX(hang_limit_ms, 1), work->deadline_ms);
    return status == MB_OK ? confirm(work, &work->shrunk, repeats) : status;
}

/* First in a hurry, because each smaller case that hangs costs its whole limit. That can take a
 * busy machine for a hang, or depend on what earlier cases left in the heap; if so, with care. */
static mb_status shrink(search *work, bool *repeats)
{
    const uint32_t limit_ms = work->options->limit_ms;
    mb_status status = shrink_and_confirm(work, limit_ms / HURRIED_SHARE, repeats);
    if (status != MB_OK || *repeats) {
        return status;
    }
    status = confirm(work, &work->seen, repeats);
    if (status != MB_OK || !*repeats) {
        return status;
    }
    work->bench.isolates = true;
    bool shrunk_repeats = false;
    status = shrink_and_confirm(work, limit_ms / CAREFUL_SHARE, &shrunk_repeats);
    if (!shrunk_repeats) {
        work->shrunk = work->seen;
    }
    return status;
}

static bool is_smaller(const verify_case *one, const verify_case *other)
{
    return one->length != other->length ? one->length < other->length : one->frames < other->frames;
}

static mb_status take_finding(search *work)
{
    verify_keep(&work->bench, &work->subject, &work->seen);
    if (work->findings == 0) {
        work->deadline_ms = verify_now_ms() + (int64_t)SHRINKING_TIME * work->options->limit_ms;
    }
    bool repeats = false;
    const mb_status status = shrink(work, &repeats);
    /* A hang that does not repeat was the machine's, not the plug-in's. */
    if (status != MB_OK || (!repeats && work->shrunk.record.verdict == VERIFY_HANGS)) {
        return status;
    }
    if (work->findings++ == 0 || is_smaller(&work->shrunk.subject, &work->best.subject)) {
        work->best = work->shrunk;
        work->best_repeats = repeats;
    }
    return MB_OK;
}

static bool has_found_enough(const search *work)
{
    return work->findings > 0 &&
           (work->findings == MAX_FINDINGS || work->best.subject.length <= SHORT_ENOUGH ||
            work->best.record.verdict == VERIFY_HANGS || verify_now_ms() >= work->deadline_ms);
}

static mb_status run_search(search *work)
{
    const verify_options *const options = work->options;
    mb_random random = {options->seed};
    uint64_t end = options->traces;
    mb_status status = MB_OK;
    for (uint64_t round = 0; status == MB_OK && round < end && !has_found_enough(work); round++) {
        options->progress("verifying", round, end);
        verify_case_generate(&work->subject, &random, round);
        if (work->findings == 0) {
            work->steps += work->subject.length;
            work->most_frames = MB_MAX(work->most_frames, work->subject.frames);
        } else if (work->subject.frames > work->best.subject.frames) {
            continue;
        }
        status = verify_try(&work->bench, &work->subject, options->limit_ms);
        if (status == MB_OK && work->bench.record->verdict != VERIFY_AGREES) {
            status = take_finding(work);
            end = work->findings == 1 ? round + FURTHER_TRACES : end;
        }
    }
    options->progress_end();
    return status;
}

static void print_agreement(const search *work, FILE *output)
{
    const verify_options *const options = work->options;
    verify_record *const record = work->bench.record;
    record->label[sizeof record->label - 1] = '\0';
    sim_text_print(record->label, output);
    if (work->bench.compares) {
        fputs(" chose the same victims as ", output);
        sim_text_print(options->reference->label, output);
    } else {
        fputs(" chose only unpinned victims", output);
    }
    fprintf(output,
            " on %" PRIu64 " random trace%s (%" PRIu64 " steps, up to %" PRIu32
            " frame%s, seed %" PRIu64 ").\n",
            options->traces, sim_plural(options->traces), work->steps, work->most_frames,
            sim_plural(work->most_frames), options->seed);
}

static mb_status print_finding(const search *work, FILE *output)
{
    const mb_status status = verify_report(&work->bench, &work->best, output);
    if (status == MB_OK && !work->best_repeats) {
        fputs("It did not happen again in a new process. The plug-in depends on more than its "
              "events,\nsuch as memory that it never set, an address or the time.\n",
              output);
    }
    return status;
}

mb_status verify_plugin(const verify_options *options, FILE *output, bool *found)
{
    *found = false;
    search *const work = calloc(1, sizeof *work);
    if (work == NULL) {
        return MB_FAIL_MEMORY("the search");
    }
    work->options = options;
    mb_status status = verify_bench_open(&work->bench, options->plugin, options->reference);
    if (status == MB_OK) {
        status = run_search(work);
    }
    if (status == MB_OK && work->findings > 0) {
        *found = true;
        status = print_finding(work, output);
    } else if (status == MB_OK) {
        print_agreement(work, output);
    }
    verify_bench_close(&work->bench);
    free(work);
    return status;
}
