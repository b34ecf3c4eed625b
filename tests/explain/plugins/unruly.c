/* FIFO, in globals that `create` does not reset, which commits the fault that $FAULT names in the
 * function that $FAULT_IN names. In state_changed that takes a nested pin, and in pick_victim two
 * earlier evictions, so that there is a trace to find. */
#include <minibase/policy.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef INTERFACE
#define INTERFACE MB_POLICY_INTERFACE
#endif

enum { MAX_FRAMES = 128 };

static uint32_t frame_count;
static uint64_t loads, evictions;
static uint64_t loaded_at[MAX_FRAMES];
static bool released[MAX_FRAMES];

static bool is_set_to(const char *variable, const char *value)
{
    const char *const setting = getenv(variable);
    return setting != NULL && strcmp(setting, value) == 0;
}

static void misbehave(const char *place)
{
    if (!is_set_to("FAULT_IN", place)) {
        return;
    }
    if (is_set_to("FAULT", "crash") || (is_set_to("FAULT", "once") && unlink("once") == 0)) {
        printf("last words \033[2J");
        raise(SIGSEGV);
    } else if (is_set_to("FAULT", "exit")) {
        exit(0);
    } else if (is_set_to("FAULT", "chatter")) {
        printf("%9000s\n", place);
    } else if (is_set_to("FAULT", "block")) {
        fclose(stdout);
        fclose(stderr);
        pause();
    }
    while (is_set_to("FAULT", "spin")) {
    }
    while (is_set_to("FAULT", "flood")) {
        puts("again and again");
    }
}

__attribute__((constructor)) static void load(void)
{
    misbehave("load");
}

__attribute__((destructor)) static void unload(void)
{
    misbehave("unload");
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    misbehave("create");
    frame_count = setup->frames;
    *self = NULL;
    if (frame_count > (is_set_to("FAULT", "refuse") ? 2 : MAX_FRAMES)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "too many frames for me");
    }
    return MB_OK;
}

static void destroy(void *self)
{
    (void)self;
    misbehave("destroy");
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          unsigned flags)
{
    (void)self, (void)page, (void)flags;
    if (state == MB_FRAME_REPINNED) {
        misbehave("state_changed");
    }
    evictions += state == MB_FRAME_EVICTED;
    if (frame != MB_NO_FRAME) {
        released[frame] = state == MB_FRAME_UNPINNED;
        loaded_at[frame] = state == MB_FRAME_LOADED ? ++loads : loaded_at[frame];
    }
}

static mb_frame_id pick_victim(void *self, mb_page_id incoming)
{
    (void)self, (void)incoming;
    if (evictions == 2) {
        misbehave("pick_victim");
    }
    mb_frame_id victim = MB_NO_FRAME;
    for (mb_frame_id frame = 0; frame < frame_count; frame++) {
        if (released[frame] && (victim == MB_NO_FRAME || loaded_at[frame] < loaded_at[victim])) {
            victim = frame;
        }
    }
    return victim;
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    (void)self;
    misbehave("describe");
    snprintf(text, size, "%s", frame == MB_NO_FRAME ? "<i>state\a" : "\033[1m\xff");
}

static void explain(const void *self, mb_frame_id victim, char *text, size_t size)
{
    (void)self, (void)victim;
    misbehave("explain");
    snprintf(text, size, "</script>\nfirst in");
}

/* More of them than a page lists. */
void mb_policy_plugin_ghosts(const void *self, mb_ghost_visitor *visit, void *context)
{
    (void)self;
    for (mb_page_id page = 1; page <= 100; page++) {
        visit(context, "<i>list", page);
    }
}

const mb_policy_type mb_policy_plugin = {.interface_version = INTERFACE,
                                         .name = "unruly",
                                         .create = create,
                                         .destroy = destroy,
                                         .state_changed = state_changed,
                                         .pick_victim = pick_victim,
                                         .describe = describe,
                                         .explain = explain};
