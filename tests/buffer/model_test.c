/* A random workload whose pages are compared with a plain array: under every policy, and with every
 * call of the device failed in turn. */
#include "base/compiler.h"
#include "base/random.h"
#include "tests/buffer/rig.h"

#include <inttypes.h>
#include <string.h>

enum { IDS = 24, MOST_HELD = 6 };

typedef struct model {
    rig *rig;
    mb_random random;
    uint32_t frames;
    uint8_t values[RIG_PAGES]; /* the byte that fills each page */
    uint8_t synced_values[RIG_PAGES];
    mb_page held[MOST_HELD];
    uint32_t held_count;
    uint32_t failures; /* reported by the pool */
} model;

static uint32_t pins_of(const model *m, mb_page_id id)
{
    uint32_t pins = 0;
    for (uint32_t i = 0; i < m->held_count; i++) {
        pins += m->held[i].id == id;
    }
    return pins;
}

static uint32_t pinned_pages(const model *m)
{
    uint32_t pages = 0;
    for (uint32_t i = 0; i < m->held_count; i++) {
        uint32_t first = 0;
        while (m->held[first].id != m->held[i].id) {
            first++;
        }
        pages += first == i;
    }
    return pages;
}

/* Whether the call succeeded. It may fail only as `expected`, or because the rig failed it. */
static bool outcome(model *m, mb_status status, mb_status expected)
{
    if (status != expected && m->rig->failing_call != 0) {
        CHECK_STATUS(status, MB_ERR_IO);
    }
    if (status != MB_OK && strstr(mb_last_error(), "the rig failed") != NULL) {
        m->failures++;
        return false;
    }
    CHECK_STATUS(status, expected);
    return status == MB_OK;
}

static void check_page(const model *m, const void *data, mb_page_id id)
{
    uint8_t expected[RIG_PAGE_SIZE];
    memset(expected, m->values[id], sizeof expected);
    CHECK_THAT(memcmp(data, expected, sizeof expected) == 0, "page %" PRIu64 " holds %d, not %d",
               id, *(const uint8_t *)data, m->values[id]);
}

static mb_status expected_of_pin(const model *m, mb_page_id id)
{
    const bool is_full = pins_of(m, id) == 0 && pinned_pages(m) == m->frames;
    return !m->rig->allocated[id] ? MB_ERR_NOT_ALLOCATED : is_full ? MB_ERR_POOL_FULL : MB_OK;
}

static void pin(model *m, mb_page_id id, unsigned flags)
{
    const bool was_resident = mb_pool_find_frame(m->rig->pool, id) != MB_NO_FRAME;
    const mb_status expected = expected_of_pin(m, id);
    if (outcome(m, mb_pool_pin(m->rig->pool, id, flags, &m->held[m->held_count]), expected)) {
        if ((flags & MB_PIN_BLANK) != 0 && !was_resident) {
            m->values[id] = 0;
        }
        check_page(m, m->held[m->held_count++].data, id);
    }
}

static void new_pages(model *m, uint32_t count)
{
    mb_page *const page = &m->held[m->held_count];
    bool was_allocated[RIG_PAGES];
    for (size_t id = 0; id < RIG_PAGES; id++) {
        was_allocated[id] = m->rig->allocated[id];
    }
    const mb_status expected = pinned_pages(m) == m->frames ? MB_ERR_POOL_FULL : MB_OK;
    const bool made = outcome(m, mb_pool_new_page(m->rig->pool, count, page), expected);
    uint32_t added = 0;
    for (size_t id = 0; id < RIG_PAGES; id++) {
        if (m->rig->allocated[id] && !was_allocated[id]) {
            m->values[id] = 0;
            added++;
        }
    }
    if (made) {
        check_page(m, page->data, page->id);
        m->held_count++;
    } else if (added > 0) {
        CHECK_CONTAINS(mb_last_error(), "stay allocated");
    }
}

static void give_up_pin(model *m, uint32_t which, uint32_t how)
{
    mb_page *const page = &m->held[which];
    const mb_page_id id = page->id;
    check_page(m, page->data, id);
    if (how == 0) {
        const mb_status expected = pins_of(m, id) > 1 ? MB_ERR_PINNED : MB_OK;
        if (!outcome(m, mb_pool_free_pinned(m->rig->pool, page), expected)) {
            return;
        }
    } else {
        if (how <= 4) {
            m->values[id] = (uint8_t)mb_random_next(&m->random);
            memset(page->data, m->values[id], RIG_PAGE_SIZE);
        }
        if (how == 1) {
            CHECK_OK(mb_pool_mark_dirty(m->rig->pool, page));
        }
        CHECK_OK(mb_pool_unpin(m->rig->pool, page, how > 1 && how <= 4 ? MB_DIRTY : MB_CLEAN));
    }
    *page = m->held[--m->held_count];
}

static void touch(model *m, mb_page_id id)
{
    outcome(m, mb_pool_touch(m->rig->pool, id), expected_of_pin(m, id));
}

