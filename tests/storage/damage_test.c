/* A damaged file gives the right data or MB_ERR_CORRUPT with the place, never wrong or old data. */
#include "storage/disk.h"
#include "testing/fake_system.h"
#include "tests/storage/model.h"
#include "tests/support/harness.h"

#include <stdio.h>
#include <string.h>

enum { PAGE_SIZE = 512, FIRST_SLOT = MB_HEADERS_END / PAGE_SIZE };

typedef struct specimen {
    fake_system *older;   /* the file some syncs ago */
    fake_system *sound;   /* the closed file */
    fake_system *damaged; /* a copy to work on */
    disk_model model;
    unsigned refusals;
} specimen;

static void work(specimen *file, mb_random *random, int steps)
{
    mb_disk *disk;
    CHECK_OK(mb_disk_open_on(&file->sound->system, "a.db", NULL, &disk));
    for (int i = 0; i < steps; i++) {
        CHECK_OK(model_take(&file->model, disk, model_choose(&file->model, random)));
    }
    CHECK_OK(mb_disk_close(disk));
}

static specimen make_specimen(void)
{
    specimen file = {fake_system_create(), fake_system_create(), .damaged = fake_system_create()};
    const mb_disk_options options = {.page_size = PAGE_SIZE};
    mb_random random = {3};
    mb_disk *disk;
    CHECK_OK(mb_disk_create_on(&file.sound->system, "a.db", &options, &disk));
    CHECK_OK(mb_disk_close(disk));
    work(&file, &random, 150);
    fake_system_set_file(file.older, file.sound->file.data, file.sound->file.size);
    work(&file, &random, 50);
    return file;
}

static void finish(specimen *file)
{
    CHECK(file->refusals > 0);
    fake_system_destroy(file->older);
    fake_system_destroy(file->sound);
    fake_system_destroy(file->damaged);
}

static uint8_t *fresh_copy(specimen *file)
{
    fake_system_set_file(file->damaged, file->sound->file.data, file->sound->file.size);
    return file->damaged->file.data;
}

/* Gives the number of pages that cannot be read. */
static unsigned check_pages(const disk_model *model, mb_disk *disk)
{
    unsigned lost = 0;
    for (mb_page_id id = 1; id <= MODEL_PAGES; id++) {
        uint8_t page[PAGE_SIZE];
        uint8_t expected[PAGE_SIZE];
        const mb_status status = mb_disk_read(disk, id, page);
        if (status == MB_ERR_CORRUPT) {
            char place[64];
            snprintf(place, sizeof place, "a.db: page %d is damaged", (int)id);
            CHECK_CONTAINS(mb_last_error(), place);
            lost++;
        } else {
            CHECK_STATUS(status, model->now.allocated[id] ? MB_OK : MB_ERR_NOT_ALLOCATED);
            model_fill(expected, PAGE_SIZE, model->now.stamps[id]);
            CHECK(status != MB_OK || memcmp(page, expected, PAGE_SIZE) == 0);
        }
    }
    return lost;
}

static void judge(specimen *file, unsigned pages_harmed)
{
    const mb_disk_options options = {.read_only = true};
    mb_disk *disk;
    const mb_status status = mb_disk_open_on(&file->damaged->system, "a.db", &options, &disk);
    if (status != MB_OK) {
        CHECK_STATUS(status, MB_ERR_CORRUPT);
        CHECK_CONTAINS(mb_last_error(), "a.db: ");
        file->refusals++;
        return;
    }
    if (!model_matches(&file->model, disk)) {
        const unsigned lost = check_pages(&file->model, disk);
        CHECK(lost >= 1 && lost <= pages_harmed);
        file->refusals++;
    }
    mb_disk_discard(disk);
}

TEST(damage, to_any_one_byte)
{
    specimen file = make_specimen();
    uint8_t *const bytes = fresh_copy(&file);
    for (size_t at = 0; at < file.sound->file.size; at += test_effort(211, 1, 1)) {
        const uint8_t change = (uint8_t)(1 + at % 255);
        test_context("byte %zu", at);
        const unsigned refusals = file.refusals;
        bytes[at] ^= change;
        judge(&file, 1);
        bytes[at] ^= change;
        CHECK(at >= MB_HEADERS_END || file.refusals == refusals);
    }
    finish(&file);
}

