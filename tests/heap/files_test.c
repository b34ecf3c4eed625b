/* Names, handles, temporary files, and read-only databases. */
#include "tests/course/heap_fixture.h"

#include <string.h>

static const mb_disk_options SMALL_PAGES = {.page_size = 512};

static mb_heap *make_temporary(const heap_fixture *fixture, size_t records)
{
    mb_heap *heap;
    CHECK_OK(mb_heap_create_temporary(fixture->disk, fixture->pool, &heap));
    for (size_t i = 0; i < records; i++) {
        CHECK_OK(mb_heap_insert(heap, fixture_bytes(400, 0), 400, NULL));
    }
    return heap;
}

/* Commits a temporary file, and ends as a crash would before its removal is committed. */
static void crash_with_a_temporary_file(heap_fixture *fixture)
{
    mb_heap *const temporary = make_temporary(fixture, 60);
    CHECK_OK(mb_pool_sync(fixture->pool));
    CHECK_OK(mb_heap_close(temporary));
    CHECK_OK(mb_heap_close(fixture->heap));
    mb_pool_discard(fixture->pool);
    mb_disk_discard(fixture->disk);
}

TEST(files, bad_names_are_refused)
{
    heap_fixture fixture;
    fixture_create(&fixture, NULL, 4);
    char name[MB_MAX_NAME_LENGTH + 2] = {0};
    mb_heap *heap;
    CHECK_STATUS(mb_heap_create(fixture.disk, fixture.pool, name, &heap), MB_ERR_ARGUMENT);
    memset(name, 'n', MB_MAX_NAME_LENGTH + 1);
    CHECK_STATUS(mb_heap_create(fixture.disk, fixture.pool, name, &heap), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_create(fixture.disk, fixture.pool, MB_HEAP_TEMPORARY_PREFIX "0", &heap),
                 MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_create(fixture.disk, fixture.pool, FIXTURE_NAME, &heap), MB_ERR_EXISTS);
    CHECK_STATUS(mb_heap_open(fixture.disk, fixture.pool, "Records", &heap), MB_ERR_NOT_FOUND);
    CHECK(heap == NULL);
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 1);

    name[MB_MAX_NAME_LENGTH] = '\0';
    CHECK_OK(mb_heap_create(fixture.disk, fixture.pool, name, &heap));
    CHECK_OK(mb_heap_close(heap));
    fixture_destroy(&fixture);
}

TEST(files, a_pool_on_another_device_is_refused)
{
    heap_fixture fixture;
    fixture_create(&fixture, NULL, 4);
    mb_device *device;
    mb_pool *pool;
    mb_heap *heap;
    CHECK_OK(mb_null_device_create(4096, &device));
    CHECK_OK(mb_pool_create(device, &(mb_pool_options){.frames = 4}, &pool));
    CHECK_STATUS(mb_heap_open(fixture.disk, pool, FIXTURE_NAME, &heap), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_next_entry(fixture.disk, pool, &(mb_disk_entry){0}), MB_ERR_ARGUMENT);
    CHECK_OK(mb_pool_destroy(pool));
    mb_device_close(device);
    fixture_destroy(&fixture);
}

