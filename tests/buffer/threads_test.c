/* Threads, one meeting at a time. The rig's gate holds a thread inside the device while the test
 * shows what others can and cannot do meanwhile. */
#include "buffer/pool.h"
#include "tests/buffer/rig.h"

#include <pthread.h>
#include <string.h>
#include <unistd.h>

typedef enum action {
    READ,
    LOOP, /* over the pages from 1 to `id`, many times */
    WRITE,
    FLUSH,
    FLUSH_PAGE,
    FREE,
    PREFETCH,
    UPDATE,
    UNPIN,
    TRY,
    UNLATCH,
    ROLL_BACK
} action;

typedef struct job {
    rig *rig;
    action action;
    mb_page_id id;
    pthread_t thread;
    mb_status status;
    uint8_t value; /* that was read, or is to be written */
    mb_page *page; /* a pin of the test's, for UNPIN, TRY and UNLATCH */
    _Atomic bool done;
} job;

static mb_status visit(job *self)
{
    mb_pool *const pool = self->rig->pool;
    const bool writes = self->action != READ;
    mb_page page;
    mb_status status = mb_pool_pin(pool, self->id, 0, &page);
    if (status == MB_OK) {
        status = mb_pool_latch(pool, &page, writes ? MB_LATCH_EXCLUSIVE : MB_LATCH_SHARED);
    }
    if (status != MB_OK) {
        return status;
    }
    if (writes) {
        memset(page.data, self->value, RIG_PAGE_SIZE);
    } else {
        self->value = *(const uint8_t *)page.data;
    }
    status = mb_pool_unlatch(pool, &page);
    return status != MB_OK ? status : mb_pool_unpin(pool, &page, writes ? MB_DIRTY : MB_CLEAN);
}

static mb_status act(job *self)
{
    mb_pool *const pool = self->rig->pool;
    mb_status status = MB_OK;
    switch (self->action) {
    case LOOP:
        for (mb_page_id i = 0; i < 20 * self->id && status == MB_OK; i++) {
            status = mb_pool_touch(pool, 1 + i % self->id);
        }
        return status;
    case FLUSH:
        return mb_pool_sync(pool);
    case FLUSH_PAGE:
        return mb_pool_flush_page(pool, self->id);
    case FREE:
        return mb_pool_free_page(pool, self->id);
    case PREFETCH:
        return mb_pool_prefetch(pool, self->id, 2, 0);
    case UPDATE:
        status = mb_pool_begin_update(pool);
        status = status == MB_OK ? visit(self) : status;
        return status == MB_OK ? mb_pool_end_update(pool) : status;
    case UNPIN:
        return mb_pool_unpin(pool, self->page, MB_DIRTY);
    case TRY:
        status = mb_pool_try_latch(pool, self->page, MB_LATCH_EXCLUSIVE);
        return status == MB_OK ? mb_pool_unlatch(pool, self->page) : status;
    case UNLATCH:
        return mb_pool_unlatch(pool, self->page);
    case ROLL_BACK:
        return mb_pool_rollback(pool);
    default:
        return visit(self);
    }
}

static void *work(void *argument)
{
    job *const self = argument;
    self->status = act(self);
    self->done = true;
    return NULL;
}

static void start(job *self, rig *r, action what, mb_page_id id)
{
    *self = (job){.rig = r, .action = what, .id = id, .value = 200};
    CHECK_EQUAL(pthread_create(&self->thread, NULL, work, self), 0);
}

static mb_status finish(job *self)
{
    CHECK_EQUAL(pthread_join(self->thread, NULL), 0);
    return self->status;
}

static mb_status in_another_thread(rig *r, action what, mb_page *page)
{
    job self = {.rig = r, .action = what, .page = page};
    CHECK_EQUAL(pthread_create(&self.thread, NULL, work, &self), 0);
    return finish(&self);
}

/* The limit only turns a deadlock into a failure. */
static void await_gate(rig *r, uint32_t threads)
{
    for (int waited = 0; r->at_gate < threads && waited < 60000; waited++) {
        usleep(1000);
    }
    CHECK_EQUAL(r->at_gate, threads);
}

/* A pause can hide a fault on a busy machine, but can never fail a pool that is right. */
static void check_still_waiting(job *self)
{
    usleep(20000);
    CHECK(!self->done);
}

