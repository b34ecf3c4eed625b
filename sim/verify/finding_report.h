/* Tells a student what was found. */
#ifndef SIM_VERIFY_FINDING_REPORT_H
#define SIM_VERIFY_FINDING_REPORT_H

#include "sim/verify/trial.h"

/* The fault, the trace in the native format between two empty lines, both policies' steps side by
 * side, and the end of what the plug-in printed. */
mb_status verify_report(const verify_bench *bench, const verify_finding *finding, FILE *output);

#endif
