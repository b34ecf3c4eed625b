#include "sim/verify/runner.h"

#include "sim/replay/plugin.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* The ":key=value" for `key` in a policy's text, or NULL. */
static const char *find_setting(const char *text, const char *key)
{
    for (const char *colon = strchr(text, ':'); colon != NULL; colon = strchr(colon + 1, ':')) {
        const char *const word = colon + 1 + strspn(colon + 1, " \t");
        if (strcspn(word, "= \t:") == strlen(key) && strncasecmp(word, key, strlen(key)) == 0) {
            return colon;
        }
    }
    return NULL;
}

/* Text that is cut here is still too long for the library, which refuses it. */
static void add_parameters(const verify_job *job, const mb_policy_type *plugin, char *text,
                           size_t size)
{
    snprintf(text, size, "%s", job->plugin);
    for (const mb_parameter *parameter = plugin->parameters;
         parameter != NULL && parameter->name != NULL; parameter++) {
        const char *const setting = find_setting(job->reference, parameter->name);
        if (setting != NULL && find_setting(job->plugin, parameter->name) == NULL) {
            const size_t length = strlen(text);
            snprintf(text + length, size - length, "%.*s", (int)(1 + strcspn(setting + 1, ":")),
                     setting);
        }
    }
}

/* The plug-in is not destroyed first, because a second fault would hide this one. */
_Noreturn static void stop(verify_record *record, verify_verdict verdict, mb_status status)
{
    record->status = status;
    snprintf(record->cause, sizeof record->cause, "%s", mb_last_error());
    record->verdict = verdict;
    _exit(EXIT_SUCCESS);
}

static void replay(verify_job *job, explain_stepper *stepper)
{
    verify_record *const record = &job->record;
    for (uint32_t i = 0; i < job->subject.length; i++) {
        stepper->narrates = i >= record->first_shown;
        const mb_status status = explain_stepper_apply(stepper, &job->subject.requests[i]);
        if (status == MB_ERR_POOL_FULL) {
            return; /* rightly: the pool has checked that every frame is pinned */
        }
        if (status != MB_OK) {
            stop(record, status == MB_ERR_POLICY ? VERIFY_ILLEGAL : VERIFY_UNTESTED, status);
        }
        if (stepper->narrates) {
            record->steps[i - record->first_shown] = stepper->step;
        }
        if (job->compares && stepper->step.victim != job->victims[i]) {
            stop(record, VERIFY_DIFFERS, MB_OK);
        }
        record->right_steps++;
    }
}

static void try_plugin(verify_job *job, const mb_policy_type *plugin)
{
    verify_record *const record = &job->record;
    verify_watch watch = {.plugin = plugin, .note = &record->note};
    const mb_policy_type type = verify_watch_type(&watch);
    add_parameters(job, plugin, record->label, sizeof record->label);

    const mb_pool_options options = {.frames = job->subject.frames,
                                     .policy = record->label,
                                     .policy_type = &type,
                                     .policy_context = &watch};
    explain_stepper stepper;
    const mb_status status = explain_stepper_open(&stepper, &options);
    if (status != MB_OK) {
        const bool was_asked = record->note.call == VERIFY_CREATE;
        stop(record, was_asked ? VERIFY_FAILS_TO_CREATE : VERIFY_UNTESTED, status);
    }
    replay(job, &stepper);
    explain_stepper_close(&stepper);
}

void verify_run_job(void *context)
{
    verify_job *const job = context;
    verify_record *const record = &job->record;
    void *library;
    const mb_policy_type *plugin;
    const mb_status status = sim_plugin_load(job->plugin, &library, &plugin);
    if (status != MB_OK) {
        stop(record, VERIFY_UNTESTED, status);
    }
    record->note.has_returned = true;
    try_plugin(job, plugin);
    record->note = (verify_note){.call = VERIFY_UNLOAD};
    dlclose(library);
    record->verdict = VERIFY_AGREES;
}
