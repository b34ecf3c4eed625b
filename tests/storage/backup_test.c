/* A backup is the last sync, in order, and whole or absent whatever goes wrong. */
#include "testing/power_cut.h"
#include "tests/storage/filled_disk.h"
#include "tests/support/allocations.h"
#include "tests/support/harness.h"

#include <errno.h>

enum { PAGES = 40, FREED = 7 };

/* The last sync has the pages of version 1, stored backwards, but one is free and the last was
 * never written. Version 2 is not synced. */
static filled_disk make_original(void)
{
    const filled_disk file = filled_create(PAGES);
    for (mb_page_id id = PAGES; id > 0; id--) {
        CHECK_OK(filled_write(file.disk, id, id, 1));
    }
    CHECK_OK(mb_disk_allocate(file.disk, 1, &(mb_page_id){0}));
    CHECK_OK(mb_disk_free(file.disk, FREED, 1));
    CHECK_OK(mb_disk_add_entry(file.disk, "name", 3));
    CHECK_OK(mb_disk_sync(file.disk));
    CHECK_OK(filled_write(file.disk, FREED + 1, PAGES, 2));
    CHECK_OK(mb_disk_remove_entry(file.disk, "name"));
    return file;
}

static void check_copy(fake_system *fake)
{
    mb_disk *const copy = filled_open((filled_disk){.fake = fake}, (mb_disk_options){0});
    mb_page_id id;
    filled_check(copy, 1, FREED - 1, 1);
    filled_check(copy, FREED + 1, PAGES, 1);
    CHECK_STATUS(mb_disk_probe(copy, FREED), MB_ERR_NOT_ALLOCATED);
    CHECK_OK(mb_disk_probe(copy, PAGES + 1));
    CHECK(mb_disk_find_entry(copy, "name", &id) == MB_OK && id == 3);
    CHECK_EQUAL(mb_disk_session(copy), 2);
    CHECK_EQUAL(copy->store.data_slots, PAGES - 1);
    uint64_t highest = 0;
    for (uint32_t index = 0; index < PAGES; index++) {
        const uint64_t slot = mb_store_locate(&copy->store, MB_AREA_DATA, index).slot;
        CHECK(slot > highest || index == FREED - 1);
        highest = slot != 0 ? slot : highest;
    }
    mb_disk_discard(copy);
}

static void note_progress(void *context, uint64_t done, uint64_t total)
{
    *(bool *)context = done == total;
}

TEST(backups, hold_the_last_sync_in_order_and_leave_the_writer_its_changes)
{
    const filled_disk file = make_original();
    fake_system *const copy = fake_system_create();
    bool is_complete = false;
    mb_disk_set_progress(file.disk, note_progress, &is_complete);
    CHECK_OK(mb_disk_backup_on(file.disk, &copy->system, "a.db"));
    CHECK(is_complete);
    check_copy(copy);
    CHECK_STATUS(mb_disk_backup_on(file.disk, &copy->system, "a.db"), MB_ERR_EXISTS);
    CHECK_STATUS(mb_disk_backup(file.disk, NULL), MB_ERR_ARGUMENT);
    filled_check(file.disk, FREED + 1, PAGES, 2);
    fake_system_destroy(copy);
    filled_destroy(file);
}

static void check_cut(void *present, const power_cut *cut)
{
    CHECK(cut->image->exists || cut->oldest == 0);
    if (cut->image->exists) {
        check_copy(cut->image);
        ++*(uint64_t *)present;
    }
}

TEST(backups, are_whole_or_absent_after_a_power_cut)
{
    const filled_disk file = make_original();
    fake_system *const copy = fake_system_create();
    copy->recording = true;
    power_cut_sync_begins(copy);
    CHECK_OK(mb_disk_backup_on(file.disk, &copy->system, "a.db"));
    power_cut_sync_returned(copy);
    uint64_t present = 0;
    const uint64_t images = power_cut_everywhere(
        copy, (power_cut_options){
                  .check = check_cut, .context = &present, .images = test_effort(3, 10, 500)});
    CHECK(present > 0 && present < images);
    fake_system_destroy(copy);
    filled_destroy(file);
}

typedef enum fault_site { IN_ORIGINAL, IN_COPY, IN_MEMORY, FAULT_SITES } fault_site;

/* Says whether the backup made so many calls. */
static bool fail_one_call(filled_disk file, fault_site site, uint64_t nth)
{
    fake_system *const copy = fake_system_create();
    fake_system *const failing = site == IN_ORIGINAL ? file.fake : copy;
    if (site == IN_MEMORY) {
        allocations_fail(nth, false);
    } else {
        fake_system_fail(failing, FAKE_ALL, nth, EIO, false);
    }
    const mb_status status = mb_disk_backup_on(file.disk, &copy->system, "a.db");
    const bool struck = site == IN_MEMORY ? allocations_restore() : fake_system_restore(failing);
    CHECK_EQUAL(copy->exists, status == MB_OK);
    CHECK_EQUAL(copy->open_descriptors, 0);
    if (status == MB_OK) {
        check_copy(copy);
    } else {
        CHECK(struck);
        CHECK_STATUS(status, site == IN_MEMORY ? MB_ERR_NO_MEMORY : MB_ERR_IO);
    }
    fake_system_destroy(copy);
    return struck;
}

TEST(backups, are_whole_or_absent_after_any_failure)
{
    const filled_disk file = make_original();
    for (fault_site site = 0; site < FAULT_SITES; site++) {
        uint64_t nth = 0;
        do {
            test_context("site %d, call %d", (int)site, (int)++nth);
        } while (fail_one_call(file, site, nth));
        CHECK(nth > 5);
    }
    filled_destroy(file);
}
