/* The pages that `--html` writes. Each is one file that needs no network: a template of this folder
 * with its style sheets and scripts, and the data as JSON, which the scripts show as text only.
 *
 * A page replaces the file at `path` whole or not at all. */
#ifndef SIM_HTML_HTML_H
#define SIM_HTML_HTML_H

#include <jansson.h>
#include <minibase/base.h>

/* Says before the work begins whether a page could go to `path`.
 * MB_ERR_ARGUMENT: it is no name for a file, or the page would destroy the trace (which may be
 * "-"), the file that takes standard output, or any other that is not a page. */
mb_status html_check_path(const char *path, const char *trace_path);

/* Hit rate against pool size. `rows` is borrowed: the array that `--output json` prints. `ceiling`
 * is the policy among them that is the optimum, or NULL. */
mb_status html_write_chart(const char *path, const char *trace_name, json_t *rows,
                           const char *ceiling);

/* The player of `minibase explain`. player.js and views.js give the shape of `story`. */
mb_status html_write_player(const char *path, const json_t *story);

#endif
