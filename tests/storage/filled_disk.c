#include "tests/storage/filled_disk.h"

#include "tests/storage/model.h"
#include "tests/support/harness.h"

#include <string.h>

static uint32_t stamp_of(mb_page_id id, uint32_t version)
{
    return (uint32_t)id + version * 1000000;
}

filled_disk filled_create(uint64_t pages)
{
    filled_disk file = {.fake = fake_system_create()};
    const mb_disk_options options = {.page_size = FILLED_PAGE_SIZE};
    mb_page_id first;
    CHECK_OK(mb_disk_create_on(&file.fake->system, "a.db", &options, &file.disk));
    CHECK_OK(pages > 0 ? mb_disk_allocate(file.disk, pages, &first) : MB_OK);
    CHECK_OK(filled_write(file.disk, 1, pages, 0));
    CHECK_OK(mb_disk_sync(file.disk));
    return file;
}

void filled_destroy(filled_disk file)
{
    CHECK_OK(mb_disk_close(file.disk));
    CHECK_EQUAL(file.fake->open_descriptors, 0);
    fake_system_destroy(file.fake);
}

mb_disk *filled_open(filled_disk file, mb_disk_options options)
{
    mb_disk *disk;
    CHECK_OK(mb_disk_open_on(&file.fake->system, "a.db", &options, &disk));
    return disk;
}

size_t filled_slots(filled_disk file)
{
    return (file.fake->file.size - MB_HEADERS_END) / FILLED_PAGE_SIZE;
}

mb_status filled_write(mb_disk *disk, mb_page_id first, mb_page_id last, uint32_t version)
{
    mb_status status = MB_OK;
    for (mb_page_id id = first; id <= last && status == MB_OK; id++) {
        uint8_t page[FILLED_PAGE_SIZE];
        model_fill(page, sizeof page, stamp_of(id, version));
        status = mb_disk_write(disk, id, page);
    }
    return status;
}

void filled_check(mb_disk *disk, mb_page_id first, mb_page_id last, uint32_t version)
{
    for (mb_page_id id = first; id <= last; id++) {
        uint8_t page[FILLED_PAGE_SIZE];
        uint8_t expected[FILLED_PAGE_SIZE];
        model_fill(expected, sizeof expected, stamp_of(id, version));
        CHECK_OK(mb_disk_read(disk, id, page));
        CHECK_THAT(memcmp(page, expected, sizeof page) == 0, "page %d differs", (int)id);
    }
}
