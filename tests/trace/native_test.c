/* The native format, where there is only one way to read it. */
#include "tests/trace/support.h"

#include <stdio.h>
#include <string.h>

TEST(native, verbs_take_any_letter_case_and_their_flags)
{
    CHECK_READS("t",
                "# a comment\nphase -\npin R:0\nPIN R:0 Scan\nunpin R:0\nUnpin R:0 dirty\n"
                "phase join1\nread 17\nwrite 17\n17\nA B C, A, D\n",
                "phase:- pin:R:0 pin:R:0+1 unpin:R:0 unpin:R:0+1 phase:join1 17 write:17 17 "
                "A B C A D");
    CHECK_READS("t", "pin 1 blank\npin 1 scan blank\n!dirty 1\n!flush 1\n!free 1\n!prefetch 2 scan",
                "pin:1+2 pin:1+3 dirty:1 flush:1 free:1 prefetch:2+1");
    CHECK_READS("t", "pin pin\nread scan\nA read", "pin:pin scan A read");
    CHECK_READS("t", "pin,A,scan\nunpin;A;;\nphase;one;;\nphase a,b;c,,",
                "pin:A+1 unpin:A phase:one phase:a,b;c");
}

TEST(native, the_verbs_of_exact_replay_have_a_mark)
{
    CHECK_READS("t", "free list root\nflush\ndirty A\nprefetch B C",
                "free list root flush dirty A prefetch B C", .format = "native");
    CHECK_READS("t", "read !A\n!FREE !A\nB !C", "!A free:!A B !C", .format = "native");
    CHECK_REFUSES("t", "A\n!evict A", "t:2: '!evict' is not a verb: those with a ! are !dirty,");
    CHECK_REFUSES("t", "! free A", "t:1: '!' is not a verb");
    CHECK_REFUSES("t", "!free", "t:1: !free needs a page: expected '!free PAGE'");
    CHECK_READS("t", "!free !A", "!free !A", .format = "references");
}

TEST(native, a_verb_needs_exactly_its_arguments)
{
    CHECK_REFUSES("t", "1\npin\n", "t:2: pin needs a page");
    CHECK_REFUSES("t", "phase # none", "t:1: phase needs a name");
    CHECK_REFUSES("t", "phase two words", "unexpected 'words': expected 'phase NAME'");
    CHECK_REFUSES("t", "read 1 2", "unexpected '2'");
    CHECK_REFUSES("t", "read 1,234", "unexpected '234'");
    CHECK_REFUSES("t", "pin A dirty", "unexpected 'dirty'");
    CHECK_REFUSES("t", "pin A scan scan", "unexpected 'scan'");
    CHECK_READS("t", "pin free\nR 5", "pin free R 5", .format = "references");
}

TEST(native, reference_strings)
{
    CHECK_READS("t", "1 2 3 4 1 2 5 1 2 3 4 5\n", "1 2 3 4 1 2 5 1 2 3 4 5");
    CHECK_READS("t", "1 2 3 4", "1 2 3 4");
    CHECK_READS("t", "7 0 1 2\n0 3 0 4\n2 3 0 3\n", "7 0 1 2 0 3 0 4 2 3 0 3");
    CHECK_READS("t", "1 2 3\n1 2 3\n1 2 3\n1 2 3\n", "1 2 3 1 2 3 1 2 3 1 2 3");
    CHECK_READS("t", "7,0,1,2,0,3", "7 0 1 2 0 3");
    CHECK_READS("t", "100,200,300", "100 200 300");
    CHECK_READS("t", "7;0; 1\t2,,\n,,,\n", "7 0 1 2");
    CHECK_READS("t", "1\u00A02\u30003\uFF0C4\n\uFEFF5", "1 2 3 4 5");
    CHECK_READS("t", "apple pear\napple plum", "apple pear apple plum");
    CHECK_READS("t", "a A é 页1", "a A é 页1");
    CHECK_READS("t", "<b>x</b> &amp; <script>f(1);</script> R#1",
                "<b>x</b> &amp; <script>f(1);</script> R#1", .format = "native");
}