static rig *shared_rig(uint32_t frames)
{
    return rig_create(64,
                      (mb_pool_options){.frames = frames, .policy = "lru", .thread_safe = true});
}

TEST(threads, misses_of_one_page_cause_one_read)
{
    rig *const r = shared_rig(8);
    job jobs[4];
    r->gate_closed = true;
    for (size_t i = 0; i < 4; i++) {
        start(&jobs[i], r, READ, 7);
    }
    await_gate(r, 1);
    check_still_waiting(&jobs[3]);
    r->gate_closed = false;
    for (size_t i = 0; i < 4; i++) {
        CHECK_OK(finish(&jobs[i]));
        CHECK_EQUAL(jobs[i].value, 7);
    }
    CHECK_EQUAL(r->reads, 1);
    rig_destroy(r);
}

TEST(threads, reads_and_write_backs_overlap_and_hits_go_on)
{
    enum { THREADS = 16 };
    for (int dirty = 0; dirty < 2; dirty++) {
        rig *const r = shared_rig(THREADS + 1);
        job jobs[THREADS];
        mb_page held = rig_pin(r, 60);
        for (mb_page_id id = 30; id < 30 + THREADS && dirty; id++) {
            rig_write(r, id, 1);
        }
        r->gate_closed = true;
        for (size_t i = 0; i < THREADS; i++) {
            start(&jobs[i], r, READ, i + 1);
        }
        await_gate(r, THREADS);
        CHECK_EQUAL(rig_read(r, 60), 60);
        r->gate_closed = false;
        for (size_t i = 0; i < THREADS; i++) {
            CHECK_OK(finish(&jobs[i]));
            CHECK_EQUAL(jobs[i].value, i + 1);
        }
        rig_unpin(r, &held);
        rig_destroy(r);
    }
}

TEST(threads, a_page_on_its_way_out_holds_back_its_readers_and_a_sync)
{
    for (int fails = 0; fails < 2; fails++) {
        rig *const r = shared_rig(1);
        job evictor;
        job flusher;
        rig_write(r, 1, 99);
        r->gate_closed = true;
        start(&evictor, r, READ, 2);
        await_gate(r, 1);
        start(&flusher, r, FLUSH, 0);
        check_still_waiting(&flusher);
        if (fails) {
            rig_fail(r, 1, false);
        }
        r->gate_closed = false;
        CHECK_STATUS(finish(&evictor), fails ? MB_ERR_IO : MB_OK);
        CHECK_OK(finish(&flusher));
        CHECK_EQUAL(r->pages[1][0], 99);
        CHECK_EQUAL(rig_read(r, 1), 99);
        rig_destroy(r);
    }
}

TEST(threads, a_pin_waits_for_frames_that_are_busy_but_not_pinned)
{
    for (int prefetching = 0; prefetching < 2; prefetching++) {
        rig *const r = shared_rig(4);
        mb_page held[] = {rig_pin(r, 40), rig_pin(r, 41)};
        job other;
        job reader;
        if (!prefetching) {
            rig_write(r, 1, 1);
            rig_write(r, 2, 2);
        }
        r->gate_closed = true;
        start(&other, r, prefetching ? PREFETCH : FLUSH, 1);
        await_gate(r, 1);
        start(&reader, r, READ, 9);
        check_still_waiting(&reader);
        r->gate_closed = false;
        CHECK_OK(finish(&other));
        CHECK_OK(finish(&reader));
        rig_unpin(r, &held[0]);
        rig_unpin(r, &held[1]);
        rig_destroy(r);
    }
}

TEST(threads, a_flush_holds_back_writers_and_frees_but_not_readers)
{
    for (int freeing = 0; freeing < 2; freeing++) {
        rig *const r = shared_rig(2);
        job flusher;
        job other;
        rig_write(r, 1, 99);
        r->gate_closed = true;
        start(&flusher, r, FLUSH, 0);
        await_gate(r, 1);
        CHECK_EQUAL(rig_read(r, 1), 99);
        start(&other, r, freeing ? FREE : WRITE, 1);
        check_still_waiting(&other);
        r->gate_closed = false;
        CHECK_OK(finish(&flusher));
        CHECK_OK(finish(&other));
        CHECK_EQUAL(r->pages[1][0], 99);
        CHECK_EQUAL(rig_frame(r, 0).dirty, !freeing);
        rig_destroy(r);
    }
}

