/* The calls on a handle, beyond what the course scenarios ask. */
#include "storage/disk.h"
#include "testing/fake_system.h"
#include "tests/storage/readers.h"
#include "tests/support/harness.h"

#include <string.h>

static fake_system *fake;
static uint8_t page[MB_MAX_PAGE_SIZE];

static mb_disk *create(mb_disk_options options, uint64_t pages)
{
    mb_disk *disk;
    mb_page_id first;
    fake = fake_system_create();
    CHECK_OK(mb_disk_create_on(&fake->system, "a.db", &options, &disk));
    CHECK_OK(mb_disk_allocate(disk, pages, &first));
    return disk;
}

static mb_disk *open_again(mb_disk_options options)
{
    mb_disk *disk;
    CHECK_OK(mb_disk_open_on(&fake->system, "a.db", &options, &disk));
    return disk;
}

static void finish(mb_disk *disk)
{
    CHECK_OK(mb_disk_close(disk));
    fake_system_destroy(fake);
}

static mb_disk_counters counters_of(mb_disk *disk)
{
    mb_disk_counters counters;
    CHECK_OK(mb_disk_get_counters(disk, &counters));
    return counters;
}

static void check_backup(mb_disk *disk, const disk_model *model)
{
    fake_system *const other = fake_system_create();
    mb_disk *copy;
    CHECK_OK(mb_disk_backup_on(disk, &other->system, "copy.db"));
    CHECK_OK(mb_disk_open_on(&other->system, "copy.db", NULL, &copy));
    CHECK_THAT(model_matches(&(disk_model){.now = model->synced}, copy), "%s", mb_last_error());
    CHECK_OK(mb_disk_close(copy));
    fake_system_destroy(other);
}

/* Now and then it is closed or discarded. Its snapshots live on through that. */
TEST(handles, their_snapshots_and_their_backups_agree_with_the_model)
{
    mb_disk *disk = create((mb_disk_options){.page_size = 512}, 1);
    CHECK_OK(mb_disk_free(disk, 1, 1));
    disk_model model = {0};
    readers beside = {.system = &fake->system, .path = "a.db"};
    mb_random random = {1};
    for (unsigned i = 1; i <= test_effort(1000, 40000, 3000000); i++) {
        test_context("step %u", i);
        const model_step step = model_choose(&model, &random);
        CHECK_OK(model_take(&model, disk, step));
        if (step.verb == MODEL_ROLLBACK || i % 50 == 0) {
            CHECK_THAT(model_matches(&model, disk), "%s", mb_last_error());
        }
        if (i % 20 == 0 && i % 4000 < 3000) {
            readers_change(&beside, &model, &random);
        } else if (i % 4000 == 3000) {
            readers_finish(&beside);
        }
        if (i % 200 == 0) {
            check_backup(disk, &model);
            CHECK_OK(mb_disk_close(disk));
            model.synced = model.now;
        } else if (i % 50 == 0) {
            mb_disk_discard(disk);
            model.now = model.synced;
        }
        if (i % 50 == 0) {
            disk = open_again((mb_disk_options){0});
            CHECK_THAT(model_matches(&model, disk), "%s", mb_last_error());
        }
    }
    readers_finish(&beside);
    finish(disk);
}

/* Each step adds a level to the page map, above a root that is stored and has not changed. */
TEST(handles, keep_whole_pages_of_every_size_as_the_map_grows_taller)
{
    static uint8_t expected[MB_MAX_PAGE_SIZE];
    for (uint32_t size = MB_MIN_PAGE_SIZE; size <= MB_MAX_PAGE_SIZE; size *= 2) {
        test_context("pages of %u bytes", size);
        mb_disk *disk = create((mb_disk_options){.page_size = size}, 1);
        model_fill(expected, size, size);
        CHECK_OK(mb_disk_write(disk, 1, expected));
        for (uint64_t more = 1; more < 50000; more *= 35) {
            mb_page_id first;
            CHECK_OK(mb_disk_sync(disk));
            CHECK_OK(mb_disk_allocate(disk, more, &first));
            CHECK_OK(mb_disk_close(disk));
            disk = open_again((mb_disk_options){0});
            CHECK_EQUAL(mb_disk_page_size(disk), size);
            CHECK_OK(mb_disk_read(disk, 1, page));
            CHECK(memcmp(page, expected, size) == 0);
        }
        finish(disk);
    }
}

