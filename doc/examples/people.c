/* Usage: people DB
 * Makes a new database with a heap file, and changes the file during a scan. */
#include <minibase/minibase.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(mb_status status)
{
    if (status != MB_OK) {
        fprintf(stderr, "people: %s\n", mb_last_error());
        exit(EXIT_FAILURE); /* what was not synced is dropped */
    }
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("Usage: people DB\n", stderr);
        return 2;
    }
    mb_disk *disk;
    mb_pool *pool;
    mb_heap *heap;
    check(mb_disk_create(argv[1], NULL, &disk));
    check(mb_pool_create(mb_disk_device(disk), &(mb_pool_options){.frames = 4}, &pool));
    check(mb_heap_create(disk, pool, "people", &heap));

    mb_record_id id;
    check(mb_heap_insert(heap, "Codd", 4, &id));
    check(mb_heap_insert(heap, "nobody", 6, NULL));
    check(mb_heap_insert(heap, "Gray", 4, NULL));
    check(mb_heap_update(heap, id, "E. F. Codd", 10));

    mb_heap_scan *scan;
    mb_record record;
    mb_status status;
    check(mb_heap_scan_open(heap, NULL, &scan));
    while ((status = mb_heap_scan_next(scan, &record)) == MB_OK) {
        if (record.size == 6 && memcmp(record.data, "nobody", 6) == 0) {
            check(mb_heap_delete(heap, record.id));
        }
    }
    check(status == MB_ERR_NOT_FOUND ? MB_OK : status);
    check(mb_heap_scan_close(scan));
    check(mb_pool_sync(pool));

    check(mb_heap_close(heap));
    check(mb_pool_destroy(pool));
    check(mb_disk_close(disk));
    return EXIT_SUCCESS;
}
