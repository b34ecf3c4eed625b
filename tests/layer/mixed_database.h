/* A database in memory with files of several layers, and ways to damage it. */
#ifndef TESTS_LAYER_MIXED_DATABASE_H
#define TESTS_LAYER_MIXED_DATABASE_H

#include "doc/examples/stack.h"
#include "testing/fake_system.h"
#include "tests/support/harness.h"

#include <minibase/minibase.h>

/* There is always the heap file "victim", with its header on page 1 and a directory of two levels.
 * Its pages alternate with those of the others. */
enum {
    WITH_NOTHING_ELSE = 0,
    WITH_NEIGHBOURS = 1, /* the heap file "neighbour", and the stack "stack" */
    WITH_STRANGER = 2    /* "stranger", of no known layer: a page of text, and a blank one */
};

enum { MIXED_PAGE_SIZE = 512, VICTIM_HEADER = 1 };
enum { VICTIM_PAGES = 53, NEIGHBOUR_PAGES = 11, STACK_PAGES = 3, STRANGER_PAGES = 2 };

typedef struct mixed_database {
    fake_system *fake;
    mb_disk *disk;
    mb_pool *pool;
    const mb_layer *layers[3]; /* heap files, stacks, NULL */
    mb_page_id victim_page;    /* a record page of each heap file */
    mb_page_id neighbour_page;
    char findings[4096]; /* of the last check, one a line */
} mixed_database;

mixed_database mixed_create(unsigned contents);
void mixed_destroy(mixed_database *db);

mb_page_id mixed_header(const mixed_database *db, const char *name);
uint64_t mixed_allocated_pages(const mixed_database *db);
mb_check_result mixed_check(mixed_database *db);

/* Changes bytes of a page and leaves its checksum right, as a program's bug would. */
void mixed_forge(const mixed_database *db, mb_page_id page, size_t offset, const void *bytes,
                 size_t size);

/* Fills bytes of a page with `byte` in the file, as a bad disk would. It syncs and reopens. */
void mixed_scratch(mixed_database *db, mb_page_id page, size_t offset, int byte, size_t size);

#endif
