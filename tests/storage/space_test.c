/* Space comes back, and a full disk is no dead end. */
#include "tests/storage/filled_disk.h"
#include "tests/support/harness.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static void fill_the_disk(filled_disk file)
{
    file.fake->room = file.fake->file.size;
}

static void reopen(filled_disk *file)
{
    CHECK_OK(mb_disk_close(file->disk));
    file->disk = filled_open(*file, (mb_disk_options){0});
}

/* The length of a new file with so many pages. */
static size_t slots_of_new_file(uint64_t pages)
{
    const filled_disk file = filled_create(pages);
    const size_t slots = filled_slots(file);
    filled_destroy(file);
    return slots;
}

TEST(space, closing_cuts_off_what_was_freed_at_the_end)
{
    for (uint64_t kept = 0; kept <= 600; kept += 300) {
        test_context("%d pages kept", (int)kept);
        filled_disk file = filled_create(1000);
        CHECK_OK(mb_disk_free(file.disk, kept + 1, 1000 - kept));
        reopen(&file);
        CHECK(filled_slots(file) <= slots_of_new_file(kept) * 17 / 16 + 8);
        filled_check(file.disk, 1, kept, 0);
        filled_destroy(file);
    }
}

TEST(space, that_a_killed_writer_left_is_cut_off_by_the_next)
{
    for (int discards = 0; discards < 2; discards++) {
        filled_disk file = filled_create(100);
        const size_t size = file.fake->file.size;
        CHECK_OK(filled_write(file.disk, 1, 100, 1));
        fake_system_fail(file.fake, FAKE_ALL, 1, FAKE_KILLED, true);
        mb_disk_discard(file.disk);
        fake_system_restore(file.fake);
        fake_bytes_resize(&file.fake->file, file.fake->file.size + 77); /* a part of a slot */
        file.disk = filled_open(file, (mb_disk_options){0});
        if (discards) {
            mb_disk_discard(file.disk);
        } else {
            CHECK_OK(mb_disk_close(file.disk));
        }
        CHECK_EQUAL(file.fake->file.size, size);
        fake_system_destroy(file.fake);
    }
}

static void change_names(mb_disk *disk, unsigned first, unsigned end, bool adds)
{
    for (unsigned number = first; number < end; number++) {
        char name[32];
        snprintf(name, sizeof name, "name %u", number);
        CHECK_OK(adds ? mb_disk_add_entry(disk, name, number) : mb_disk_remove_entry(disk, name));
    }
}

/* Its maps were made for far more pages and names, and its pages lie at the end. */
static filled_disk make_bloated_file(uint64_t pages)
{
    const filled_disk file = filled_create(pages + 500);
    CHECK_OK(mb_disk_allocate(file.disk, 200000, &(mb_page_id){0}));
    change_names(file.disk, 0, 300, true);
    CHECK_OK(filled_write(file.disk, 1, pages, 1));
    CHECK_OK(mb_disk_sync(file.disk));
    CHECK_OK(mb_disk_free(file.disk, pages + 1, 200500));
    change_names(file.disk, 0, 299, false);
    CHECK_OK(mb_disk_sync(file.disk));
    return file;
}

TEST(space, compacting_gives_the_size_of_a_new_file_even_on_a_full_disk)
{
    for (uint64_t pages = 0; pages <= test_effort(40, 1500, 1500); pages = 3 * pages + 1) {
        test_context("%d pages", (int)pages);
        filled_disk file = make_bloated_file(pages);
        fill_the_disk(file);
        CHECK_OK(mb_disk_compact(file.disk));
        CHECK(filled_slots(file) <= slots_of_new_file(pages) + 2); /* for the directory */
        reopen(&file);
        filled_check(file.disk, 1, pages, 1);
        change_names(file.disk, 299, 300, false);
        filled_destroy(file);
    }
}

