/* Many more threads than cores in a small pool. A signal stops them at random instructions, so that
 * a pause falls into every gap between two atomic steps. No verdict depends on timing. */
#include "base/random.h"
#include "tests/buffer/rig.h"

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_THREADS = 200, ACCOUNTS = 40 };

typedef struct race {
    rig *rig;
    void (*step)(struct race *self, mb_random *random);
    uint32_t threads;
    uint32_t steps; /* for each thread */
    uint32_t pages;

    _Atomic uint32_t started;
    _Atomic uint32_t finished;
    _Atomic bool may_exit; /* no more signals are coming */
    _Atomic uint32_t failures;
    char first_failure[512];

    _Atomic uint64_t pins;
    _Atomic uint64_t changes;
    _Atomic(mb_page *) parked; /* a pin that waits for another thread to give it up */
} race;

static bool expect(race *self, bool right, const char *what)
{
    if (!right && self->failures++ == 0) {
        snprintf(self->first_failure, sizeof self->first_failure, "%s", what);
    }
    return right;
}

static bool succeeded(race *self, mb_status status)
{
    return expect(self, status == MB_OK, mb_last_error());
}

static void nap(long microseconds)
{
    (void)nanosleep(&(struct timespec){.tv_nsec = microseconds * 1000}, NULL);
}

static void pause_here(int number)
{
    const int error = errno;
    (void)number;
    nap(30); /* NOLINT(bugprone-signal-handler): POSIX allows sleeping in a handler */
    errno = error;
}

static void *run_steps(void *argument)
{
    race *const self = argument;
    mb_random random = {++self->started};
    while (self->started < self->threads) {
        nap(2000);
    }
    for (uint32_t i = 0; i < self->steps && self->failures == 0; i++) {
        self->step(self, &random);
    }
    self->finished++;
    while (!self->may_exit) {
        nap(5000);
    }
    return NULL;
}

static void run_race(race *self)
{
    const uint32_t count = self->threads;
    CHECK(count > 0 && count <= MOST_THREADS);
    struct sigaction usual;
    CHECK_EQUAL(sigaction(SIGUSR1,
                          &(struct sigaction){.sa_handler = pause_here, .sa_flags = SA_RESTART},
                          &usual),
                0);
    pthread_attr_t small_stack;
    CHECK_EQUAL(pthread_attr_init(&small_stack), 0);
    CHECK_EQUAL(pthread_attr_setstacksize(&small_stack, 512 << 10), 0);
    pthread_t threads[MOST_THREADS] = {0};
    for (uint32_t i = 0; i < count; i++) {
        CHECK_EQUAL(pthread_create(&threads[i], &small_stack, run_steps, self), 0);
    }
    for (uint32_t next = 0; self->finished < count; next = (next + 1) % count) {
        CHECK_EQUAL(pthread_kill(threads[next], SIGUSR1), 0);
        nap(20);
    }
    self->may_exit = true;
    for (uint32_t i = 0; i < count; i++) {
        CHECK_EQUAL(pthread_join(threads[i], NULL), 0);
    }
    CHECK_EQUAL(pthread_attr_destroy(&small_stack), 0);
    CHECK_EQUAL(sigaction(SIGUSR1, &usual, NULL), 0);
    CHECK_THAT(self->failures == 0, "%s", self->first_failure);
}

/* ---- A policy that checks each event, and leaves the choice to a real one ---- */

typedef struct auditor {
    const char *name;
    mb_policy *policy;
    mb_page_id page[MOST_THREADS + 1]; /* by frame; 0 if it is empty */
    bool pinned[MOST_THREADS + 1];
    uint64_t pins;
    uint64_t wrong_events;
} auditor;

static mb_status audit_create(const mb_policy_setup *setup, void **self)
{
    auditor *const audit = *self = setup->context;
    return mb_policy_create(audit->name, setup->frames, &audit->policy);
}

static void audit_destroy(void *self)
{
    mb_policy_destroy(((auditor *)self)->policy);
}

static void audit_event(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                        unsigned flags)
{
    auditor *const audit = self;
    const bool is_pin = state <= MB_FRAME_REPINNED;
    const bool needs_pin = state == MB_FRAME_REPINNED || state == MB_FRAME_UNPINNED;
    audit->wrong_events += audit->page[frame] != (state == MB_FRAME_LOADED ? 0 : page) ||
                           audit->pinned[frame] != needs_pin;
    audit->pins += is_pin;
    audit->pinned[frame] = is_pin;
    audit->page[frame] = state == MB_FRAME_EVICTED ? 0 : page;
    mb_policy_state_changed(audit->policy, frame, state, page, flags);
}

static mb_frame_id audit_pick(void *self, mb_page_id incoming)
{
    return mb_policy_pick_victim(((auditor *)self)->policy, incoming);
}

static const mb_policy_type audit_type = {.interface_version = MB_POLICY_INTERFACE,
                                          .name = "auditor",
                                          .create = audit_create,
                                          .destroy = audit_destroy,
                                          .state_changed = audit_event,
                                          .pick_victim = audit_pick};

/* ---- Pins ---- */

/* A page's second word counts its changes. */
static uint64_t *counter_of(void *data)
{
    return (uint64_t *)data + 1;
}

static uint64_t sum_of_counters(uint8_t (*pages)[RIG_PAGE_SIZE], uint32_t count)
{
    uint64_t sum = 0;
    for (uint32_t id = 1; id <= count; id++) {
        sum += *counter_of(pages[id]);
    }
    return sum;
}

static void start_rig(race *self, mb_pool_options options)
{
    options.thread_safe = true;
    self->rig = rig_create(self->pages, options);
    for (uint32_t id = 1; id <= self->pages; id++) {
        *counter_of(self->rig->pages[id]) = 0;
    }
}

