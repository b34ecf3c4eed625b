/* The pages that `--html` writes. Each is one file that needs no network: a template of this folder
 * with its style sheets and scripts, and the data as JSON, which the scripts show as text only.
 *
 * A page replaces the file at `path` whole or not at all. */
#ifndef SIM_HTML_HTML_H
#define SIM_HTML_HTML_H

#include "sim/report/report.h"

/* The templates as C strings, which embed.sh makes when the program is built. */
extern const unsigned char html_chart_template[];
extern const unsigned char html_player_template[];

/* Says before the work begins whether a page could go to `path`.
 * MB_ERR_ARGUMENT: it is no name for a file, or the page would destroy the trace (which may be
 * "-"), the file that takes standard output, or any other that is not a page. */
mb_status html_check_path(const char *path, const char *trace_path);

/* Hit rate against pool size. The report must have `opt`, which is drawn as the ceiling. */
mb_status html_write_chart(const char *path, const char *trace_name, const sim_report *report);

/* The player of `minibase explain`. player.js and views.js give the shape of `story`. */
mb_status html_write_player(const char *path, const json_t *story);

#endif
