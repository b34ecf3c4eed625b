/* What a pool allocates, when, and what it does without. */
#include "buffer/memory.h"
#include "tests/buffer/rig.h"
#include "tests/support/allocations.h"

#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

TEST(memory, every_failed_allocation_in_create_is_reported)
{
    rig *const r = rig_create(1, (mb_pool_options){.frames = 1});
    const mb_pool_options options = {.frames = 9, .thread_safe = true, .check_clean_unpins = true};
    for (int lasting = 0; lasting < 2; lasting++) {
        mb_pool *pool = NULL;
        uint64_t nth = 0;
        while (pool == NULL) {
            allocations_fail(++nth, lasting);
            const mb_status status = mb_pool_create(&r->device, &options, &pool);
            CHECK_STATUS(status, allocations_restore() ? MB_ERR_NO_MEMORY : MB_OK);
            CHECK_CONTAINS(mb_last_error(), "out of memory");
        }
        CHECK(nth > 10);
        CHECK_OK(mb_pool_destroy(pool));
    }
    rig_destroy(r);
}

TEST(memory, flushing_works_without_any)
{
    enum { PAGES = 700 };
    rig *const r = rig_create(PAGES, (mb_pool_options){.frames = PAGES});
    for (mb_page_id id = PAGES; id > 0; id--) {
        rig_write(r, id, 1);
    }
    allocations_fail(1, true);
    const mb_status status = mb_pool_flush_all(r->pool);
    CHECK(allocations_restore());
    CHECK_OK(status);
    CHECK_EQUAL(r->writes, PAGES);
    rig_destroy(r);
}

TEST(memory, pins_and_unpins_allocate_none_down_to_the_file)
{
    enum { PAGES = 300 };
    mb_disk *disk;
    mb_page_id first;
    CHECK_OK(mb_disk_create(test_scratch_path("db"), &(mb_disk_options){.page_size = 512}, &disk));
    CHECK_OK(mb_disk_allocate(disk, PAGES, &first));
    for (size_t p = 0; mb_policy_builtin(p) != NULL; p++) {
        const mb_pool_options options = {.frames = 20,
                                         .policy = mb_policy_builtin(p)->name,
                                         .thread_safe = p % 2,
                                         .batch_writes = p / 2 % 2};
        test_context("%s", options.policy);
        mb_pool *pool;
        CHECK_OK(mb_pool_create(mb_disk_device(disk), &options, &pool));
        const uint64_t before = allocations_count();
        for (uint64_t i = 0; i < 1000; i++) {
            mb_page page;
            CHECK_OK(mb_pool_pin(pool, first + (i % 2 ? i * 7 % PAGES : i % 16), 0, &page));
            CHECK_OK(mb_pool_unpin(pool, &page, i % 3 ? MB_DIRTY : MB_CLEAN));
        }
        CHECK_EQUAL(allocations_count() - before, 0);
        CHECK_OK(mb_pool_destroy(pool));
    }
    mb_disk_discard(disk);
}

static uint64_t bytes_for_pool(uint32_t frames, mb_pool_options options)
{
    mb_device *device;
    mb_pool *pool;
    options.frames = frames;
    CHECK_OK(mb_null_device_create(512, &device));
    const uint64_t before = allocations_bytes();
    CHECK_OK(mb_pool_create(device, &options, &pool));
    const uint64_t bytes = allocations_bytes() - before;
    CHECK_OK(mb_pool_destroy(pool));
    mb_device_close(device);
    return bytes;
}

static bool frames_are_guarded(void)
{
    mb_memory memory;
    CHECK_OK(mb_memory_init(&memory, 1, 512));
    const bool guarded = memory.uses != NULL;
    mb_memory_release(&memory);
    return guarded;
}

TEST(memory, bookkeeping_is_at_most_96_bytes_a_frame)
{
    if (frames_are_guarded()) {
        test_skip("a memory checker adds a red zone to each frame");
    }
    enum { FRAMES = 65537 }; /* just past a power of two, where the page table is emptiest */
    for (int variant = 0; variant < 4; variant++) {
        const mb_pool_options options = {.policy = variant % 2 ? "lru" : "clock",
                                         .thread_safe = variant / 2};
        const uint64_t bytes = bytes_for_pool(FRAMES, options) - bytes_for_pool(1, options);
        CHECK_THAT(bytes <= (512 + 96) * (FRAMES - 1), "%s takes %.1f bytes a frame",
                   options.policy, (double)bytes / (FRAMES - 1) - 512);
    }
}

static void ignore(void *context, const mb_pool_event *event)
{
    (void)context, (void)event;
}

TEST(recorder, a_failed_start_leaves_no_file)
{
    const char *const path = test_scratch_path("trace");
    rig *const r = rig_create(1, (mb_pool_options){.frames = 1});
    mb_recorder *recorder;
    allocations_fail(1, false);
    CHECK_STATUS(mb_recorder_start(r->pool, path, &recorder), MB_ERR_NO_MEMORY);
    allocations_restore();
    for (int i = 0; i < MB_MAX_OBSERVERS; i++) {
        CHECK_OK(mb_pool_add_observer(r->pool, ignore, NULL));
    }
    CHECK_STATUS(mb_recorder_start(r->pool, path, &recorder), MB_ERR_NO_SPACE);
    CHECK(access(path, F_OK) != 0);
    rig_destroy(r);
}

TEST(recorder, a_full_disk_is_reported_at_the_end)
{
    rig *const r = rig_create(1, (mb_pool_options){.frames = 1});
    mb_recorder *recorder;
    CHECK_OK(mb_recorder_start(r->pool, test_scratch_path("trace"), &recorder));
    rig_read(r, 1);

    struct rlimit usual;
    CHECK_EQUAL(getrlimit(RLIMIT_FSIZE, &usual), 0);
    CHECK(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    CHECK_EQUAL(setrlimit(RLIMIT_FSIZE, &(struct rlimit){10, usual.rlim_max}), 0);
    const mb_status status = mb_recorder_stop(recorder);
    CHECK_EQUAL(setrlimit(RLIMIT_FSIZE, &usual), 0);
    CHECK_STATUS(status, MB_ERR_NO_SPACE);
    CHECK_CONTAINS(mb_last_error(), "the trace is incomplete");
    rig_destroy(r);
}
