/* After a power cut at any instant, the records are those of one sync. */
#include "storage/disk.h"
#include "tests/heap/workload.h"
#include "tests/support/power_cut.h"

#include <stdlib.h>
#include <string.h>

/* Sync 1 creates the database, and sync 2 is the first with the heap file in it. */
enum { FRAMES = 4, FIRST_WITH_FILE = 2, MAX_SYNCS = 64 };

/* The records at each sync, by its number. */
typedef struct history {
    heap_fixture syncs[MAX_SYNCS + 1];
    unsigned count;
    uint64_t images_with_leftovers;
} history;

static model_record *copy_records(const heap_fixture *fixture)
{
    model_record *const copy = malloc(fixture->capacity * sizeof *copy);
    CHECK(copy != NULL);
    return memcpy(copy, fixture->records, fixture->count * sizeof *copy);
}

static void make_pool(heap_fixture *fixture)
{
    CHECK_OK(mb_pool_create(mb_disk_device(fixture->disk), &(mb_pool_options){.frames = FRAMES},
                            &fixture->pool));
}

/* The number of each sync is committed with it, as a name, so that an image says which it has. */
static void commit(fake_system *fake, const heap_fixture *fixture, history *past)
{
    const unsigned number = ++past->count;
    (void)mb_disk_remove_entry(fixture->disk, "sync");
    CHECK_OK(mb_disk_add_entry(fixture->disk, "sync", number));
    past->syncs[number] = *fixture;
    past->syncs[number].records = copy_records(fixture);
    power_cut_sync_begins(fake);
    CHECK_OK(mb_pool_sync(fixture->pool));
    power_cut_sync_returned(fake);
}

/* The file's directory gains a level on the way, and a temporary file spans every other sync. */
static void record_run(fake_system *fake, history *past, unsigned rounds)
{
    heap_fixture fixture = {0};
    fake->recording = true;
    power_cut_sync_begins(fake);
    CHECK_OK(mb_disk_create_on(&fake->system, "a.db", &(mb_disk_options){.page_size = 512},
                               &fixture.disk));
    power_cut_sync_returned(fake);
    past->count = 1;
    make_pool(&fixture);
    CHECK_OK(mb_heap_create(fixture.disk, fixture.pool, FIXTURE_NAME, &fixture.heap));
    fixture_insert_many(&fixture, 90, 230);

    mb_random random = {13};
    for (unsigned round = 0; round < rounds; round++) {
        mb_heap *temporary;
        CHECK_OK(mb_heap_create_temporary(fixture.disk, fixture.pool, &temporary));
        CHECK_OK(mb_heap_insert(temporary, "scratch", 7, NULL));
        commit(fake, &fixture, past);
        workload_run(&fixture, &random, 10);
        CHECK_OK(mb_heap_close(temporary));
        fixture_insert_many(&fixture, 1, 480);
        commit(fake, &fixture, past);
    }
    CHECK(fixture_counters(&fixture).record_pages > 46);
    fixture_destroy(&fixture);
}

static void check_image(void *context, const power_cut *cut)
{
    history *const past = context;
    test_context("a cut after event %zu", cut->point);
    if (!cut->image->exists) {
        CHECK_EQUAL(cut->oldest, 0);
        return;
    }
    mb_disk *disk;
    mb_page_id number = 1;
    CHECK_OK(mb_disk_open_on(&cut->image->system, "a.db", NULL, &disk));
    (void)mb_disk_find_entry(disk, "sync", &number);
    CHECK(number >= cut->oldest && number <= cut->newest);

    heap_fixture fixture = past->syncs[number];
    fixture.disk = disk;
    make_pool(&fixture);
    const uint64_t pages = fixture_allocated_pages(&fixture);
    CHECK_STATUS(mb_heap_open(disk, fixture.pool, FIXTURE_NAME, &fixture.heap),
                 number < FIRST_WITH_FILE ? MB_ERR_NOT_FOUND : MB_OK);
    if (number < FIRST_WITH_FILE) {
        CHECK_EQUAL(pages, 0);
    } else {
        past->images_with_leftovers += fixture_allocated_pages(&fixture) < pages;
        fixture.records = copy_records(&fixture);
        workload_run(&fixture, &(mb_random){cut->point}, 2);
        fixture_check(&fixture);
        CHECK_EQUAL(fixture_allocated_pages(&fixture), fixture_counters(&fixture).pages);
    }
    fixture_destroy(&fixture);
}

TEST(power_cuts, leave_the_records_of_one_sync_and_no_temporary_file)
{
    fake_system *const fake = fake_system_create();
    history past = {0};
    record_run(fake, &past, test_effort(2, 8, 30));
    const power_cut_options options = {
        .check = check_image, .context = &past, .images = test_effort(1, 6, 20), .seed = 1};
    CHECK(power_cut_everywhere(fake, options) >= test_effort(100, 2000, 2000));
    CHECK(past.images_with_leftovers > 0);
    for (unsigned i = 0; i <= past.count; i++) {
        free(past.syncs[i].records);
    }
    fake_system_destroy(fake);
}
