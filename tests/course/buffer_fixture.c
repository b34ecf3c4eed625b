#include "tests/course/buffer_fixture.h"

#include <inttypes.h>
#include <string.h>

static mb_status read_page(void *context, mb_page_id id, void *data)
{
    const stage *const on = context;
    return on->reads_fail ? MB_FAIL(MB_ERR_IO, "the test failed this read")
                          : mb_disk_read(on->disk, id, data);
}

static mb_status write_page(void *context, mb_page_id id, const void *data)
{
    const stage *const on = context;
    return on->writes_fail ? MB_FAIL(MB_ERR_IO, "the test failed this write")
                           : mb_disk_write(on->disk, id, data);
}

static mb_status allocate_run(void *context, uint64_t count, mb_page_id *first)
{
    return mb_disk_allocate(((const stage *)context)->disk, count, first);
}

static mb_status deallocate_run(void *context, mb_page_id first, uint64_t count)
{
    return mb_disk_free(((const stage *)context)->disk, first, count);
}

static mb_status probe_page(void *context, mb_page_id id)
{
    const mb_device *const device = mb_disk_device(((const stage *)context)->disk);
    return device->probe(device->context, id);
}

static void create_pool(stage *on)
{
    const mb_pool_options options = {
        .frames = on->frames, .policy = on->policy, .thread_safe = on->thread_safe};
    CHECK_OK(mb_pool_create(&on->device, &options, &on->pool));
}

void rebuild_pool(stage *on)
{
    CHECK_OK(mb_pool_destroy(on->pool));
    create_pool(on);
}

static void on_one_stage(void (*scenario)(stage *), const char *file, uint32_t frames,
                         uint32_t max_pages)
{
    stage on = {.frames = frames, .max_pages = max_pages};
    on.device = (mb_device){.context = &on,
                            .page_size = PAGE_SIZE,
                            .read = read_page,
                            .write = write_page,
                            .allocate = allocate_run,
                            .deallocate = deallocate_run,
                            .probe = probe_page};
    const mb_disk_options options = {.page_size = PAGE_SIZE, .max_pages = max_pages};
    CHECK_OK(mb_disk_create(test_scratch_path(file), &options, &on.disk));
    for (size_t i = 0; mb_policy_builtin(i / 2) != NULL; i++) {
        on.policy = mb_policy_builtin(i / 2)->name;
        on.thread_safe = i % 2 == 1;
        if (on.thread_safe && max_pages > MOST_FRAMES && strcmp(on.policy, "clock") != 0) {
            continue; /* the large stage is slow, and the locks are the same under every policy */
        }
        test_context("%s, %" PRIu32 " frames over %" PRIu32 " pages%s", on.policy, frames,
                     max_pages, on.thread_safe ? ", thread-safe" : "");
        create_pool(&on);
        scenario(&on);
        CHECK_EQUAL(pool_counters(&on).pinned_frames, 0);
        CHECK_EQUAL(disk_counters(&on).allocated_pages, 0);
        CHECK_OK(mb_pool_destroy(on.pool));
    }
    mb_disk_discard(on.disk);
}

void on_every_stage(void (*scenario)(stage *))
{
    on_one_stage(scenario, "large.db", MOST_FRAMES, 20000);
    on_one_stage(scenario, "small.db", 50, 70);
}

static uint8_t stamp_of(mb_page_id id)
{
    return (uint8_t)(id % 251 + 1);
}

void stamp(const mb_page *page)
{
    memset(page->data, stamp_of(page->id), PAGE_SIZE);
}

void check_filled(const void *data, uint8_t value)
{
    const uint8_t *const bytes = data;
    CHECK_THAT(bytes[0] == value, "expected the page to be filled with %d, but it starts with %d",
               value, bytes[0]);
    CHECK_THAT(memcmp(bytes, bytes + 1, PAGE_SIZE - 1) == 0,
               "expected the page to be filled with %d, but only a part of it is", value);
}

void check_stamp(const mb_page *page)
{
    check_filled(page->data, stamp_of(page->id));
}

mb_page_id make_stamped_pages(stage *on, uint32_t count)
{
    mb_page page;
    CHECK_OK(mb_pool_new_page(on->pool, count, &page));
    const mb_page_id first = page.id;
    CHECK_OK(mb_pool_unpin(on->pool, &page, MB_CLEAN));
    for (mb_page_id id = first; id < first + count; id++) {
        CHECK_OK(mb_pool_pin(on->pool, id, 0, &page));
        CHECK_EQUAL(page.id, id);
        stamp(&page);
        CHECK_OK(mb_pool_unpin(on->pool, &page, MB_DIRTY));
    }
    return first;
}

void check_stamped_pages(stage *on, mb_page_id first, uint32_t count)
{
    for (mb_page_id id = first; id < first + count; id++) {
        mb_page page;
        CHECK_OK(mb_pool_pin(on->pool, id, 0, &page));
        CHECK_EQUAL(page.id, id);
        check_stamp(&page);
        CHECK_OK(mb_pool_unpin(on->pool, &page, MB_CLEAN));
    }
}

void free_pages(stage *on, mb_page_id first, uint32_t count)
{
    for (mb_page_id id = first; id < first + count; id++) {
        CHECK_OK(mb_pool_free_page(on->pool, id));
    }
}

void pin_new_pages(stage *on, mb_page *pages, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        CHECK_OK(mb_pool_new_page(on->pool, 1, &pages[i]));
    }
}

void free_pinned_pages(stage *on, mb_page *pages, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        CHECK_OK(mb_pool_free_pinned(on->pool, &pages[i]));
    }
}

void evict_everything(stage *on)
{
    mb_page pages[MOST_FRAMES];
    const uint32_t count = on->frames;
    pin_new_pages(on, pages, count);
    free_pinned_pages(on, pages, count);
}

mb_disk_counters disk_counters(const stage *on)
{
    mb_disk_counters counters;
    CHECK_OK(mb_disk_get_counters(on->disk, &counters));
    return counters;
}

mb_pool_counters pool_counters(const stage *on)
{
    mb_pool_counters counters;
    CHECK_OK(mb_pool_get_counters(on->pool, &counters));
    return counters;
}

mb_frame_info frame_info(const stage *on, mb_frame_id frame)
{
    mb_frame_info info;
    CHECK_OK(mb_pool_get_frame(on->pool, frame, &info));
    return info;
}