TEST(damage, by_swapping_any_two_slots)
{
    specimen file = make_specimen();
    const uint8_t *const sound = file.sound->file.data;
    const size_t stride = test_effort(7, 1, 1) * PAGE_SIZE;
    for (size_t one = 0; one < file.sound->file.size; one += stride) {
        for (size_t other = 0; other < one; other += stride) {
            test_context("bytes %zu and %zu", one, other);
            uint8_t *const bytes = fresh_copy(&file);
            memcpy(bytes + one, sound + other, PAGE_SIZE);
            memcpy(bytes + other, sound + one, PAGE_SIZE);
            judge(&file, 2);
        }
    }
    finish(&file);
}

TEST(damage, by_a_stale_slot_or_header)
{
    specimen file = make_specimen();
    for (size_t at = 0; at < file.older->file.size; at += PAGE_SIZE) {
        test_context("byte %zu", at);
        memcpy(fresh_copy(&file) + at, file.older->file.data + at, PAGE_SIZE);
        judge(&file, 1);
    }
    finish(&file);
}

TEST(damage, by_truncation_anywhere)
{
    specimen file = make_specimen();
    for (size_t size = 0; size < file.sound->file.size; size += test_effort(509, 7, 1)) {
        test_context("%zu bytes", size);
        fresh_copy(&file);
        file.damaged->file.size = size;
        judge(&file, 0);
    }
    finish(&file);
}

TEST(damage, by_truncation_while_open_names_the_page)
{
    specimen file = make_specimen();
    mb_disk *disk;
    CHECK_OK(mb_disk_open_on(&file.sound->system, "a.db", NULL, &disk));
    file.sound->file.size = MB_HEADERS_END + 100;
    file.refusals = check_pages(&file.model, disk);
    mb_disk_discard(disk);
    finish(&file);
}

TEST(damage, to_one_header_is_told_and_mended)
{
    specimen file = make_specimen();
    for (unsigned copy = 1; copy <= 2; copy++) {
        fresh_copy(&file)[(copy - 1) * MB_HEADER_SPACING + 30] ^= 1;
        /* A reader sees it, a writer mends it, and the next reader sees nothing. */
        for (int turn = 0; turn < 3; turn++) {
            const mb_disk_options options = {.read_only = turn != 1};
            mb_disk *disk;
            mb_disk_info info;
            CHECK_OK(mb_disk_open_on(&file.damaged->system, "a.db", &options, &disk));
            CHECK_OK(mb_disk_get_info(disk, &info));
            CHECK_EQUAL(info.damaged_header, turn == 0 ? copy : 0);
            CHECK_OK(mb_disk_close(disk));
        }
    }
    uint8_t *const bytes = fresh_copy(&file);
    bytes[30] ^= 1;
    bytes[MB_HEADER_SPACING + 30] ^= 1;
    judge(&file, 0);
    CHECK_TEXT(mb_last_error(), "a.db: both headers, at bytes 0 and 4096, are damaged");
    finish(&file);
}

TEST(damage, to_a_page_is_mended_by_writing_it)
{
    fake_system *const fake = fake_system_create();
    uint8_t page[PAGE_SIZE] = "contents";
    mb_disk *disk;
    mb_page_id id;
    const mb_disk_options options = {.page_size = PAGE_SIZE};
    CHECK_OK(mb_disk_create_on(&fake->system, "a.db", &options, &disk));
    CHECK_OK(mb_disk_allocate(disk, 1, &id));
    CHECK_OK(mb_disk_write(disk, id, page));
    fake->file.data[FIRST_SLOT * PAGE_SIZE] ^= 1;
    CHECK_STATUS(mb_disk_read(disk, id, page), MB_ERR_CORRUPT);
    CHECK_TEXT(mb_last_error(), "a.db: page 1 is damaged: wrong checksum at byte 8192");
    CHECK_OK(mb_disk_write(disk, id, page));
    CHECK_OK(mb_disk_read(disk, id, page));
    CHECK_OK(mb_disk_close(disk));
    fake_system_destroy(fake);
}
