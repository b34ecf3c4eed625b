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
    CHECK_WARNS("t", "My trace\nLeaf1\nLeaf2", "My trace Leaf1 Leaf2", "--skip 1");
    CHECK_WARNS("t", "page\nroot\nleaf", "page root leaf", "--skip 1");
    CHECK_WARNS("t", "Homework\npin A", "Homework pin:A", "this looks like a title");
    const blob one_long_line = blob_repeat("Title\n", "1234567 ", TEXT_SAMPLE_SIZE / 7, "");
    CHECK_CONTAINS(read_blob("t", one_long_line, (trace_options){0})->error, "--skip 1");
}

TEST(ambiguity, plain_names_raise_no_doubt)
{
    CHECK_READS("t", "root\nleaf1\nleaf2", "root leaf1 leaf2");
    CHECK_READS("t", "Root\nLeaf1\nLeaf2\nRoot", "Root Leaf1 Leaf2 Root");
    CHECK_READS("t", "ROOT\nA\nB", "ROOT A B");
    CHECK_READS("t", "root leaf\npin A\nroot leaf\nunpin A", "root leaf pin:A root leaf unpin:A");
    CHECK_READS("t", "pin A\nfree list root", "pin:A free list root");
    CHECK_READS("t", "head tail\nfree list", "head tail free list");
    CHECK_READS("t", "R:0 S:1 P(1) http://a //host/b a/b", "R:0 S:1 P(1) http://a //host/b a/b");
}

TEST(ambiguity, a_slip_for_a_verb)
{
    CHECK_WARNS("t", "pin A\nunpn A", "pin:A unpn A", "t:2: warning: 'unpn' is not a verb");
    CHECK_WARNS("t", "phase a\nRaed 1", "phase:a Raed 1", "'Raed' is not a verb");
    CHECK_WARNS("t", "pin A\nwrote A\nwrote A", "pin:A wrote A wrote A", "'wrote' is not a verb");
    CHECK_WARNS("t", "pin A\npinn A", "pin:A pinn A", "'pinn' is not a verb");
    CHECK_WARNS("t", "pin A\nfree A", "pin:A free A", "t:2: warning: 'free' is a verb only with");
    CHECK_WARNS("t", "Pin(1)\nUnpin(1)", "Pin(1) Unpin(1)",
                "t:1: warning: 'Pin(1)' is read as the name of one page; a verb and its page");
    CHECK_WARNS("t", "R(A) W(A)", "R(A) W(A)", "a verb and its page");
    CHECK_WARNS("t", "read:5", "read:5", "a verb and its page");
    CHECK_WARNS("t", "R 5 W 6", "R 5 W 6", "'R' is read as a page");
}

TEST(ambiguity, labels_and_comments_of_other_languages)
{
    CHECK_WARNS("t", "Reference string: 1 2 3", "Reference string: 1 2 3",
                "t:1: warning: 'string:' looks like the end of a label");
    CHECK_WARNS("t", "Pages: 1 2 3\n4 5", "Pages: 1 2 3 4 5", "'Pages:' looks like the end of a");
    CHECK_WARNS("t", "My pages: A B\nC", "My pages: A B C", "'pages:' looks like the end of a");
    CHECK_WARNS("t", "refs = A B", "refs = A B", "'=' looks like the end of a label");
    CHECK_WARNS("t", "Reference string 1 2 3", "Reference string 1 2 3",
                "'Reference' looks like a label before the numbers");
    CHECK_WARNS("t", "A B // first\nC", "A B // first C",
                "t:1: warning: '//' and what follows it are read as pages; only # starts");
    CHECK_WARNS("t", "//note\npin A", "//note pin:A", "only # starts a comment");
    CHECK_WARNS("t", "// a trace\nA B", "// a trace A B", "only # starts a comment");
    CHECK_REFUSES("t", "// note\n1\n2", "t:1: this looks like a comment, but only # starts one");
    CHECK_WARNS("t", "A B//note", "A B//note", "only # starts a comment");
    CHECK_WARNS("t", "A /* B */", "A /* B */", "only # starts a comment");
    CHECK_REFUSES(
        "t", "pin A // note",
        "t:1: unexpected '//': expected 'pin PAGE [scan] [blank]'; only # starts a comment");
    CHECK_READS("t", "a: // f(1)", "a: // f(1)", .format = "native");
}

TEST(ambiguity, a_native_trace_under_the_name_of_a_table)
{
    CHECK_REFUSES("t.csv", "pin A\nunpin A\n",
                  "t.csv:1: the file's name says CSV, but it has verbs such as 'pin A'; use "
                  "--format native");
    CHECK_REFUSES("t.csv", "phase one\n1\n2\n", "--format native");
    CHECK_REFUSES("t.tsv", "pin\tA\nunpin\tA\tdirty\n", "it has verbs");
    CHECK_REFUSES("t.csv", "R 5\nW 5\n", "reads and writes such as 'R 5'; use --format native");
    CHECK_REFUSES("t.csv", "R,5\nW,5\n", "reads and writes such as 'R 5'; use --format native");
    CHECK_REFUSES("t.csv", "1 2 3\n4 5\n", "t.csv:1: '1 2 3' has several words");
    CHECK_REFUSES("t.csv", "A\nB, C\nD\n", "--format native");
    CHECK_REFUSES("t.csv", "read,page\n1,5\n", "there are several columns");
    CHECK_READS("t.csv", "R,5\nW,5\n", "5 write:5", .format = "native");
    CHECK_READS("t.csv", "R,5\nW,6\n", "5 6", .column = "2");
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
    CHECK_WARNS("t", "[A, B, A]", "[A B A]",
                "'[A' is read as the name of one page, with its punctuation");
    CHECK_WARNS("t", "```\nA B\n```", "``` A B ```", "punctuation");
    CHECK_WARNS("t", "A -> B", "A -> B", "punctuation");
    CHECK_WARNS("t", "1|2|1", "1|2|1", "punctuation");
    CHECK_WARNS("t", "R 5\nW 6\n7", "R 5 W 6 7",
                "t:1: warning: 'R' is read as a page, because not every line");
    CHECK_REFUSES("t", "R,5\nW,6\nR,5\nTotal,16", "t:4: most lines are reads and writes");
    CHECK_WARNS("t", "sep=,\nroot\nleaf", "sep= root leaf", "t:1: warning: 'sep=' looks like");
    CHECK_WARNS("t", "phase a\nR A\nW B", "phase:a R A W B", "not every line");
    CHECK_WARNS("t", "1 #2 3", "1", "'#2' is read as the start of a comment");
    CHECK_WARNS("t", "1\n#N/A\n2", "1 2", "t:2: warning: '#N/A'");
    CHECK_WARNS("t", "1\n#DIV/0!\n2", "1 2", "t:2: warning: '#DIV/0!'");
}