TEST(native, comments_blanks_and_stars_are_skipped)
{
    CHECK_READS("t", "#one\n  # caf\xE9\n\n*\n ** *,,\n1 2 # 3\npin A #4\n", "1 2 pin:A");
    CHECK_WARNS("t", "* A", "* A", "'*' is not a plain name");
    CHECK_REFUSES("t", "", "t: the trace is empty");
    CHECK_REFUSES("t", "# nothing\n*\nphase one\n", "t: the trace is empty");
}

TEST(native, rows_of_reads_and_writes)
{
    CHECK_READS("t", "R 5\nW 5\n", "5 write:5");
    CHECK_READS("t", "# rows\nr,005\n\n*\nw;6;;\nW\t7 # last", "5 write:6 write:7");
    CHECK_READS("t", "W 5", "write:5", .format = "native");
    CHECK_READS("t", "R W X\nR S\nT U V W", "R W X R S T U V W");
}

TEST(native, a_long_file_of_reads_and_writes_must_keep_its_shape)
{
    const size_t rows = TEXT_SAMPLE_SIZE / 5;
    const reading *result =
        read_blob("t", blob_repeat("", "W 1234\n", rows, "R 1"), (trace_options){0});
    CHECK_TEXT(result->error, "");
    CHECK_EQUAL(result->count, rows + 1);
    result = read_blob("t", blob_repeat("", "W 1234\n", rows, "R 1 2"), (trace_options){0});
    CHECK_CONTAINS(result->error, "t:52429: expected a row like 'R 5'");
    CHECK_CONTAINS(result->error, "--format references");
}

TEST(native, a_reference_string_may_be_one_line_of_any_length)
{
    const size_t count = TEXT_DEFAULT_MAX_LINE / 30;
    const char *const unit = "read                  12345678, ";
    const reading *result =
        read_blob("t", blob_repeat("A ", unit, count, "\npin B"), (trace_options){0});
    CHECK_TEXT(result->error, "");
    CHECK_EQUAL(result->count, count * 2 + 2);
    CHECK_EQUAL(result->last_line, 2);
    result = read_blob("t", blob_repeat("pin A # ", unit, count, "\nB"), (trace_options){0});
    CHECK_TEXT(result->requests, "pin:A B");
    result =
        read_blob("t", blob_repeat("pin A", "        ", count * 4, "scan"), (trace_options){0});
    CHECK_CONTAINS(result->error, "t:1: the line is longer than the limit");
}

TEST(native, what_cannot_be_a_name_is_refused)
{
    CHECK_REFUSES("t", "A\ncaf\xE9",
                  "t:2: 'caf\xE9' is not UTF-8; name the file's encoding, as in --encoding");
    CHECK_READS("t", "caf\xE9\xA0no", "café no", .encoding = "latin1");
    CHECK_REFUSES("t", "\xC0\x80", "not UTF-8");
    CHECK_REFUSES("t", "\xED\xA0\x80", "not UTF-8");
    CHECK_REFUSES("t", "\xF4\x90\x80\x80", "not UTF-8");
    CHECK_REFUSES("t", "\xE2\x82", "not UTF-8");
    CHECK_REFUSES("t", "A \x1B[2J", "'\x1B[2J' holds a control character");
    CHECK_REFUSES("t", "phase \xC2\x9B", "control character");
    CHECK_CONTAINS(read_blob("t", BLOB("1 2 3\n4\0 5\n"), (trace_options){0})->error,
                   "t:2: a NUL byte");
    CHECK_EQUAL(read_blob("t", blob_repeat("", "x", TRACE_MAX_WORD, ""), (trace_options){0})->count,
                1);
    CHECK_CONTAINS(
        read_blob("t", blob_repeat("", "0", TRACE_MAX_WORD, "1"), (trace_options){0})->error,
        "longer than the limit of 1024 bytes");
    CHECK_TEXT(
        read_blob("t", blob_repeat("A\n", "x", TEXT_DEFAULT_MAX_LINE + 1, ""), (trace_options){0})
            ->error,
        "t:2: a word is longer than the limit of 1024 bytes");
}

