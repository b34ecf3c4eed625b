/* The options of a trace reader, checked and with the file's name taken into account. */
#ifndef SIM_TRACE_SETTINGS_H
#define SIM_TRACE_SETTINGS_H

#include "input/table_outline.h"
#include "sim/trace/trace.h"

typedef enum trace_format_id {
    FORMAT_NATIVE,
    FORMAT_REFERENCES,
    FORMAT_ARC,
    FORMAT_TABLE,
    FORMAT_ORACLE_GENERAL
} trace_format_id;

/* What the chosen columns of a table hold. Those from COLUMN_WHERE on are the ones of --where. */
enum { COLUMN_PAGE = TABLE_KEY, COLUMN_SIZE, COLUMN_OP, COLUMN_VOLUME, COLUMN_WHERE };

typedef struct trace_settings {
    trace_options given;
    trace_format_id format;
    bool is_called_table; /* by --format or by the file's name, not just by a table's option */
    uint64_t skip;
    table_settings table;
    text_word wanted[TABLE_MAX_CHOICES]; /* what --where asks of each of its columns */
    uint64_t page_size;                  /* 0 unless the trace holds addresses */
    uint64_t unit, size_unit;            /* in bytes */
    uint64_t radix;                      /* 0 to detect it */
} trace_settings;

/* `options` may be NULL. Its strings are borrowed. */
mb_status settings_resolve(const char *path, const trace_options *options,
                           trace_settings *settings);

#endif
