/* The options of a trace reader, checked and with the file's name taken into account. */
#ifndef SIM_TRACE_SETTINGS_H
#define SIM_TRACE_SETTINGS_H

#include "sim/trace/trace.h"

typedef enum trace_format_id {
    FORMAT_NATIVE,
    FORMAT_REFERENCES,
    FORMAT_ARC,
    FORMAT_CSV,
    FORMAT_ORACLE_GENERAL
} trace_format_id;

typedef enum header_setting { HEADER_DETECT, HEADER_YES, HEADER_NO } header_setting;

typedef struct trace_settings {
    trace_format_id format;
    bool format_is_given;    /* so the text is taken at its word, however it looks */
    bool only_name_says_csv; /* and no option does */
    const char *column_name; /* or NULL */
    size_t column_number;    /* from 1, or 0 */
    header_setting header;
    char separator; /* 0 to detect it */
    uint64_t skip;
    const char *encoding; /* or NULL */
} trace_settings;

/* `options` may be NULL. Its strings are borrowed. */
mb_status settings_resolve(const char *path, const trace_options *options,
                           trace_settings *settings);

#endif
