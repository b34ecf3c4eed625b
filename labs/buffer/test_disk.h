/* The disk under the lab's pool: it lives in memory, fails on request, and reports what happens to
 * it (labs/common/driver.h). A page holds zeros, or one "text": a number, repeated to its end. */
#ifndef LABS_BUFFER_TEST_DISK_H
#define LABS_BUFFER_TEST_DISK_H

#include <minibase/storage.h>

enum { FAIL_READS = 1, FAIL_WRITES = 2, FAIL_FREES = 4 };

typedef struct disk_page {
    bool allocated;
    bool was_allocated; /* at the latest report */
    uint32_t text;      /* 0 for zeros */
    uint32_t writes;    /* since the latest report */
    unsigned failures;
} disk_page;

typedef struct test_disk {
    mb_device device;
    mb_page_id first; /* the id of pages[0] */
    uint64_t step; /* from one id to the next; pages can be allocated and freed only if it is 1 */
    uint32_t capacity;
    disk_page *pages;
    unsigned failures; /* of all pages */
    mb_status error;   /* what a failure returns */

    /* A new page may be read or not, as the student likes. While this is set, reads are not
     * reported, and only writes can fail. */
    bool is_making_a_page;
} test_disk;

/* The first `allocated` pages exist from the start, and hold the texts 1, 2, 3 and so on. */
void disk_init(test_disk *disk, uint32_t page_size, mb_page_id first, uint32_t allocated,
               uint32_t capacity);
void disk_free(test_disk *disk);

/* NULL if the id is outside the disk. */
disk_page *disk_find(const test_disk *disk, mb_page_id id);

bool disk_can_free(const test_disk *disk, mb_page_id id);

/* Reports `writes` and `disk` since the last time. They are in order of id, because the order of
 * the writes is the student's choice. */
void disk_report_changes(test_disk *disk);

void disk_fill(const test_disk *disk, void *data, uint32_t text);

/* Such as "text 7". The result lasts until the next call. */
const char *disk_describe(const test_disk *disk, const void *data);

#endif
