/* ARC and oracle-general traces, the choice of a format, and real traces. */
#include "tests/trace/support.h"

#include "base/compiler.h"
#include "tests/support/allocations.h"

#include <minibase/helpers.h>

TEST(arc, a_row_is_a_run_of_blocks)
{
    CHECK_READS("t.lis", "10 4 0 0\n\n*\n# c\n7,1,x,y,,\r\n", "10 11 12 13 7");
    CHECK_READS("t.lis", "18446744073709551614 2 0 0", "18446744073709551614 18446744073709551615");
    CHECK_READS("t.lis", "Title\n1 1 0 0", "1", .skip = "1");
}

TEST(arc, a_bad_row_is_refused)
{
    CHECK_REFUSES("t.lis", "#note\n1 1 0 0\n#N/A 1 0 1",
                  "t.lis:3: the first block, '#N/A', is not");
    CHECK_REFUSES("t.lis", "1000.0 1 0 0", "write it with digits only");
    CHECK_REFUSES("t.lis", "Title\n1 1 0 0",
                  "t.lis:1: the first block, 'Title', is not a number below 2^64; "
                  "if this is a title, leave it out with --skip");
    CHECK_REFUSES("t.lis", "1 1 0 0\n-2 1 0 0", "t.lis:2: the first block, '-2'");
    CHECK_REFUSES("t.lis", "18446744073709551616 1 0 0", "the first block");
    CHECK_REFUSES("t.lis", "18446744073709551615 2 0 0", "the row's last block");
    CHECK_REFUSES("t.lis", "1 1 0 0\n2 1", "t.lis:2: an ARC row has 4 fields");
    CHECK_REFUSES("t.lis", "1,234 1 0 0", "not 5");
    CHECK_REFUSES("t.lis", "1 0 0 0", "the block count, '0'");
    CHECK_REFUSES("t.lis", "1 2.0 0 0", "the block count, '2.0'");
    CHECK_REFUSES("t.lis", "1 1048577 0 0", "from 1 to the limit of 1048576");
}

enum { RECORD_SIZE = 24, MANY_RECORDS = 10000 };

/* The ids repeat, up to `count` records. */
static blob records(const uint64_t *ids, size_t id_count, size_t count)
{
    static uint8_t bytes[MANY_RECORDS * RECORD_SIZE];
    for (size_t i = 0; i < count; i++) {
        uint8_t *const record = bytes + i * RECORD_SIZE;
        mb_store32(record, (uint32_t)i);
        mb_store64(record + 4, ids[i % id_count]);
        mb_store32(record + 12, 1);
        mb_store64(record + 16, UINT64_MAX);
    }
    return (blob){bytes, count * RECORD_SIZE};
}

TEST(oracle_general, every_id_is_a_page)
{
    const uint64_t ids[] = {0, 7, UINT64_C(1) << 63, UINT64_MAX, TRACE_FIRST_NAMED_PAGE};
    CHECK_TEXT(read_blob("t.oracleGeneral", records(ids, 5, 5), (trace_options){0})->requests,
               "0 7 9223372036854775808 18446744073709551615 18446744069414584320");
    const blob many = records(ids, 5, MANY_RECORDS);
    CHECK_EQUAL(read_blob("t.oracleGeneral", many, (trace_options){0})->last_line, MANY_RECORDS);
    CHECK_EQUAL(read_blob("t.oracleGeneral", blob_zstd(many), (trace_options){0})->count,
                MANY_RECORDS);
}

TEST(oracle_general, a_partial_record_or_the_wrong_format_is_refused)
{
    blob three = records((uint64_t[]){7}, 1, 3);
    CHECK_CONTAINS(read_blob("t.bin", three, (trace_options){0})->error, "--format oracle-general");
    three.size--;
    CHECK_CONTAINS(read_blob("t.oracleGeneral", three, (trace_options){0})->error,
                   "record 3 has only 23 of its 24 bytes");
    CHECK_REFUSES("t.oracleGeneral", "", "the trace is empty");
    CHECK_REFUSES("t.oracleGeneral", "1 2 3 4 5 6 7 8 9 10 11\n", "this is text");
}

TEST(oracle_general, records_of_size_0_are_skipped)
{
    const blob many = records((uint64_t[]){7, 8}, 2, MANY_RECORDS);
    for (size_t i = 1; i < MANY_RECORDS - 1; i++) {
        mb_store32((uint8_t *)many.bytes + i * RECORD_SIZE + 12, 0);
    }
    const reading *const result = read_blob("t.oracleGeneral", many, (trace_options){0});
    CHECK_TEXT(result->requests, "7 8");
    CHECK_TEXT(result->warnings, "");
    CHECK_EQUAL(result->last_line, MANY_RECORDS);
}

TEST(oracle_general, other_binary_data_gets_a_warning)
{
    uint8_t numbers[2 * RECORD_SIZE];
    for (size_t i = 0; i < sizeof numbers / 4; i++) {
        mb_store32(numbers + 4 * i, (uint32_t)i % 5 + 1);
    }
    CHECK_CONTAINS(
        read_blob("t.oracleGeneral", (blob){numbers, sizeof numbers}, (trace_options){0})->warnings,
        "does not look like oracle-general");
}