/* Each thread holds one pin at most, and one more is parked. */
static void pin_step(race *self, mb_random *random)
{
    mb_pool *const pool = self->rig->pool;
    const uint32_t choice = mb_random_below(random, 16);
    const mb_page_id id = 1 + mb_random_below(random, choice % 2 ? self->pages : 3);
    mb_page *page = malloc(sizeof *page);
    if (!expect(self, page != NULL, "no memory") ||
        !succeeded(self, mb_pool_pin(pool, id, 0, page))) {
        free(page);
        return;
    }
    self->pins++;
    expect(self, *(const uint8_t *)page->data == (uint8_t)id, "a pin gave another page");
    const bool changes = choice < 6;
    if (changes) {
        succeeded(self, mb_pool_latch(pool, page, MB_LATCH_EXCLUSIVE));
        ++*counter_of(page->data);
        succeeded(self, mb_pool_unlatch(pool, page));
        self->changes++;
    }
    if (choice % 4 == 0) {
        page = atomic_exchange(&self->parked, page);
    }
    if (page != NULL) {
        succeeded(self,
                  mb_pool_unpin(pool, page, changes || choice % 4 == 0 ? MB_DIRTY : MB_CLEAN));
    }
    free(page);
}

static void race_pins(const char *policy, uint32_t threads, uint32_t steps)
{
    test_context("%s, %" PRIu32 " threads", policy, threads);
    auditor audit = {.name = policy};
    race self = {
        .step = pin_step, .threads = threads, .steps = steps, .pages = threads * 3 / 2 + 2};
    start_rig(&self, (mb_pool_options){.frames = threads + 1,
                                       .policy_type = &audit_type,
                                       .policy_context = &audit,
                                       .batch_writes = threads % 2});
    run_race(&self);
    CHECK_OK(mb_pool_unpin(self.rig->pool, self.parked, MB_DIRTY));
    free(self.parked);
    CHECK_OK(mb_pool_flush_all(self.rig->pool));

    const mb_pool_counters counters = rig_counters(self.rig);
    CHECK_EQUAL(counters.pinned_frames, 0);
    CHECK_EQUAL(counters.hits + counters.misses, self.pins);
    CHECK_EQUAL(counters.misses, self.rig->reads);
    CHECK_EQUAL(audit.pins, self.pins);
    CHECK_EQUAL(audit.wrong_events, 0);
    CHECK_EQUAL(sum_of_counters(self.rig->pages, self.pages), self.changes);
    rig_destroy(self.rig);
}

TEST(races, a_frame_for_each_pin_is_enough_and_the_policy_hears_every_pin_in_a_possible_order)
{
    const uint32_t steps = test_effort(2000, 60000, 3000000);
    race_pins("lru", 2, steps * 2);
    race_pins("clock", 5, steps / 5);
    race_pins("s3-fifo", 64, steps / 64);
    race_pins("arc", 32, steps / 32);
    race_pins("fifo", 33, steps / 33);
}

TEST(races, threads_for_which_no_log_is_left_still_work)
{
    race_pins("clock", test_effort(8, MOST_THREADS, MOST_THREADS), test_effort(20, 50, 5000));
}

/* ---- Updates ---- */

static void add_to_account(race *self, mb_page_id id, uint64_t amount)
{
    mb_pool *const pool = self->rig->pool;
    mb_page page;
    if (succeeded(self, mb_pool_pin(pool, id, 0, &page))) {
        succeeded(self, mb_pool_latch(pool, &page, MB_LATCH_EXCLUSIVE));
        *counter_of(page.data) += amount;
        succeeded(self, mb_pool_unlatch(pool, &page));
        succeeded(self, mb_pool_unpin(pool, &page, MB_DIRTY));
    }
}

/* An update moves an amount between two accounts, so every commit must sum to 0. */
static void update_step(race *self, mb_random *random)
{
    mb_pool *const pool = self->rig->pool;
    const uint32_t choice = mb_random_below(random, 40);
    if (choice < 2) {
        succeeded(self, mb_pool_sync(pool));
    } else if (choice == 2) {
        succeeded(self, mb_pool_flush_all(pool));
    } else if (choice == 3) {
        const mb_status status = mb_pool_rollback(pool);
        succeeded(self, status == MB_ERR_PINNED || status == MB_ERR_LOCKED ? MB_OK : status);
    } else if (succeeded(self, mb_pool_begin_update(pool))) {
        const uint64_t amount = mb_random_next(random);
        add_to_account(self, 1 + mb_random_below(random, ACCOUNTS), amount);
        add_to_account(self, 1 + mb_random_below(random, ACCOUNTS), -amount);
        succeeded(self, mb_pool_end_update(pool));
    }
}

static race *updating;
static mb_status (*rig_sync)(void *context);

static mb_status sync_and_check(void *context)
{
    nap(50); /* time for the next updates to get in, if they can */
    const mb_status status = rig_sync(context);
    expect(updating, sum_of_counters(updating->rig->synced_pages, ACCOUNTS) == 0,
           "a commit held half an update");
    return status;
}

TEST(races, no_commit_holds_half_an_update)
{
    for (uint32_t threads = 3; threads <= 24; threads *= 8) {
        race self = {.step = update_step,
                     .threads = threads,
                     .steps = test_effort(600, 9600, 200000) / threads,
                     .pages = ACCOUNTS};
        updating = &self;
        start_rig(&self, (mb_pool_options){.frames = threads, .batch_writes = threads > 3});
        rig_keep_syncs(self.rig);
        rig_sync = self.rig->device.sync;
        self.rig->device.sync = sync_and_check;
        run_race(&self);
        CHECK(self.rig->syncs > 0);
        rig_destroy(self.rig);
    }
}