/* The maps get lower and the directory is packed anew, and a rollback must undo both. */
TEST(space, a_compaction_that_fails_can_be_rolled_back)
{
    bool struck = true;
    for (uint64_t nth = 1; struck; nth += test_effort(9, 1, 1)) {
        test_context("call %d", (int)nth);
        filled_disk file = make_bloated_file(5);
        fake_system_fail(file.fake, FAKE_READS | FAKE_WRITES, nth, EIO, true);
        const mb_status status = mb_disk_compact(file.disk);
        struck = fake_system_restore(file.fake);
        CHECK(status == MB_OK || struck);
        CHECK_OK(mb_disk_rollback(file.disk));
        change_names(file.disk, 0, 100, true);
        CHECK_OK(mb_disk_allocate(file.disk, 100, &(mb_page_id){0}));
        CHECK_OK(filled_write(file.disk, 6, 105, 1));
        reopen(&file);
        filled_check(file.disk, 1, 105, 1);
        change_names(file.disk, 0, 100, false);
        change_names(file.disk, 299, 300, false);
        filled_destroy(file);
    }
}

/* Adds pages until the disk is full, with a sync now and then. Gives how many were synced. */
static uint64_t load_until_full(mb_disk *disk, uint64_t first, uint64_t pages_per_sync)
{
    uint64_t synced = first - 1;
    for (mb_status status = MB_OK;;) {
        mb_page_id id;
        CHECK_OK(mb_disk_allocate(disk, 1, &id));
        status = filled_write(disk, id, id, 0);
        if (status == MB_OK && id % pages_per_sync == 0) {
            status = mb_disk_sync(disk);
            synced = status == MB_OK ? id : synced;
        }
        if (status != MB_OK) {
            CHECK_STATUS(status, MB_ERR_NO_SPACE);
            return synced;
        }
    }
}

/* One page of each node is freed, so that all of the page map must be written. */
TEST(space, freeing_commits_on_a_full_disk_again_and_again)
{
    for (unsigned round = 0; round < test_effort(4, 60, 2000); round++) {
        test_context("round %u", round);
        filled_disk file = filled_create(100);
        change_names(file.disk, 0, 50, true);
        CHECK_OK(mb_disk_sync(file.disk));
        file.fake->room = file.fake->file.size + (size_t)round * 5001;
        const uint64_t pages = load_until_full(file.disk, 101, round % 3 == 0 ? 1000 : 7);
        if (round % 2 == 0) {
            CHECK_OK(mb_disk_rollback(file.disk));
            reopen(&file);
            fill_the_disk(file);
        }
        for (unsigned offset = 1; offset <= 3; offset++) {
            for (mb_page_id id = offset; id <= pages; id += FILLED_PAGE_SIZE / MB_LOCATION_SIZE) {
                CHECK_OK(mb_disk_free(file.disk, id, 1));
            }
            change_names(file.disk, 15 * (offset - 1), 15 * offset, false);
            CHECK_OK(mb_disk_sync(file.disk));
        }
        filled_destroy(file);
    }
}

TEST(space, a_file_without_spare_slots_can_at_least_be_emptied)
{
    filled_disk file = filled_create(0);
    CHECK_OK(mb_disk_allocate(file.disk, 2, &(mb_page_id){0}));
    change_names(file.disk, 0, 1, true);
    CHECK_OK(mb_disk_close(file.disk));
    fake_bytes_resize(&file.fake->file,
                      MB_HEADERS_END + 2 * FILLED_PAGE_SIZE); /* as 1.0.0 has it */
    fill_the_disk(file);
    file.disk = filled_open(file, (mb_disk_options){0});
    change_names(file.disk, 0, 1, false);
    CHECK_OK(mb_disk_free(file.disk, 1, 1));
    CHECK_STATUS(mb_disk_sync(file.disk), MB_ERR_NO_SPACE);
    CHECK_CONTAINS(mb_last_error(),
                   "1.0.0 left none, so even freeing pages needs up to 1024 bytes");
    CHECK_OK(mb_disk_free(file.disk, 2, 1));
    reopen(&file);
    CHECK_EQUAL(filled_slots(file), 0);
    filled_destroy(file);
}

