/* Traces of addresses, and tables with sizes, operations and volumes. */
#include "tests/trace/support.h"

#include "base/random.h"

#include <stdio.h>
#include <string.h>

#define PAGES .page_size = "4096"
#define RANGES PAGES, .column = "1", .size_column = "2"

TEST(address, the_page_size_is_enough_for_lists_and_for_reads_and_writes)
{
    CHECK_READS("t", "0041f7a0 R\n13f5e2c0 W\n00001000 r", "1055 write:81758 1", PAGES);
    CHECK_READS("t", "R 0x0041f7a0\nW 0X41F000", "1055 write:1055", PAGES);
    CHECK_READS("t", "[0100, 0432, 0101, 99]", "1 4 1 0", .page_size = "100");
    CHECK_READS("t", "phase a\npin 8192\nunpin 0x2fff", "phase:a pin:2 unpin:2", PAGES);
    CHECK_READS("t.csv", "0041f7a0\n0041f7a4\n00400000", "1055 1055 1024", PAGES);
    CHECK_READS("t", "0xffffffffffffffff 0", "18446744073709551615 0", .page_size = "1");
    CHECK_REFUSES("t", "4096 root", "t:1: 'root' is not an address", PAGES);
    CHECK_REFUSES("t", "0x10000000000000000", "not an address below 2^64", PAGES);
    CHECK_REFUSES("t", "0xffffffffffffffff", "not an address below 2^64", PAGES, .unit = "2");
}

TEST(address, a_letter_or_an_option_settles_the_radix)
{
    CHECK_READS("t", "10000\n20000", "2 4", PAGES);
    CHECK_READS("t", "10000\n2a000", "16 42", PAGES);
    CHECK_READS("t", "10000\n0x2a000", "2 42", PAGES);
    CHECK_READS("t", "1,10000\n2,2a000", "16 42", PAGES, .column = "2");
    CHECK_READS("t.csv", "add\n10000\n20000", "2 4", PAGES, .column = "add");
    CHECK_READS("t", "10000\n20000", "16 32", PAGES, .radix = "16");
    CHECK_WARNS("t", "00010000\n00020000", "2 4", "say which with --radix", PAGES);
    CHECK_WARNS("t.csv", "a,b\n1,10000", "0 16", "because of 'b', all", PAGES, .column = "2");
    CHECK_WARNS("t", "10000 1e5", "16 0", "because of '1e5', all", PAGES);
    CHECK_READS("t", "ff\n2a000", "0 42", PAGES);
    CHECK_REFUSES("t", "10000\n2a000", "t:2: '2a000' is not an address", PAGES, .radix = "10");
    const blob late = blob_repeat("", "1234567\n", TEXT_SAMPLE_SIZE / 8, "1\n2a000\n");
    CHECK_CONTAINS(read_blob("t", late, (trace_options){PAGES})->error, "--radix 16");
}

TEST(address, a_request_covers_each_page_that_it_touches)
{
    CHECK_READS("t", "4095,2\n4096,4096\n8192,0\n1,8192", "0 1 1 0 1 2", RANGES);
    CHECK_READS("t", "8,4096\n15,1024", "1 1 2", RANGES, .unit = "512");
    CHECK_READS("t", "8 16", "1 2", RANGES, .unit = "512", .size_unit = "512");
    CHECK_REFUSES("t", "0,1\n0,x", "t:2: the size, 'x', is not a number", RANGES);
    CHECK_REFUSES("t", "0xffffffffffffffff,2", "the size, '2'", RANGES);
    CHECK_REFUSES("t", "0,4294967297", "more than the limit of 1048576 pages", RANGES);
}

