/* The child's side of a trial: loads the plug-in, replays a case on a real pool, and stops at the
 * first wrong victim. It keeps a record as it goes, because it may not live to the end. */
#ifndef SIM_VERIFY_RUNNER_H
#define SIM_VERIFY_RUNNER_H

#include "base/error.h"
#include "sim/explain/stepper.h"
#include "sim/verify/call_watch.h"
#include "sim/verify/case.h"

enum { VERIFY_SHOWN_STEPS = 32 }; /* the last of a case, which are narrated */

typedef enum verify_verdict {
    VERIFY_UNFINISHED, /* no word from the child; its parent then gives one of the last three */
    VERIFY_AGREES,
    VERIFY_UNTESTED, /* the plug-in or its parameters were refused, or the trial itself failed */
    VERIFY_DIFFERS,
    VERIFY_ILLEGAL, /* a victim that the pool refused, or none where there was one */
    VERIFY_FAILS_TO_CREATE,
    VERIFY_CRASHES,
    VERIFY_HANGS,
    VERIFY_EXITS
} verify_verdict;

typedef struct verify_record {
    verify_verdict verdict;
    verify_note note;
    uint32_t right_steps;      /* those before the fault */
    mb_status status;          /* of VERIFY_UNTESTED */
    char cause[MB_ERROR_SIZE]; /* of that, or of VERIFY_FAILS_TO_CREATE */
    char label[MB_ERROR_SIZE]; /* the plug-in, with the parameters that it was given */
    uint32_t first_shown;      /* the index in the case of steps[0] */
    explain_step steps[VERIFY_SHOWN_STEPS];
} verify_record;

/* It lies in shared memory. */
typedef struct verify_job {
    const char *plugin;    /* as it was typed */
    const char *reference; /* likewise: it lends its parameters to a plug-in that declares them */
    verify_case subject;
    bool compares;                         /* if not, any victim will do that the pool accepts */
    mb_page_id victims[VERIFY_MAX_LENGTH]; /* the right ones, by step */
    verify_record record;                  /* cleared, with `first_shown` set */
} verify_job;

/* `context` is a verify_job. After any verdict but VERIFY_AGREES it ends the process. */
void verify_run_job(void *context);

#endif
