/* --on-disk: a sound store changes no count, and each kind of faulty store is caught. */
#include "sim/replay/scratch.h"
#include "tests/sim/fixture.h"
#include "tests/support/harness.h"

#include <stdlib.h>

enum { PAGE_SIZE = 512 };

static mb_disk *open_disk(void)
{
    mb_disk *disk;
    CHECK_OK(sim_scratch_disk(&(mb_disk_options){.page_size = PAGE_SIZE}, &disk));
    return disk;
}

TEST(threads, a_database_file_gives_the_same_counts_as_no_contents)
{
    char *const trace = random_trace(7, test_effort(600, 6000, 300000), 60, WITH_HELD_PINS);
    sweep_case sweep = {.trace = trace, .policy_text = "lru,mru,clock,opt", .size_text = "4,9"};
    char *const without = sweep_case_outcome(sweep);

    mb_disk *const disk = open_disk();
    sweep.store = mb_disk_device(disk);
    sweep.jobs = 3;
    char *const with = sweep_case_outcome(sweep);
    CHECK_TEXT(with, without);
    CHECK_CONTAINS(with, "opt,9,p2,");

    mb_disk_counters counters;
    CHECK_OK(mb_disk_get_counters(disk, &counters));
    CHECK(counters.reads > 100 && counters.writes > 100);
    mb_disk_discard(disk);
    free(with);
    free(without);
    free(trace);
}

static mb_status allocate(void *disk, uint64_t count, mb_page_id *first)
{
    return mb_disk_allocate(disk, count, first);
}

static mb_status sound_read(void *disk, mb_page_id id, void *data)
{
    return mb_disk_read(disk, id, data);
}

static mb_status sound_write(void *disk, mb_page_id id, const void *data)
{
    return mb_disk_write(disk, id, data);
}

static mb_status damaging_read(void *disk, mb_page_id id, void *data)
{
    const mb_status status = mb_disk_read(disk, id, data);
    ((uint8_t *)data)[PAGE_SIZE - 1] ^= 1;
    return status;
}

static mb_status misdirected_read(void *disk, mb_page_id id, void *data)
{
    (void)id;
    return mb_disk_read(disk, 1, data);
}

static mb_status idle_read(void *disk, mb_page_id id, void *data)
{
    (void)disk, (void)id, (void)data;
    return MB_OK;
}

/* Keeps the first write to each page, and drops the later ones. */
static mb_status forgetful_write(void *disk, mb_page_id id, const void *data)
{
    uint64_t old[PAGE_SIZE / sizeof(uint64_t)];
    const mb_status status = mb_disk_read(disk, id, old);
    return status != MB_OK || old[0] != 0 ? status : mb_disk_write(disk, id, data);
}

static void check_store(mb_device store, const char *expected)
{
    mb_disk *const disk = open_disk();
    store.context = disk;
    store.page_size = PAGE_SIZE;
    store.allocate = allocate;
    char *const outcome =
        sweep_case_outcome((sweep_case){.trace = "write A\nread B\nwrite A\nread B\nread A\n",
                                        .policy_text = "lru",
                                        .size_text = "1",
                                        .store = &store});
    CHECK_CONTAINS(outcome, expected);
    free(outcome);
    mb_disk_discard(disk);
}

TEST(contents, the_check_passes_a_sound_store)
{
    check_store((mb_device){.read = sound_read, .write = sound_write}, "lru,1,all,5,0,5,2,0.00\n");
}

TEST(contents, the_check_catches_a_lost_write)
{
    check_store((mb_device){.read = sound_read, .write = forgetful_write},
                "t:5: cannot read page A: it does not hold what was last put in it (version 2), "
                "from byte 0 (lru, --frames 1)\n");
}

TEST(contents, the_check_catches_one_changed_bit)
{
    check_store((mb_device){.read = damaging_read, .write = sound_write}, "from byte 504");
}

TEST(contents, the_check_catches_another_pages_bytes)
{
    check_store((mb_device){.read = misdirected_read, .write = sound_write},
                "t:2: cannot read page B: it does not hold");
}

TEST(contents, the_check_catches_a_read_that_does_nothing)
{
    check_store((mb_device){.read = idle_read, .write = sound_write},
                "t:1: cannot write page A: it does not hold");
}
