/* Works out from the start of a table what divides its fields, where its data begins, and which
 * columns the user means.
 *
 * The top row is the first that is no title. It is either the header or the first row of data. */
#ifndef INPUT_TABLE_OUTLINE_H
#define INPUT_TABLE_OUTLINE_H

#include "input/rows.h"

enum {
    TABLE_MAX_TITLE_ROWS = 8, /* more than this above the data are not taken for a title */
    TABLE_MAX_CHOICES = 8,
    TABLE_KEY = 0 /* the choice that every row needs: the pages of a trace, the key of a join */
};

typedef enum header_setting { HEADER_DETECT, HEADER_YES, HEADER_NO } header_setting;

/* A column as the user named it. All zeros: none was chosen. */
typedef struct column_choice {
    const char *option; /* for messages: "--column" */
    size_t number;      /* from 1; or 0, and then: */
    text_word name;
} column_choice;

/* What the user said. Without a choice of the key, the table must have only one column. */
typedef struct table_settings {
    row_options rows; /* a `separator` of 0 is detected */
    header_setting header;
    column_choice choices[TABLE_MAX_CHOICES];
} table_settings;

/* These two read options, and fail with MB_ERR_ARGUMENT. The header comes first, and may be NULL.
 * Their strings are borrowed. */
mb_status table_set_header(table_settings *settings, const char *text);
mb_status table_choose(table_settings *settings, size_t choice, const char *option, text_word text);

typedef enum header_guess { GUESSED_NOTHING, GUESSED_HEADER, GUESSED_DATA } header_guess;

typedef struct table_outline {
    row_options rows;
    char rival; /* 0, or a separator that would divide the rows just as evenly */
    row_sample sample;
    size_t top; /* in `sample` */
    bool has_header;
    header_guess guess;
    uint64_t first_line; /* rows that start before this one are the title and the header */
    size_t width;   /* the fields of the header, or else of most rows; 0 if the sample has no row */
    bool is_single; /* most rows have one field that is not empty */
    bool has_numeric_keys;             /* mostly */
    size_t columns[TABLE_MAX_CHOICES]; /* from 0 */
} table_outline;

/* Consumes nothing. MB_ERR_NOT_FOUND: there is no such column. The outline starts as zeros and may
 * be used again. Whatever the result, end with rows_free_sample on its sample. */
mb_status table_find_outline(text_reader *text, const table_settings *settings,
                             table_outline *outline);

/* Warns of each thing that had to be guessed. `has_options`: the command has --separator and
 * --skip. */
void table_tell_guesses(const text_reader *text, const table_outline *outline, bool has_options);

#endif
