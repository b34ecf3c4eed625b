/* Text that is a valid native trace, and may have been meant as something else. */
#include "tests/trace/support.h"

TEST(ambiguity, a_title)
{
    CHECK_REFUSES("t", "page\n1\n2\n1\n",
                  "t:1: this looks like a title or header above a list of numbers; use --skip 1");
    CHECK_REFUSES("t", "# c\nMy trace 2\n\nblock\n\n1 2 3",
                  "t:2: this looks like a title or header above a list of numbers; use --skip 4");
    CHECK_REFUSES("t", "Übung\n1.0\n2.0", "--format native");
    CHECK_REFUSES("t", "op,page\nR,5\nW,6", "above reads and writes; use --skip 1");
    CHECK_REFUSES("t", "time,page\n1,5\n2,6", "or --column");
    CHECK_READS("t", "page\n1\n2\n1\n", "1 2 1", .skip = "1");
    CHECK_READS("t", "op,page\nR,5\nW,6", "5 write:6", .skip = "1");
    CHECK_READS("t", "page\n1\n2\n1\n", "page 1 2 1", .format = "native");
    CHECK_WARNS("t", "A\n1\n2", "A 1 2", "t:1: warning: this looks like a title");
    CHECK_WARNS("t", "Homework\nA B A", "Homework A B A", "--skip 1");
    CHECK_WARNS("t", "Pages: 1 2 3", "Pages: 1 2 3", "'Pages:' is read as the name of a page");
    CHECK_WARNS("t", "Homework\npin A", "Homework pin:A", "'Homework' is not a verb");
    const blob one_long_line = blob_repeat("Title\n", "1234567 ", TEXT_SAMPLE_SIZE / 7, "");
    CHECK_CONTAINS(read_blob("t", one_long_line, (trace_options){0})->error, "--skip 1");
}

TEST(ambiguity, arc_rows_under_another_name)
{
    CHECK_REFUSES("t.txt", "10 2 0 0\n20 1 0 1\n",
                  "t.txt:1: rows of four numbers look like an ARC trace");
    CHECK_REFUSES("t.txt", "1 1 0 0\n2 1 0 0\n", "--format arc");
    CHECK_READS("t.txt", "10 2 0 0\n20 1 0 1\n", "10 11 20", .format = "arc");
    CHECK_READS("t.txt", "1 1 0 0\n2 1 0 0\n", "1 1 0 0 2 1 0 0", .format = "native");
    CHECK_WARNS("t.txt", "10 2 0 0", "10 2 0 0", "--format arc");
    CHECK_WARNS("t.txt", "1 2 3 4\n1 2 5 1\n", "1 2 3 4 1 2 5 1", "--format arc");
    CHECK_READS("t.txt", "1 2 3 4\n1 2 5\n", "1 2 3 4 1 2 5");
}

TEST(ambiguity, a_table_under_another_name)
{
    CHECK_REFUSES("t.txt", "1,get,5\n2,put,6\n3,get,5",
                  "look like a table; to read one column, use --format csv --column");
    CHECK_REFUSES("t.txt", "time;op;page\n1;R;5\n2;W;6", "--format csv");
    CHECK_READS("t.txt", "1,get,5\n2,put,6\n3,get,5", "5 6 5", .column = "3");
    CHECK_WARNS("t.txt", "1,50\n2,60\n3,50", "1 50 2 60 3 50", "--format csv --column");
    CHECK_WARNS("t.txt", "0041f7a0 R\n13f5e2c0 W", "0041f7a0 R 13f5e2c0 W", "look like a table");
    CHECK_WARNS("t.txt", "1\t5\n2\t6", "1 5 2 6", "look like a table");
    CHECK_WARNS("t.txt", "L 5\nS 6\nL 5", "L 5 S 6 L 5", "--separator ' '");
    CHECK_WARNS("t.txt", "1 5\n2 6\n3 5\n4 1", "1 5 2 6 3 5 4 1", "--separator ' '");
    CHECK_REFUSES("t.txt", "\"pin\",\"A\"\n", "t.txt:1: this line is in quotes");
    CHECK_REFUSES("t.txt", "1\n\"read 2\"\n", "t.txt:2: this line is in quotes");
    CHECK_REFUSES("t.txt", "\"R\";\"5\"\n", "in quotes");
}

TEST(ambiguity, numbers_in_other_spellings)
{
    CHECK_REFUSES("t", "17\n1,234\n5\n",
                  "t:2: this looks like one number with thousands separators");
    CHECK_REFUSES("t", "17\n12\u202F345\n", "thousands");
    CHECK_WARNS("t", "17\n1 234\n", "17 1 234", "thousands");
    CHECK_WARNS("t", "1 1.0", "1 1.0", "t:1: warning: '1.0' is not digits only");
    CHECK_WARNS("t", "1\n2\n-1", "1 2 -1", "t:3: warning: '-1' is not digits only");
    CHECK_WARNS("t", "16 0x10", "16 0x10", "'0x10' is not digits only");
    CHECK_WARNS("t", "1.23E+11", "1.23E+11", "rounded by a spreadsheet");
    CHECK_READS("t", "1.0\n2.0\n1.0", "1.0 2.0 1.0");
    CHECK_READS("t", "0x1F 0x20", "0x1F 0x20");
    CHECK_READS("t", "1 1.0", "1 1.0", .format = "native");
}

TEST(ambiguity, words_that_were_hardly_meant_as_pages)
{
    CHECK_WARNS("t", "1\n2\n1O\n3", "1 2 1O 3", "t:3: warning: '1O' is read as the name of a page");
    CHECK_WARNS("t", "pin A\nunpn A", "pin:A unpn A", "t:2: warning: 'unpn' is not a verb");
    CHECK_WARNS("t", "[A, B, A]", "[A B A]",
                "'[A' is read as the name of one page, with its punctuation");
    CHECK_WARNS("t", "A -> B", "A -> B", "punctuation");
    CHECK_WARNS("t", "1|2|1", "1|2|1", "punctuation");
    CHECK_WARNS("t", "R 5\nW 6\n7", "R 5 W 6 7",
                "t:1: warning: 'R' is read as a page, because not every line");
    CHECK_WARNS("t", "phase a\nR A\nW B", "phase:a R A W B", "not every line");
    CHECK_WARNS("t", "1 #2 3", "1", "'#2' is read as the start of a comment");
    CHECK_WARNS("t", "1\n#N/A\n2", "1 2", "t:2: warning: '#N/A'");
    CHECK_WARNS("t", "1\n#DIV/0!\n2", "1 2", "t:2: warning: '#DIV/0!'");
}
