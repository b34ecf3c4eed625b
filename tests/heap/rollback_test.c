/* Handles and scans across mb_pool_rollback. */
#include "tests/heap/workload.h"

#include <stdlib.h>

static const mb_disk_options SMALL_PAGES = {.page_size = 512};

/* Takes the fixture's records back to `synced`, as the rollback takes the file's. */
static void roll_back(heap_fixture *fixture, const heap_fixture *synced)
{
    CHECK_OK(mb_pool_rollback(fixture->pool));
    free(fixture->records);
    *fixture = fixture_copy(synced);
}

static heap_fixture commit(const heap_fixture *fixture)
{
    CHECK_OK(mb_pool_sync(fixture->pool));
    return fixture_copy(fixture);
}

static void check_gone(mb_heap *heap, mb_record_id id)
{
    char buffer[8];
    size_t size;
    mb_heap_scan *scan;
    CHECK_STATUS(mb_heap_insert(heap, "a", 1, NULL), MB_ERR_NOT_FOUND);
    CHECK_CONTAINS(mb_last_error(), "rolled back");
    CHECK_STATUS(mb_heap_get(heap, id, buffer, sizeof buffer, &size), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_heap_update(heap, id, "a", 1), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_heap_delete(heap, id), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_heap_get_counters(heap, &(mb_heap_counters){0}), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_heap_scan_open(heap, NULL, &scan), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_heap_drop(heap), MB_ERR_NOT_FOUND);
}

/* Takes the scan to where it has failed to enter its next page, and so holds no pin. */
static size_t stall(const heap_fixture *fixture, mb_heap_scan *scan, mb_page_id next_page)
{
    mb_pin page = {0};
    CHECK_OK(mb_pool_pin(fixture->pool, next_page, 0, &page.page));
    mb_pin_edit(&page)[MB_PAGE_TAG] ^= 1;
    size_t given = 0;
    mb_status status;
    while ((status = mb_heap_scan_next(scan, &(mb_record){0})) == MB_OK) {
        given++;
    }
    CHECK_STATUS(status, MB_ERR_CORRUPT);
    CHECK_OK(mb_unpin(fixture->pool, &page, MB_OK));
    return given;
}

TEST(rollback, at_random_leaves_one_handle_with_the_records_of_the_last_sync)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 5);
    heap_fixture synced = commit(&fixture);
    mb_random random = {5};
    for (uint32_t round = 0; round < test_effort(12, 40, 600); round++) {
        test_context("round %u", round);
        workload_run(&fixture, &random, mb_random_below(&random, 80));
        if (mb_random_below(&random, 3) == 0) {
            free(synced.records);
            synced = commit(&fixture);
        } else {
            roll_back(&fixture, &synced);
        }
        fixture_check(&fixture);
        CHECK_OK(fixture_check_structure(&fixture));
    }
    free(synced.records);
    fixture_destroy(&fixture);
}

TEST(rollback, of_a_creation_ends_the_handle_whoever_takes_its_name_and_pages)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 5);
    fixture_insert_many(&fixture, 3, 1);
    const mb_record_id id = fixture.records[0].id;
    CHECK_OK(mb_pool_rollback(fixture.pool));
    check_gone(fixture.heap, id);

    mb_heap *second;
    mb_record_id second_id;
    CHECK_OK(mb_heap_create(fixture.disk, fixture.pool, FIXTURE_NAME, &second));
    CHECK_OK(mb_heap_insert(second, "b", 1, &second_id));
    CHECK_EQUAL(second_id.page, id.page);
    check_gone(fixture.heap, id);
    check_gone(fixture.heap, second_id);
    CHECK_OK(mb_heap_delete(second, second_id));
    CHECK_OK(mb_heap_close(second));

    mb_page_id raw;
    CHECK_OK(mb_pool_rollback(fixture.pool));
    CHECK_OK(mb_disk_allocate(fixture.disk, 2, &raw));
    CHECK_OK(mb_disk_add_entry(fixture.disk, FIXTURE_NAME, raw));
    check_gone(fixture.heap, id);
    CHECK_EQUAL(fixture_allocated_pages(&fixture), 2);
    fixture_destroy(&fixture);
}

TEST(rollback, of_a_drop_brings_the_file_back_to_its_handle)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 5);
    fixture_insert_many(&fixture, 60, 400);
    mb_heap *temporary;
    CHECK_OK(mb_heap_create_temporary(fixture.disk, fixture.pool, &temporary));
    CHECK_OK(mb_pool_sync(fixture.pool));
    CHECK_OK(mb_heap_drop(fixture.heap));
    CHECK_OK(mb_heap_drop(temporary));
    CHECK_OK(mb_pool_rollback(fixture.pool));
    fixture_check(&fixture);
    CHECK_OK(mb_heap_close(temporary));
    CHECK_EQUAL(fixture_allocated_pages(&fixture), fixture_counters(&fixture).pages);
    fixture_destroy(&fixture);
}

