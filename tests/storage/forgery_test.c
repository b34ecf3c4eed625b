/* Files that are not ours, and files whose checksums are valid but whose contents cannot be. */
#include "storage/disk.h"
#include "testing/fake_system.h"
#include "tests/storage/reseal.h"
#include "tests/support/allocations.h"
#include "tests/support/harness.h"

#include <minibase/helpers.h>
#include <string.h>

enum { PAGE_SIZE = 512 };

/* Fields of the header. */
enum { FORMAT = 8, SIZE = 12, LIMIT = 16, GENERATION = 24, DATA = 32, SPACE = 56, NAMES = 80 };
enum { ROOT = 8 };

/* Pages 1 to 3 allocated, 1 and 2 written, and the names "ab" and "cd". */
static fake_system *make_file(void)
{
    fake_system *const fake = fake_system_create();
    const mb_disk_options options = {.page_size = PAGE_SIZE};
    const uint8_t page[PAGE_SIZE] = "contents";
    mb_disk *disk;
    mb_page_id id;
    CHECK_OK(mb_disk_create_on(&fake->system, "a.db", &options, &disk));
    CHECK_OK(mb_disk_allocate(disk, 3, &id));
    CHECK_OK(mb_disk_write(disk, 1, page));
    CHECK_OK(mb_disk_write(disk, 2, page));
    CHECK_OK(mb_disk_add_entry(disk, "ab", 1));
    CHECK_OK(mb_disk_add_entry(disk, "cd", 2));
    CHECK_OK(mb_disk_close(disk));
    return fake;
}

static uint8_t *root_of(const fake_system *fake, size_t area)
{
    return fake->file.data + mb_load64(fake->file.data + area + ROOT) * PAGE_SIZE;
}

static void check_refused(fake_system *fake, mb_status status, const char *message)
{
    mb_disk *disk;
    const uint64_t bytes = allocations_bytes();
    fake->counts = (fake_counts){0};
    CHECK_STATUS(mb_disk_open_on(&fake->system, "a.db", NULL, &disk), status);
    CHECK_CONTAINS(mb_last_error(), message);
    CHECK(allocations_bytes() - bytes < 1 << 20);
    CHECK_EQUAL(fake->counts.writes, 0);
    fake_system_destroy(fake);
}

static void check_forgery(fake_system *fake, const char *message)
{
    reseal(fake->file.data, fake->file.size);
    check_refused(fake, MB_ERR_CORRUPT, message);
}

TEST(forgeries, empty_foreign_and_newer_files_each_have_their_message)
{
    fake_system *fake = make_file();
    fake->file.size = 0;
    check_refused(fake, MB_ERR_CORRUPT, "a.db: the file is empty");

    fake = make_file();
    fake_system_set_file(fake, "SQLite format 3", 16);
    check_refused(fake, MB_ERR_CORRUPT, "a.db: not a Minibase database");

    fake = make_file();
    fake->file.size = 5;
    check_refused(fake, MB_ERR_CORRUPT, "a.db: truncated at byte 5");

    for (int sealed = 0; sealed < 2; sealed++) {
        fake = make_file();
        fake->file.data[FORMAT] = fake->file.data[MB_HEADER_SPACING + FORMAT] = 2;
        if (sealed) {
            reseal(fake->file.data, fake->file.size);
        }
        check_refused(fake, MB_ERR_VERSION, "written by a newer Minibase, in format version 2");
    }
}

TEST(forgeries, of_the_header)
{
    static const struct {
        size_t at;
        uint64_t value;
        const char *message;
    } cases[] = {
        {FORMAT, (uint64_t)PAGE_SIZE << 32, "not laid out as any version"},
        {200, 1, "not laid out as any version"},
        {SIZE, 0, "page size is impossible"},
        {SIZE, 1000, "page size is impossible"},
        {LIMIT, 2, "more pages than the limit"},
        {DATA, UINT64_MAX, "more pages than the limit"},
        {DATA, MB_MAX_PAGES, "space map does not match"},
        {DATA, 2, "page 3 is damaged: it is allocated, but beyond"},
        {SPACE, 0, "space map does not match"},
        {NAMES, MB_MAX_PAGES, "more than the file holds"},
        {NAMES, 0, "part 0 of the directory is damaged: it lies beyond"},
        {DATA + ROOT, UINT64_MAX, "truncated before its slot"},
        {DATA + ROOT, 0, "slot 0 belongs to something else"},
        {NAMES + ROOT, 3, "slot 3 belongs to something else"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        test_context("case %zu", i);
        fake_system *const fake = make_file();
        mb_store64(fake->file.data + cases[i].at, cases[i].value);
        check_forgery(fake, cases[i].message);
    }
}

TEST(forgeries, of_the_maps)
{
    fake_system *fake = make_file();
    memcpy(root_of(fake, DATA) + MB_LOCATION_SIZE, root_of(fake, DATA), MB_LOCATION_SIZE);
    check_forgery(fake, "page 2 is damaged: its slot 16 belongs to something else");

    fake = make_file();
    root_of(fake, SPACE)[0] = 0x05;
    check_forgery(fake, "page 2 is damaged: it is stored, but not allocated");

    fake = make_file();
    memset(fake->file.data + SPACE + ROOT, 0, MB_LOCATION_SIZE);
    check_forgery(fake, "part 0 of the space map is damaged: it is missing");
}

TEST(forgeries, of_the_directory)
{
    fake_system *fake = make_file();
    memcpy(root_of(fake, NAMES) + 11, root_of(fake, NAMES), 11);
    check_forgery(fake, "a name is there twice");

    fake = make_file();
    root_of(fake, NAMES)[1] = '\0';
    check_forgery(fake, "an entry is malformed");

    fake = make_file();
    memset(root_of(fake, NAMES), 255, PAGE_SIZE); /* the second entry runs off the page */
    check_forgery(fake, "an entry is malformed");
}

TEST(forgeries, cannot_make_the_generation_wrap_round)
{
    fake_system *const fake = make_file();
    mb_store64(fake->file.data + GENERATION, UINT64_MAX);
    reseal(fake->file.data, fake->file.size);
    mb_disk *disk;
    CHECK_OK(mb_disk_open_on(&fake->system, "a.db", NULL, &disk));
    CHECK_OK(mb_disk_free(disk, 1, 1));
    CHECK_STATUS(mb_disk_close(disk), MB_ERR_NO_SPACE);
    fake_system_destroy(fake);
}
