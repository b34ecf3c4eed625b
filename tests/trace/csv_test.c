/* Traces in tables. */
#include "tests/trace/support.h"

#include <string.h>

TEST(csv, a_column_by_name_or_number)
{
    CHECK_READS("t.csv", "time,page\n1,007\n2,A\n", "7 A", .column = "page");
    CHECK_READS("t.csv", "Time; Page \r\n1,5;7\r\n", "7", .column = "page");
    CHECK_READS("t.csv", "page,Page\n1,2\n", "2", .column = "Page");
    CHECK_READS("t.csv", "# time, object\n1, 5\n", "5", .column = "object");
    CHECK_READS("t.csv", "# time, object\n1, 5\n", "1", .column = "time");
    CHECK_READS("t.csv", "# it's \"a, comment\nt,p\n1,5\n# another\n2,6", "5 6", .column = "p");
    CHECK_READS("t.csv", "1,5\n2,6\n", "5 6", .column = "2");
    CHECK_READS("t.csv", "1 5\n2 6\n", "5 6", .column = "2", .separator = " ");
    CHECK_READS("t.csv", "a,b\tc\n", "a,b", .column = "1", .format = "tsv", .header = "no");
    CHECK_READS("t.csv", "t,p\n1,\"a, \"\"b\"\"\"\n", "a, \"b\"", .column = "p");
    CHECK_WARNS("t.csv", "1,5;7\n2,5;8\n", "7 8", "';' is taken for the separator, not ','",
                .column = "2");
}

TEST(csv, a_column_must_be_chosen_and_exist)
{
    CHECK_REFUSES("t.csv", "time,page\n1,5\n",
                  "t.csv:1: there are several columns: 1 'time', 2 'page'. "
                  "Choose the pages with --column");
    CHECK_REFUSES("t.csv", "1,2,3,1", "--format native");
    CHECK_REFUSES("t.csv", "5\n6\n1,234\n", "t.csv:3: this row has several columns");
    CHECK_REFUSES(
        "t.csv", "time,page\n1,5\n",
        "no column is named 'id'; --column can be a name or number of: 1 'time', 2 'page'",
        .column = "id");
    CHECK_REFUSES("t.csv", "page\nA\nB\n", "t.csv:1: no column is named 'id'", .column = "id");
    CHECK_REFUSES("t.csv", "1,W\n2,R\n3,W\n", "t.csv:1: no column is named 'R'", .column = "R");
    CHECK_REFUSES("t.csv", "id,id\n1,5\n", "more than one column is named 'id'", .column = "id");
    CHECK_REFUSES("t.csv", "1,5\n", "there is no --column 3", .column = "3");
    CHECK_READS("t.csv", "5\n*\n6\n", "5 6");
    CHECK_READS("t.csv", ",5,,\n,,,\n,6,,\n", "5 6");
}

TEST(csv, a_header_is_never_guessed_in_silence)
{
    CHECK_WARNS(
        "t.csv", "page\n5\n6\n", "5 6",
        "t.csv:1: warning: this row, with 'page', is taken for a header, not data; say which with "
        "--header");
    CHECK_WARNS("t.csv", "x\n5\n6\n", "5 6", "taken for a header");
    CHECK_WARNS("t.csv", "t,p\n1,A\n2,B\n", "A B", "taken for a header", .column = "2");
    CHECK_WARNS("t.csv", "frame\nA\nB\n", "A B", "taken for a header");
    CHECK_WARNS("t.csv", "key\napple\npear\n", "apple pear", "taken for a header");
    CHECK_WARNS("t.csv", "fruit\napple\npear\n", "fruit apple pear", "'fruit', is taken for data");
    CHECK_WARNS("t.csv", ",0\n0,5\n1,6\n", "5 6", "taken for a header", .column = "2");
    CHECK_WARNS("t.csv", "id,page\nA,B\nC,D\n", "B D", "taken for a header", .column = "2");
    CHECK_READS("t.csv", ",5\n,6\n1,7\n", "5 6 7", .column = "2");
    CHECK_READS("t.csv", "A\nB\nC\n", "A B C");
    CHECK_READS("t.csv", "apple\npear\napple\n", "apple pear apple");
    CHECK_READS("t.csv", "1.0\n2.0\n", "1.0 2.0");
    CHECK_READS("t.csv", "fruit\napple\n", "apple", .header = "yes");
    CHECK_READS("t.csv", ",p\n0,5\n1,6\n", "5 6", .column = "2", .header = "yes");
    CHECK_READS("t.csv", "0\n5\n", "5", .header = "yes");
    CHECK_READS("t.csv", "page\nA\n", "page A", .header = "no");
    CHECK_REFUSES("t.csv", "page\n", "the trace is empty");
}

