/* Lines and encodings. */
#include "tests/trace/support.h"

#include "base/compiler.h"
#include "base/random.h"

#include <string.h>

static const char *lines_in(blob content, text_options options)
{
    const stream_source source = blob_source("f", content);
    return lines_of(&source, &options);
}

TEST(text, any_line_end_or_none)
{
    CHECK_TEXT(lines_in(BLOB("a\nb\r\nc\rd"), (text_options){0}), "a|b|c|d|");
    CHECK_TEXT(lines_in(BLOB("\n\r\n\r\ra\r\n"), (text_options){0}), "||||a|");
    CHECK_TEXT(lines_in(BLOB(""), (text_options){0}), "");
    CHECK_TEXT(lines_in(BLOB("caf\xE9\0!\n"), (text_options){0}), "caf\xE9~!|");
}

TEST(text, unicode_forms_with_and_without_a_mark)
{
    const char *const forms[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (size_t i = 0; i < MB_COUNT_OF(forms); i++) {
        test_context("%s", forms[i]);
        const text_options none = {0};
        CHECK_TEXT(lines_in(blob_encode("\uFEFFpin é\r\n😀", forms[i]), none), "pin é|😀|");
        CHECK_TEXT(lines_in(blob_encode("pin é\r\n😀", forms[i]), none), "pin é|😀|");
        CHECK_TEXT(lines_in(blob_encode("页面访问\n", forms[i]), none), "页面访问|");
        CHECK_TEXT(lines_in(blob_encode("7", forms[i]), none), "7|");
        CHECK_TEXT(lines_in(blob_encode("\uFEFF", forms[i]), none), "");
    }
}

TEST(text, bad_utf16_names_its_line)
{
    CHECK_CONTAINS(lines_in(BLOB("\xFF\xFE"
                                 "a\0\r\0\n\0b\0c"),
                            (text_options){0}),
                   "a|!f:2: the text is not valid UTF-16LE");
    const blob lone_surrogate = BLOB("\xFF\xFE"
                                     "1\0\r\0\n\0"
                                     "2\0\n\0\0\xDC"
                                     "3\0");
    CHECK_CONTAINS(read_blob("f", lone_surrogate, (trace_options){0})->error,
                   "f:3: the text is not");
}

TEST(text, a_named_encoding_yields_to_a_mark)
{
    const text_options legacy = {.encoding = "windows-1252"};
    CHECK_TEXT(lines_in(BLOB("caf\xE9\n"), legacy), "café|");
    CHECK_TEXT(lines_in(BLOB("\xEF\xBB\xBF"
                             "café\n"),
                        legacy),
               "café|");
    CHECK_TEXT(lines_in(BLOB("ba"), (text_options){.encoding = "windows-1258"}), "ba|");
}

TEST(text, a_lone_cr_can_be_data)
{
    const text_options options = {.cr_is_data = true, .max_line = 3};
    CHECK_TEXT(lines_in(BLOB("a\rb\r\nc\nd\r"), options), "a\rb|c|d\r|");
    CHECK_TEXT(lines_in(BLOB("a\rb\r"), options), "a|b|");
}

TEST(text, verbatim_changes_nothing)
{
    const text_options options = {.verbatim = true};
    CHECK_TEXT(lines_in(BLOB("\xFF\xFE"
                             "a\0\r\nb"),
                        options),
               "\xFF\xFE"
               "a~\r|b|");
    CHECK_TEXT(lines_in(BLOB("PK\3\4\n"), options), "PK\3\4|");
}

TEST(text, reading_goes_on_after_a_line_that_is_too_long)
{
    const stream_source source = blob_source("f", blob_repeat("1234\n", "x", 200000, "\r\nnext"));
    text_reader *reader;
    text_line line;
    CHECK_OK(text_open(&source, &(text_options){.max_line = 4}, &reader));
    CHECK_OK(text_read_line(reader, &line));
    CHECK_STATUS(text_read_line(reader, &line), MB_ERR_ARGUMENT);
    CHECK_TEXT(mb_last_error(), "f:2: the line is longer than the limit of 4 bytes");
    CHECK(text_get_progress(reader).done < source.size);
    CHECK_OK(text_read_line(reader, &line));
    CHECK_TEXT(line.text, "next");
    CHECK_EQUAL(line.number, 3);
    CHECK_EQUAL(text_get_progress(reader).done, text_get_progress(reader).total);
    text_close(reader);
}

TEST(text, a_long_line_can_come_in_pieces)
{
    const text_options options = {.max_line = 5, .break_at = " ,"};
    CHECK_TEXT(lines_in(BLOB("1 22 333,4444 5\n6"), options), "1 22|333|4444|5|6|");
    CHECK_CONTAINS(lines_in(BLOB("1 666666 7"), options), "1|!f:1: the line is longer");
}

/* Lines of up to several buffers, with every kind of end falling on every kind of boundary. */
TEST(text, random_lines_come_back_with_their_numbers)
{
    enum { LINES = 300 };
    static char content[1 << 20];
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    for (uint32_t seed = 0; seed < test_effort(2, 40, 2000); seed++) {
        test_context("seed %u", seed);
        mb_random random = {seed};
        size_t lengths[LINES];
        char *end = content;
        for (size_t i = 0; i < LINES; i++) {
            lengths[i] = 1 + mb_random_below(&random, i % 100 == 0 ? 200000 : 500);
            memset(end, 'a' + (int)(i % 26), lengths[i]);
            end = stpcpy(end + lengths[i], ends[mb_random_below(&random, 3)]);
        }
        const stream_source source = blob_source("f", blob_of(content));
        text_reader *reader;
        text_line line;
        CHECK_OK(text_open(&source, NULL, &reader));
        for (size_t i = 0; i < LINES; i++) {
            CHECK_OK(text_read_line(reader, &line));
            CHECK_EQUAL(line.number, i + 1);
            CHECK_EQUAL(strspn(line.text, (char[]){(char)('a' + i % 26), '\0'}), lengths[i]);
            CHECK_EQUAL(line.length, lengths[i]);
        }
        CHECK_OK(text_read_line(reader, &line));
        CHECK(line.text == NULL);
        text_close(reader);
    }
}
