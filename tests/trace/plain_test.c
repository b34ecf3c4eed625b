/* Which native traces are read in silence, which get the warning, and which are refused. */
#include "tests/trace/support.h"

#include "base/compiler.h"
#include "base/random.h"

#include <stdio.h>
#include <string.h>

TEST(plain, arrows_and_spaced_dashes_separate_words)
{
    CHECK_READS("t", "7->0->1->0", "7 0 1 0");
    CHECK_READS("t", "7→0→1→0", "7 0 1 0");
    CHECK_READS("t", "A -> B =>\nC --> A ⇒ B", "A B C A B");
    CHECK_READS("t", "A – B — A - C", "A B A C");
    CHECK_READS("t", "A —> B ==> A；C", "A B A C");
    CHECK_READS("t", "- A\n- B\n- A", "A B A");
    CHECK_READS("t", "phase -\npin a->b\nunpin a->b\nA->B", "phase:- pin:a->b unpin:a->b A B");
    CHECK_WARNS("t", "R a->b\nW -", "a->b write:-", "'a->b' is not a plain name");
    CHECK_WARNS("t", "1\n-\n2", "1 - 2", "t:2: warning: '-' is not a plain name");
}

TEST(plain, quotes_or_brackets_may_stand_around_the_whole_string)
{
    CHECK_READS("t", "“A, B, C, A”", "A B C A");
    CHECK_READS("t", "\"7 0 7\"", "7 0 7");
    CHECK_READS("t", "# pages\n[1, 2, 3,\n 1] # the end", "1 2 3 1");
    CHECK_READS("t", "{\n1,2,1\n};", "1 2 1");
    CHECK_READS("t", "⟨A → B → A⟩", "A B A");
    CHECK_WARNS("t", "[1, 2, 1", "[1 2 1", "'[1' is not a plain name");
    CHECK_WARNS("t", "(1 2 1) 3", "(1 2 1) 3", "'(1' is not a plain name");
    CHECK_WARNS("t", "\"A\" \"B\" \"A\"", "\"A\" \"B\" \"A\"", "not a plain name");
    const blob long_list = blob_repeat("[", "1234567, ", TEXT_SAMPLE_SIZE / 8, "5]");
    const reading *const result = read_blob("t", long_list, (trace_options){0});
    CHECK_TEXT(result->warnings, "");
    CHECK_EQUAL(result->count, TEXT_SAMPLE_SIZE / 8 + 1);
}

TEST(plain, a_given_format_takes_any_word_as_a_page)
{
    CHECK_READS("t", "[7->0 - a: // f(1)]", "[7->0 - a: // f(1)]", .format = "native");
    CHECK_READS("t", "page\n1\n2\n1\n", "page 1 2 1", .format = "native");
    CHECK_READS("t", "1 1 0 0\n2 1 0 0\n", "1 1 0 0 2 1 0 0", .format = "native");
    CHECK_READS("t", "R 5\nW 0x7ffe10", "R 5 W 0x7ffe10", .format = "references");
}

TEST(plain, names_of_one_style_raise_no_doubt)
{
    CHECK_READS("t", "root\nleaf1\nleaf2", "root leaf1 leaf2");
    CHECK_READS("t", "Root\nLeaf1\nLeaf2\nRoot", "Root Leaf1 Leaf2 Root");
    CHECK_READS("t", "ROOT\nA\nB", "ROOT A B");
    CHECK_READS("t", "root leaf\npin A\nroot leaf\nunpin A", "root leaf pin:A root leaf unpin:A");
    CHECK_READS("t", "pin A\nfree list root", "pin:A free list root");
    CHECK_READS("t", "head tail\nfree list", "head tail free list");
    CHECK_READS("t", "R:0 S:1 P(1) a[3] http://a/b?c=1 /a.b",
                "R:0 S:1 P(1) a[3] http://a/b?c=1 /a.b");
    CHECK_READS("t", "R1 R2 S1 R1", "R1 R2 S1 R1");
    CHECK_READS("t", "1 2 3 4\n1 2 5 1\n2 3 4 5", "1 2 3 4 1 2 5 1 2 3 4 5");
    CHECK_READS("t", "7, 0, 1, 2, 0,\n3, 0, 4, 2, 3,\n0, 3, 2, 1, 2",
                "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2");
    CHECK_READS("t", "Ann Bob Eve\nAnn Bob", "Ann Bob Eve Ann Bob");
    CHECK_READS("t", "A B P1 C P1 A", "A B P1 C P1 A");
    CHECK_READS("t", "A100 B200 A100", "A100 B200 A100");
    CHECK_READS("t", "10\n9\n8\n7\n6\n5\n4\n3\n2\n1\n0", "10 9 8 7 6 5 4 3 2 1 0");
    CHECK_READS("t", "setup getter rd wr", "setup getter rd wr");
    CHECK_READS("t", "R S R S", "R S R S");
    CHECK_READS("t", "1.0\n2.0\n1.0", "1.0 2.0 1.0");
    CHECK_READS("t", "0x1F 0x20", "0x1F 0x20");
    CHECK_READS("t", "1 2 3 4\n1 2 5\n", "1 2 3 4 1 2 5");
}

