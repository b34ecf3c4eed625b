#include "base/compiler.h"
#include "tests/storage/block_files.h"
#include "tests/support/harness.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define OLD "aaaabbbbcccc"
#define NEW "aaaaXXXXcccc"

/* Each call is on a fresh handle, so that a failed check leaves no lock behind. */
static mb_status read_block(mb_page_id id, char page[SMALL_BLOCK + 1])
{
    mb_device *const device = open_small_table();
    memset(page, 0, SMALL_BLOCK + 1);
    const mb_status status = device->read(device->context, id, page);
    mb_device_close(device);
    return status;
}

static mb_status write_block(mb_page_id id, const char *page)
{
    mb_device *const device = open_small_table();
    const mb_status status = device->write(device->context, id, page);
    mb_device_close(device);
    return status;
}

TEST(block_device, every_way_of_saving_reads_the_same_and_survives_a_write)
{
    const contents forms[][2] = {
        {CONTENTS(OLD), CONTENTS(NEW)},
        {CONTENTS(OLD "\n"), CONTENTS(NEW "\n")},
        {CONTENTS(OLD "\r\n\r\n"), CONTENTS(NEW "\r\n\r\n")},
        {CONTENTS("aaaa\nbbbb\ncccc"), CONTENTS("aaaa\nXXXX\ncccc")},
        {CONTENTS("aaaa\r\nbbbb\r\ncccc\r\n"), CONTENTS("aaaa\r\nXXXX\r\ncccc\r\n")},
        {CONTENTS("\naaaa\rbbbb\n\ncccc\r"), CONTENTS("\naaaa\rXXXX\n\ncccc\r")},
        {CONTENTS("aaaa\n \t\nbbbbcccc\n "), CONTENTS("aaaa\n \t\nXXXXcccc\n ")},
        {CONTENTS("\uFEFF" OLD "\n"), CONTENTS("\uFEFF" NEW "\n")},
        {CONTENTS("\377\376a\0a\0a\0a\0b\0b\0b\0b\0c\0c\0c\0c\0\r\0\n\0"),
         CONTENTS("\377\376a\0a\0a\0a\0X\0X\0X\0X\0c\0c\0c\0c\0\r\0\n\0")},
        {CONTENTS("\376\377\0a\0a\0a\0a\0b\0b\0b\0b\0c\0c\0c\0c"),
         CONTENTS("\376\377\0a\0a\0a\0a\0X\0X\0X\0X\0c\0c\0c\0c")},
        {CONTENTS("a\0a\0a\0a\0b\0b\0b\0b\0c\0c\0c\0c\0"),
         CONTENTS("a\0a\0a\0a\0X\0X\0X\0X\0c\0c\0c\0c\0")},
        {CONTENTS("\0a\0a\0a\0a\0b\0b\0b\0b\0c\0c\0c\0c"),
         CONTENTS("\0a\0a\0a\0a\0X\0X\0X\0X\0c\0c\0c\0c")},
        {CONTENTS("\0\0\0a\0\0\0a\0\0\0a\0\0\0a\0\0\0b\0\0\0b\0\0\0b\0\0\0b"
                  "\0\0\0c\0\0\0c\0\0\0c\0\0\0c"),
         CONTENTS("\0\0\0a\0\0\0a\0\0\0a\0\0\0a\0\0\0X\0\0\0X\0\0\0X\0\0\0X"
                  "\0\0\0c\0\0\0c\0\0\0c\0\0\0c")},
    };
    for (size_t i = 0; i < MB_COUNT_OF(forms); i++) {
        test_context("form %zu", i);
        char page[SMALL_BLOCK + 1];
        put_file("F1", forms[i][0]);
        CHECK_OK(read_block(1, page));
        CHECK_TEXT(page, OLD);
        CHECK_OK(write_block(1, NEW));
        CHECK(file_holds("F1", forms[i][1]));
    }
}

