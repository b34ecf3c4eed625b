/* Works out from the start of a table where its data begins, and which field is the key. */
#ifndef CLI_QUERIES_OUTLINE_H
#define CLI_QUERIES_OUTLINE_H

#include "input/rows.h"

typedef enum table_header { TABLE_HEADER_DETECT, TABLE_HEADER_YES, TABLE_HEADER_NO } table_header;

/* What the user said. */
typedef struct table_settings {
    const char *key_name; /* a name in the header, in any letter case; or NULL, and then: */
    size_t key_column;    /* from 0 */
    table_header header;
} table_settings;

typedef struct table_outline {
    uint64_t first_line;   /* rows that start before it are the title and the header */
    size_t key_column;     /* from 0 */
    size_t width;          /* the fields of most rows */
    bool has_numeric_keys; /* mostly */
} table_outline;

/* Consumes nothing. Each thing that it had to guess is said on standard error. */
mb_status outline_find(text_reader *text, const table_settings *settings, table_outline *outline);

#endif
