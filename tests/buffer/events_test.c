/* What a pool tells its policy and its observers, and what it does with the policy's answer. */
#include "tests/buffer/rig.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct journal {
    char text[1024];
    mb_frame_id victim; /* what the scripted policy proposes */
} journal;

static void note(journal *log, const char *what, mb_page_id page, mb_frame_id frame, unsigned flags)
{
    const size_t used = strlen(log->text);
    snprintf(log->text + used, sizeof log->text - used, "%s %" PRIu64 "@%d%s, ", what, page,
             (int)frame, flags != 0 ? "*" : "");
}

static void check_journal(journal *log, const char *expected)
{
    CHECK_TEXT(log->text, expected);
    log->text[0] = '\0';
}

static mb_status scripted_create(const mb_policy_setup *setup, void **self)
{
    *self = setup->context;
    return MB_OK;
}

static void scripted_destroy(void *self)
{
    (void)self;
}

static void scripted_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                             unsigned flags)
{
    static const char *const names[] = {"loaded",   "pinned",  "repinned",
                                        "unpinned", "evicted", "free"};
    note(self, names[state], page, frame, flags);
}

static mb_frame_id scripted_pick(void *self, mb_page_id incoming)
{
    journal *const log = self;
    note(log, "pick", incoming, log->victim, 0);
    return log->victim;
}

static rig *scripted_rig(journal *log, uint32_t frames)
{
    static const mb_policy_type scripted = {.interface_version = MB_POLICY_INTERFACE,
                                            .name = "scripted",
                                            .create = scripted_create,
                                            .destroy = scripted_destroy,
                                            .state_changed = scripted_changed,
                                            .pick_victim = scripted_pick};
    return rig_create(
        9, (mb_pool_options){.frames = frames, .policy_type = &scripted, .policy_context = log});
}

TEST(policy_events, follow_the_life_of_a_page)
{
    journal log = {0};
    rig *const r = scripted_rig(&log, 1);
    mb_page outer;
    CHECK_OK(mb_pool_pin(r->pool, 1, MB_PIN_SCAN, &outer));
    rig_read(r, 1);
    rig_unpin(r, &outer);
    check_journal(&log, "loaded 1@0*, repinned 1@0, unpinned 1@0, ");
    rig_read(r, 1);
    check_journal(&log, "pinned 1@0, unpinned 1@0, ");
    outer = rig_pin(r, 2);
    check_journal(&log, "pick 2@0, evicted 1@0, loaded 2@0, ");
    CHECK_OK(mb_pool_free_page(r->pool, 1));
    CHECK_OK(mb_pool_free_pinned(r->pool, &outer));
    check_journal(&log, "free 1@-1, free 2@0, ");
    rig_destroy(r);
}

TEST(policy_events, a_page_has_left_only_when_it_is_written)
{
    journal log = {0};
    rig *const r = scripted_rig(&log, 1);
    mb_page page;
    rig_write(r, 1, 5);
    log.text[0] = '\0';
    rig_fail(r, 2, false); /* the probe, then the write */
    CHECK_STATUS(mb_pool_pin(r->pool, 2, 0, &page), MB_ERR_IO);
    CHECK_CONTAINS(mb_last_error(), "cannot write back page 1: the rig failed");
    check_journal(&log, "pick 2@0, ");
    rig_fail(r, 3, false); /* the read */
    CHECK_STATUS(mb_pool_pin(r->pool, 2, 0, &page), MB_ERR_IO);
    check_journal(&log, "pick 2@0, evicted 1@0, ");
    CHECK(!rig_frame(r, 0).valid);
    rig_destroy(r);
}

