#include "cli/shell/database_table.h"

#include "base/error.h"
#include "cli/shell/records.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char entry_name[] = "shell-table";

enum { TABLE_PAGE_SIZE = 4096, LABEL_SIZE = TABLE_PAGE_SIZE - SHELL_BLOCK_SIZE };

typedef struct table_page {
    char records[SHELL_BLOCK_SIZE];
    char label[LABEL_SIZE];
} table_page;

_Static_assert(sizeof(table_page) == TABLE_PAGE_SIZE, "a table_page is what the disk transfers");

typedef struct database_table {
    mb_device device;
    const char *path;
    mb_disk *disk;
    mb_page_id first; /* the page of block 1 */
} database_table;

static void make_label(mb_page_id block, char label[LABEL_SIZE])
{
    memset(label, 0, LABEL_SIZE);
    snprintf(label, LABEL_SIZE, "Minibase record block %" PRIu64, block);
}

static mb_status store_block(mb_disk *disk, mb_page_id first, mb_page_id block, const void *records)
{
    table_page page;
    memcpy(page.records, records, sizeof page.records);
    make_label(block, page.label);
    return mb_disk_write(disk, first + block - 1, &page);
}

static mb_status store_table(mb_disk *disk, const char *blocks, uint32_t count)
{
    mb_page_id first = MB_NO_PAGE;
    mb_status status = mb_disk_allocate(disk, count, &first);
    for (size_t i = 0; i < count && status == MB_OK; i++) {
        status = store_block(disk, first, i + 1, blocks + i * SHELL_BLOCK_SIZE);
    }
    return status == MB_OK ? mb_disk_add_entry(disk, entry_name, first) : status;
}

mb_status shell_database_create(const char *path, const char *blocks, uint32_t count)
{
    mb_disk *disk = NULL;
    mb_status status =
        mb_disk_create(path, &(mb_disk_options){.page_size = TABLE_PAGE_SIZE}, &disk);
    if (status != MB_OK) {
        return status;
    }
    status = store_table(disk, blocks, count);
    if (status == MB_OK) {
        status = mb_disk_close(disk);
    } else {
        mb_disk_discard(disk);
    }
    if (status != MB_OK) {
        (void)unlink(path); /* the first failure is the one to report */
    }
    return status;
}

static mb_status load_block(const database_table *table, mb_page_id block, table_page *page)
{
    char label[LABEL_SIZE];
    make_label(block, label);
    const mb_status status = block < MB_NO_PAGE - table->first
                                 ? mb_disk_read(table->disk, table->first + block - 1, page)
                                 : MB_ERR_NOT_ALLOCATED;
    if (status == MB_ERR_NOT_ALLOCATED ||
        (status == MB_OK && memcmp(page->label, label, LABEL_SIZE) != 0)) {
        return MB_FAIL(MB_ERR_NOT_ALLOCATED, "%s has no block %" PRIu64, table->path, block);
    }
    return status;
}

static mb_status table_read(void *context, mb_page_id block, void *data)
{
    table_page page;
    const mb_status status = load_block(context, block, &page);
    if (status == MB_OK) {
        memcpy(data, page.records, sizeof page.records);
    }
    return status;
}

/* The pool writes only blocks that it has read, so the page is known to be the table's. */
static mb_status table_write(void *context, mb_page_id block, const void *data)
{
    const database_table *const table = context;
    mb_status status = store_block(table->disk, table->first, block, data);
    if (status == MB_OK) {
        status = mb_disk_sync(table->disk);
    }
    /* Only the disk is rolled back. The pool keeps the block dirty, for another try. */
    if (status != MB_OK) {
        char cause[MB_ERROR_SIZE];
        snprintf(cause, sizeof cause, "%s", mb_last_error());
        (void)mb_disk_rollback(table->disk); /* if this fails, so does the next call on the disk */
        mb_set_error("%s", cause);
    }
    return status;
}

static mb_status table_probe(void *context, mb_page_id block)
{
    table_page page;
    const mb_status status = load_block(context, block, &page);
    return status == MB_ERR_CORRUPT ? MB_OK : status; /* a damaged block still exists */
}

static void table_close(void *context)
{
    database_table *const table = context;
    mb_disk_discard(table->disk); /* every write that succeeded has been synced */
    free(table);
}

static mb_status find_table(database_table *table)
{
    mb_status status = mb_disk_page_size(table->disk) == TABLE_PAGE_SIZE
                           ? mb_disk_find_entry(table->disk, entry_name, &table->first)
                           : MB_ERR_NOT_FOUND;
    if (status == MB_OK) {
        status = table_probe(table, 1);
    }
    if (status == MB_ERR_NOT_FOUND || status == MB_ERR_NOT_ALLOCATED) {
        return MB_FAIL(MB_ERR_CORRUPT,
                       "%s: this database holds no table for the shell; "
                       "'minibase sample --db NEW-FILE' makes one that does",
                       table->path);
    }
    return status;
}

mb_status shell_database_open(const char *path, mb_device **device)
{
    database_table *const table = malloc(sizeof *table);
    if (table == NULL) {
        return MB_FAIL_MEMORY("the table");
    }
    *table = (database_table){.path = path,
                              .device = {.context = table,
                                         .page_size = SHELL_BLOCK_SIZE,
                                         .read = table_read,
                                         .write = table_write,
                                         .probe = table_probe,
                                         .close = table_close}};
    mb_status status = mb_disk_open(path, NULL, &table->disk);
    if (status == MB_OK) {
        status = find_table(table);
    }
    if (status != MB_OK) {
        table_close(table);
        return status;
    }
    *device = &table->device;
    return MB_OK;
}