TEST(files, null_arguments_are_refused)
{
    const mb_record_id id = {0};
    mb_heap *heap;
    mb_heap_scan *scan;
    size_t size;
    CHECK_STATUS(mb_heap_create(NULL, NULL, "a", &heap), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_create_temporary(NULL, NULL, &heap), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_open(NULL, NULL, "a", &heap), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_drop(NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_next_entry(NULL, NULL, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_get_counters(NULL, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_insert(NULL, "a", 1, NULL), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_get(NULL, id, NULL, 0, &size), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_update(NULL, id, "a", 1), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_delete(NULL, id), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_scan_open(NULL, NULL, &scan), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_heap_scan_next(NULL, NULL), MB_ERR_ARGUMENT);
    CHECK_OK(mb_heap_scan_close(NULL));
    CHECK_OK(mb_heap_close(NULL));
}

TEST(files, a_listing_passes_over_what_is_no_named_heap_file)
{
    heap_fixture fixture;
    fixture_create(&fixture, NULL, 4);
    mb_heap *const temporary = make_temporary(&fixture, 1);
    mb_page_id raw;
    CHECK_OK(mb_disk_allocate(fixture.disk, 1, &raw));
    const char *const others[] = {"raw", "nowhere", "zilch"};
    const mb_page_id pages[] = {raw, 999, MB_NO_PAGE};
    for (size_t i = 0; i < 3; i++) {
        mb_heap *heap;
        CHECK_OK(mb_disk_add_entry(fixture.disk, others[i], pages[i]));
        CHECK_STATUS(mb_heap_open(fixture.disk, fixture.pool, others[i], &heap), MB_ERR_CORRUPT);
    }
    mb_disk_entry entry = {0};
    CHECK_OK(mb_heap_next_entry(fixture.disk, fixture.pool, &entry));
    CHECK_TEXT(entry.name, FIXTURE_NAME);
    CHECK_STATUS(mb_heap_next_entry(fixture.disk, fixture.pool, &entry), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_heap_close(temporary));
    fixture_destroy(&fixture);
}

TEST(files, a_second_handle_learns_of_a_drop)
{
    heap_fixture fixture;
    fixture_create(&fixture, NULL, 4);
    mb_heap *second;
    CHECK_OK(mb_heap_open(fixture.disk, fixture.pool, FIXTURE_NAME, &second));
    CHECK_OK(mb_heap_drop(second));
    CHECK_OK(mb_heap_close(second));
    CHECK_STATUS(fixture_insert(&fixture, 1), MB_ERR_NOT_FOUND);
    CHECK_CONTAINS(mb_last_error(), "has been dropped");

    CHECK_OK(mb_heap_create(fixture.disk, fixture.pool, FIXTURE_NAME, &second));
    CHECK_STATUS(fixture_insert(&fixture, 1), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_heap_drop(fixture.heap), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_heap_insert(second, "a", 1, NULL));
    CHECK_OK(mb_heap_close(second));
    fixture_destroy(&fixture);
}

TEST(files, an_open_scan_prevents_a_drop)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    fixture_insert_many(&fixture, 60, 400);
    mb_heap_scan *scan;
    CHECK_OK(mb_heap_scan_open(fixture.heap, NULL, &scan));
    CHECK_STATUS(mb_heap_drop(fixture.heap), MB_ERR_PINNED);
    CHECK_OK(mb_heap_scan_close(scan));
    fixture_check(&fixture);
    fixture_destroy(&fixture);
}

TEST(files, a_read_only_database_is_read_and_no_frame_is_dirtied)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    fixture_insert_many(&fixture, 60, 100);
    crash_with_a_temporary_file(&fixture);
    fixture_open(&fixture, &(mb_disk_options){.read_only = true});
    mb_heap *heap;
    CHECK_STATUS(fixture_insert(&fixture, 1), MB_ERR_READ_ONLY);
    CHECK_STATUS(fixture_update(&fixture, 0, 1), MB_ERR_READ_ONLY);
    CHECK_STATUS(fixture_delete(&fixture, 0), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_heap_drop(fixture.heap), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_heap_create(fixture.disk, fixture.pool, "new", &heap), MB_ERR_READ_ONLY);
    CHECK_STATUS(mb_heap_create_temporary(fixture.disk, fixture.pool, &heap), MB_ERR_READ_ONLY);
    fixture_check(&fixture);
    CHECK_OK(mb_pool_flush_all(fixture.pool));
    fixture_destroy(&fixture);
}

TEST(temporary, files_go_with_their_handles)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    mb_heap *const closed = make_temporary(&fixture, 60);
    mb_heap *const dropped = make_temporary(&fixture, 2);
    CHECK_OK(mb_heap_close(closed));
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 1 + 3);
    CHECK_OK(mb_heap_drop(dropped));
    CHECK_OK(mb_heap_close(dropped));
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 1);
    fixture_destroy(&fixture);
}

static const heap_fixture *shared_fixture;
static mb_heap *rival;

/* Does what another thread could do after a file's name is chosen, and before it is entered. */
static mb_status allocate_after_a_rival(void *disk, uint64_t count, mb_page_id *first)
{
    const heap_fixture *const fixture = shared_fixture;
    shared_fixture = NULL;
    if (fixture != NULL) {
        rival = make_temporary(fixture, 0);
    }
    return mb_disk_allocate(disk, count, first);
}

TEST(temporary, files_that_are_made_at_the_same_time_get_different_names)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    shared_fixture = &fixture;
    mb_disk_device(fixture.disk)->allocate = allocate_after_a_rival;
    mb_heap *const own = make_temporary(&fixture, 0);
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 3);
    CHECK_OK(mb_heap_close(own));
    CHECK_OK(mb_heap_close(rival));
    fixture_destroy(&fixture);
}

TEST(temporary, files_of_a_crash_are_reclaimed_and_live_ones_are_not)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    crash_with_a_temporary_file(&fixture);
    fixture_open(&fixture, &(mb_disk_options){.read_only = true});
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 1 + 63);
    fixture_reopen(&fixture);
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 1);

    mb_heap *const live = make_temporary(&fixture, 5);
    CHECK_OK(mb_pool_sync(fixture.pool));
    CHECK_OK(mb_heap_close(make_temporary(&fixture, 0)));
    mb_heap_counters counters;
    CHECK_OK(mb_heap_get_counters(live, &counters));
    CHECK_EQUAL(counters.records, 5);
    CHECK_OK(mb_heap_close(live));
    fixture_destroy(&fixture);
}

TEST(temporary, a_file_that_could_not_be_dropped_goes_at_the_next_opening)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    mb_heap *const temporary = make_temporary(&fixture, 5);
    mb_heap_scan *scan;
    CHECK_OK(mb_heap_scan_open(temporary, NULL, &scan));
    CHECK_STATUS(mb_heap_close(temporary), MB_ERR_PINNED);
    CHECK_OK(mb_heap_scan_close(scan));
    fixture_reopen(&fixture);
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 1);
    fixture_destroy(&fixture);
}

TEST(temporary, a_damaged_leftover_does_not_lock_the_other_files_away)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 4);
    CHECK_OK(fixture_insert(&fixture, 5));
    CHECK_OK(
        mb_disk_add_entry(fixture.disk, MB_HEAP_TEMPORARY_PREFIX "0", fixture.records[0].id.page));
    fixture_reopen(&fixture);
    fixture_check(&fixture);
    fixture_destroy(&fixture);
}
