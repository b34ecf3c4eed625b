/* A student's program that makes the mistake named on its command line, for mistakes.sh. */
#include <minibase/minibase.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PAGE_SIZE = 4096 };

static void check(mb_status status)
{
    if (status != MB_OK) {
        fprintf(stderr, "%s: %s\n", mb_status_name(status), mb_last_error());
        exit(EXIT_FAILURE);
    }
}

int main(int argc, char **argv)
{
    const char *const mistake = argc > 1 ? argv[1] : "none";
    const bool forgets_dirty = strcmp(mistake, "unpin-clean") == 0;
    mb_device *device;
    mb_pool *pool;
    mb_page page;
    mb_page neighbour;
    check(mb_null_device_create(PAGE_SIZE, &device));
    check(mb_pool_create(device, &(mb_pool_options){.check_clean_unpins = forgets_dirty}, &pool));
    check(mb_pool_pin(pool, 1, 0, &page));
    check(mb_pool_pin(pool, 2, 0, &neighbour));

    volatile char *const bytes = page.data;
    bytes[PAGE_SIZE - 1] = 1;
    if (strcmp(mistake, "past-end") == 0) {
        bytes[PAGE_SIZE] = 1; /* past-end */
    }
    check(mb_pool_unpin(pool, &page, forgets_dirty ? MB_CLEAN : MB_DIRTY));
    if (strcmp(mistake, "write-after-unpin") == 0) {
        bytes[0] = 1; /* write-after-unpin */
    }
    check(mb_pool_flush_all(pool));
    if (strcmp(mistake, "read-after-flush") == 0) {
        printf("%d\n", bytes[0]); /* read-after-flush */
    }
    check(mb_pool_unpin(pool, &neighbour, MB_CLEAN));
    check(mb_pool_destroy(pool));
    mb_device_close(device);
    return EXIT_SUCCESS;
}
