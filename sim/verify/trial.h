/* One case on both policies: the reference in this process, the plug-in in a child. The plug-in is
 * loaded anew for each case, so nothing that it keeps in globals carries over. */
#ifndef SIM_VERIFY_TRIAL_H
#define SIM_VERIFY_TRIAL_H

#include "sim/replay/policy_choice.h"
#include "sim/verify/child.h"
#include "sim/verify/runner.h"

typedef struct verify_bench {
    const char *plugin;                 /* as it was typed; borrowed */
    const sim_policy_choice *reference; /* borrowed */
    bool compares;                      /* false for `random`, whose victims cannot be foreseen */
    bool isolates; /* set it for a new process each time, so that even the heap starts the same */
    verify_child child;
    verify_job *job;       /* shared with the child */
    verify_record *record; /* the job's: that of the latest trial */
    verify_ending ending;  /* of that trial */
} verify_bench;

/* A case that ends with its fault, and what was seen. */
typedef struct verify_finding {
    verify_case subject;
    verify_record record;
    verify_ending ending;
} verify_finding;

mb_status verify_bench_open(verify_bench *bench, const char *plugin,
                            const sim_policy_choice *reference);

/* Also safe after a failed open. */
void verify_bench_close(verify_bench *bench);

/* Leaves VERIFY_AGREES or a fault in `bench->record->verdict`. It fails, as sim_policy_choose does,
 * only if the plug-in cannot be tried. */
mb_status verify_try(verify_bench *bench, const verify_case *subject, uint32_t limit_ms);

/* Copies the latest trial, which was of `subject` and found a fault. */
void verify_keep(const verify_bench *bench, const verify_case *subject, verify_finding *finding);

/* Opens a stepper on the reference policy. */
mb_status verify_open_reference(const verify_bench *bench, uint32_t frames,
                                explain_stepper *stepper);

/* Makes a finding as small as it will go (shrink.c). Afterwards no line, page or frame can be taken
 * away and leave a fault, unless `deadline_ms` (by verify_now_ms) came first. The fault may become
 * another on the way. While it is a hang, a trial gets only `hang_limit_ms`, so the caller must
 * confirm the result. */
mb_status verify_shrink(verify_bench *bench, verify_finding *finding, uint32_t limit_ms,
                        uint32_t hang_limit_ms, int64_t deadline_ms);

/* Tells a student what was found (finding_report.c): the fault, the trace between two empty lines,
 * both policies' steps side by side, and the end of what the plug-in printed. */
mb_status verify_report(const verify_bench *bench, const verify_finding *finding, FILE *output);

#endif
