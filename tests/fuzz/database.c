/* Opens any bytes as a database. What opens must then behave: it takes changes, and what it commits
 * opens again with the same pages.
 *
 * An input is the header's fields and then the slots, without the zeros between, and its checksums
 * are made valid. An input too short for that is the file as it stands. */
#include "storage/disk.h"
#include "testing/fake_system.h"
#include "tests/storage/reseal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HEADER_FIELDS = 104, PAGES_TO_READ = 200 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition) {
        fprintf(stderr, "last error: %s\n", mb_last_error());
        abort();
    }
}

/* A digest of the names, the space map and some pages. */
static uint64_t read_everything(mb_disk *disk)
{
    static uint8_t page[MB_MAX_PAGE_SIZE];
    uint64_t digest = 0;
    unsigned budget = PAGES_TO_READ;
    for (mb_disk_run run = {0}; mb_disk_next_run(disk, &run) == MB_OK;) {
        digest = digest * 31 + mb_checksum(&run, sizeof run);
        for (mb_page_id id = run.first; id < run.first + run.count && budget > 0; id++, budget--) {
            const mb_status status = mb_disk_read(disk, id, page);
            require(status == MB_OK || status == MB_ERR_CORRUPT);
            digest += status == MB_OK ? id * mb_checksum(page, mb_disk_page_size(disk)) : 0;
        }
    }
    for (mb_disk_entry entry = {0}; mb_disk_next_entry(disk, &entry) == MB_OK;) {
        mb_page_id first;
        require(mb_disk_find_entry(disk, entry.name, &first) == MB_OK && first == entry.first);
        digest = digest * 31 + mb_checksum(entry.name, strlen(entry.name)) + first;
    }
    return digest;
}

static void change(mb_disk *disk)
{
    static const uint8_t page[MB_MAX_PAGE_SIZE] = "changed";
    mb_disk_run run = {0};
    if (mb_disk_next_run(disk, &run) == MB_OK) {
        require(mb_disk_write(disk, run.first, page) == MB_OK);
    }
    if (mb_disk_next_run(disk, &run) == MB_OK) {
        require(mb_disk_free(disk, run.first, run.count) == MB_OK);
    }
    mb_disk_entry entry = {0};
    if (mb_disk_next_entry(disk, &entry) == MB_OK) {
        require(mb_disk_remove_entry(disk, entry.name) == MB_OK);
    }
    mb_page_id first = 0;
    mb_status status = mb_disk_allocate(disk, 40, &first);
    require(status == MB_OK ? mb_disk_write(disk, first + 39, page) == MB_OK
                            : status == MB_ERR_NO_SPACE);
    status = mb_disk_add_entry(disk, "added", first);
    require(status == MB_OK || status == MB_ERR_EXISTS);
}

static void exercise(fake_system *fake)
{
    mb_disk *disk;
    mb_status status = mb_disk_open_on(&fake->system, "fuzz.db", NULL, &disk);
    if (status != MB_OK) {
        require(status == MB_ERR_CORRUPT || status == MB_ERR_VERSION);
        return;
    }
    read_everything(disk);
    change(disk);
    const uint64_t digest = read_everything(disk);
    status = mb_disk_close(disk);
    if (status != MB_ERR_NO_SPACE) { /* the count of syncs may be at its limit */
        require(status == MB_OK && mb_disk_open_on(&fake->system, "fuzz.db", NULL, &disk) == MB_OK);
        require(read_everything(disk) == digest);
        mb_disk_discard(disk);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fake_system *const fake = fake_system_create();
    fake_system_set_file(fake, data, size < HEADER_FIELDS ? size : HEADER_FIELDS);
    if (size >= HEADER_FIELDS) {
        fake_bytes_resize(&fake->file, MB_HEADERS_END);
        fake_bytes_put(&fake->file, MB_HEADERS_END, data + HEADER_FIELDS, size - HEADER_FIELDS);
        reseal(fake->file.data, fake->file.size);
    }
    exercise(fake);
    require(fake->open_descriptors == 0);
    fake_system_destroy(fake);
    return 0;
}
