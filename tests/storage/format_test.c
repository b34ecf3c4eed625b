/* The version 1 fixture, through the library and through a reader that follows doc/file-format.md
 * and shares no code with it. */
#include "tests/support/harness.h"

#define XXH_INLINE_ALL
#include <minibase/storage.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

#define FIXTURE "tests/fixtures/version1.db"

enum { PAGE_BYTES = 512, HIGHEST_PAGE = 5000, DATA = 0, SPACE_MAP = 1, DIRECTORY = 2 };

/* ---- What tests/fixtures/README.md says is in it ---- */

static bool is_allocated(uint64_t id)
{
    return (id >= 1 && id <= 40 && (id < 11 || id > 15)) || id == HIGHEST_PAGE;
}

static void check_page(uint64_t id, const uint8_t *page)
{
    uint8_t expected[PAGE_BYTES] = {0};
    if (id <= 5 || id == 33 || id == 40 || id == HIGHEST_PAGE) {
        snprintf((char *)expected, sizeof expected, "This is page %d.", (int)id);
        expected[PAGE_BYTES - 1] = (uint8_t)id;
    }
    CHECK_THAT(memcmp(page, expected, PAGE_BYTES) == 0, "page %d differs", (int)id);
}

static void check_entry(const char *name, uint64_t first)
{
    if (first == 1 || first == 33) {
        CHECK_TEXT(name, first == 1 ? "first" : "caf\xC3\xA9");
    } else {
        CHECK(first == 40 || first == HIGHEST_PAGE);
        CHECK_EQUAL(strspn(name, first == 40 ? "x" : "y"), 255);
    }
}

/* ---- The reader ---- */

static uint8_t file[1 << 16];

static size_t load_file(const char *path)
{
    FILE *const stream = fopen(path, "rb");
    CHECK(stream != NULL);
    const size_t size = fread(file, 1, sizeof file, stream);
    CHECK(feof(stream) && fclose(stream) == 0);
    return size;
}

static uint64_t number(const uint8_t *bytes, unsigned width)
{
    uint64_t value = 0;
    while (width-- > 0) {
        value = value << 8 | bytes[width];
    }
    return value;
}

static const uint8_t *find_header(void)
{
    const uint8_t *newest = NULL;
    for (const uint8_t *copy = file; copy <= file + 4096; copy += 4096) {
        if (memcmp(copy, "\x89MiniDB", 8) == 0 && number(copy + 504, 8) == XXH3_64bits(copy, 504) &&
            (newest == NULL || number(copy + 24, 8) > number(newest + 24, 8))) {
            newest = copy;
        }
    }
    CHECK(newest != NULL);
    return newest;
}

static const uint8_t *follow(const uint8_t *location)
{
    static const uint8_t zeros[PAGE_BYTES];
    if (number(location, 8) == 0) {
        return zeros;
    }
    const uint8_t *const contents = file + number(location, 8) * PAGE_BYTES;
    CHECK(number(location + 8, 8) == XXH3_64bits(contents, PAGE_BYTES));
    return contents;
}

static uint64_t area_length(const uint8_t *header, size_t area)
{
    return number(header + 32 + 24 * area, 8);
}

static const uint8_t *area_page(const uint8_t *header, size_t area, uint64_t index)
{
    const uint64_t fanout = PAGE_BYTES / 16;
    uint64_t span = 1;
    while (span < area_length(header, area)) {
        span *= fanout;
    }
    const uint8_t *contents = follow(header + 40 + 24 * area);
    while (span > 1) {
        span /= fanout;
        contents = follow(contents + 16 * (index / span % fanout));
    }
    return contents;
}

static unsigned check_directory_page(const uint8_t *page)
{
    unsigned count = 0;
    for (size_t at = 0; at < PAGE_BYTES && page[at] != 0; at += 9U + page[at], count++) {
        char name[256] = {0};
        memcpy(name, page + at + 1, page[at]);
        check_entry(name, number(page + at + 1 + page[at], 8));
    }
    return count;
}

static void read_by_the_manual(const char *path, uint64_t generation)
{
    load_file(path);
    const uint8_t *const header = find_header();
    CHECK_EQUAL(number(header + 8, 4), 1);
    CHECK_EQUAL(number(header + 12, 4), PAGE_BYTES);
    CHECK_EQUAL(number(header + 16, 8), 10000);
    CHECK_EQUAL(number(header + 24, 8), generation);
    CHECK_EQUAL(area_length(header, DATA), HIGHEST_PAGE);
    for (uint64_t id = 1; id <= HIGHEST_PAGE; id++) {
        const uint64_t byte = (id - 1) / 8;
        const uint8_t bits = area_page(header, SPACE_MAP, byte / PAGE_BYTES)[byte % PAGE_BYTES];
        CHECK_EQUAL(bits >> (id - 1) % 8 & 1, is_allocated(id));
        if (is_allocated(id)) {
            check_page(id, area_page(header, DATA, id - 1));
        }
    }
    unsigned names = 0;
    for (uint64_t index = 0; index < area_length(header, DIRECTORY); index++) {
        names += check_directory_page(area_page(header, DIRECTORY, index));
    }
    CHECK_EQUAL(names, 4);
}

TEST(format, the_manual_is_enough_to_read_the_fixture)
{
    read_by_the_manual(test_source_path(FIXTURE), 3);
}

TEST(format, the_library_reads_the_fixture_and_writes_what_the_manual_says)
{
    const char *const path = test_scratch_path("copy.db");
    const size_t size = load_file(test_source_path(FIXTURE));
    FILE *const copy = fopen(path, "wb");
    CHECK(copy != NULL && fwrite(file, 1, size, copy) == size && fclose(copy) == 0);

    mb_disk *disk;
    CHECK_OK(mb_disk_open(path, NULL, &disk));
    for (mb_page_id id = 1; id <= HIGHEST_PAGE + 1; id++) {
        uint8_t page[PAGE_BYTES];
        CHECK_STATUS(mb_disk_read(disk, id, page), is_allocated(id) ? MB_OK : MB_ERR_NOT_ALLOCATED);
        if (is_allocated(id)) {
            check_page(id, page);
            CHECK_OK(mb_disk_write(disk, id, page));
        }
    }
    for (mb_disk_entry entry = {0}; mb_disk_next_entry(disk, &entry) == MB_OK;) {
        check_entry(entry.name, entry.first);
        CHECK_OK(mb_disk_remove_entry(disk, entry.name));
        CHECK_OK(mb_disk_add_entry(disk, entry.name, entry.first));
    }
    CHECK_OK(mb_disk_close(disk));
    read_by_the_manual(path, 4);
}
