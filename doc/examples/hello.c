/* Stores a greeting in a new database file. It is valid C and C++. */
#include <minibase/minibase.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(mb_status status)
{
    if (status != MB_OK) {
        fprintf(stderr, "%s\n", mb_last_error());
        exit(EXIT_FAILURE);
    }
}

int main(void)
{
    mb_disk *disk;
    mb_pool *pool;
    mb_page page;
    check(mb_disk_create("hello.db", NULL, &disk));
    check(mb_pool_create(mb_disk_device(disk), NULL, &pool));

    check(mb_pool_new_page(pool, 1, &page)); /* pinned and zeroed */
    strcpy((char *)page.data, "hello");
    check(mb_disk_add_entry(disk, "greeting", page.id));
    check(mb_pool_unpin(pool, &page, MB_DIRTY));
    check(mb_pool_sync(pool)); /* the page and its name are durable: both or neither */

    check(mb_pool_destroy(pool));
    check(mb_disk_close(disk));
    puts("wrote hello.db");
    return EXIT_SUCCESS;
}