TEST(native, empty_lines_without_end_are_refused)
{
    if (test_effort(0, 1, 1) == 0) {
        test_skip("not at light effort");
    }
    blob frames = {"", 0};
    const blob frame = blob_zstd(blob_repeat("", "\n", TEXT_MAX_SKIPPED / 10, ""));
    for (int i = 0; i < 2000; i++) {
        frames = blob_join(frames, frame);
    }
    CHECK_CONTAINS(read_blob("t", frames, (trace_options){0})->error,
                   "t:10000001: more than the limit");
    CHECK_CONTAINS(read_blob("t.csv", frames, (trace_options){0})->error, "more than the limit");
    frames = blob_join((blob){frames.bytes, 11 * frame.size}, blob_zstd(BLOB("5")));
    CHECK_TEXT(read_blob("t", frames, (trace_options){.skip = "10999999"})->requests, "5");
}

static size_t read_all(blob content, trace_request *requests, size_t capacity,
                       trace_reader **reader)
{
    const stream_source source = blob_source("t", content);
    size_t count;
    CHECK_OK(trace_open(&source, NULL, reader));
    CHECK_OK(trace_read(*reader, requests, capacity, &count));
    return count;
}

TEST(native, numbers_of_any_size_keep_their_identity)
{
    const char *const text = "7 007 0 000000000000000000000000 "
                             "18446744069414584319 018446744069414584319 "
                             "18446744069414584320 018446744069414584320 "
                             "18446744073709551615 018446744073709551615 "
                             "18446744073709551616 018446744073709551616 "
                             "18446744073709551623 018446744073709551623 A A";
    trace_request requests[20];
    trace_reader *reader;
    const size_t count = read_all(blob_of(text), requests, 20, &reader);
    CHECK_EQUAL(count, 16);
    for (size_t i = 0; i < count; i++) {
        CHECK(requests[i].page != MB_NO_PAGE);
        for (size_t j = 0; j < count; j++) {
            CHECK_EQUAL(requests[i].page == requests[j].page, i / 2 == j / 2);
        }
    }
    char name[TRACE_NAME_SIZE];
    CHECK_EQUAL(requests[1].page, 7);
    CHECK_TEXT(trace_page_name(reader, requests[11].page, name), "18446744073709551616");
    trace_close(reader);
}

TEST(native, many_names_keep_their_ids_and_phases_their_numbers)
{
    enum { NAMES = 1000 };
    static char text[NAMES * 50];
    static trace_request requests[NAMES * 4];
    char *end = text;
    for (int i = 0; i < NAMES * 2; i++) {
        end += sprintf(end, "phase q%d\np%d\n", i % NAMES, i % NAMES);
    }
    trace_reader *reader;
    CHECK_EQUAL(read_all(blob_of(text), requests, (size_t)NAMES * 4, &reader), NAMES * 4);
    for (size_t i = 0; i < (size_t)NAMES * 2; i++) {
        CHECK_EQUAL(requests[2 * i].page, i % NAMES);
        CHECK_EQUAL(requests[2 * i + 1].page, TRACE_FIRST_NAMED_PAGE + i % NAMES);
        CHECK_EQUAL(requests[2 * i + 1].line, 2 * i + 2);
    }
    CHECK_EQUAL(trace_phase_count(reader), NAMES);
    CHECK_TEXT(trace_phase_name(reader, 999), "q999");
    trace_close(reader);
}

TEST(native, the_number_of_phases_is_limited)
{
    static char text[(TRACE_MAX_PHASES + 1) * sizeof "phase 65536\n"];
    char *end = text;
    for (int i = 0; i <= TRACE_MAX_PHASES; i++) {
        end += sprintf(end, "phase %d\n", i);
    }
    CHECK_TEXT(read_blob("t", blob_of(text), (trace_options){0})->error,
               "t:65537: more phases than the limit of 65536");
}
