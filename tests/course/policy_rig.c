#include "tests/course/policy_rig.h"

#include "tests/support/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VICTIMS_SIZE = 256, UNUSED_PAGE = RIG_PAGES - 1 };

typedef struct rig_frame {
    mb_page_id page; /* MB_NO_PAGE while it is empty */
    uint32_t pin_count;
} rig_frame;

struct rig {
    mb_policy *policy;
    uint32_t frame_count;
    mb_frame_id first_empty; /* no frame before this one is empty */
    char victims[VICTIMS_SIZE];
    mb_frame_id frame_of[RIG_PAGES];
    rig_frame frames[];
};

rig *rig_create(const char *policy, uint32_t frames)
{
    rig *const pool = calloc(1, sizeof *pool + frames * sizeof(rig_frame));
    CHECK(pool != NULL);
    CHECK_OK(mb_policy_create(policy, frames, &pool->policy));
    pool->frame_count = frames;
    memset(pool->frame_of, 0xFF, sizeof pool->frame_of); /* MB_NO_FRAME */
    for (mb_frame_id frame = 0; frame < frames; frame++) {
        pool->frames[frame].page = MB_NO_PAGE;
    }
    return pool;
}

void rig_destroy(rig *pool)
{
    mb_policy_destroy(pool->policy);
    free(pool);
}

mb_policy *rig_policy(const rig *pool)
{
    return pool->policy;
}

static mb_page_id propose(rig *pool, mb_page_id incoming)
{
    const mb_frame_id frame = mb_policy_pick_victim(pool->policy, incoming);
    mb_page_id page = MB_NO_PAGE;
    if (frame != MB_NO_FRAME) {
        CHECK_THAT(frame < pool->frame_count,
                   "the victim has the index %u, but there are %u frames", frame,
                   pool->frame_count);
        page = pool->frames[frame].page;
        CHECK_THAT(page != MB_NO_PAGE, "the victim, frame %u, holds no page", frame + 1);
        CHECK_THAT(pool->frames[frame].pin_count == 0, "the victim, frame %u, is pinned",
                   frame + 1);
    }
    const size_t length = strlen(pool->victims);
    if (length + sizeof " A" <= sizeof pool->victims) {
        snprintf(pool->victims + length, sizeof " A", "%s%c", length > 0 ? " " : "",
                 page != MB_NO_PAGE ? (char)page : '-');
    }
    return page;
}

static void drop(rig *pool, mb_page_id page, mb_frame_state state)
{
    const mb_frame_id frame = pool->frame_of[page];
    mb_policy_state_changed(pool->policy, frame, state, page, 0);
    if (frame != MB_NO_FRAME) {
        pool->frames[frame] = (rig_frame){.page = MB_NO_PAGE};
        pool->frame_of[page] = MB_NO_FRAME;
        pool->first_empty = frame < pool->first_empty ? frame : pool->first_empty;
    }
}

static mb_frame_id make_room(rig *pool, mb_page_id incoming)
{
    for (; pool->first_empty < pool->frame_count; pool->first_empty++) {
        if (pool->frames[pool->first_empty].page == MB_NO_PAGE) {
            return pool->first_empty;
        }
    }
    const mb_page_id victim = propose(pool, incoming);
    CHECK_THAT(victim != MB_NO_PAGE, "expected a victim, since a frame is unpinned, but got none");
    const mb_frame_id frame = pool->frame_of[victim];
    drop(pool, victim, MB_FRAME_EVICTED);
    pool->first_empty = pool->frame_count; /* the caller fills it */
    return frame;
}

bool rig_pin(rig *pool, mb_page_id page, unsigned flags)
{
    const bool hit = pool->frame_of[page] != MB_NO_FRAME;
    const mb_frame_id frame = hit ? pool->frame_of[page] : make_room(pool, page);
    const mb_frame_state on_hit =
        pool->frames[frame].pin_count == 0 ? MB_FRAME_PINNED : MB_FRAME_REPINNED;
    pool->frame_of[page] = frame;
    pool->frames[frame].page = page;
    pool->frames[frame].pin_count++;
    mb_policy_state_changed(pool->policy, frame, hit ? on_hit : MB_FRAME_LOADED, page, flags);
    return hit;
}

void rig_unpin(rig *pool, mb_page_id page)
{
    const mb_frame_id frame = pool->frame_of[page];
    CHECK(frame != MB_NO_FRAME && pool->frames[frame].pin_count > 0);
    if (--pool->frames[frame].pin_count == 0) {
        mb_policy_state_changed(pool->policy, frame, MB_FRAME_UNPINNED, page, 0);
    }
}

bool rig_use(rig *pool, mb_page_id page, unsigned flags)
{
    const bool hit = rig_pin(pool, page, flags);
    rig_unpin(pool, page);
    return hit;
}

mb_page_id rig_evict(rig *pool)
{
    const mb_page_id victim = propose(pool, UNUSED_PAGE);
    if (victim != MB_NO_PAGE) {
        drop(pool, victim, MB_FRAME_EVICTED);
    }
    return victim;
}

static void play_word(rig *pool, const char *word)
{
    const mb_page_id page = (unsigned char)word[1];
    switch (word[0]) {
    case '+':
        rig_pin(pool, page, 0);
        break;
    case '-':
        rig_unpin(pool, page);
        break;
    case '~':
        rig_use(pool, page, MB_PIN_SCAN);
        break;
    case '!':
        drop(pool, page, MB_FRAME_FREE);
        break;
    case '?':
        rig_evict(pool);
        break;
    case '*':
        propose(pool, UNUSED_PAGE);
        break;
    default:
        rig_use(pool, (unsigned char)word[0], 0);
    }
}

const char *rig_play(rig *pool, const char *script)
{
    pool->victims[0] = '\0';
    for (const char *word = script; *word != '\0'; word += strspn(word, " ")) {
        play_word(pool, word);
        word += strcspn(word, " ");
    }
    return pool->victims;
}

void rig_check_victims(const char *file, int line, const char *policy, uint32_t frames,
                       const char *script, const char *victims)
{
    test_context("%s with B=%u on \"%s\" (A use, ~A scan, +A pin, -A unpin, !A free, ? evict, "
                 "* only propose)",
                 policy, frames, script);
    rig *const pool = rig_create(policy, frames);
    char actual[VICTIMS_SIZE];
    snprintf(actual, sizeof actual, "%s", rig_play(pool, script));
    rig_destroy(pool);
    test_check_text(file, line, "the victims", actual, victims);
}