static void sync_or_roll_back(model *m, uint32_t how)
{
    if (how == 0) {
        if (outcome(m, mb_pool_sync(m->rig->pool), MB_OK)) {
            memcpy(m->synced_values, m->values, sizeof m->values);
        }
        return;
    }
    while (how == 1 && m->held_count > 0) {
        give_up_pin(m, 0, 2);
    }
    if (outcome(m, mb_pool_rollback(m->rig->pool), m->held_count > 0 ? MB_ERR_PINNED : MB_OK)) {
        memcpy(m->values, m->synced_values, sizeof m->values);
    }
}

static void step(model *m)
{
    mb_pool *const pool = m->rig->pool;
    const mb_page_id id = 1 + mb_random_below(&m->random, IDS);
    const mb_status if_allocated = m->rig->allocated[id] ? MB_OK : MB_ERR_NOT_ALLOCATED;
    const uint32_t choice = mb_random_below(&m->random, 100);
    if (m->held_count == MOST_HELD || (choice < 42 && m->held_count > 0)) {
        give_up_pin(m, mb_random_below(&m->random, m->held_count), choice % 14);
    } else if (choice < 46) {
        touch(m, id);
    } else if (choice < 82) {
        pin(m, id, choice < 76 ? 0 : choice % 4);
    } else if (choice < 87 && !m->rig->allocated[id]) {
        new_pages(m, 1 + choice % 2);
    } else if (choice < 89) {
        outcome(m, mb_pool_free_page(pool, id), pins_of(m, id) > 0 ? MB_ERR_PINNED : if_allocated);
    } else if (choice < 94) {
        outcome(m, mb_pool_prefetch(pool, id, choice % 5, 0), MB_OK);
    } else if (choice < 97) {
        outcome(m, mb_pool_flush_page(pool, id), if_allocated);
    } else {
        sync_or_roll_back(m, choice - 97);
    }
}

/* No frame was lost, and every page reaches the device. */
static void check_end(model *m)
{
    CHECK_EQUAL(rig_counters(m->rig).pinned_frames, pinned_pages(m));
    while (m->held_count > 0) {
        give_up_pin(m, 0, 9);
    }
    mb_page pages[IDS];
    for (uint32_t i = 0; i < m->frames; i++) {
        CHECK_OK(mb_pool_new_page(m->rig->pool, 1, &pages[i]));
    }
    for (uint32_t i = 0; i < m->frames; i++) {
        CHECK_OK(mb_pool_free_pinned(m->rig->pool, &pages[i]));
    }
    for (mb_page_id id = 1; id < RIG_PAGES; id++) {
        if (m->rig->allocated[id]) {
            check_page(m, m->rig->pages[id], id);
        }
    }
}

typedef struct result {
    bool failed; /* the rig's `failing_call` was reached */
    mb_pool_counters counters;
} result;

static result run(mb_pool_options options, uint32_t steps, uint64_t failing_call, bool lasting)
{
    test_context("%s, %" PRIu32 " frames%s%s, failing call %" PRIu64 "%s", options.policy,
                 options.frames, options.thread_safe ? ", thread-safe" : "",
                 options.batch_writes ? ", batch_writes" : "", failing_call,
                 lasting ? " and after" : "");
    model m = {
        .rig = rig_create(IDS, options), .random = {options.frames}, .frames = options.frames};
    for (uint32_t id = 1; id <= IDS; id++) {
        m.values[id] = m.synced_values[id] = (uint8_t)id;
    }
    rig_keep_syncs(m.rig);
    if (failing_call != 0) {
        rig_fail(m.rig, failing_call, lasting);
    }
    for (uint32_t i = 0; i < steps; i++) {
        step(&m);
    }
    const result end = {rig_restore(m.rig), rig_counters(m.rig)};
    CHECK_EQUAL(m.failures > 0, end.failed);
    check_end(&m);
    rig_destroy(m.rig);
    return end;
}

TEST(model, both_kinds_of_pool_match_an_array_and_each_other_under_every_policy)
{
    static const uint32_t sizes[] = {1, 2, 3, 5, 16};
    const uint32_t steps = test_effort(400, 4000, 200000);
    for (size_t p = 0; mb_policy_builtin(p) != NULL; p++) {
        for (size_t s = 0; s < MB_COUNT_OF(sizes); s++) {
            mb_pool_options options = {.frames = sizes[s], .policy = mb_policy_builtin(p)->name};
            options.batch_writes = (p + s) % 2 == 0;
            const result alone = run(options, steps, 0, false);
            options.check_clean_unpins = s % 2 == 0;
            options.thread_safe = true;
            const result shared = run(options, steps, 0, false);
            CHECK(memcmp(&alone.counters, &shared.counters, sizeof alone.counters) == 0);
        }
    }
}

TEST(model, no_failure_of_the_device_loses_a_frame_or_a_change)
{
    const uint32_t steps = test_effort(40, 250, 2000);
    for (int variant = 0; variant < 8; variant++) {
        uint64_t call = 1;
        size_t policy = 0;
        mb_pool_options options = {
            .frames = 5, .thread_safe = variant % 2, .batch_writes = variant / 4};
        do {
            policy = mb_policy_builtin(policy + 1) != NULL ? policy + 1 : 0;
            options.policy = mb_policy_builtin(policy)->name;
        } while (run(options, steps, call++, variant / 2 % 2).failed);
        CHECK(call > steps / 4);
    }
}
