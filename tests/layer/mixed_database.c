#include "tests/layer/mixed_database.h"

#include "storage/disk.h"

#include <stdio.h>

static void add_pool(mixed_database *db)
{
    CHECK_OK(mb_pool_create(mb_disk_device(db->disk), &(mb_pool_options){.frames = 3}, &db->pool));
}

static mb_page_id add_record_page(mb_heap *heap)
{
    static const uint8_t record[400];
    mb_record_id id;
    CHECK_OK(mb_heap_insert(heap, record, sizeof record, &id));
    return id.page;
}

static void add_stranger(const mixed_database *db)
{
    static const char text[] = "a page of some other program";
    mb_page_id first;
    CHECK_OK(mb_disk_allocate(db->disk, STRANGER_PAGES, &first));
    CHECK_OK(mb_disk_add_entry(db->disk, "stranger", first));
    mixed_forge(db, first, 0, text, sizeof text);
}

mixed_database mixed_create(unsigned contents)
{
    mixed_database db = {.fake = fake_system_create(), .layers = {mb_heap_layer(), &stack_layer}};
    const mb_disk_options options = {.page_size = MIXED_PAGE_SIZE};
    CHECK_OK(mb_disk_create_on(&db.fake->system, "a.db", &options, &db.disk));
    add_pool(&db);
    mb_heap *victim;
    mb_heap *neighbour = NULL;
    stack numbers;
    CHECK_OK(mb_heap_create(db.disk, db.pool, "victim", &victim));
    if (contents & WITH_NEIGHBOURS) {
        CHECK_OK(mb_heap_create(db.disk, db.pool, "neighbour", &neighbour));
        CHECK_OK(stack_open(db.disk, db.pool, "stack", &numbers));
    }
    for (uint64_t i = 0; i < 100; i++) {
        if (i % 2 == 0) {
            db.victim_page = add_record_page(victim);
        }
        if (neighbour != NULL && i % 10 == 0) {
            db.neighbour_page = add_record_page(neighbour);
        }
        CHECK_OK(neighbour != NULL ? stack_push(&numbers, i) : MB_OK);
    }
    if (contents & WITH_STRANGER) {
        add_stranger(&db);
    }
    CHECK_OK(mb_heap_close(victim));
    CHECK_OK(mb_heap_close(neighbour));
    CHECK_OK(mb_pool_sync(db.pool));
    return db;
}

void mixed_destroy(mixed_database *db)
{
    CHECK_OK(mb_pool_destroy(db->pool));
    CHECK_OK(mb_disk_close(db->disk));
    fake_system_destroy(db->fake);
}

mb_page_id mixed_header(const mixed_database *db, const char *name)
{
    mb_page_id page;
    CHECK_OK(mb_disk_find_entry(db->disk, name, &page));
    return page;
}

uint64_t mixed_allocated_pages(const mixed_database *db)
{
    mb_disk_counters counters;
    CHECK_OK(mb_disk_get_counters(db->disk, &counters));
    return counters.allocated_pages;
}

static void keep_finding(void *context, mb_finding finding, const char *text)
{
    mixed_database *const db = context;
    const size_t used = strlen(db->findings);
    snprintf(db->findings + used, sizeof db->findings - used, "%s: %s\n",
             finding == MB_FINDING_FAULT ? "fault" : "note", text);
}

mb_check_result mixed_check(mixed_database *db)
{
    const mb_check_options options = {.layers = db->layers, .report = keep_finding, .context = db};
    mb_check_result result;
    db->findings[0] = '\0';
    const mb_status status = mb_check(db->disk, db->pool, &options, &result);
    CHECK_STATUS(status, result.faults > 0 ? MB_ERR_CORRUPT : MB_OK);
    return result;
}

void mixed_forge(const mixed_database *db, mb_page_id page, size_t offset, const void *bytes,
                 size_t size)
{
    mb_pin pin = {0};
    CHECK_OK(mb_pool_pin(db->pool, page, 0, &pin.page));
    memcpy(mb_pin_edit(&pin) + offset, bytes, size);
    CHECK_OK(mb_unpin(db->pool, &pin, MB_OK));
}

void mixed_scratch(mixed_database *db, mb_page_id page, size_t offset, int byte, size_t size)
{
    uint8_t contents[MIXED_PAGE_SIZE];
    CHECK_OK(mb_pool_destroy(db->pool));
    CHECK_OK(mb_disk_read(db->disk, page, contents));
    CHECK_OK(mb_disk_close(db->disk));
    const fake_bytes *const file = &db->fake->file;
    for (size_t at = 0; at + sizeof contents <= file->size; at += sizeof contents) {
        if (memcmp(file->data + at, contents, sizeof contents) == 0) {
            memset(file->data + at + offset, byte, size);
        }
    }
    CHECK_OK(mb_disk_open_on(&db->fake->system, "a.db", NULL, &db->disk));
    CHECK_STATUS(mb_disk_read(db->disk, page, contents), MB_ERR_CORRUPT);
    add_pool(db);
}
