/* The disk-space manager's scenarios from the Minibase courses. Public headers only. */
#include "tests/support/harness.h"

#include <minibase/storage.h>
#include <stdio.h>
#include <string.h>

enum { PAGE_SIZE = 512, BITS_PER_MAP_PAGE = 8 * PAGE_SIZE };

static mb_disk *create(uint64_t max_pages)
{
    const mb_disk_options options = {.page_size = PAGE_SIZE, .max_pages = max_pages};
    mb_disk *disk;
    CHECK_OK(mb_disk_create(test_scratch_path("course.db"), &options, &disk));
    return disk;
}

static mb_disk *reopen(mb_disk *disk)
{
    CHECK_OK(mb_disk_close(disk));
    CHECK_OK(mb_disk_open(test_scratch_path("course.db"), NULL, &disk));
    return disk;
}

static mb_page_id allocate(mb_disk *disk, uint64_t count)
{
    mb_page_id first;
    CHECK_OK(mb_disk_allocate(disk, count, &first));
    return first;
}

/* Frees the pages from 1 to `count`, which must be all that are left. */
static void finish(mb_disk *disk, uint64_t count)
{
    mb_disk_counters counters;
    CHECK_OK(mb_disk_free(disk, 1, count));
    CHECK_OK(mb_disk_get_counters(disk, &counters));
    CHECK_EQUAL(counters.allocated_pages, 0);
    CHECK_OK(mb_disk_close(disk));
}

static const char *name_of(unsigned number)
{
    static char name[32];
    snprintf(name, sizeof name, "file%u", number);
    return name;
}

static const uint8_t *stamp_of(mb_page_id id)
{
    static uint8_t page[PAGE_SIZE];
    for (size_t i = 0; i < sizeof page; i++) {
        page[i] = (uint8_t)(id * 7 + i);
    }
    return page;
}

TEST(disk, names_and_pages_survive_reopening)
{
    mb_disk *disk = create(0);
    for (unsigned i = 1; i <= 6; i++) {
        CHECK_OK(mb_disk_add_entry(disk, name_of(i), allocate(disk, 1)));
    }
    const mb_page_id run = allocate(disk, 30);
    for (mb_page_id id = run; id < run + 20; id++) {
        CHECK_OK(mb_disk_write(disk, id, stamp_of(id)));
    }
    CHECK_OK(mb_disk_free(disk, run + 20, 10));

    disk = reopen(disk);
    for (unsigned i = 1; i <= 3; i++) {
        mb_page_id found;
        CHECK_OK(mb_disk_remove_entry(disk, name_of(i)));
        CHECK_STATUS(mb_disk_find_entry(disk, name_of(i), &found), MB_ERR_NOT_FOUND);
        CHECK_OK(mb_disk_find_entry(disk, name_of(i + 3), &found));
        CHECK_EQUAL(found, i + 3);
    }
    for (mb_page_id id = run; id < run + 20; id++) {
        uint8_t page[PAGE_SIZE];
        CHECK_OK(mb_disk_read(disk, id, page));
        CHECK(memcmp(page, stamp_of(id), sizeof page) == 0);
    }
    finish(disk, 26);
}

TEST(disk, each_refusal_has_its_own_status)
{
    mb_disk *const disk = create(100);
    mb_page_id id = allocate(disk, 2);
    char long_name[MB_MAX_NAME_LENGTH + 2] = {0};
    memset(long_name, 'x', MB_MAX_NAME_LENGTH + 1);
    CHECK_OK(mb_disk_add_entry(disk, "taken", id));

    CHECK_STATUS(mb_disk_find_entry(disk, "missing", &id), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_disk_remove_entry(disk, "missing"), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_disk_add_entry(disk, "taken", id), MB_ERR_EXISTS);
    CHECK_STATUS(mb_disk_add_entry(disk, long_name, id), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_disk_allocate(disk, 0, &id), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_disk_allocate(disk, 101, &id), MB_ERR_NO_SPACE);

    const mb_page_id absent[] = {0, 3, 100, 101, (UINT64_C(1) << 32) + 1, MB_NO_PAGE};
    for (size_t i = 0; i < sizeof absent / sizeof absent[0]; i++) {
        uint8_t page[PAGE_SIZE] = {0};
        CHECK_STATUS(mb_disk_read(disk, absent[i], page), MB_ERR_NOT_ALLOCATED);
        CHECK_STATUS(mb_disk_write(disk, absent[i], page), MB_ERR_NOT_ALLOCATED);
        CHECK_STATUS(mb_disk_free(disk, absent[i], 1), MB_ERR_NOT_ALLOCATED);
    }
    CHECK_STATUS(mb_disk_free(disk, 1, 3), MB_ERR_NOT_ALLOCATED);
    finish(disk, 2);
}