TEST(csv, a_title_is_left_out_with_a_warning)
{
    CHECK_WARNS("t.csv", "My trace,,\n\nt,op,p\n1,R,5\n", "5",
                "t.csv:1: warning: what stands before line 3 is taken for a title", .column = "p");
    CHECK_WARNS("t.csv", "Exported May 3, 2024\nt;op;p\n1;R;5\n2;R;6\n", "5 6", "before line 2",
                .column = "3");
    CHECK_WARNS("t.csv", "Trace, May\nt,p\n1,5\n", "5", "taken for a title", .column = "p");
    CHECK_WARNS("t.csv", "My trace\npage\nA\n", "A", "taken for a title", .column = "page");
    CHECK_WARNS("t.csv", "My trace\npage\n5\n6\n", "5 6", "taken for a title");
    CHECK_READS("t.csv", "My trace\nt,p\n1,5\n", "5", .column = "p", .skip = "1");
}

TEST(csv, no_row_is_lost_or_becomes_page_zero)
{
    CHECK_REFUSES("t.csv", "t,p\n1,5\n2,\n", "t.csv:3: column 2 is empty", .column = "p");
    CHECK_REFUSES("t.csv", "5\n\"\"\n6\n", "t.csv:2: column 1 is empty");
    CHECK_REFUSES("t.csv", ",5\n,6\n1,7\n", "t.csv:3: this row has several columns");
    CHECK_REFUSES("t.csv", "t,p\n1,5\n2\n", "t.csv:3: column 2 is missing", .column = "p");
    CHECK_REFUSES("t.csv", "t,p\n1,5\n2,1,234\n",
                  "t.csv:3: this row has 3 fields, but the header has 2", .column = "p");
    CHECK_REFUSES("t.csv", "t,p\n1,5\nt,p\n2,6\n", "t.csv:3: the header 'p' appears again",
                  .column = "p");
    CHECK_WARNS("t.csv", "1,5\n2,6\n3,1,234\n", "5 6 1", "t.csv:3: warning: this row has 3 fields",
                .column = "2");
    CHECK_WARNS("t.csv", "page\nn/a\n5\n6\n", "n/a 5 6",
                "t.csv:2: warning: 'n/a' is not a plain name");
    CHECK_WARNS("t.csv", "5\n#N/A\n6\n", "5 #N/A 6", "'#N/A' is not a plain name");
    CHECK_WARNS("t.csv", "5\n\"1,234\"\n", "5 1,234", "'1,234' is not a plain name");
    CHECK_WARNS("t.csv", "7->0->7", "7->0->7", "may be several pages");
    CHECK_WARNS("t.csv", "R1\nW1\nR1", "R1 W1 R1", "may be a verb and a page");
    CHECK_WARNS("t.csv", "pin A\nunpin A\n", "pin A unpin A", "--format native", .header = "no");
}

TEST(csv, a_table_goes_on_past_the_sample)
{
    const size_t rows = TEXT_SAMPLE_SIZE / 400;
    char unit[512] = "";
    const blob note = blob_repeat("5,\"", "x", 490, "\nend\"\n");
    memcpy(unit, note.bytes, note.size);
    const reading *const result =
        read_blob("t.csv", blob_repeat("p,note\n", unit, rows, ""), (trace_options){.column = "p"});
    CHECK_TEXT(result->error, "");
    CHECK_EQUAL(result->count, rows);
    CHECK_EQUAL(result->last_line, rows * 2);
}

TEST(csv, a_table_that_starts_past_the_sample_is_not_misread)
{
    const blob late =
        blob_repeat("", "# a comment of 32 bytes, padded\n", TEXT_SAMPLE_SIZE / 32, "1,5\n");
    CHECK_CONTAINS(read_blob("t.csv", late, (trace_options){.column = "2"})->error,
                   "t.csv:8193: the first row must end within");
    CHECK_TEXT(read_blob("t.csv", late, (trace_options){.column = "2", .skip = "8192"})->requests,
               "5");
}