TEST(block_device, a_wrong_file_is_refused_with_its_cause)
{
    const struct {
        contents file;
        const char *cause;
    } cases[] = {
        {CONTENTS(""), "has 3 records, not 0"},
        {CONTENTS("aaaabbbb"), "not 2 (8 bytes)"},
        {CONTENTS("name\naaaa\nbbbb\ncccc\n"), "not 4"},
        {CONTENTS("aaaa\r\rbbbb \rcccc"), "F1:3: 5 bytes, ending in a blank"},
        {CONTENTS(OLD "c"), "F1:1: 13 bytes"},
        {CONTENTS("aaaa\r\nbbbbb\r\nccc\r\n"), "F1:2: 5 bytes"},
        {CONTENTS("\377\376a\0\0\330a\0"), "byte 5 is not valid UTF-16LE"},
        {CONTENTS("\377\376\0\0a\0\21\0"), "byte 5 is not valid UTF-32LE"},
        /* These have exactly a block's length, so a reader that only measured would take them. */
        {CONTENTS("aaaabbbbccc\n"), "F1:1: 11 bytes"},
        {CONTENTS("\uFEFFaaaabbbbc"), "F1:1: 9 bytes"},
        {CONTENTS("a\0a\0a\0a\0b\0b\0"), "F1:1: 6 bytes"},
        {CONTENTS("aaaabbbb\0\0\0\0"), "NUL"},
    };
    for (size_t i = 0; i < MB_COUNT_OF(cases); i++) {
        test_context("case %zu", i);
        char page[SMALL_BLOCK + 1];
        put_file("F1", cases[i].file);
        CHECK_STATUS(read_block(1, page), MB_ERR_CORRUPT);
        CHECK_CONTAINS(mb_last_error(), cases[i].cause);
    }
}

TEST(block_device, a_huge_file_is_refused_unread)
{
    char page[SMALL_BLOCK + 1];
    put_file("F1", CONTENTS(OLD));
    CHECK_EQUAL(truncate(test_scratch_path("F1"), 1 << 20), 0);
    CHECK_STATUS(read_block(1, page), MB_ERR_CORRUPT);
    CHECK_CONTAINS(mb_last_error(), "too long");
}

TEST(block_device, only_regular_files_are_read_or_replaced)
{
    char page[SMALL_BLOCK + 1];
    CHECK_EQUAL(mkfifo(test_scratch_path("F1"), 0600), 0);
    CHECK_EQUAL(mkdir(test_scratch_path("F2"), 0700), 0);
    for (mb_page_id id = 1; id <= 2; id++) {
        CHECK_STATUS(read_block(id, page), MB_ERR_CORRUPT);
        CHECK_STATUS(write_block(id, NEW), MB_ERR_CORRUPT);
        CHECK_CONTAINS(mb_last_error(), "not a regular file");
    }
}

TEST(block_device, a_block_has_either_name_but_not_both)
{
    char page[SMALL_BLOCK + 1];
    CHECK_STATUS(read_block(1, page), MB_ERR_NOT_ALLOCATED);
    CHECK_STATUS(write_block(1, NEW), MB_ERR_NOT_ALLOCATED);

    put_file("F1.txt", CONTENTS(OLD));
    CHECK_OK(write_block(1, NEW));
    CHECK(file_holds("F1.txt", CONTENTS(NEW)));
    CHECK_EQUAL(count_files(), 1);

    put_file("F1", CONTENTS(OLD));
    CHECK_STATUS(read_block(1, page), MB_ERR_CORRUPT);
    CHECK_CONTAINS(mb_last_error(), "both");
    CHECK_STATUS(write_block(1, NEW), MB_ERR_CORRUPT);
    CHECK(file_holds("F1", CONTENTS(OLD)));
}

TEST(block_device, a_write_keeps_mode_owner_and_links)
{
    struct stat before;
    struct stat after;
    const char *const path = test_scratch_path("real");
    put_file("real", CONTENTS(OLD));
    CHECK_EQUAL(symlink("real", test_scratch_path("F1")), 0);
    CHECK_EQUAL(chmod(path, 0646), 0);
    if (geteuid() == 0) {
        (void)!chown(path, 1, 2); /* a container may have no such user */
    }
    CHECK_EQUAL(stat(path, &before), 0);

    CHECK_OK(write_block(1, NEW));
    CHECK(file_holds("real", CONTENTS(NEW)));
    CHECK_EQUAL(stat(path, &after), 0);
    CHECK_EQUAL(after.st_mode, before.st_mode);
    CHECK_EQUAL(after.st_uid, before.st_uid);
    CHECK_EQUAL(after.st_gid, before.st_gid);
}

TEST(block_device, a_write_protected_file_is_read_but_not_replaced)
{
    char page[SMALL_BLOCK + 1];
    put_file("F1", CONTENTS(OLD));
    CHECK_EQUAL(chmod(test_scratch_path("F1"), 0444), 0);
    CHECK_OK(read_block(1, page));
    CHECK_STATUS(write_block(1, NEW), MB_ERR_READ_ONLY);
    CHECK_CONTAINS(mb_last_error(), "F1: cannot write: the file is write-protected");
    CHECK(file_holds("F1", CONTENTS(OLD)));
    CHECK_EQUAL(count_files(), 1);
}