TEST(plain, the_warning_shows_the_first_words_and_the_options)
{
    CHECK_TEXT(
        read_blob("t", BLOB("0 17\n1 18\n0 17\n1 [x"), (trace_options){0})->warnings,
        "t:1: warning: the lines form columns, as in a table. Each word is read as a page: "
        "'0', '17', '1', '18', '0' and so on. If that is meant, say --format native. For a "
        "title use --skip N, for a table --column NAME|N, and for addresses --page-size BYTES\n");
}

/* Each text follows a part of the warning that it must get. */
static const char *const doubtful[][20] = {
    {"may be several pages", "ABCDABEABCDE", "abcdab", "70120304", "7.0.1.0", "ABCD ABE\nABCDE",
     "a.b.c\nb.c.a"},
    {"may be a verb and a page", "R1 W2 R2 W1", "r1\nw1", "1R 2W", "R(A) W(A)", "r1[x] w2[x]",
     "A:r B:w", "rA wB", "A B(w) A", "RA WB RB", "RD1 WR1", "ReadA WriteA", "get1 put1",
     "GET:a SET:a"},
    {"may be verbs and pages", "R A W B", "R 5\nW 6\n7", "phase a\nR A\nW B", "get k1 put k2",
     "fix p1\nunfix p1 dirty\nfix p2", "phase a\nW A", "R,5\nW,6\nR,5\nTotal,16",
     "Request A\nRelease A\nRequest B"},
    {"form columns", "0 17\n1 18", "1\t5\n2\t6", "1,50\n2,60\n3,50", "L 5\nS 6\nL 5",
     "1,x,5\n2,y,6\n3,x,5", "0 17 4096\n1 18 4096", "lock pear\nfree pear\nlock plum",
     "0041f7a0 R\n13f5e2c0 W", "1 5 3\n2 6 1\n3 5 2\n4 1 1",
     "1700000000 17 4096 0 1\n1700000001 18 4096 0 1", "6\n0 7\n1 8\n0 7\n1 9\n0 9\n1 7"},
    {"thousands", "17\n1 234\n", "1,234", "17\n1,234\n5\n", "17\n12\u202F345\n"},
    {"may be a title", "Homework\nA B A", "My trace\nLeaf1\nLeaf2", "page\nroot\nleaf",
     "My trace\nroot\nleaf", "Homework\npin A", "3\n7 0 1 2 0 3", "3 12\n1 2 3 4 1 2 5",
     "3\n6\n7 0 1 2 0 3", "pageid\nP1\nP2", "page_no\nP1\nP2", "url\n/a\n/b"},
    {"or a count", "10\n1\n2\n3\n1\n2\n3\n1\n2\n3\n4", "3\n10\n1 2 3 4 1\n2 5 1 2 3"},
    {"after a page", "A\nB w\nC\nA w", "P1 W\nP2\nP1\nP2 W"},
    {"may mark the pages above", "A B C A\nR W R R", "A B C A\nM M M H"},
    {"a dash may mean a range", "1 - 5, 1 - 5", "7, 1 – 5"},
    {"is not one of the verbs", "pin A\nunpn A", "phase a\nRaed 1", "pin root\nfree root",
     "pin R:0\nUNPN R:0"},
    {"is not like the other pages", "A\n1\n2", "1 1.0", "16 0x10", "1\n2\n1O\n3", "A, B and C",
     "Reference string 1 2 3", "phase a\n1 2 x1", "Q1 A B C A", "Page P1, Page P2", "P1, P2 and P1",
     "A to B to A", "A Bw A", "LRU\nA B C A", "A B A x3", "T1 T2 T3 T4\nA B A C"},
    {"is not a plain name", "Pin(1)\nUnpin(1)", "read:5", "Pages: A B", "refs = A B", "A B // c",
     "A B//c", "1 2 1.", "1\n2\n-1", "1.23E+11", "1|2|1", "A—B—A", "1-5 1-5", "```\nA B\n```",
     "“A” “B”", "A* B", "1..5 1..5", "A-B-C\nA-B-C", "\"pin\",\"A\""},
    {"looks like an address", "R 0x0041f7a0\nW 0x0041f7a4", "R 0041f7a0", "0x7ffe10\n0x7ffe18",
     "1A2B 3F00", "25F9h 7B80h"},
    {"the start of a comment", "1 #2 3", "1\n#N/A\n2", "1\n#DIV/0!\n2"},
};

TEST(plain, all_else_gets_one_warning)
{
    for (size_t i = 0; i < MB_COUNT_OF(doubtful); i++) {
        for (size_t j = 1; j < MB_COUNT_OF(doubtful[i]) && doubtful[i][j] != NULL; j++) {
            test_context("%s", doubtful[i][j]);
            const reading *const result =
                read_blob("t", blob_of(doubtful[i][j]), (trace_options){0});
            CHECK_TEXT(result->error, "");
            CHECK_CONTAINS(result->warnings, doubtful[i][0]);
            CHECK_TEXT(strchr(result->warnings, '\n'), "\n");
        }
    }
}

