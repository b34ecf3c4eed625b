/* The shape of a line of a native trace: what it is made of, whatever it says. */
#ifndef SIM_TRACE_SHAPE_H
#define SIM_TRACE_SHAPE_H

#include "input/lines.h"

enum { SHAPE_VALUES = 4 };

typedef struct line_shape {
    uint64_t line;
    size_t words;
    size_t delimiters;             /* commas, semicolons and tabs */
    size_t final_numbers;          /* those that end the line */
    uint64_t numerals;             /* a bit for each of the first 64 words that is one */
    uint64_t values[SHAPE_VALUES]; /* of the first words, if they are numbers */
    bool has_verb;
    bool has_quoted_verb; /* as a spreadsheet saves it */
    bool has_prose;
    bool has_heading;     /* page */
    bool starts_sentence; /* Homework */
    bool starts_comment;  /* of another language */
    bool has_label;       /* Pages: A B, with words after the label */
    bool is_access;       /* R 5 */
    bool ends_in_access;  /* 0041f7a0 R */
    bool all_numerals;    /* 17 1.0 -1 */
    bool all_numbers;     /* 17 18 */
    bool is_grouped;      /* 1,234,567 or 100 200, which could be one number */
    bool is_uneven;       /* and its first group is short, unlike 100 200 */
    bool has_no_spaces;   /* between its words */
} line_shape;

/* False for a line that is skipped, such as a comment. It may change the line. */
bool shape_of_line(text_line *line, line_shape *shape);

#endif
