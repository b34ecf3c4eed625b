#include "sim/verify/call_watch.h"

#include "base/compiler.h"

#include <inttypes.h>
#include <stdio.h>

static mb_status create(const mb_policy_setup *setup, void **self)
{
    verify_watch *const watch = setup->context;
    mb_policy_setup plain = *setup;
    plain.context = NULL; /* as in every other command */
    *self = watch;
    *watch->note = (verify_note){.call = VERIFY_CREATE};
    const mb_status status = watch->plugin->create(&plain, &watch->self);
    watch->note->has_returned = true;
    return status;
}

static void destroy(void *self)
{
    const verify_watch *const watch = self;
    *watch->note = (verify_note){.call = VERIFY_DESTROY};
    watch->plugin->destroy(watch->self);
    watch->note->has_returned = true;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          unsigned flags)
{
    const verify_watch *const watch = self;
    *watch->note = (verify_note){.call = VERIFY_STATE_CHANGED, .frame = frame, .state = state};
    watch->plugin->state_changed(watch->self, frame, state, page, flags);
    watch->note->has_returned = true;
}

static mb_frame_id pick_victim(void *self, mb_page_id incoming)
{
    const verify_watch *const watch = self;
    *watch->note = (verify_note){.call = VERIFY_PICK_VICTIM};
    watch->note->frame = watch->plugin->pick_victim(watch->self, incoming);
    watch->note->has_returned = true;
    return watch->note->frame;
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const verify_watch *const watch = self;
    *watch->note = (verify_note){.call = VERIFY_DESCRIBE, .frame = frame};
    watch->plugin->describe(watch->self, frame, text, size);
    watch->note->has_returned = true;
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    const verify_watch *const watch = self;
    *watch->note = (verify_note){.call = VERIFY_EXPLAIN, .frame = victim};
    watch->plugin->explain(watch->self, victim, text, size);
    watch->note->has_returned = true;
}

/* What the plug-in lacks stays NULL, so that the library judges the table as it would without us.
 */
mb_policy_type verify_watch_type(const verify_watch *watch)
{
    mb_policy_type type = *watch->plugin;
    type.create = type.create != NULL ? create : NULL;
    type.destroy = type.destroy != NULL ? destroy : NULL;
    type.state_changed = type.state_changed != NULL ? state_changed : NULL;
    type.pick_victim = type.pick_victim != NULL ? pick_victim : NULL;
    type.describe = type.describe != NULL ? describe : NULL;
    type.explain = type.explain != NULL ? explain : NULL;
    return type;
}

/* A plug-in with a wild pointer may have written anything in the note. */
static const char *look_up(const char *const *names, size_t count, size_t index)
{
    return index < count ? names[index] : "?";
}

void verify_note_to_text(const verify_note *note, char *text, size_t size)
{
    static const char *const calls[] = {[VERIFY_LOAD] = "its loading",
                                        [VERIFY_CREATE] = "create",
                                        [VERIFY_STATE_CHANGED] = "state_changed",
                                        [VERIFY_PICK_VICTIM] = "pick_victim",
                                        [VERIFY_DESCRIBE] = "describe",
                                        [VERIFY_EXPLAIN] = "explain",
                                        [VERIFY_DESTROY] = "destroy",
                                        [VERIFY_UNLOAD] = "its unloading"};
    static const char *const states[] = {
        [MB_FRAME_LOADED] = "MB_FRAME_LOADED",     [MB_FRAME_PINNED] = "MB_FRAME_PINNED",
        [MB_FRAME_REPINNED] = "MB_FRAME_REPINNED", [MB_FRAME_UNPINNED] = "MB_FRAME_UNPINNED",
        [MB_FRAME_EVICTED] = "MB_FRAME_EVICTED",   [MB_FRAME_FREE] = "MB_FRAME_FREE"};
    const char *const when = note->has_returned ? "after" : "in";
    const char *const call = look_up(calls, MB_COUNT_OF(calls), note->call);
    char frame[24] = "MB_NO_FRAME";
    if (note->frame != MB_NO_FRAME) {
        snprintf(frame, sizeof frame, "frame %" PRIu32, note->frame + 1);
    }
    if (note->call == VERIFY_STATE_CHANGED) {
        snprintf(text, size, "%s %s for %s of %s", when, call,
                 look_up(states, MB_COUNT_OF(states), note->state), frame);
    } else if (note->call == VERIFY_DESCRIBE || note->call == VERIFY_EXPLAIN) {
        snprintf(text, size, "%s %s for %s", when, call, frame);
    } else {
        snprintf(text, size, "%s %s", when, call);
    }
}