TEST(plain, words_are_watched_to_the_end)
{
    const blob late = blob_repeat("", "1234567\n", TEXT_SAMPLE_SIZE / 8, "1\nTotal\n");
    CHECK_CONTAINS(read_blob("t", late, (trace_options){0})->warnings, "t:32770: warning: 'Total'");
}

TEST(plain, a_title_above_a_plain_list_is_refused)
{
    CHECK_REFUSES("t", "page\n1\n2\n1\n", "t:1: this looks like a title or header; use --skip 1");
    CHECK_REFUSES("t", "# c\nMy trace 2\n\nblock\n\n1 2 3",
                  "t:2: this looks like a title or header; use --skip 4");
    CHECK_REFUSES("t", "Übung\n1.0\n2.0", "--format native");
    CHECK_REFUSES("t", "op,page\nR,5\nW,6", "use --skip 1");
    CHECK_REFUSES("t", "time,page\n1,5\n2,6", "--column");
    CHECK_READS("t", "op,page\nR,5\nW,6", "5 write:6", .skip = "1");
    CHECK_WARNS("t", "Pages: 1 2 3\n4 5", "Pages: 1 2 3 4 5", "'Pages:'");
    const blob one_long_line = blob_repeat("Title\n", "1234567 ", TEXT_SAMPLE_SIZE / 7, "");
    CHECK_CONTAINS(read_blob("t", one_long_line, (trace_options){0})->error, "--skip 1");
}

TEST(plain, text_of_another_kind_is_refused)
{
    CHECK_REFUSES("t.txt", "10 2 0 0\n20 1 0 1\n", "t.txt:1: these rows look like an ARC trace");
    CHECK_REFUSES("t", "fio version 2 iolog\nf add\nf read 0 4096", "--op-column 2 --column 3");
    CHECK_REFUSES("t", "==7== Lackey, an example Valgrind tool\nI  0401ab70,3", "--op-column 1");
    CHECK_REFUSES("t", "pin A // note",
                  "unexpected '//': expected 'pin PAGE [scan] [blank]'; only #");
}

TEST(plain, a_native_trace_under_the_name_of_a_table_is_refused)
{
    const char *const texts[] = {"pin A\nunpin A\n", "pin\tA\nunpin\tA\n", "R 5\nW 5\n",
                                 "R,5\nW,5\n",       "1 2 3\n4 5\n",       "A\nB, C\nD\n"};
    for (size_t i = 0; i < MB_COUNT_OF(texts); i++) {
        CHECK_REFUSES("t.csv", texts[i], "--format native");
    }
    CHECK_READS("t.csv", "R,5\nW,5\n", "5 write:5", .format = "native");
}

TEST(plain, a_table_has_no_page_in_a_rule_or_a_missing_value)
{
    CHECK_READS("t", "| t | page |\n|---|---|\n| 1 | A |\n| 2 | B |", "A B", .column = "page");
    CHECK_READS("t", "id  page\n--  ----\n1   A\n2   B", "A B", .column = "page");
    CHECK_WARNS("t.csv", "A\nB\n#N/A", "A B #N/A", "'#N/A' is not a plain name");
    CHECK_WARNS("t.csv", "A\nB\nNULL", "A B NULL", "'NULL' is not a plain name");
    CHECK_WARNS("t.csv", "A\nB\n\\N", "A B \\N", "is not a plain name");
    CHECK_WARNS("t.csv", "t,p\n1,1;2\n2,3;4", "1;2 3;4", "'1;2' is not a plain", .column = "p");
    CHECK_WARNS("t.csv", "t,p\n1,5\nTotal,5", "5 5",
                "t.csv:3: warning: this row looks like a total", .column = "p");
}

TEST(plain, any_flags_of_blkparse_may_stand_around_an_operation)
{
    CHECK_READS("t", "RAS 1\nFWSM 2\nWBS 3\nDS 4\nFN 5\nRM 6", "1 write:2 write:3 6", .column = "2",
                .op_column = "1");
}

/* The same random pages, wrapped into lines or beside a flag and a size. */
TEST(plain, a_wrapped_string_is_no_table_and_a_table_is_no_string)
{
    mb_random random = {test_effort(1, 2, 3)};
    for (unsigned round = 0; round < test_effort(5, 40, 400); round++) {
        char wrapped[4096] = "";
        char table[8192] = "";
        const unsigned width = 5 + mb_random_below(&random, 12);
        const unsigned pages = 20 + mb_random_below(&random, 2000);
        for (unsigned i = 1; i <= 30 * width; i++) {
            const unsigned page = mb_random_below(&random, pages);
            sprintf(wrapped + strlen(wrapped), "%u%c", page, i % width == 0 ? '\n' : ' ');
            sprintf(table + strlen(table), "%u %u 8\n", mb_random_below(&random, 2), page);
        }
        test_context("%s", wrapped);
        CHECK_TEXT(read_blob("t", blob_of(wrapped), (trace_options){0})->warnings, "");
        CHECK_CONTAINS(read_blob("t", blob_of(table), (trace_options){0})->warnings, "columns");
    }
}
