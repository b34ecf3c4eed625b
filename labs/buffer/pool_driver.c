/* The driver of the buffer manager (labs/common/driver.h). scenarios.txt explains its calls and
 * what they report. */
#include "base/compiler.h"
#include "labs/buffer/test_disk.h"
#include "labs/common/driver.h"

#include <inttypes.h>
#include <minibase/buffer.h>
#include <stdlib.h>
#include <string.h>

/* A test of the grader links this driver with the library's pool, which has other structures. */
#ifndef LAB_WITH_LIBRARY
#include "labs/buffer/pool.h"
#endif

enum { FIRST_NEW_TEXT = 1001 };

typedef enum proposal { FAIR, NOTHING, PINNED_FRAME, PAST_THE_LAST } proposal;

/* What the pool's user knows of a page. All pins of a page are alike, so one is kept. */
typedef struct held_page {
    uint32_t pin_count;
    mb_page pin;
    mb_page cleared; /* as the latest unpin left it */
} held_page;

static const mb_page no_pin = {.id = MB_NO_PAGE, .data = NULL, .frame = MB_NO_FRAME};

static test_disk disk;
static mb_pool *pool;
static uint32_t frame_count;
static mb_frame_info *frames; /* at the latest report */
static held_page *held;       /* in the order of the disk's pages */
static mb_page_id newest_page;
static uint32_t next_text;
static proposal next_proposal;
static bool is_in_refused_free;

/* ---- A policy that reports what it hears, and trusts none of it ---- */

static mb_status spy_create(const mb_policy_setup *setup, void **self)
{
    *self = setup->context;
    return MB_OK;
}

static void spy_destroy(void *self)
{
    (void)self;
}

/* The handout leaves two things open: the flags of a new page, and whether the policy is told to
 * forget a page that has no frame and cannot be freed. */
static void spy_state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                              unsigned flags)
{
    static const char *const states[] = {"LOADED",   "PINNED",  "REPINNED",
                                         "UNPINNED", "EVICTED", "FREE"};
    static const char *const flag_names[] = {"", " (scan)", " (blank)", " (scan, blank)"};
    (void)self;
    flags &= disk.is_making_a_page && state == MB_FRAME_LOADED ? ~MB_PIN_BLANK : ~0U;
    const char *const what = state <= MB_FRAME_FREE ? states[state] : "an unknown state of";
    const char *const how = flags <= (MB_PIN_SCAN | MB_PIN_BLANK) ? flag_names[flags] : " (?)";
    if (frame != MB_NO_FRAME) {
        driver_report("events", "%s page %" PRIu64 " in frame %u%s", what, page, frame + 1, how);
    } else if (state != MB_FRAME_FREE || !is_in_refused_free) {
        driver_report("events", "%s page %" PRIu64 "%s", what, page, how);
    }
}

static held_page *find_held(mb_page_id id)
{
    const disk_page *const page = disk_find(&disk, id);
    return page != NULL ? &held[page - disk.pages] : NULL;
}

static bool is_held(mb_frame_id frame)
{
    const held_page *const page = find_held(frames[frame].page);
    return page != NULL && page->pin_count > 0;
}

static mb_frame_id spy_pick_victim(void *self, mb_page_id incoming)
{
    (void)self;
    driver_report("events", "asked for room for page %" PRIu64, incoming);
    if (next_proposal == PAST_THE_LAST) {
        return (incoming - disk.first) % 2 == 0 ? frame_count : MB_NO_FRAME - 1;
    }
    for (uint32_t step = 0; step < frame_count && next_proposal != NOTHING; step++) {
        const mb_frame_id frame = (mb_frame_id)((incoming - disk.first + step) % frame_count);
        if (is_held(frame) == (next_proposal == PINNED_FRAME)) {
            return frame;
        }
    }
    return next_proposal == PINNED_FRAME ? frame_count : MB_NO_FRAME;
}

static const mb_policy_type spy = {.interface_version = MB_POLICY_INTERFACE,
                                   .name = "spy",
                                   .create = spy_create,
                                   .destroy = spy_destroy,
                                   .state_changed = spy_state_changed,
                                   .pick_victim = spy_pick_victim};

/* ---- Reports ---- */

static void report_frame(mb_frame_id frame, const mb_frame_info *now)
{
    const char *const dirty = now->dirty ? " and is dirty" : "";
    if (now->valid) {
        driver_report("frames", "frame %u has page %" PRIu64 " with pin count %u%s", frame + 1,
                      now->page, now->pin_count, dirty);
    } else if (now->pin_count > 0) {
        driver_report("frames", "frame %u is free with pin count %u%s", frame + 1, now->pin_count,
                      dirty);
    } else {
        driver_report("frames", "frame %u is free%s", frame + 1, dirty);
    }
}