TEST(policy_events, a_bad_victim_is_an_error_that_names_the_policy)
{
    static const struct {
        mb_frame_id victim;
        const char *complaint;
    } cases[] = {{0, "policy scripted proposed frame 0 (counting from 0), which is pinned"},
                 {2, "policy scripted proposed frame 2 (counting from 0), which does not exist"},
                 {MB_NO_FRAME, "policy scripted proposed no victim, with 1 of 2 frames unpinned"}};
    journal log = {0};
    rig *const r = scripted_rig(&log, 2);
    mb_page held = rig_pin(r, 1);
    rig_read(r, 2);
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        mb_page page;
        log.victim = cases[i].victim;
        CHECK_STATUS(mb_pool_pin(r->pool, 3, 0, &page), MB_ERR_POLICY);
        CHECK_TEXT(mb_last_error(), cases[i].complaint);
    }
    CHECK_EQUAL(rig_counters(r).evictions, 0);
    rig_unpin(r, &held);
    rig_destroy(r);
}

static void observe(void *context, const mb_pool_event *event)
{
    static const char *const names[] = {"hit",  "miss",  "unpin", "evict",
                                        "mark", "flush", "free",  "prefetch"};
    note(context, names[event->kind], event->page, event->frame, event->flags | event->dirty);
}

/* One of everything. It frees page 2. */
static void exercise(rig *r)
{
    mb_page page;
    CHECK_OK(mb_pool_pin(r->pool, 1, MB_PIN_SCAN | MB_PIN_BLANK, &page));
    CHECK_OK(mb_pool_flush_page(r->pool, 1));
    CHECK_OK(mb_pool_mark_dirty(r->pool, &page));
    rig_unpin(r, &page);
    CHECK_OK(mb_pool_prefetch(r->pool, 2, 1, 0));
    rig_write(r, 2, 0);
    rig_read(r, 3);
    CHECK_OK(mb_pool_free_page(r->pool, 2));
}

TEST(observers, hear_of_everything_until_they_are_removed)
{
    for (int thread_safe = 0; thread_safe < 2; thread_safe++) {
        rig *const r = rig_create(
            9, (mb_pool_options){.frames = 2, .policy = "lru", .thread_safe = thread_safe});
        journal log = {0};
        CHECK_OK(mb_pool_add_observer(r->pool, observe, &log));
        exercise(r);
        check_journal(&log, "miss 1@0*, flush 1@0, mark 1@0, unpin 1@0, prefetch 2@1, unpin 2@1, "
                            "hit 2@1, unpin 2@1*, evict 1@0*, miss 3@0, unpin 3@0, free 2@1, ");
        const mb_pool_counters expected = {.hits = 1,
                                           .misses = 2,
                                           .prefetches = 1,
                                           .evictions = 1,
                                           .write_backs = 1,
                                           .flushes = 1,
                                           .unpinned_frames = 2};
        const mb_pool_counters counters = rig_counters(r);
        CHECK(memcmp(&counters, &expected, sizeof counters) == 0);

        CHECK_OK(mb_pool_remove_observer(r->pool, observe, &log));
        CHECK_STATUS(mb_pool_remove_observer(r->pool, observe, &log), MB_ERR_NOT_FOUND);
        rig_read(r, 3);
        check_journal(&log, "");
        rig_destroy(r);
    }
}

TEST(observers, several_listen_up_to_the_limit)
{
    rig *const r = rig_create(1, (mb_pool_options){.frames = 1});
    journal logs[MB_MAX_OBSERVERS] = {0};
    for (size_t i = 0; i < MB_MAX_OBSERVERS; i++) {
        CHECK_OK(mb_pool_add_observer(r->pool, observe, &logs[i]));
    }
    CHECK_STATUS(mb_pool_add_observer(r->pool, observe, NULL), MB_ERR_NO_SPACE);
    CHECK_OK(mb_pool_remove_observer(r->pool, observe, &logs[2]));
    rig_read(r, 1);
    for (size_t i = 0; i < MB_MAX_OBSERVERS; i++) {
        check_journal(&logs[i], i == 2 ? "" : "miss 1@0, unpin 1@0, ");
    }
    rig_destroy(r);
}

