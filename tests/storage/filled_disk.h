/* A disk on the fake system whose pages hold known contents, for tests that count slots. */
#ifndef TESTS_STORAGE_FILLED_DISK_H
#define TESTS_STORAGE_FILLED_DISK_H

#include "storage/disk.h"
#include "testing/fake_system.h"

enum { FILLED_PAGE_SIZE = 512 };

typedef struct filled_disk {
    fake_system *fake;
    mb_disk *disk; /* the writer; NULL while it is closed */
} filled_disk;

/* A synced file with the pages 1 to `pages`, all of version 0. */
filled_disk filled_create(uint64_t pages);
void filled_destroy(filled_disk file);

mb_disk *filled_open(filled_disk file, mb_disk_options options);

/* The length of the file in slots, without the headers. */
size_t filled_slots(filled_disk file);

/* These work on the pages `first` to `last`. A page's contents follow from its id and a version. */
mb_status filled_write(mb_disk *disk, mb_page_id first, mb_page_id last, uint32_t version);
void filled_check(mb_disk *disk, mb_page_id first, mb_page_id last, uint32_t version);

#endif
