/* Delimited rows. */
#include "tests/trace/support.h"

#include "input/table_outline.h"

#include <inttypes.h>
#include <stdio.h>

/* Each row as "LINE:[field][field] ", without its padding; then "!" and the message of a failure.
 */
static const char *rows_in(blob content)
{
    static char result[4096];
    result[0] = '\0';
    FILE *const out = fmemopen(result, sizeof result, "w");
    CHECK(out != NULL);
    const stream_source source = blob_source("f", content);
    text_reader *text;
    row_reader *rows;
    CHECK_OK(text_open(&source, NULL, &text));
    static table_outline outline;
    const table_settings settings = {.choices = {{.option = "--column", .number = 1}}};
    (void)table_find_outline(text, &settings, &outline); /* the rows below fail in the same way */
    rows_free_sample(&outline.sample);
    CHECK_OK(rows_open(text, &outline.rows, &rows));
    row next;
    mb_status status;
    while ((status = rows_read(rows, &next)) == MB_OK && next.count > 0) {
        fprintf(out, "%" PRIu64 ":", next.line);
        for (size_t i = 0; i < next.filled; i++) {
            fprintf(out, "[%s]", next.fields[i].text);
        }
        fputc(' ', out);
    }
    if (status != MB_OK) {
        fprintf(out, "!%s", mb_last_error());
    }
    fclose(out);
    rows_close(rows);
    text_close(text);
    return result;
}

TEST(rows, the_separator_is_detected)
{
    CHECK_TEXT(rows_in(BLOB("a,b\n1,2")), "1:[a][b] 2:[1][2] ");
    CHECK_TEXT(rows_in(BLOB("a;b\n1,5;2,5")), "1:[a][b] 2:[1,5][2,5] ");
    CHECK_TEXT(rows_in(BLOB("a\t\tb\n1,0\t\t2")), "1:[a][][b] 2:[1,0][][2] ");
    CHECK_TEXT(rows_in(BLOB("a|b\n1|2")), "1:[a][b] 2:[1][2] ");
    CHECK_TEXT(rows_in(BLOB("x;y\na,b\n1,2")), "1:[x;y] 2:[a][b] 3:[1][2] ");
    CHECK_TEXT(rows_in(BLOB("\"a;b\",c\n\"d;e\",f")), "1:[a;b][c] 2:[d;e][f] ");
    CHECK_TEXT(rows_in(BLOB("a\nb|c\nd\ne")), "1:[a] 2:[b|c] 3:[d] 4:[e] ");
}

TEST(rows, the_separator_can_be_declared)
{
    CHECK_TEXT(rows_in(BLOB("sep=,\na;b,c")), "2:[a;b][c] ");
    CHECK_TEXT(rows_in(BLOB("\"SEP=:\"\r\na:b\r\nsep=:")), "2:[a][b] 3:[sep=] ");
}

TEST(rows, quotes_hold_separators_quotes_and_line_ends)
{
    CHECK_TEXT(rows_in(BLOB("\"a,b\",\"c\"\"d\"\n\"e\r\n\r\nf\",g\nh,3.5\" disk")),
               "1:[a,b][c\"d] 2:[e\n\nf][g] 5:[h][3.5\" disk] ");
}

TEST(rows, padding_and_empty_rows_are_dropped)
{
    CHECK_TEXT(rows_in(BLOB("\n a ,\u00A0b\u00A0,,\n,,,\n  \n\"\",\n\uFEFFc, \" d \" ")),
               "2:[a][b] 6:[c][d] ");
}

TEST(rows, a_lost_quote_never_swallows_rows)
{
    CHECK_CONTAINS(rows_in(BLOB("a,b\n\"c,d\ne,f\n")), "!f:2: a quote is not closed");
    CHECK_CONTAINS(rows_in(BLOB("a,b\n\"c,d\ne,f\n\"g\",h\n")), "!f:2: a quote is misplaced");
}

TEST(rows, binary_data_and_rows_past_the_limits_are_refused)
{
    CHECK_CONTAINS(rows_in(BLOB("one,two\nthree,\0")), "!f:2: a NUL byte");
    CHECK_CONTAINS(rows_in(blob_repeat("", ",", ROW_MAX_FIELDS, "x")), "limit of 16384 fields");
    const blob endless = blob_repeat("\"", "0123456789abcde\n", ROW_MAX_BYTES / 16, "\"");
    CHECK_CONTAINS(rows_in(endless), "!f:1: the row is longer than the limit of 1 MiB");
}
