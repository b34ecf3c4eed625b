/* The driver of a policy (driver.h). It raises the events that a pool would, and reports each
 * victim. A page is a capital letter or a number.
 *
 *     start frames=N [k=N] [crp=N] [rip=N]
 *     pin P [scan] [blank]    a miss takes the lowest empty frame, or else a victim's
 *     unpin P
 *     use P [scan] [blank]    pin and at once unpin
 *     free P
 *     evict [P]               ask for room for P, and evict the victim; then the read of P fails
 *     propose [P]             the same, but the victim stays, because its write-back fails
 *     visit P                 use P, and then evict */
#include "base/page_table.h"
#include "labs/common/driver.h"
#include "policy/text.h"

#include <inttypes.h>
#include <minibase/policy.h>
#include <stdio.h>
#include <stdlib.h>

enum { NAME_SIZE = 24, TEXT_SIZE = 128, UNUSED_PAGE = 999999 };

typedef struct pretended_frame {
    mb_page_id page;
    char name[NAME_SIZE]; /* the page as the calls write it; "" while the frame is empty */
    uint32_t pin_count;
} pretended_frame;

static mb_policy *policy;
static pretended_frame *frames;
static uint32_t frame_count;
static mb_page_table table;

static mb_page_id named_page(void)
{
    const char first = driver_word(1)[0];
    if (first >= 'A' && first <= 'Z') {
        return (mb_page_id)first - 'A' + 1;
    }
    return first >= '0' && first <= '9' ? driver_number(1) : UNUSED_PAGE;
}

static void start(void)
{
    char text[TEXT_SIZE] = "yours";
    for (const char *const *key = (const char *const[]){"k", "crp", "rip", NULL}; *key; key++) {
        if (driver_option(*key, UINT64_MAX) != UINT64_MAX) {
            mb_text_append(text, sizeof text, ":%s=%" PRIu64, *key, driver_option(*key, 0));
        }
    }
    frame_count = (uint32_t)driver_option("frames", 1);
    if (mb_policy_create_custom(&mb_policy_plugin, NULL, text, frame_count, &policy) != MB_OK ||
        mb_page_table_init(&table, frame_count) != MB_OK) {
        driver_fail("the policy cannot be made: %s", mb_last_error());
    }
    frames = driver_allocate(frame_count, sizeof *frames);
}

static void end(void)
{
    mb_policy_destroy(policy);
    policy = NULL;
    mb_page_table_release(&table);
    free(frames);
}

/* MB_NO_FRAME unless the policy proposes a frame that can be evicted. */
static mb_frame_id ask_for_victim(mb_page_id incoming)
{
    const mb_frame_id victim = mb_policy_pick_victim(policy, incoming);
    if (victim == MB_NO_FRAME) {
        driver_report("victim", "none");
    } else if (victim >= frame_count) {
        driver_report("victim", "the mb_frame_id %u, which is past the last frame", victim);
    } else if (frames[victim].name[0] == '\0') {
        driver_report("victim", "frame %u, which is empty", victim + 1);
    } else if (frames[victim].pin_count > 0) {
        driver_report("victim", "%s, which is pinned", frames[victim].name);
    } else {
        driver_report("victim", "%s", frames[victim].name);
        return victim;
    }
    return MB_NO_FRAME;
}

static void drop(mb_frame_id frame, mb_frame_state state)
{
    mb_policy_state_changed(policy, frame, state, frames[frame].page, 0);
    mb_page_table_remove(&table, frame);
    frames[frame] = (pretended_frame){0};
}

static mb_frame_id evict_for(mb_page_id incoming)
{
    const mb_frame_id victim = ask_for_victim(incoming);
    if (victim != MB_NO_FRAME) {
        drop(victim, MB_FRAME_EVICTED);
    }
    return victim;
}

static mb_frame_id make_room(mb_page_id incoming)
{
    for (mb_frame_id frame = 0; frame < frame_count; frame++) {
        if (frames[frame].name[0] == '\0') {
            return frame;
        }
    }
    return evict_for(incoming);
}

static void pin(void)
{
    const mb_page_id page = named_page();
    mb_frame_id frame = mb_page_table_find(&table, page);
    mb_frame_state state = MB_FRAME_LOADED;
    if (frame != MB_NO_FRAME) {
        state = frames[frame].pin_count > 0 ? MB_FRAME_REPINNED : MB_FRAME_PINNED;
    } else {
        frame = make_room(page);
        if (frame == MB_NO_FRAME) {
            return;
        }
        frames[frame].page = page;
        snprintf(frames[frame].name, NAME_SIZE, "%s", driver_word(1));
        mb_page_table_insert(&table, page, frame);
    }
    frames[frame].pin_count++;
    const unsigned flags =
        (driver_has("scan") ? MB_PIN_SCAN : 0) | (driver_has("blank") ? MB_PIN_BLANK : 0);
    mb_policy_state_changed(policy, frame, state, page, flags);
}

static void unpin(void)
{
    const mb_frame_id frame = mb_page_table_find(&table, named_page());
    if (frame != MB_NO_FRAME && frames[frame].pin_count > 0 && --frames[frame].pin_count == 0) {
        mb_policy_state_changed(policy, frame, MB_FRAME_UNPINNED, frames[frame].page, 0);
    }
}

static void use(void)
{
    pin();
    unpin();
}

/* As in a pool, a page with several pins cannot be freed. */
static void free_page(void)
{
    const mb_frame_id frame = mb_page_table_find(&table, named_page());
    if (frame == MB_NO_FRAME) {
        mb_policy_state_changed(policy, MB_NO_FRAME, MB_FRAME_FREE, named_page(), 0);
    } else if (frames[frame].pin_count <= 1) {
        drop(frame, MB_FRAME_FREE);
    }
}

static void evict(void)
{
    evict_for(named_page());
}

static void propose(void)
{
    ask_for_victim(named_page());
}

static void visit(void)
{
    use();
    evict_for(UNUSED_PAGE);
}

const driver_verb driver_verbs[] = {
    {"start", start},    {"end", end},     {"pin", pin},         {"unpin", unpin}, {"use", use},
    {"free", free_page}, {"evict", evict}, {"propose", propose}, {"visit", visit}, {NULL, NULL},
};