TEST(rollback, lets_a_lost_temporary_file_close_and_spares_its_successor)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 5);
    CHECK_OK(mb_pool_sync(fixture.pool));
    mb_heap *lost;
    mb_heap *successor;
    CHECK_OK(mb_heap_create_temporary(fixture.disk, fixture.pool, &lost));
    CHECK_OK(mb_pool_rollback(fixture.pool));
    CHECK_OK(mb_heap_create_temporary(fixture.disk, fixture.pool, &successor));
    CHECK_OK(mb_heap_close(lost));
    CHECK_OK(mb_heap_insert(successor, "a", 1, NULL));
    CHECK_OK(mb_heap_close(successor));
    fixture_destroy(&fixture);
}

TEST(rollback, does_not_give_a_lost_records_id_to_the_next_record)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 5);
    CHECK_OK(mb_pool_sync(fixture.pool));
    mb_record_id lost;
    CHECK_OK(mb_heap_insert(fixture.heap, "a", 1, &lost));
    CHECK_OK(mb_pool_rollback(fixture.pool));
    CHECK_OK(fixture_insert(&fixture, 1));
    CHECK_EQUAL(fixture.records[0].id.page, lost.page);
    CHECK_STATUS(mb_heap_delete(fixture.heap, lost), MB_ERR_NOT_FOUND);
    fixture_destroy(&fixture);
}

TEST(rollback, is_refused_while_a_scan_is_on_a_page)
{
    heap_fixture fixture;
    fixture_create(&fixture, &SMALL_PAGES, 5);
    fixture_insert_many(&fixture, 2, 400);
    mb_heap_scan *scan;
    mb_record record;
    CHECK_OK(mb_heap_scan_open(fixture.heap, NULL, &scan));
    for (size_t i = 0; i < 2; i++) {
        CHECK_STATUS(mb_pool_rollback(fixture.pool), MB_ERR_PINNED);
        CHECK_OK(mb_heap_scan_next(scan, &record));
        CHECK_EQUAL(fixture_identify(&fixture, &record), i);
    }
    CHECK_STATUS(mb_heap_scan_next(scan, &record), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_pool_rollback(fixture.pool));
    CHECK_STATUS(mb_heap_scan_next(scan, &record), MB_ERR_NOT_FOUND);
    CHECK_OK(mb_heap_scan_close(scan));
    fixture_destroy(&fixture);
}

/* The scan has read ahead the ids of pages that then go to another file. */
TEST(rollback, lets_a_stalled_scan_go_on_with_the_pages_that_are_left)
{
    static const size_t synced_counts[] = {0, 3, 5, 9};
    for (size_t i = 0; i < MB_COUNT_OF(synced_counts); i++) {
        test_context("%zu pages are synced", synced_counts[i]);
        heap_fixture fixture;
        fixture_create(&fixture, &SMALL_PAGES, 8);
        fixture_insert_many(&fixture, synced_counts[i], 400);
        if (synced_counts[i] > 0) {
            CHECK_OK(mb_pool_sync(fixture.pool));
        }
        fixture_insert_many(&fixture, 60, 400);
        mb_heap_scan *scan;
        CHECK_OK(mb_heap_scan_open(fixture.heap, &(mb_heap_scan_options){.prefetch = true}, &scan));
        size_t given = stall(&fixture, scan, fixture.records[5].id.page);
        CHECK_EQUAL(given, 5);

        mb_heap *other;
        CHECK_OK(mb_pool_rollback(fixture.pool));
        CHECK_OK(mb_heap_create(fixture.disk, fixture.pool, "other", &other));
        for (int page = 0; page < 10; page++) {
            CHECK_OK(mb_heap_insert(other, fixture_bytes(400, 0), 400, NULL));
        }
        mb_record record;
        for (; given < synced_counts[i]; given++) {
            CHECK_OK(mb_heap_scan_next(scan, &record));
            CHECK_EQUAL(fixture_identify(&fixture, &record), given);
        }
        CHECK_STATUS(mb_heap_scan_next(scan, &record), MB_ERR_NOT_FOUND);
        CHECK_CONTAINS(mb_last_error(), synced_counts[i] > 0 ? "no more records" : "rolled back");
        CHECK_OK(mb_heap_scan_close(scan));
        CHECK_OK(mb_heap_close(other));
        fixture_destroy(&fixture);
    }
}