/* The file is full before and after. */
static void refill_holes(mb_disk *disk, mb_page_id at)
{
    mb_page_id id;
    CHECK_OK(mb_disk_free(disk, at - 8, 7));
    CHECK_OK(mb_disk_free(disk, at, 8));
    CHECK_STATUS(mb_disk_allocate(disk, 9, &id), MB_ERR_NO_SPACE);
    CHECK_EQUAL(allocate(disk, 8), at);
    CHECK_EQUAL(allocate(disk, 7), at - 8);

    CHECK_OK(mb_disk_free(disk, at, 5));
    CHECK_OK(mb_disk_free(disk, at + 5, 6));
    CHECK_EQUAL(allocate(disk, 11), at);
    CHECK_STATUS(mb_disk_allocate(disk, 1, &id), MB_ERR_NO_SPACE);
}

TEST(disk, runs_take_the_first_hole_that_fits_across_every_boundary)
{
    const uint64_t pages = 2 * BITS_PER_MAP_PAGE + 100;
    mb_disk *disk = create(pages);
    for (mb_page_id id = 1; id <= pages; id++) {
        CHECK_EQUAL(allocate(disk, 1), id);
    }
    for (mb_page_id at = 9; at + 10 <= pages; at++) {
        test_context("holes at page %u", (unsigned)at);
        refill_holes(disk, at);
    }
    for (mb_page_id edge = BITS_PER_MAP_PAGE; edge < pages; edge += BITS_PER_MAP_PAGE) {
        CHECK_OK(mb_disk_free(disk, edge - 3, 8));
        disk = reopen(disk);
        CHECK_EQUAL(allocate(disk, 8), edge - 3);
    }
    finish(disk, pages);
}

TEST(disk, the_directory_outgrows_a_page)
{
    enum { NAMES = 500, STRIDE = 37 }; /* no common factor, so the stride visits every name */
    mb_disk *disk = create(0);
    for (unsigned i = 0; i < NAMES; i++) {
        CHECK_OK(mb_disk_add_entry(disk, name_of(i), allocate(disk, 1)));
    }
    disk = reopen(disk);
    for (unsigned step = 0; step < NAMES / 2; step++) {
        CHECK_OK(mb_disk_remove_entry(disk, name_of(step * STRIDE % NAMES)));
    }
    disk = reopen(disk);
    for (unsigned step = NAMES; step-- > 0;) {
        const unsigned i = step * STRIDE % NAMES;
        mb_page_id found = i + 1;
        CHECK_STATUS(mb_disk_find_entry(disk, name_of(i), &found),
                     step < NAMES / 2 ? MB_ERR_NOT_FOUND : MB_OK);
        CHECK_EQUAL(found, i + 1);
    }
    finish(disk, NAMES);
}

TEST(disk, a_run_after_9000_single_pages_overlaps_none)
{
    mb_disk *const disk = create(0);
    for (mb_page_id id = 1; id <= 9000; id++) {
        CHECK_EQUAL(allocate(disk, 1), id);
    }
    CHECK_EQUAL(allocate(disk, 30), 9001);
    CHECK_EQUAL(allocate(disk, 5000), 9031);
    finish(disk, 14030);
}

TEST(disk, a_page_allocated_again_reads_as_zeros)
{
    static const uint8_t zeros[PAGE_SIZE];
    uint8_t page[PAGE_SIZE];
    mb_disk *disk = create(0);
    CHECK_OK(mb_disk_write(disk, allocate(disk, 1), stamp_of(1)));
    disk = reopen(disk);
    CHECK_OK(mb_disk_free(disk, 1, 1));
    CHECK_EQUAL(allocate(disk, 1), 1);
    for (int round = 0; round < 2; round++) {
        CHECK_OK(mb_disk_read(disk, 1, page));
        CHECK(memcmp(page, zeros, sizeof page) == 0);
        disk = reopen(disk);
    }
    finish(disk, 1);
}
