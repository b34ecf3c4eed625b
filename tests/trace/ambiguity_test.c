/* Text that is a valid native trace, and may have been meant as something else. */
#include "tests/trace/support.h"

TEST(ambiguity, a_title)
{
    CHECK_EXAMPLES(
        "t",
        REFUSES("page\n1\n2\n1\n",
                "t:1: this looks like a title or header above a list of numbers; use --skip 1"),
        REFUSES("# c\nMy trace 2\n\nblock\n\n1 2 3",
                "t:2: this looks like a title or header above a list of numbers; use --skip 4"),
        REFUSES("Übung\n1.0\n2.0", "--format native"),
        REFUSES("op,page\nR,5\nW,6", "above reads and writes; use --skip 1"),
        REFUSES("time,page\n1,5\n2,6", "or --column"),
        READS("page\n1\n2\n1\n", "1 2 1", .skip = "1"),
        READS("op,page\nR,5\nW,6", "5 write:6", .skip = "1"),
        READS("page\n1\n2\n1\n", "page 1 2 1", .format = "native"),
        WARNS("A\n1\n2", "A 1 2", "t:1: warning: this looks like a title"),
        WARNS("Homework\nA B A", "Homework A B A", "--skip 1"),
        WARNS("Pages: 1 2 3", "Pages: 1 2 3", "'Pages:' is read as the name of a page"),
        WARNS("Homework\npin A", "Homework pin:A", "'Homework' is not a verb"));
    const blob one_long_line = blob_repeat("Title\n", "1234567 ", TEXT_SAMPLE_SIZE / 7, "");
    CHECK_CONTAINS(read_blob("t", one_long_line, (trace_options){0})->error, "--skip 1");
}

TEST(ambiguity, arc_rows_under_another_name)
{
    CHECK_EXAMPLES(
        "t.txt",
        REFUSES("10 2 0 0\n20 1 0 1\n", "t.txt:1: rows of four numbers look like an ARC trace"),
        REFUSES("1 1 0 0\n2 1 0 0\n", "--format arc"),
        READS("10 2 0 0\n20 1 0 1\n", "10 11 20", .format = "arc"),
        READS("1 1 0 0\n2 1 0 0\n", "1 1 0 0 2 1 0 0", .format = "native"),
        WARNS("10 2 0 0", "10 2 0 0", "--format arc"),
        WARNS("1 2 3 4\n1 2 5 1\n", "1 2 3 4 1 2 5 1", "--format arc"),
        READS("1 2 3 4\n1 2 5\n", "1 2 3 4 1 2 5"));
}

TEST(ambiguity, a_table_under_another_name)
{
    CHECK_EXAMPLES("t.txt",
                   REFUSES("1,get,5\n2,put,6\n3,get,5",
                           "look like a table; to read one column, use --format csv --column"),
                   REFUSES("time;op;page\n1;R;5\n2;W;6", "--format csv"),
                   READS("1,get,5\n2,put,6\n3,get,5", "5 6 5", .column = "3"),
                   WARNS("1,50\n2,60\n3,50", "1 50 2 60 3 50", "--format csv --column"),
                   WARNS("0041f7a0 R\n13f5e2c0 W", "0041f7a0 R 13f5e2c0 W", "look like a table"),
                   WARNS("1\t5\n2\t6", "1 5 2 6", "look like a table"),
                   WARNS("L 5\nS 6\nL 5", "L 5 S 6 L 5", "--separator ' '"),
                   WARNS("1 5\n2 6\n3 5\n4 1", "1 5 2 6 3 5 4 1", "--separator ' '"),
                   REFUSES("\"pin\",\"A\"\n", "t.txt:1: this line is in quotes"),
                   REFUSES("1\n\"read 2\"\n", "t.txt:2: this line is in quotes"),
                   REFUSES("\"R\";\"5\"\n", "in quotes"));
}

TEST(ambiguity, numbers_in_other_spellings)
{
    CHECK_EXAMPLES(
        "t", REFUSES("17\n1,234\n5\n", "t:2: this looks like one number with thousands separators"),
        REFUSES("17\n12\u202F345\n", "thousands"), WARNS("17\n1 234\n", "17 1 234", "thousands"),
        WARNS("1 1.0", "1 1.0", "t:1: warning: '1.0' is not digits only"),
        WARNS("1\n2\n-1", "1 2 -1", "t:3: warning: '-1' is not digits only"),
        WARNS("16 0x10", "16 0x10", "'0x10' is not digits only"),
        WARNS("1.23E+11", "1.23E+11", "rounded by a spreadsheet"),
        READS("1.0\n2.0\n1.0", "1.0 2.0 1.0"), READS("0x1F 0x20", "0x1F 0x20"),
        READS("1 1.0", "1 1.0", .format = "native"));
}

TEST(ambiguity, words_that_were_hardly_meant_as_pages)
{
    CHECK_EXAMPLES(
        "t", WARNS("1\n2\n1O\n3", "1 2 1O 3", "t:3: warning: '1O' is read as the name of a page"),
        WARNS("pin A\nunpn A", "pin:A unpn A", "t:2: warning: 'unpn' is not a verb"),
        WARNS("[A, B, A]", "[A B A]", "'[A' is read as the name of one page, with its punctuation"),
        WARNS("A -> B", "A -> B", "punctuation"), WARNS("1|2|1", "1|2|1", "punctuation"),
        WARNS("R 5\nW 6\n7", "R 5 W 6 7",
              "t:1: warning: 'R' is read as a page, because not every line"),
        WARNS("phase a\nR A\nW B", "phase:a R A W B", "not every line"),
        WARNS("1 #2 3", "1", "'#2' is read as the start of a comment"),
        WARNS("1\n#N/A\n2", "1 2", "t:2: warning: '#N/A'"),
        WARNS("1\n#DIV/0!\n2", "1 2", "t:2: warning: '#DIV/0!'"));
}
