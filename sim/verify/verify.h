/* Searches random traces for one on which a plug-in does not behave as a reference policy. */
#ifndef SIM_VERIFY_VERIFY_H
#define SIM_VERIFY_VERIFY_H

#include "sim/replay/policy_choice.h"

#include <stdio.h>

typedef struct verify_options {
    const char *plugin;                 /* its path, perhaps with parameters */
    const sim_policy_choice *reference; /* not `opt` */
    uint64_t seed;
    uint64_t traces;   /* at least 1 */
    uint32_t limit_ms; /* of processor time for the plug-in, on one trace */

    /* As cli_progress and cli_progress_end. */
    void (*progress)(const char *label, uint64_t done, uint64_t total);
    void (*progress_end)(void);
} verify_options;

/* Prints a minimal trace with a fault and sets `*found`, or prints what was tried. It fails, as
 * sim_policy_choose does, only if the plug-in cannot be tried. */
mb_status verify_plugin(const verify_options *options, FILE *output, bool *found);

#endif