TEST(threads, an_exclusive_latch_holds_back_readers_and_flushes)
{
    rig *const r = shared_rig(4);
    job reader;
    job flusher;
    rig_write(r, 1, 10);
    rig_write(r, 2, 10);
    mb_page page = rig_pin(r, 2);
    CHECK_OK(mb_pool_latch(r->pool, &page, MB_LATCH_EXCLUSIVE));
    memset(page.data, 11, RIG_PAGE_SIZE / 2);
    start(&reader, r, READ, 2);
    start(&flusher, r, FLUSH, 0);
    check_still_waiting(&reader);
    check_still_waiting(&flusher);
    memset(page.data, 12, RIG_PAGE_SIZE);
    CHECK_OK(mb_pool_unlatch(r->pool, &page));
    CHECK_OK(finish(&reader));
    CHECK_OK(finish(&flusher));
    CHECK_EQUAL(reader.value, 12);
    CHECK_EQUAL(r->pages[2][0], 12);
    rig_unpin(r, &page);
    rig_destroy(r);
}

TEST(threads, a_shared_latch_admits_readers_and_its_holders_flush)
{
    rig *const r = shared_rig(2);
    job reader;
    job writer;
    rig_write(r, 1, 10);
    mb_page page = rig_pin(r, 1);
    CHECK_OK(mb_pool_latch(r->pool, &page, MB_LATCH_SHARED));
    start(&reader, r, READ, 1);
    CHECK_OK(finish(&reader));
    start(&writer, r, WRITE, 1);
    check_still_waiting(&writer);
    CHECK_OK(mb_pool_flush_all(r->pool));
    CHECK_OK(mb_pool_unlatch(r->pool, &page));
    CHECK_OK(finish(&writer));
    rig_unpin(r, &page);
    rig_destroy(r);
}

TEST(threads, waiting_for_oneself_is_an_error)
{
    rig *const r = shared_rig(2);
    rig_write(r, 1, 10);
    mb_page page = rig_pin(r, 1);
    CHECK_STATUS(mb_pool_unlatch(r->pool, &page), MB_ERR_ARGUMENT);
    CHECK_OK(mb_pool_latch(r->pool, &page, MB_LATCH_EXCLUSIVE));
    CHECK_STATUS(mb_pool_latch(r->pool, &page, MB_LATCH_SHARED), MB_ERR_LOCKED);
    CHECK_STATUS(mb_pool_sync(r->pool), MB_ERR_LOCKED);
    CHECK_STATUS(mb_pool_free_pinned(r->pool, &page), MB_ERR_LOCKED);
    CHECK_EQUAL(r->writes + r->syncs, 0);
    CHECK_OK(mb_pool_unlatch(r->pool, &page));
    rig_unpin(r, &page);
    rig_destroy(r);
}

TEST(threads, trying_a_latch_never_waits)
{
    for (int checked = 0; checked < 2; checked++) {
        rig *const r = rig_create(
            1, (mb_pool_options){.frames = 1, .thread_safe = true, .check_clean_unpins = checked});
        mb_page page = rig_pin(r, 1);
        CHECK_OK(mb_pool_try_latch(r->pool, &page, MB_LATCH_SHARED));
        CHECK_STATUS(in_another_thread(r, TRY, &page), MB_ERR_LOCKED);
        CHECK_STATUS(mb_pool_try_latch(r->pool, &page, MB_LATCH_EXCLUSIVE), MB_ERR_LOCKED);
        if (checked) {
            CHECK_STATUS(in_another_thread(r, UNLATCH, &page), MB_ERR_ARGUMENT);
        }
        CHECK_OK(mb_pool_unlatch(r->pool, &page));
        CHECK_OK(mb_pool_try_latch(r->pool, &page, MB_LATCH_EXCLUSIVE));
        CHECK_STATUS(in_another_thread(r, TRY, &page), MB_ERR_LOCKED);
        CHECK_STATUS(in_another_thread(r, UNLATCH, &page), MB_ERR_ARGUMENT);
        CHECK_OK(mb_pool_unlatch(r->pool, &page));
        CHECK_OK(in_another_thread(r, TRY, &page));
        rig_unpin(r, &page);
        rig_destroy(r);
    }
}