TEST(address, a_column_tells_reads_from_writes)
{
    CHECK_READS("t", "A log\nop,page\nRead,5\nopen\nsync,0\nWS,A\nr,B", "5 write:A B",
                .column = "2", .op_column = "1");
    CHECK_READS("t.csv", "A title\nop,page\nR,5\nW,6", "5 write:6", .column = "page",
                .op_column = "op");
    CHECK_WARNS("t", "R,5\nRd,6", "5", "t:2: warning: rows such as this, with 'Rd', are skipped",
                .column = "2", .op_column = "1");
    CHECK_READS("t", "0 7fffe8\n1 400d00\n2 400d04\n3 0", "2047 write:1024 1024", PAGES,
                .column = "2", .op_column = "1", .reads = "0,2", .writes = "1");
    CHECK_READS("t", "I 5\nL 6\nS 7", "6 write:7", .column = "2", .op_column = "1", .reads = "l");
    CHECK_READS("t", "R 5\nL 6\nW 7", "5 write:6", .column = "2", .op_column = "1", .writes = "l");
    CHECK_REFUSES("t", "R,5\nW,", "t:2: column 2 is empty", .column = "2", .op_column = "1");
}

TEST(address, volumes_are_kept_apart_and_rows_can_be_selected)
{
    CHECK_READS("t", "0,1,a\n0,1,b\n4096,1,a", "0 1000000000000000 1", RANGES,
                .volume_column = "3");
    CHECK_REFUSES("t", "0xffffffffffffff00,1,a", "volumes of 10^15 pages", RANGES,
                  .volume_column = "3");
    CHECK_READS("t", "Q 5 +\nC 5 +\nQ 6 -\nQ 7 +", "5 7", .column = "2", .where = "1=Q,3=+");
    CHECK_READS("t.csv", "disk,page\n0,5\n1,6", "6", .column = "page", .where = "disk=1");
}

TEST(address, columns_may_be_lined_up_with_spaces)
{
    CHECK_READS("t", "  1   5\n 20 \t 6 \n300   5", "5 6 5", .column = "2");
    CHECK_READS("t", "17 5\n18 6", "17 18", .column = "1");
    CHECK_READS("t", "time  page\n   1     5", "5", .column = "page");
    CHECK_READS("t", "1  \"a  b\"  5\n2  it\"s  6", "5 6", .column = "3", .separator = "space");
    CHECK_READS("t", "8,0  Q  17\n8,0  Q  18", "17 18", .column = "3");
    CHECK_READS("t", "I  0401afff,3\n S 1fff000598,8", "16410 16411 write:33550336", PAGES,
                .op_column = "1", .column = "2", .size_column = "3");
    CHECK_READS("t.csv", "a b|5\n|6\n|7", "5 6 7", .column = "2");
    CHECK_WARNS("t.csv", "New York\nNew York", "New York New York", "several words", .column = "1");
    CHECK_REFUSES("t", "1 5\n2 6", "there is no --column 3, only: 1 '1', 2 '5'", .column = "3");
}

/* The model marks the page of every byte in turn. */
TEST(address, random_ranges_agree_with_a_model)
{
    mb_random random = {16};
    for (unsigned round = 0; round < test_effort(10, 100, 2000); round++) {
        const unsigned page = 20 + mb_random_below(&random, 100);
        const unsigned unit = 1 + mb_random_below(&random, 8);
        char text[256] = "";
        char expected[512] = "";
        for (unsigned row = 0; row < 4; row++) {
            const unsigned address = mb_random_below(&random, 500);
            const unsigned size = mb_random_below(&random, 100) + (row == 0);
            const bool is_write = mb_random_below(&random, 2) != 0;
            sprintf(text + strlen(text), round % 2 ? "%#x;%u;%c\n" : " %4u %3u %c\n", address, size,
                    is_write ? 'W' : 'R');
            for (unsigned byte = address * unit; byte < address * unit + size; byte++) {
                if (byte == address * unit || byte % page == 0) {
                    sprintf(expected + strlen(expected), " %s%u", is_write ? "write:" : "",
                            byte / page);
                }
            }
        }
        char numbers[2][16];
        sprintf(numbers[0], "%u", page);
        sprintf(numbers[1], "%u", unit);
        CHECK_READS("t", text, expected + 1, .page_size = numbers[0], .unit = numbers[1],
                    .column = "1", .size_column = "2", .op_column = "3");
    }
}