TEST(handles, refuse_options_that_cannot_be_met)
{
    CHECK_OK(mb_disk_close(create((mb_disk_options){.max_pages = 5}, 1)));
    const mb_disk_options wrong[] = {{.page_size = 256},
                                     {.page_size = 1000},
                                     {.page_size = 131072},
                                     {.page_size = 512},
                                     {.max_pages = 6}};
    mb_disk *disk;
    for (size_t i = 0; i < sizeof wrong / sizeof wrong[0]; i++) {
        CHECK_STATUS(mb_disk_open_on(&fake->system, "a.db", &wrong[i], &disk), MB_ERR_ARGUMENT);
    }
    const mb_disk_options read_only = {.read_only = true};
    CHECK_STATUS(mb_disk_create(test_scratch_path("b.db"), &read_only, &disk), MB_ERR_ARGUMENT);
    CHECK_OK(mb_disk_close(open_again((mb_disk_options){.page_size = 4096, .max_pages = 5})));

    mb_page_id id;
    disk = open_again((mb_disk_options){0});
    CHECK_STATUS(mb_disk_allocate(disk, 5, &id), MB_ERR_NO_SPACE);
    finish(disk);
}

TEST(handles, refuse_huge_counts_and_name_the_limit)
{
    mb_disk *const disk = create((mb_disk_options){.max_pages = UINT64_MAX}, 64);
    const uint64_t counts[] = {MB_MAX_PAGES, UINT64_C(1) << 32, (UINT64_C(1) << 32) + 1,
                               UINT64_MAX};
    for (size_t i = 0; i < sizeof counts / sizeof counts[0]; i++) {
        mb_page_id id;
        CHECK_STATUS(mb_disk_allocate(disk, counts[i], &id), MB_ERR_NO_SPACE);
        CHECK_CONTAINS(mb_last_error(), "within the limit of 1000000000");
        CHECK_STATUS(mb_disk_free(disk, 2, counts[i]), MB_ERR_NOT_ALLOCATED);
        CHECK_TEXT(mb_last_error(), "a.db: page 65 is not allocated");
        CHECK_STATUS(mb_disk_next_run(disk, &(mb_disk_run){2, counts[i]}), MB_ERR_NOT_FOUND);
    }
    CHECK_STATUS(mb_disk_free(disk, 1, 0), MB_ERR_ARGUMENT);
    CHECK_EQUAL(counters_of(disk).allocated_pages, 64);
    finish(disk);
}

TEST(handles, refuse_null)
{
    mb_disk *disk = create((mb_disk_options){0}, 1);
    mb_page_id id;
    const mb_status results[] = {mb_disk_create(NULL, NULL, &disk),
                                 mb_disk_open("a.db", NULL, NULL),
                                 mb_disk_allocate(disk, 1, NULL),
                                 mb_disk_free(NULL, 1, 1),
                                 mb_disk_read(disk, 1, NULL),
                                 mb_disk_write(disk, 1, NULL),
                                 mb_disk_add_entry(disk, NULL, 1),
                                 mb_disk_find_entry(disk, NULL, &id),
                                 mb_disk_remove_entry(disk, NULL),
                                 mb_disk_next_entry(disk, NULL),
                                 mb_disk_next_run(disk, NULL),
                                 mb_disk_sync(NULL),
                                 mb_disk_rollback(NULL),
                                 mb_disk_compact(NULL),
                                 mb_disk_get_counters(disk, NULL),
                                 mb_disk_get_info(disk, NULL)};
    for (size_t i = 0; i < sizeof results / sizeof results[0]; i++) {
        CHECK_STATUS(results[i], MB_ERR_ARGUMENT);
    }
    CHECK_OK(mb_disk_close(NULL));
    mb_disk_discard(NULL);
    CHECK(mb_disk_device(NULL) == NULL);
    finish(disk);
}