TEST(block_device, characters_of_every_length_are_converted_both_ways)
{
    static const char text[] = "ab\u00E9\u20AC\U0001F600c";
    const contents wide = CONTENTS("\376\377\0a\0b\0\351\040\254\330\075\336\0\0c");
    char page[SMALL_BLOCK + 1];
    put_file("F1", wide);
    CHECK_OK(read_block(1, page));
    CHECK_TEXT(page, text);
    CHECK_OK(write_block(1, OLD));
    CHECK_OK(write_block(1, text));
    CHECK(file_holds("F1", wide));

    /* Not UTF-8: too long a form, a surrogate, too high, and cut short. They are stored bare. */
    static const char *const wrong[] = {"aaaabbbbcc\300\257", "aaaabbbbc\355\240\200",
                                        "aaaabbbb\364\220\200\200", "aaaabbbbcc\342\202"};
    for (size_t i = 0; i < MB_COUNT_OF(wrong); i++) {
        put_file("F1", wide);
        CHECK_OK(write_block(1, wrong[i]));
        CHECK(file_holds("F1", (contents){wrong[i], SMALL_BLOCK}));
    }
}

TEST(block_device, a_write_clears_away_the_draft_that_a_crash_left)
{
    put_file("F1", CONTENTS(OLD));
    put_file(".F1.minibase-new", CONTENTS("aaaaXX"));
    CHECK_OK(write_block(1, NEW));
    CHECK(file_holds("F1", CONTENTS(NEW)));
    CHECK_EQUAL(count_files(), 1);
}

TEST(block_device, a_page_that_would_not_read_back_is_not_written)
{
    static const char pages[][SMALL_BLOCK + 1] = {"aaaab\nbbcccc", "aaaabbbbccc\r", "aaaab\0bbcccc",
                                                  "\uFEFFabbbbcccc", "\377\376aabbbbcccc"};
    put_file("F1", CONTENTS(OLD));
    for (size_t i = 0; i < MB_COUNT_OF(pages); i++) {
        CHECK_STATUS(write_block(1, pages[i]), MB_ERR_ARGUMENT);
        CHECK(file_holds("F1", CONTENTS(OLD)));
    }
}

TEST(block_device, any_text_reads_back_whatever_the_form_was)
{
    const contents forms[] = {CONTENTS("\377\376a\0a\0a\0a\0b\0b\0b\0b\0c\0c\0c\0c\0"),
                              CONTENTS("a\0a\0a\0a\0b\0b\0b\0b\0c\0c\0c\0c\0"),
                              CONTENTS("aaaa\nbbbb\ncccc\n"), CONTENTS("damaged")};
    static const char *const pages[] = {"aaaa    cccc", "aaaa\u00E9bbcccc", "aaaa\351bbbcccc",
                                        "\u20ACabbbbcccc"};
    for (size_t i = 0; i < MB_COUNT_OF(forms) * MB_COUNT_OF(pages); i++) {
        test_context("case %zu", i);
        char page[SMALL_BLOCK + 1];
        put_file("F1", forms[i / MB_COUNT_OF(pages)]);
        CHECK_OK(write_block(1, pages[i % MB_COUNT_OF(pages)]));
        CHECK_OK(read_block(1, page));
        CHECK_TEXT(page, pages[i % MB_COUNT_OF(pages)]);
    }
}

TEST(block_device, one_handle_at_a_time)
{
    mb_device *first = NULL;
    mb_device *second = NULL;
    CHECK_OK(mb_block_device_open(table_path(), NULL, &first));
    CHECK_EQUAL(first->page_size, 4000);
    CHECK_STATUS(mb_block_device_open(table_path(), NULL, &second), MB_ERR_LOCKED);
    mb_device_close(first);
    mb_device_close(open_small_table());
}

TEST(block_device, wrong_calls_are_refused)
{
    mb_device *device = NULL;
    char long_path[PATH_MAX] = {0};
    memset(long_path, 'a', sizeof long_path - 1);
    const mb_block_options huge = {.record_size = UINT32_MAX, .records_per_block = UINT32_MAX};
    CHECK_STATUS(mb_block_device_open(NULL, NULL, &device), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_block_device_open(table_path(), NULL, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_block_device_open(table_path(), &huge, &device), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_block_device_open(long_path, NULL, &device), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_block_device_open(test_scratch_path("absent/"), NULL, &device),
                 MB_ERR_NOT_FOUND);
    CHECK(device == NULL);
}