TEST(threads, a_pin_may_be_given_up_by_another_thread)
{
    rig *const r = shared_rig(1);
    rig_read(r, 1);
    mb_page page = rig_pin(r, 1);
    memset(page.data, 50, RIG_PAGE_SIZE);
    CHECK_OK(in_another_thread(r, UNPIN, &page));
    CHECK_EQUAL(rig_read(r, 2), 2);
    CHECK_EQUAL(r->pages[1][0], 50);
    rig_destroy(r);
}

/* The first thread's last unpins are only in its log, and it makes no further call. */
TEST(threads, frames_that_an_idle_thread_has_unpinned_are_used_again)
{
    enum { FRAMES = 16, HELD = FRAMES - 1 };
    rig *const r = shared_rig(FRAMES);
    mb_page held[HELD];
    for (size_t i = 0; i < HELD; i++) {
        held[i] = rig_pin(r, 40 + i);
    }
    for (size_t i = 0; i < HELD; i++) {
        rig_unpin(r, &held[i]);
    }
    r->reads = 0;
    job looper;
    start(&looper, r, LOOP, FRAMES / 2);
    CHECK_OK(finish(&looper));
    CHECK(r->reads <= FRAMES);
    rig_destroy(r);
}

static rig *probed_rig;
static mb_status (*rig_probe)(void *context, mb_page_id id);

static mb_status probe_and_lose_the_page(void *context, mb_page_id id)
{
    const mb_status status = rig_probe(context, id);
    probed_rig->device.probe = rig_probe;
    job freer;
    start(&freer, probed_rig, FREE, id);
    CHECK_OK(finish(&freer));
    return status;
}

static mb_status read_without_a_check(void *context, mb_page_id id, void *data)
{
    (void)context;
    memcpy(data, probed_rig->pages[id], RIG_PAGE_SIZE);
    return MB_OK;
}

TEST(threads, a_page_that_is_freed_just_after_its_probe_is_not_pinned)
{
    rig *const r = probed_rig = shared_rig(2);
    rig_probe = r->device.probe;
    r->device.probe = probe_and_lose_the_page;
    r->device.read = read_without_a_check;
    mb_page page;
    CHECK_STATUS(mb_pool_pin(r->pool, 5, 0, &page), MB_ERR_NOT_ALLOCATED);
    rig_destroy(r);
}

/* ---- Updates ---- */

TEST(updates, overlap_and_a_sync_waits_for_them_and_holds_new_ones_back)
{
    rig *const r = shared_rig(4);
    job syncer;
    job updater;
    CHECK_OK(mb_pool_begin_update(r->pool));
    rig_write(r, 1, 50);
    start(&updater, r, UPDATE, 3);
    CHECK_OK(finish(&updater));
    start(&syncer, r, FLUSH, 0);
    check_still_waiting(&syncer);
    CHECK_OK(mb_pool_begin_update(r->pool)); /* within another, so it must not wait */
    rig_write(r, 2, 50);
    CHECK_OK(mb_pool_end_update(r->pool));
    CHECK_EQUAL(r->writes, 0);

    r->gate_closed = true;
    CHECK_OK(mb_pool_end_update(r->pool));
    await_gate(r, 1);
    start(&updater, r, UPDATE, 4);
    check_still_waiting(&updater);
    r->gate_closed = false;
    CHECK_OK(finish(&syncer));
    CHECK_OK(finish(&updater));
    CHECK_EQUAL(r->writes, 3);
    rig_destroy(r);
}

TEST(updates, go_on_while_the_device_syncs_but_cannot_join_that_commit)
{
    rig *const r = shared_rig(1);
    job syncers[2];
    job updater;
    job evictor;
    rig_keep_syncs(r);
    rig_write(r, 1, 50);
    r->sync_gate_closed = true;
    start(&syncers[0], r, FLUSH, 0);
    await_gate(r, 1);
    start(&updater, r, UPDATE, 1);
    CHECK_OK(finish(&updater));
    start(&evictor, r, READ, 2);
    check_still_waiting(&evictor);
    r->sync_gate_closed = false;
    CHECK_OK(finish(&syncers[0]));
    CHECK_OK(finish(&evictor));
    CHECK_EQUAL(r->synced_pages[1][0], 50);
    CHECK_EQUAL(r->pages[1][0], 200);

    r->sync_gate_closed = true; /* a sync that waits for its turn holds nothing back either */
    start(&syncers[0], r, FLUSH, 0);
    await_gate(r, 1);
    start(&syncers[1], r, FLUSH, 0);
    check_still_waiting(&syncers[1]);
    start(&updater, r, UPDATE, 2);
    CHECK_OK(finish(&updater));
    r->sync_gate_closed = false;
    CHECK_OK(finish(&syncers[0]));
    CHECK_OK(finish(&syncers[1]));
    rig_destroy(r);
}

