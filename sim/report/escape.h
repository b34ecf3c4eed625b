/* Users' text on its way out. Labels, phase names and page names may hold any bytes, and must stay
 * text wherever they go. */
#ifndef SIM_REPORT_ESCAPE_H
#define SIM_REPORT_ESCAPE_H

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>

/* For a terminal: control characters, and bytes that are not UTF-8, are printed as \xNN. */
void sim_text_print(const char *text, FILE *stream);

/* The same for bytes that need not end with a NUL, and whose tabs are printed as tabs. */
void sim_text_print_bytes(const void *bytes, size_t size, FILE *stream);

/* The same with spaces as underscores, for where a space ends a field. */
void sim_text_print_word(const char *text, FILE *stream);

/* The columns that sim_text_print takes on a UTF-8 terminal. */
size_t sim_text_width(const char *text);

/* The text as sim_text_print shows it, as a JSON string. NULL if memory ran out. */
json_t *sim_text_to_json(const char *text);

/* One CSV field: quoted where needed, and after an apostrophe if a spreadsheet would take it for a
 * formula. */
void sim_text_print_csv(const char *text, FILE *stream);

/* The ending of a noun after `count`: "s" or "". */
static inline const char *sim_plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
