/* Files, pipes and compression. */
#include "tests/trace/support.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static blob (*const packers[])(blob) = {blob_zstd, blob_gzip};

static const char *lines_in(blob content)
{
    const stream_source source = blob_source("f", content);
    return lines_of(&source, NULL);
}

TEST(stream, compression_is_recognised_by_content)
{
    for (size_t i = 0; i < 2; i++) {
        CHECK_TEXT(lines_in(packers[i](BLOB("one\ntwo"))), "one|two|");
        CHECK_TEXT(lines_in(packers[i](BLOB(""))), "");
        CHECK_TEXT(lines_in(packers[i](blob_encode("é\r\n", "UTF-16"))), "é|");
        const blob large = packers[i](blob_repeat("", "1\n", 100000, ""));
        CHECK_EQUAL(read_blob("f", large, (trace_options){0})->count, 100000);
    }
}

TEST(stream, frames_and_members_follow_one_another)
{
    for (size_t i = 0; i < 2; i++) {
        const blob first = blob_join(packers[i](BLOB("one\ntw")), BLOB(""));
        CHECK_TEXT(lines_in(blob_join(first, packers[i](BLOB("o\n")))), "one|two|");
    }
    const blob skippable = BLOB("\x5A\x2A\x4D\x18\x02\0\0\0xx");
    CHECK_TEXT(lines_in(blob_join(skippable, blob_zstd(BLOB("one")))), "one|");
    CHECK_TEXT(lines_in(blob_join(blob_gzip(BLOB("one")), BLOB("\0\0\0"))), "one|");
}

TEST(stream, every_truncation_is_an_error)
{
    for (size_t i = 0; i < 2; i++) {
        blob packed = packers[i](BLOB("1\n2\n3\n"));
        while (--packed.size >= 4) {
            test_context("packer %zu, %zu bytes", i, packed.size);
            CHECK_CONTAINS(lines_in(packed), "data is truncated");
        }
    }
}

TEST(stream, damage_and_trailing_bytes_are_errors)
{
    for (size_t i = 0; i < 2; i++) {
        const blob packed = packers[i](BLOB("1\n2\n3\n"));
        CHECK_CONTAINS(lines_in(blob_join(packed, BLOB("4\n5\n6\n7\n"))), "data is damaged");
        const blob cut = {packed.bytes, packed.size - 4};
        CHECK_CONTAINS(lines_in(blob_join(cut, BLOB("????"))), "data is damaged");
    }
}

TEST(stream, other_compression_is_named)
{
    CHECK_CONTAINS(lines_in(BLOB("\xFD"
                                 "7zXZ\0....")),
                   "f: this is xz data");
    CHECK_CONTAINS(lines_in(BLOB("BZh91AY&SY")), "f: this is bzip2 data");
    CHECK_CONTAINS(lines_in(BLOB("PK\3\4....")), "spreadsheet");
    CHECK_TEXT(lines_in(BLOB("BZh")), "BZh|");
}

TEST(stream, a_path_that_cannot_be_read_is_named)
{
    CHECK_CONTAINS(lines_of(&(stream_source){.path = test_scratch_path("absent")}, NULL),
                   "absent: cannot open: No such file");
    CHECK_CONTAINS(lines_of(&(stream_source){.path = test_scratch_path(".")}, NULL), "directory");
}

/* A writer that sends its next piece each time the reader is about to block. */
typedef struct conversation {
    int ends[2];
    char path[32];
    blob unsent;
    size_t piece_size;
    bool stays_open; /* and interrupts a reader that asks for more than there is */
} conversation;

static bool send_piece(void *context, int descriptor)
{
    (void)descriptor;
    conversation *const talk = context;
    const size_t size = talk->unsent.size < talk->piece_size ? talk->unsent.size : talk->piece_size;
    if (size > 0) {
        CHECK_EQUAL(write(talk->ends[1], talk->unsent.bytes, size), size);
        talk->unsent = (blob){(const char *)talk->unsent.bytes + size, talk->unsent.size - size};
    } else if (!talk->stays_open) {
        CHECK_EQUAL(close(talk->ends[1]), 0);
    }
    return size > 0 || !talk->stays_open;
}

static stream_source start_conversation(conversation *talk)
{
    CHECK_EQUAL(pipe(talk->ends), 0);
    snprintf(talk->path, sizeof talk->path, "/dev/fd/%d", talk->ends[0]);
    return (stream_source){.path = talk->path, .wait = send_piece, .wait_context = talk};
}

static void check_dribbled(blob content, const char *expected)
{
    conversation talk = {.unsent = content, .piece_size = 1};
    const stream_source source = start_conversation(&talk);
    CHECK_TEXT(lines_of(&source, NULL), expected);
    close(talk.ends[0]);
}

TEST(stream, a_pipe_may_deliver_one_byte_at_a_time)
{
    check_dribbled(BLOB("\xEF\xBB\xBF"
                        "a\r\nb\rc"),
                   "a|b|c|");
    check_dribbled(blob_zstd(BLOB("a\r\nb")), "a|b|");
    check_dribbled(blob_gzip(BLOB("a\r\nb")), "a|b|");
    check_dribbled(blob_encode("a\r\n😀", "UTF-16"), "a|😀|");
    check_dribbled(blob_encode("a\r\n😀", "UTF-16BE"), "a|😀|");
    check_dribbled(blob_encode("a\r\n😀", "UTF-32LE"), "a|😀|");
}

TEST(stream, a_line_never_waits_for_the_next_and_waiting_can_be_interrupted)
{
    const char *const firsts[] = {"\n", "P\n", "(\r", "GET 1\r", "GET 1\r\n"};
    for (size_t i = 0; i < sizeof firsts / sizeof firsts[0]; i++) {
        test_context("%s", firsts[i]);
        conversation talk = {.unsent = blob_of(firsts[i]), .piece_size = 99, .stays_open = true};
        const stream_source source = start_conversation(&talk);
        text_reader *reader;
        text_line line;
        CHECK_OK(text_open(&source, NULL, &reader));
        CHECK_OK(text_read_line(reader, &line));
        CHECK_EQUAL(line.length, strcspn(firsts[i], "\r\n"));
        CHECK_STATUS(text_read_line(reader, &line), MB_ERR_IO);
        CHECK_EQUAL(errno, EINTR);
        CHECK_EQUAL(text_get_progress(reader).total, 0);
        text_close(reader);
        close(talk.ends[0]);
        close(talk.ends[1]);
    }
}