TEST(updates, one_that_failed_is_rolled_back_before_a_waiting_sync_sees_it)
{
    rig *const r = shared_rig(1);
    job syncer;
    rig_keep_syncs(r);
    CHECK_OK(mb_pool_begin_update(r->pool));
    rig_write(r, 1, 50);
    rig_write(r, 2, 50);
    start(&syncer, r, FLUSH, 0);
    check_still_waiting(&syncer);
    CHECK_STATUS(in_another_thread(r, ROLL_BACK, NULL), MB_ERR_LOCKED);
    CHECK_OK(mb_pool_rollback(r->pool));
    CHECK_OK(mb_pool_end_update(r->pool));
    CHECK_OK(finish(&syncer));
    CHECK(r->synced_pages[1][0] == 1 && r->synced_pages[2][0] == 2);
    rig_destroy(r);
}

/* If it waited for misses, a few readers could hold it up for ever, and all updates behind it. */
TEST(updates, a_rollback_is_refused_beside_a_miss_and_waits_for_a_flush)
{
    for (int flushing = 0; flushing < 2; flushing++) {
        rig *const r = shared_rig(4);
        job other;
        job undoer;
        rig_keep_syncs(r);
        rig_write(r, 1, 50);
        r->gate_closed = true;
        start(&other, r, flushing ? FLUSH_PAGE : READ, flushing ? 1 : 7);
        await_gate(r, 1);
        if (!flushing) {
            CHECK_STATUS(mb_pool_rollback(r->pool), MB_ERR_PINNED);
            CHECK_CONTAINS(mb_last_error(), "page 7");
            r->gate_closed = false;
            CHECK_OK(finish(&other));
        }
        start(&undoer, r, ROLL_BACK, 0);
        if (flushing) {
            check_still_waiting(&undoer);
            r->gate_closed = false;
            CHECK_OK(finish(&other));
        }
        CHECK_OK(finish(&undoer));
        CHECK_EQUAL(rig_read(r, 1), 1);
        rig_destroy(r);
    }
}

TEST(threads, no_hit_is_lost_however_long_the_log_grows)
{
    enum { HITS = 20000 };
    static mb_page pages[HITS];
    rig *const r = shared_rig(4);
    for (size_t i = 0; i < HITS; i++) {
        rig_read(r, 1 + i % 3);
    }
    for (size_t i = 0; i < HITS; i++) {
        pages[i] = rig_pin(r, 1 + i % 3);
    }
    CHECK_EQUAL(rig_frame(r, 2).pin_count, HITS / 3);
    for (size_t i = 0; i < HITS; i++) {
        rig_unpin(r, &pages[i]);
    }
    CHECK_EQUAL(rig_counters(r).hits, 2 * HITS - 3);
    rig_destroy(r);
}

/* ---- A miss does not stop hits ---- */

static rig *stalling_rig;

static mb_frame_id pick_after_the_gate(void *self, mb_page_id incoming)
{
    stalling_rig->at_gate++;
    while (stalling_rig->sync_gate_closed) {
        usleep(100);
    }
    return mb_policy_builtin(0)->pick_victim(self, incoming);
}

TEST(threads, hits_go_on_while_a_miss_is_inside_the_policy)
{
    mb_policy_type slow = *mb_policy_builtin(0);
    slow.pick_victim = pick_after_the_gate;
    rig *const r = stalling_rig =
        rig_create(3, (mb_pool_options){.frames = 2, .policy_type = &slow, .thread_safe = true});
    if (r->pool->watch.active) {
        rig_destroy(r);
        test_skip("under a memory checker every call takes the pool's lock");
    }
    job misser;
    rig_read(r, 1);
    rig_read(r, 2);
    r->sync_gate_closed = true;
    start(&misser, r, READ, 3);
    await_gate(r, 1);
    for (uint32_t i = 0; i < 2000; i++) {
        CHECK_EQUAL(rig_read(r, 1 + i % 2), 1 + i % 2);
    }
    r->sync_gate_closed = false;
    CHECK_OK(finish(&misser));
    CHECK_EQUAL(rig_counters(r).hits, 2000);
    rig_destroy(r);
}