TEST(handles, take_names_as_bytes)
{
    mb_disk *const disk = create((mb_disk_options){0}, 1);
    const char *const in_order[] = {"\n", "Name", "name", "name ", "\xFF"};
    for (size_t i = 5; i-- > 0;) {
        CHECK_OK(mb_disk_add_entry(disk, in_order[i], MB_NO_PAGE - i));
    }
    mb_disk_entry entry = {0};
    for (size_t i = 0; i < 5; i++) {
        CHECK_OK(mb_disk_next_entry(disk, &entry));
        CHECK_TEXT(entry.name, in_order[i]);
        CHECK_EQUAL(entry.first, MB_NO_PAGE - i);
    }
    CHECK_STATUS(mb_disk_add_entry(disk, "", 1), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_disk_remove_entry(disk, ""), MB_ERR_ARGUMENT);
    memset(entry.name, 'x', sizeof entry.name);
    CHECK_STATUS(mb_disk_next_entry(disk, &entry), MB_ERR_ARGUMENT);
    finish(disk);
}

TEST(handles, for_reading_write_nothing)
{
    CHECK_OK(mb_disk_close(create((mb_disk_options){0}, 1)));
    fake->counts = (fake_counts){0};
    mb_disk *const disk = open_again((mb_disk_options){.read_only = true});
    mb_page_id id;
    CHECK(mb_disk_is_read_only(disk));
    CHECK_OK(mb_disk_read(disk, 1, page));
    CHECK_STATUS(mb_disk_write(disk, 1, page), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_disk_allocate(disk, 1, &id), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_disk_free(disk, 1, 1), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_disk_add_entry(disk, "name", 1), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_disk_remove_entry(disk, "name"), MB_ERR_READ_ONLY);
    CHECK_OK(mb_disk_close(disk));
    CHECK_EQUAL(fake->counts.writes + fake->counts.flushes, 0);
    fake_system_destroy(fake);
}

TEST(handles, count_what_succeeded)
{
    mb_disk *disk = create((mb_disk_options){0}, 3);
    const mb_device *const device = mb_disk_device(disk);
    mb_page_id id;
    CHECK_OK(device->allocate(device->context, 2, &id));
    CHECK_OK(device->deallocate(device->context, id, 1));
    CHECK_STATUS(device->probe(device->context, id), MB_ERR_NOT_ALLOCATED);
    CHECK_STATUS(device->read(device->context, id, page), MB_ERR_NOT_ALLOCATED);
    CHECK_OK(device->probe(device->context, 1));
    CHECK_OK(device->write(device->context, 1, page));
    CHECK_OK(device->read(device->context, 1, page));
    CHECK_OK(device->read(device->context, 2, page));
    CHECK_OK(device->sync(device->context));
    CHECK_OK(device->sync(device->context));
    const mb_disk_counters counters = counters_of(disk);
    CHECK(counters.reads == 2 && counters.writes == 1);
    CHECK(counters.syncs == 1 && counters.allocated_pages == 4);

    CHECK_EQUAL(mb_disk_session(disk), 0);
    mb_disk_discard(disk);
    disk = open_again((mb_disk_options){0});
    CHECK_EQUAL(mb_disk_session(disk), 1);
    finish(disk);
}

TEST(handles, that_were_abandoned_work_again_after_a_rollback)
{
    mb_disk *const disk = create((mb_disk_options){0}, 1);
    mb_disk_device(disk)->abandon(mb_disk_device(disk)->context);
    CHECK_OK(mb_disk_rollback(disk));
    CHECK_EQUAL(counters_of(disk).allocated_pages, 0);
    CHECK_OK(mb_disk_add_entry(disk, "name", 1));
    finish(disk);
}

TEST(handles, commit_nothing_once_abandoned)
{
    mb_disk *disk = create((mb_disk_options){0}, 1);
    CHECK_OK(mb_disk_sync(disk));
    page[0] = 1;
    CHECK_OK(mb_disk_write(disk, 1, page));
    mb_disk_device(disk)->abandon(mb_disk_device(disk)->context);
    CHECK_STATUS(mb_disk_sync(disk), MB_ERR_IO);
    CHECK_STATUS(mb_disk_close(disk), MB_ERR_IO);
    CHECK_CONTAINS(mb_last_error(), "a pool left changes unwritten");
    disk = open_again((mb_disk_options){0});
    CHECK_OK(mb_disk_read(disk, 1, page));
    CHECK_EQUAL(page[0], 0);
    finish(disk);
}
