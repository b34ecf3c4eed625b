/* The output that people read. */
#ifndef SIM_REPORT_REPORT_TABLE_H
#define SIM_REPORT_REPORT_TABLE_H

#include "sim/report/report.h"

/* Prints nothing if every run failed. */
void sim_report_print_table(const sim_report *report, FILE *stream);

#endif