TEST(settings, the_name_chooses_the_format)
{
    const char *const arc[] = {"t.lis", "T.LIS", "a.csv/t.lis.zst", "t.Lis.GZ"};
    for (size_t i = 0; i < MB_COUNT_OF(arc); i++) {
        CHECK_READS(arc[i], "5 2 0 0", "5 6");
    }
    const char *const native[] = {"-", "lis", "a.lis/t", "t.list", "t.lis.txt"};
    for (size_t i = 0; i < MB_COUNT_OF(native); i++) {
        CHECK_READS(native[i], "5 2 1", "5 2 1");
    }
    const char *const binary[] = {"t.oracleGeneral.bin.zst", "t.oracleGeneral.sample10",
                                  "t.oracle-general"};
    for (size_t i = 0; i < MB_COUNT_OF(binary); i++) {
        CHECK_TEXT(
            read_blob(binary[i], records((uint64_t[]){7}, 1, 1), (trace_options){0})->requests,
            "7");
    }
    CHECK_REFUSES("t.TSV.gz", "1\t2", "several columns");
    CHECK_READS("t.TSV.gz", "1\t2", "1 2", .format = "Native");
}

TEST(settings, wrong_options_are_refused_before_anything_is_opened)
{
    const trace_options wrong[] = {
        {.format = "xml"},
        {.column = "0"},
        {.column = "-1"},
        {.column = ""},
        {.column = "16385"},
        {.header = "maybe"},
        {.separator = ";;"},
        {.separator = "\""},
        {.skip = "-1"},
        {.encoding = "runic"},
        {.encoding = "latin1//IGNORE"},
        {.format = "arc", .column = "1"},
        {.format = "arc", .page_size = "512"},
        {.page_size = "0"},
        {.page_size = "4K"},
        {.page_size = "512", .radix = "8"},
        {.page_size = "512", .size_unit = "512"},
        {.unit = "512"},
        {.column = "1", .size_column = "2"},
        {.column = "1", .reads = "r"},
        {.op_column = "1"},
        {.column = "1", .where = "2"},
        {.column = "1", .where = "2=a,3=b,4=c,5=d,6=e"},
        {.column = "page", .header = "no"},
        {.format = "oracle-general", .skip = "1"},
    };
    for (size_t i = 0; i < MB_COUNT_OF(wrong); i++) {
        test_context("case %zu", i);
        CHECK_STATUS(trace_check_options("absent", &wrong[i]), MB_ERR_ARGUMENT);
    }
    CHECK_OK(trace_check_options("absent", &(trace_options){.column = "2", .separator = "tab"}));
}

TEST(real_traces, are_read_whole_and_without_a_warning)
{
    const struct {
        const char *path;
        uint64_t count;
    } traces[] = {{"traces/cs.trace", 6781},
                  {"traces/gli.trace", 6015},
                  {"cs186/six-queries.trace.zst", 2 * 202549 + 8},
                  {"traces/OLTP.lis.zst", 914145}};
    for (size_t i = 0; i < MB_COUNT_OF(traces) && i < test_effort(2, 4, 4); i++) {
        const stream_source source = {.path = test_data_path(traces[i].path)};
        const reading *const result = read_source(&source, (trace_options){0});
        CHECK_TEXT(result->error, "");
        CHECK_TEXT(result->warnings, "");
        CHECK_EQUAL(result->count, traces[i].count);
    }
}

static uint64_t bytes_allocated_for(const char *name, const char *unit, size_t count)
{
    const blob content = blob_repeat("", unit, count, "");
    const uint64_t before = allocations_bytes();
    CHECK_TEXT(read_blob(name, content, (trace_options){0})->error, "");
    return allocations_bytes() - before;
}

TEST(memory, does_not_grow_with_the_length_of_a_trace)
{
    const char *const kinds[][2] = {{"t", "R                    some-page\n"},
                                    {"t", "some-page                    5 "},
                                    {"t.csv", "some-page                    \n"}};
    for (size_t i = 0; i < MB_COUNT_OF(kinds) && i < test_effort(1, 3, 3); i++) {
        CHECK_EQUAL(bytes_allocated_for(kinds[i][0], kinds[i][1], 80000),
                    bytes_allocated_for(kinds[i][0], kinds[i][1], 40000));
    }
}

static void check_each_failed_allocation(const char *name, blob content, trace_options options)
{
    for (uint64_t nth = 1;; nth++) {
        test_context("%s, allocation %llu", name, (unsigned long long)nth);
        allocations_fail(nth, false);
        const reading *const result = read_blob(name, content, options);
        if (!allocations_restore()) {
            CHECK_TEXT(result->error, "");
            return;
        }
        CHECK_CONTAINS(result->error, "out of memory");
    }
}

TEST(memory, every_failed_allocation_is_reported)
{
    check_each_failed_allocation("t", blob_zstd(BLOB("phase a\npin A\nB")), (trace_options){0});
    check_each_failed_allocation("t.csv", blob_gzip(BLOB("# t,p\n1,A\n")),
                                 (trace_options){.column = "p"});
    check_each_failed_allocation("t.oracleGeneral", records((uint64_t[]){UINT64_MAX}, 1, 1),
                                 (trace_options){0});
}