TEST(space, that_a_snapshot_keeps_is_named_as_the_cause)
{
    const filled_disk file = filled_create(20);
    fill_the_disk(file);
    CHECK_STATUS(filled_write(file.disk, 1, 20, 1), MB_ERR_NO_SPACE);
    CHECK(strchr(mb_last_error(), ';') == NULL);
    CHECK_OK(mb_disk_rollback(file.disk));

    mb_disk *const snapshot = filled_open(file, (mb_disk_options){.snapshot = true});
    CHECK_OK(mb_disk_free(file.disk, 1, 5));
    CHECK_OK(mb_disk_sync(file.disk));
    CHECK_STATUS(filled_write(file.disk, 6, 20, 1), MB_ERR_NO_SPACE);
    CHECK_CONTAINS(mb_last_error(), "a program is reading a snapshot");
    CHECK_OK(mb_disk_free(file.disk, 6, 5));
    CHECK_STATUS(mb_disk_sync(file.disk), MB_ERR_NO_SPACE);
    CHECK_CONTAINS(mb_last_error(), "a program is reading a snapshot");
    mb_disk_discard(snapshot);
    CHECK_OK(mb_disk_sync(file.disk));
    filled_destroy(file);
}

TEST(space, a_run_of_pages_fills_the_gaps_of_a_full_disk)
{
    enum { PAGES = 700, RUN = 40 };
    const filled_disk file = filled_create(PAGES);
    for (mb_page_id id = 7; id <= PAGES; id += 7) {
        CHECK_OK(mb_disk_free(file.disk, id, 1));
    }
    CHECK_OK(mb_disk_sync(file.disk));
    fill_the_disk(file);
    uint8_t page[FILLED_PAGE_SIZE] = {0};
    mb_page_buffer pages[RUN];
    for (size_t i = 0; i < RUN; i++) {
        pages[i] = (mb_page_buffer){7 * i + 1, page};
    }
    CHECK_OK(mb_disk_write_many(file.disk, pages, RUN));
    CHECK_OK(mb_disk_sync(file.disk));
    filled_destroy(file);
}

TEST(space, a_rollback_gives_back_what_the_file_grew_by)
{
    const filled_disk file = filled_create(100);
    const size_t size = file.fake->file.size;
    file.fake->room = size + 50 * FILLED_PAGE_SIZE + 100;
    CHECK_STATUS(filled_write(file.disk, 1, 100, 1), MB_ERR_NO_SPACE);
    CHECK_OK(mb_disk_rollback(file.disk));
    CHECK_EQUAL(mb_disk_rollback_count(file.disk), 1);
    CHECK_EQUAL(file.fake->file.size, size);
    filled_check(file.disk, 1, 100, 0);
    filled_destroy(file);
}

/* As on NFS, where a write only fills the client's cache. */
TEST(space, that_runs_out_at_the_fsync_is_named_and_given_back)
{
    filled_disk file = filled_create(100);
    const size_t size = file.fake->file.size;
    CHECK_OK(filled_write(file.disk, 1, 100, 1));
    fake_system_fail(file.fake, FAKE_FLUSHES, 1, EDQUOT, false);
    CHECK_STATUS(mb_disk_sync(file.disk), MB_ERR_IO);
    CHECK_CONTAINS(mb_last_error(), "uota exceeded");
    CHECK_STATUS(mb_disk_close(file.disk), MB_ERR_IO);
    CHECK_CONTAINS(mb_last_error(), "uota exceeded");
    CHECK_EQUAL(file.fake->file.size, size);
    file.disk = filled_open(file, (mb_disk_options){0});
    filled_check(file.disk, 1, 100, 0);
    filled_destroy(file);
}
