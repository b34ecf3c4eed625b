/* Space, memory and I/O stay within bounds. All are counted, none is timed. */
#include "base/compiler.h"
#include "storage/disk.h"
#include "testing/fake_system.h"
#include "tests/storage/model.h"
#include "tests/support/allocations.h"
#include "tests/support/harness.h"

#include <stdio.h>
#include <string.h>

enum { PAGE_SIZE = 512, MAX_RUN = 1000 };

static fake_system *fake;
static uint8_t page[MB_MAX_PAGE_SIZE];

static void transfer_run(mb_disk *disk, bool writing, mb_page_id first, size_t count, size_t stride)
{
    const mb_device *const device = mb_disk_device(disk);
    mb_page_buffer pages[MAX_RUN];
    for (size_t i = 0; i < count; i++) {
        pages[i] = (mb_page_buffer){first + i * stride, page};
    }
    CHECK_OK((writing ? device->write_many : device->read_many)(device->context, pages, count));
}

static void write_all(mb_disk *disk, uint64_t pages)
{
    for (uint64_t done = 0; done < pages; done += MAX_RUN) {
        transfer_run(disk, true, done + 1, MB_MIN(MAX_RUN, pages - done), 1);
    }
}

/* A synced file in which every page has been written. */
static mb_disk *create(uint64_t pages)
{
    mb_disk *disk;
    mb_page_id first;
    const mb_disk_options options = {.page_size = PAGE_SIZE};
    fake = fake_system_create();
    CHECK_OK(mb_disk_create_on(&fake->system, "a.db", &options, &disk));
    CHECK_OK(mb_disk_allocate(disk, pages, &first));
    write_all(disk, pages);
    CHECK_OK(mb_disk_sync(disk));
    fake->counts = (fake_counts){0};
    return disk;
}

static void finish(mb_disk *disk)
{
    CHECK_OK(mb_disk_close(disk));
    fake_system_destroy(fake);
}

TEST(costs, the_file_stops_growing_through_a_thousand_syncs)
{
    enum { PAGES = 200 };
    for (int in_runs = 0; in_runs < 2; in_runs++) {
        mb_disk *const disk = create(PAGES);
        mb_random random = {5};
        for (unsigned sync = 0; sync < test_effort(50, 1000, 100000); sync++) {
            for (int i = 0; i < 10; i++) {
                const uint32_t count = in_runs ? 1 + mb_random_below(&random, 60) : 1;
                transfer_run(disk, true, 1 + mb_random_below(&random, PAGES - 60), count, 1);
            }
            CHECK_OK(mb_disk_sync(disk));
        }
        const size_t slots = (fake->file.size - MB_HEADERS_END) / PAGE_SIZE;
        CHECK_THAT(slots <= (in_runs ? 3 * PAGES : PAGES + 30), "the file has %zu slots", slots);
        finish(disk);
    }
}

TEST(costs, rewriting_a_page_between_syncs_takes_two_slots)
{
    mb_disk *const disk = create(10);
    const size_t size = fake->file.size;
    for (int i = 0; i < 1000; i++) {
        CHECK_OK(mb_disk_write(disk, 1, page));
    }
    CHECK_EQUAL(fake->file.size, size + 2 * PAGE_SIZE);
    finish(disk);
}

/* The system stops reading ahead for a scan that keeps skipping slots. */
TEST(costs, a_long_load_leaves_few_gaps_between_its_pages)
{
    enum { PAGES = 20000 };
    mb_disk *const disk = create(1);
    mb_page_id first;
    CHECK_OK(mb_disk_allocate(disk, PAGES, &first));
    unsigned gaps = 0;
    uint64_t next_slot = 0;
    for (mb_page_id id = first; id < first + PAGES; id++) {
        CHECK_OK(mb_disk_write(disk, id, page));
        const uint64_t slot = mb_store_locate(&disk->store, MB_AREA_DATA, (uint32_t)id - 1).slot;
        gaps += slot != next_slot;
        next_slot = slot + 1;
    }
    CHECK_THAT(gaps <= 40, "there are %u gaps", gaps);
    finish(disk);
}

TEST(costs, discarding_gives_back_what_the_file_grew_by)
{
    mb_disk *const disk = create(100);
    const size_t size = fake->file.size;
    write_all(disk, 100);
    CHECK(fake->file.size > size);
    mb_disk_discard(disk);
    CHECK_EQUAL(fake->file.size, size);
    fake_system_destroy(fake);
}

static void add_names(mb_disk *disk, uint64_t count)
{
    for (uint64_t i = 0; i < count; i++) {
        char name[32];
        snprintf(name, sizeof name, "name %u", (unsigned)i);
        CHECK_OK(mb_disk_add_entry(disk, name, i));
    }
}