static void check_file(const char *path, const char *expected)
{
    char text[1024] = "";
    FILE *const file = fopen(path, "r");
    CHECK(file != NULL);
    const size_t length = fread(text, 1, sizeof text - 1, file);
    CHECK_EQUAL(fclose(file), 0);
    CHECK(length > 0);
    CHECK_TEXT(text, expected);
}

TEST(recorder, writes_each_event_as_a_line_and_never_overwrites)
{
    const char *const path = test_scratch_path("trace");
    rig *const r = rig_create(9, (mb_pool_options){.frames = 2, .policy = "lru"});
    mb_recorder *recorder;
    CHECK_OK(mb_recorder_start(r->pool, path, &recorder));
    CHECK_OK(mb_recorder_phase(recorder, "work"));
    CHECK_STATUS(mb_recorder_phase(recorder, "x\npin 5"), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_recorder_phase(recorder, ""), MB_ERR_ARGUMENT);
    exercise(r);
    CHECK_OK(mb_recorder_stop(recorder));
    CHECK_STATUS(mb_recorder_start(r->pool, path, &recorder), MB_ERR_EXISTS);
    check_file(path, "# Recorded from a pool of 2 frames.\nphase work\npin 1 scan blank\n!flush 1\n"
                     "!dirty 1\nunpin 1\n!prefetch 2\nunpin 2\npin 2\nunpin 2 dirty\npin 3\n"
                     "unpin 3\n!free 2\n");
    rig_destroy(r);
}

TEST(recorder, starts_with_what_the_pool_holds)
{
    const char *const path = test_scratch_path("trace");
    rig *const r = rig_create(9, (mb_pool_options){.frames = 3});
    rig_write(r, 4, 0);
    mb_page held = rig_pin(r, 5);
    mb_recorder *recorder;
    CHECK_OK(mb_recorder_start(r->pool, path, &recorder));
    rig_unpin(r, &held);
    CHECK_OK(mb_recorder_stop(recorder));
    check_file(path, "# Recorded from a pool of 3 frames.\n!prefetch 4\nunpin 4 dirty\n"
                     "!prefetch 5\n!prefetch 5\nunpin 5\nunpin 5\n");
    rig_destroy(r);
}

TEST(clean_unpins, a_hidden_change_is_reported_and_kept)
{
    rig *const r = rig_create(3, (mb_pool_options){.frames = 1, .check_clean_unpins = true});
    for (int round = 0; round < 2; round++) { /* on a clean frame, then on one that is dirty */
        mb_page page = rig_pin(r, 3);
        ((uint8_t *)page.data)[41]++;
        CHECK_STATUS(mb_pool_unpin(r->pool, &page, MB_CLEAN), MB_ERR_UNMARKED_CHANGE);
        CHECK_CONTAINS(mb_last_error(), "page 3 was changed, first at byte 41");
    }
    rig_read(r, 1);
    CHECK_EQUAL(r->pages[3][41], 5);
    rig_destroy(r);
}

TEST(clean_unpins, an_announced_change_is_no_mistake_until_the_next_flush)
{
    rig *const r = rig_create(3, (mb_pool_options){.frames = 1, .check_clean_unpins = true});
    mb_page page = rig_pin(r, 1);
    rig_write(r, 1, 8); /* through another pin */
    rig_unpin(r, &page);

    CHECK_OK(mb_pool_pin(r->pool, 2, MB_PIN_BLANK, &page));
    *(uint8_t *)page.data = 1;
    rig_unpin(r, &page);

    page = rig_pin(r, 3);
    *(uint8_t *)page.data = 1;
    rig_read(r, 3); /* a reader's clean unpin is not to blame */
    CHECK_OK(mb_pool_mark_dirty(r->pool, &page));
    CHECK_OK(mb_pool_flush_all(r->pool));
    *(uint8_t *)page.data = 2;
    CHECK_STATUS(mb_pool_unpin(r->pool, &page, MB_CLEAN), MB_ERR_UNMARKED_CHANGE);
    rig_destroy(r);
}