static void report_changed_frames(void)
{
    for (mb_frame_id frame = 0; frame < frame_count; frame++) {
        const mb_frame_info old = frames[frame];
        mb_frame_info *const now = &frames[frame];
        (void)mb_pool_get_frame(pool, frame, now); /* the frame exists */
        if (now->page == old.page && now->pin_count == old.pin_count && now->dirty == old.dirty) {
            continue;
        }
        report_frame(frame, now);
        if (now->valid && mb_pool_find_frame(pool, now->page) != frame) {
            driver_report("frames", "but the page table does not say so");
        }
        if (old.valid && old.page != now->page && mb_pool_find_frame(pool, old.page) == frame) {
            driver_report("frames", "but the page table still has page %" PRIu64, old.page);
        }
    }
}

/* Every call of the student's code ends here. */
static void report(mb_status status)
{
    driver_report("status", "%s", mb_status_name(status));
    disk_report_changes(&disk);
    report_changed_frames();
    mb_pool_counters now;
    (void)mb_pool_get_counters(pool, &now); /* no argument is NULL */
    driver_report("counters",
                  "hits %" PRIu64 ", misses %" PRIu64 ", evictions %" PRIu64
                  ", write_backs %" PRIu64 ", flushes %" PRIu64,
                  now.hits, now.misses, now.evictions, now.write_backs, now.flushes);
}

/* ---- Pins ---- */

static mb_page_id named_page(void)
{
    return strcmp(driver_word(1), "new") == 0 ? newest_page : driver_number(1);
}

static void keep_pin(mb_page_id id, const mb_page *pin)
{
    driver_report("page", "%" PRIu64, pin->id);
    driver_report("frame", "%u", pin->frame + 1);
    driver_report("bytes", "%s", disk_describe(&disk, pin->data));
    held_page *const page = find_held(id);
    if (page != NULL) {
        if (page->pin_count++ > 0 && pin->data != page->pin.data) {
            driver_report("bytes", "at another address than for the earlier pin");
        }
        page->pin = *pin;
    }
}

static void pin(void)
{
    const unsigned flags =
        (driver_has("scan") ? MB_PIN_SCAN : 0) | (driver_has("blank") ? MB_PIN_BLANK : 0);
    mb_page page = no_pin;
    const mb_status status = mb_pool_pin(pool, named_page(), flags, &page);
    if (status != MB_OK || strcmp(driver_word(0), "use") != 0) { /* else the unpin reports */
        report(status);
    }
    if (status == MB_OK) {
        keep_pin(named_page(), &page);
    }
}

static void new_page(void)
{
    mb_page page = no_pin;
    disk.is_making_a_page = true;
    const mb_status status = mb_pool_new_page(pool, driver_option("count", 1), &page);
    disk.is_making_a_page = false;
#ifndef LAB_WITH_LIBRARY
    /* A new page may be clean or dirty, as the student likes. From here on both are alike. */
    if (status == MB_OK && page.frame < frame_count) {
        pool->frames[page.frame].dirty = false;
    }
#endif
    report(status);
    if (status == MB_OK) {
        newest_page = page.id;
        keep_pin(page.id, &page);
    }
}

/* Finds the mb_page for a call that takes one. False if the call makes no sense now. */
static bool choose_pin(mb_page *pin, bool changes_bytes)
{
    const held_page *const page = find_held(named_page());
    const bool holds_no_pin = driver_has("stale") || driver_has("cleared");
    if (page == NULL || holds_no_pin != (page->pin_count == 0)) {
        return false;
    }
    *pin = driver_has("cleared") ? page->cleared : page->pin;
    if (!holds_no_pin) {
        driver_report("held", "%s", disk_describe(&disk, pin->data));
    }
    if (!holds_no_pin && changes_bytes && pin->data != NULL) {
        disk_fill(&disk, pin->data, next_text++);
    }
    return true;
}

static void give_up_pin(mb_status status, const mb_page *pin)
{
    report(status);
    held_page *const page = find_held(named_page());
    if (page->pin_count == 0) {
        return;
    }
    driver_report("mb_page", "%s", pin->data == NULL ? "cleared" : "kept");
    if (status == MB_OK) {
        page->pin_count--;
        page->cleared = *pin;
    }
}

static void unpin(void)
{
    mb_page page;
    if (choose_pin(&page, driver_has("dirty"))) {
        give_up_pin(mb_pool_unpin(pool, &page, driver_has("dirty") ? MB_DIRTY : MB_CLEAN), &page);
    }
}

