/* Replays a recording, and on a difference tells what the policy had heard until then. */
#include "labs/common/recording.h"

#include "policy/text.h"
#include "tests/support/harness.h"

#include <stdio.h>
#include <string.h>

enum { STORY_SIZE = 7000, CALLS_PER_LINE = 4, PHRASE_SIZE = 48 };

static mb_frame_id frame_of(const char *call)
{
    return call[1] == RECORDING_NO_FRAME ? MB_NO_FRAME : (mb_frame_id)(call[1] - '1');
}

static mb_page_id page_of(const char *call)
{
    return (mb_page_id)(call[2] - 'A') + 1;
}

static mb_frame_state state_of(const char *call)
{
    return (mb_frame_state)(strchr(RECORDING_STATES, call[0]) - RECORDING_STATES);
}

static void name_call(const char *call, char phrase[PHRASE_SIZE])
{
    static const char *const states[] = {"LOADED",   "PINNED",  "REPINNED",
                                         "UNPINNED", "EVICTED", "FREE"};
    const char *const what = call[0] == RECORDING_VICTIM ? "victim for" : states[state_of(call)];
    snprintf(phrase, PHRASE_SIZE, "%s %c [%c]", what, call[2], call[1]);
}

static void name_victim(mb_frame_id frame, char phrase[PHRASE_SIZE])
{
    if (frame == MB_NO_FRAME) {
        snprintf(phrase, PHRASE_SIZE, "MB_NO_FRAME");
    } else {
        snprintf(phrase, PHRASE_SIZE, "frame %u (mb_frame_id %u)", frame + 1, frame);
    }
}

static _Noreturn void fail(const char *policy_text, uint32_t frames, const char *calls,
                           const char *question, mb_frame_id victim)
{
    char story[STORY_SIZE] = "";
    for (const char *call = calls; call < question; call += RECORDING_CALL_SIZE) {
        const bool starts_line = (call - calls) / RECORDING_CALL_SIZE % CALLS_PER_LINE == 0;
        char phrase[PHRASE_SIZE];
        name_call(call, phrase);
        mb_text_append(story, sizeof story, "%s%-18s", starts_line ? "\n  " : "", phrase);
    }
    char expected[PHRASE_SIZE];
    char actual[PHRASE_SIZE];
    name_victim(frame_of(question), expected);
    name_victim(victim, actual);
    FAIL("expected the victim for page %c to be %s, but it is %s.\n"
         "The policy is %s with B = %u. It had heard, with frames in brackets:%s",
         question[2], expected, actual, policy_text, frames, story);
}

void recording_replay(const char *policy_text, uint32_t frames, const char *calls)
{
    mb_policy *policy;
    CHECK_OK(mb_policy_create(policy_text, frames, &policy));
    for (const char *call = calls; *call != '\0'; call += RECORDING_CALL_SIZE) {
        if (call[0] != RECORDING_VICTIM) {
            mb_policy_state_changed(policy, frame_of(call), state_of(call), page_of(call), 0);
            continue;
        }
        const mb_frame_id victim = mb_policy_pick_victim(policy, page_of(call));
        if (victim != frame_of(call)) {
            fail(policy_text, frames, calls, call, victim);
        }
    }
    mb_policy_destroy(policy);
}