TEST(costs, follow_what_changed_and_opening_is_linear)
{
    for (uint64_t pages = 1000; pages <= test_effort(1000, 100000, 1000000); pages *= 10) {
        test_context("%d pages", (int)pages);
        mb_disk *disk = create(pages);
        add_names(disk, pages / 10);
        CHECK_OK(mb_disk_close(disk));
        fake->counts = (fake_counts){0};
        CHECK_OK(mb_disk_open_on(&fake->system, "a.db", NULL, &disk));
        CHECK(fake->counts.bytes_read < MB_HEADERS_END + 24 * pages);

        fake->counts = (fake_counts){0};
        CHECK_OK(mb_disk_sync(disk));
        CHECK_EQUAL(fake->counts.writes + fake->counts.flushes, 0);

        mb_page_id id;
        CHECK_OK(mb_disk_allocate(disk, 1, &id));
        CHECK_OK(mb_disk_write(disk, id, page));
        CHECK_OK(mb_disk_remove_entry(disk, "name 50"));
        CHECK_OK(mb_disk_sync(disk));
        /* In each area a page and the nodes above it, a spare slot or none, and two headers. */
        const mb_page_map *const maps = disk->store.maps;
        const unsigned least = 3 + maps[0].height + maps[1].height + maps[2].height + 2;
        CHECK(fake->counts.writes == least || fake->counts.writes == least + 1);
        CHECK(fake->counts.writes <= 15);
        CHECK(fake->counts.reads == 0 && fake->counts.flushes == 2);
        finish(disk);
    }
}

TEST(costs, a_rollback_reads_only_the_nodes_above_what_changed)
{
    for (uint64_t pages = 1000; pages <= test_effort(1000, 10000, 1000000); pages *= 10) {
        mb_disk *const disk = create(pages);
        transfer_run(disk, true, 1, 10, 1);
        fake->counts = (fake_counts){0};
        CHECK_OK(mb_disk_rollback(disk));
        CHECK_EQUAL(fake->counts.reads, disk->store.maps[MB_AREA_DATA].height);
        CHECK_EQUAL(fake->counts.writes + fake->counts.flushes, 0);
        finish(disk);
    }
}

TEST(costs, neighbours_share_system_calls)
{
    mb_disk *const disk = create(2000);
    transfer_run(disk, false, 1, 1000, 1);
    CHECK_EQUAL(fake->counts.reads, 4);
    transfer_run(disk, true, 1, 250, 7);
    CHECK_EQUAL(fake->counts.writes, 1);
    transfer_run(disk, false, 1, 250, 7);
    CHECK_EQUAL(fake->counts.reads, 5);
    finish(disk);
}

TEST(costs, reading_writing_and_freeing_allocate_no_memory)
{
    for (uint64_t pages = 1; pages <= test_effort(300, 20000, 20000); pages += pages / 3 + 1) {
        mb_disk *disk = create(pages);
        for (int round = 0; round < 3; round++) {
            const uint64_t count = allocations_count();
            write_all(disk, pages);
            write_all(disk, pages);
            CHECK_OK(mb_disk_read(disk, pages, page));
            CHECK_OK(round == 2 ? mb_disk_free(disk, 1, pages) : MB_OK);
            CHECK_EQUAL(allocations_count(), count);
            CHECK_OK(mb_disk_sync(disk));
            if (round == 1) {
                CHECK_OK(mb_disk_close(disk));
                CHECK_OK(mb_disk_open_on(&fake->system, "a.db", NULL, &disk));
            }
        }
        finish(disk);
    }
}

/* What the allocator has handed out, less the fake file. */
static size_t memory_in_use(void)
{
    return (size_t)mb_os_allocated_bytes() - fake->file.capacity;
}

TEST(costs, memory_is_at_most_32_bytes_a_page)
{
    if (test_effort(0, 1, 1) == 0 || mb_os_allocated_bytes() == 0) {
        test_skip("the allocator does not say what it has handed out");
    }
    enum { ALLOWANCE = 32768 }; /* whatever the size */
    mb_disk *const disk = create(1);
    const size_t before = memory_in_use();
    for (mb_page_id id = 1; id < 140000;) {
        CHECK_OK(mb_disk_allocate(disk, 1, &id));
        CHECK_OK(mb_disk_write(disk, id, page));
        if (id % 17000 == 0) { /* the worst case: every page holds two slots */
            CHECK_OK(mb_disk_sync(disk));
            write_all(disk, id);
            CHECK_OK(mb_disk_sync(disk));
        }
        if (id % 1000 == 0) {
            const size_t bytes = memory_in_use() - before;
            CHECK_THAT(bytes <= 32 * id + ALLOWANCE, "%zu bytes for %d pages", bytes, (int)id);
        }
    }
    finish(disk);
}

TEST(costs, a_file_of_over_4_gib_works)
{
    static uint8_t expected[MB_MAX_PAGE_SIZE];
    enum { PAGES = 66000 };
    if (test_effort(0, 0, 1) == 0) {
        test_skip("only in make check-long");
    }
    const char *const path = test_scratch_path("large.db");
    mb_disk *disk;
    mb_page_id id;
    CHECK_OK(mb_disk_create(path, &(mb_disk_options){.page_size = sizeof page}, &disk));
    CHECK_OK(mb_disk_allocate(disk, PAGES, &id));
    for (id = 1; id <= PAGES; id++) {
        model_fill(page, sizeof page, (uint32_t)id);
        CHECK_OK(mb_disk_write(disk, id, page));
    }
    CHECK_OK(mb_disk_close(disk));

    struct stat facts;
    CHECK(stat(path, &facts) == 0 && facts.st_size > INT64_C(1) << 32);
    CHECK_OK(mb_disk_open(path, NULL, &disk));
    for (id = 1; id <= PAGES; id++) {
        model_fill(expected, sizeof expected, (uint32_t)id);
        CHECK_OK(mb_disk_read(disk, id, page));
        CHECK(memcmp(page, expected, sizeof page) == 0);
    }
    CHECK_OK(mb_disk_close(disk));
}