static void use(void)
{
    const held_page *const page = find_held(named_page());
    const uint32_t pin_count = page != NULL ? page->pin_count : 0;
    pin();
    if (page != NULL && page->pin_count > pin_count) {
        unpin();
    }
}

static void mark_dirty(void)
{
    mb_page page;
    if (choose_pin(&page, true)) {
        report(mb_pool_mark_dirty(pool, &page));
    }
}

static void free_pinned(void)
{
    mb_page page;
    if (choose_pin(&page, false)) {
        give_up_pin(mb_pool_free_pinned(pool, &page), &page);
    }
}

/* A clean page without a pin may keep its frame or not when the disk refuses to free it. The rest
 * of the run would depend on that choice, so such a call is not made. */
static void free_page(void)
{
    const mb_frame_id frame = mb_pool_find_frame(pool, named_page());
    const bool is_idle = frame < frame_count && !frames[frame].dirty && !is_held(frame);
    is_in_refused_free = !disk_can_free(&disk, named_page());
    if (!is_idle || !is_in_refused_free) {
        report(mb_pool_free_page(pool, named_page()));
    }
    is_in_refused_free = false;
}

static void flush_page(void)
{
    report(mb_pool_flush_page(pool, named_page()));
}

static void flush_all(void)
{
    report(mb_pool_flush_all(pool));
}

/* ---- The surroundings ---- */

static void fail(void)
{
    const unsigned failures = (driver_has("reads") ? FAIL_READS : 0U) |
                              (driver_has("writes") ? FAIL_WRITES : 0U) |
                              (driver_has("frees") ? FAIL_FREES : 0U);
    disk_page *const page = disk_find(&disk, driver_option("page", MB_NO_PAGE));
    *(page != NULL ? &page->failures : &disk.failures) |= failures;
}

static void propose(void)
{
    next_proposal = driver_has("nothing")         ? NOTHING
                    : driver_has("pinned")        ? PINNED_FRAME
                    : driver_has("past_the_last") ? PAST_THE_LAST
                                                  : FAIR;
}

static void mend(void)
{
    next_proposal = FAIR;
    disk.failures = 0;
    for (uint32_t index = 0; index < disk.capacity; index++) {
        disk.pages[index].failures = 0;
    }
}

static void create_pool(void)
{
    const mb_pool_options options = {.frames = frame_count, .policy_type = &spy};
    if (mb_pool_create(&disk.device, &options, &pool) != MB_OK) {
        driver_fail("the pool cannot be made: %s", mb_last_error());
    }
    frames = driver_allocate(frame_count, sizeof *frames);
    for (mb_frame_id frame = 0; frame < frame_count; frame++) {
        frames[frame].page = MB_NO_PAGE;
    }
    held = driver_allocate(disk.capacity, sizeof *held);
    for (uint32_t index = 0; index < disk.capacity; index++) {
        held[index] = (held_page){.pin = no_pin, .cleared = no_pin};
    }
}

static void destroy_pool(void)
{
    mend();
    driver_report("mb_pool_destroy", "%s", mb_status_name(mb_pool_destroy(pool)));
    pool = NULL;
    disk_report_changes(&disk);
    free(frames);
    free(held);
}

static void rebuild(void)
{
    destroy_pool();
    create_pool();
}

static void start(void)
{
    const uint32_t pages = (uint32_t)driver_option("pages", 9);
    disk_init(&disk, (uint32_t)driver_option("page_size", 512), driver_option("first", 1), pages,
              pages + (uint32_t)driver_option("spare", 9));
    disk.step = MB_MAX(driver_option("step", 1), 1);
    disk.error = (mb_status)driver_option("error", MB_ERR_IO);
    frame_count = (uint32_t)driver_option("frames", 1);
    newest_page = MB_NO_PAGE;
    next_text = FIRST_NEW_TEXT;
    mend();
    create_pool();
}

static void end(void)
{
    destroy_pool();
    disk_free(&disk);
}

const driver_verb driver_verbs[] = {
    {"start", start},
    {"end", end},
    {"rebuild", rebuild},
    {"pin", pin},
    {"unpin", unpin},
    {"use", use},
    {"mark_dirty", mark_dirty},
    {"new_page", new_page},
    {"free_page", free_page},
    {"free_pinned", free_pinned},
    {"flush_page", flush_page},
    {"flush_all", flush_all},
    {"fail", fail},
    {"propose", propose},
    {"mend", mend},
    {NULL, NULL},
};
