/* Traces in tables. */
#include "tests/trace/support.h"

#include <string.h>

TEST(csv, a_column_by_name_or_number)
{
    CHECK_EXAMPLES(
        "t.csv", READS("time,page\n1,007\n2,A\n", "7 A", .column = "page"),
        READS("Time; Page \r\n1,5;7\r\n", "7", .column = "page"),
        READS("page,Page\n1,2\n", "2", .column = "Page"),
        READS("# time, object\n1, 5\n", "5", .column = "object"),
        READS("# time, object\n1, 5\n", "1", .column = "time"),
        READS("# it's \"a, comment\nt,p\n1,5\n# another\n2,6", "5 6", .column = "p"),
        READS("1,5\n2,6\n", "5 6", .column = "2"),
        READS("1 5\n2 6\n", "5 6", .column = "2", .separator = " "),
        READS("a,b\tc\n", "a,b", .column = "1", .format = "tsv", .header = "no"),
        READS("t,p\n1,\"a, \"\"b\"\"\"\n", "a, \"b\"", .column = "p"),
        WARNS("1,5;7\n2,5;8\n", "7 8", "';' is taken for the separator, not ','", .column = "2"));
}

TEST(csv, a_column_must_be_chosen_and_exist)
{
    CHECK_EXAMPLES(
        "t.csv",
        REFUSES("time,page\n1,5\n", "t.csv:1: there are several columns: 1 'time', 2 'page'. "
                                    "Choose the pages with --column"),
        REFUSES("1,2,3,1", "--format native"),
        REFUSES("5\n6\n1,234\n", "t.csv:3: this row has several columns"),
        REFUSES("time,page\n1,5\n",
                "no column is named 'id'; --column can be a name or number of: 1 'time', 2 'page'",
                .column = "id"),
        REFUSES("page\nA\nB\n", "t.csv:1: no column is named 'id'", .column = "id"),
        REFUSES("1,W\n2,R\n3,W\n", "t.csv:1: no column is named 'R'", .column = "R"),
        REFUSES("id,id\n1,5\n", "2 columns are named 'id'", .column = "id"),
        REFUSES("1,5\n", "there is no --column 3", .column = "3"), READS("5\n*\n6\n", "5 6"),
        READS(",5,,\n,,,\n,6,,\n", "5 6"));
}

TEST(csv, a_header_is_never_guessed_in_silence)
{
    CHECK_EXAMPLES(
        "t.csv",
        WARNS(
            "page\n5\n6\n", "5 6",
            "t.csv:1: warning: 'page' is taken for a header, not a page; say which with --header"),
        WARNS("x\n5\n6\n", "5 6", "taken for a header"),
        WARNS("t,p\n1,A\n2,B\n", "A B", "taken for a header", .column = "2"),
        WARNS("frame\nA\nB\n", "A B", "taken for a header"),
        WARNS("key\napple\npear\n", "apple pear", "taken for a header"),
        WARNS("fruit\napple\npear\n", "fruit apple pear", "'fruit' is taken for a page"),
        READS("A\nB\nC\n", "A B C"), READS("apple\npear\napple\n", "apple pear apple"),
        READS("1.0\n2.0\n", "1.0 2.0"), READS("fruit\napple\n", "apple", .header = "yes"),
        READS(",p\n0,5\n1,6\n", "5 6", .column = "2", .header = "yes"),
        READS("0\n5\n", "5", .header = "yes"), READS("page\nA\n", "page A", .header = "no"),
        REFUSES("page\n", "the trace is empty"));
}

TEST(csv, a_title_is_left_out_with_a_warning)
{
    CHECK_EXAMPLES(
        "t.csv",
        WARNS("My trace,,\n\nt,op,p\n1,R,5\n", "5",
              "t.csv:1: warning: what stands before line 3 is taken for a title", .column = "p"),
        WARNS("Exported May 3, 2024\nt;op;p\n1;R;5\n2;R;6\n", "5 6", "--skip 1", .column = "3"),
        WARNS("Trace, May\nt,p\n1,5\n", "5", "taken for a title", .column = "p"),
        WARNS("My trace\npage\nA\n", "A", "taken for a title", .column = "page"),
        WARNS("My trace\npage\n5\n6\n", "5 6", "taken for a title"),
        READS("My trace\nt,p\n1,5\n", "5", .column = "p", .skip = "1"));
}

TEST(csv, no_row_is_lost_or_becomes_page_zero)
{
    CHECK_EXAMPLES(
        "t.csv", REFUSES("t,p\n1,5\n2,\n", "t.csv:3: column 2 is empty", .column = "p"),
        REFUSES("t,p\n1,5\n2\n", "t.csv:3: column 2 is missing", .column = "p"),
        REFUSES("t,p\n1,5\n2,1,234\n", "t.csv:3: this row has 3 fields, but the header has 2",
                .column = "p"),
        REFUSES("t,p\n1,5\nt,p\n2,6\n", "t.csv:3: the header 'p' appears again", .column = "p"),
        WARNS("1,5\n2,6\n3,1,234\n", "5 6 1", "t.csv:3: warning: this row has 3 fields",
              .column = "2"),
        WARNS("page\nn/a\n5\n6\n", "n/a 5 6",
              "t.csv:2: warning: 'n/a' is read as the name of a page"),
        WARNS("5\n#N/A\n6\n", "5 #N/A 6", "'#N/A' is read as the name of a page"),
        WARNS("5\n\"1,234\"\n", "5 1,234", "'1,234' is not digits only"),
        WARNS("pin A\nunpin A\n", "pin A unpin A", "--format native", .header = "no"));
}

TEST(csv, a_table_goes_on_past_the_sample)
{
    const size_t rows = TEXT_SAMPLE_SIZE / 400;
    char unit[512];
    const blob note = blob_repeat("5,\"", "x", 490, "\nend\"\n");
    *(char *)mempcpy(unit, note.bytes, note.size) = '\0';
    const reading *const result =
        read_blob("t.csv", blob_repeat("p,note\n", unit, rows, ""), (trace_options){.column = "p"});
    CHECK_TEXT(result->error, "");
    CHECK_EQUAL(result->count, rows);
    CHECK_EQUAL(result->last_line, rows * 2);
}
