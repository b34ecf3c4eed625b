/* Prints one policy's hit rates on the six PostgreSQL queries:
 *
 *     zstd -dc six-queries.trace.zst | rates 32
 *
 * `minibase sim` does this and much more, but is built on the answers to the labs. This only counts
 * pins, and reads only that trace: lines of `phase NAME`, `pin PAGE [scan]` and `unpin PAGE`. */
#include "policy/text.h"

#include <minibase/policy.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PAGES = 1024, MOST_FRAMES = 1024, WORD_SIZE = 64, LINE_SIZE = 256 };

typedef struct page_state {
    char name[WORD_SIZE];
    mb_frame_id frame; /* MB_NO_FRAME unless it is resident */
    uint32_t pin_count;
} page_state;

typedef struct replay {
    mb_policy *policy;
    page_state pages[MOST_PAGES]; /* a page's id is its index */
    uint32_t page_count;
    mb_page_id residents[MOST_FRAMES];
    uint32_t frames;
    uint32_t frames_in_use;
    bool reported; /* whether this phase is; start-up is not */
    uint32_t requests;
    uint32_t hits;
    char rates[LINE_SIZE]; /* held back, so that what a policy prints cannot split the row */
} replay;

static _Noreturn void stop(const char *reason)
{
    fprintf(stderr, "\nrates: %s\n", reason);
    exit(EXIT_FAILURE);
}

static mb_page_id find_page(replay *self, const char *name)
{
    for (mb_page_id id = self->page_count; id-- > 0;) {
        if (strcmp(self->pages[id].name, name) == 0) {
            return id;
        }
    }
    if (self->page_count == MOST_PAGES) {
        stop("the trace has too many pages");
    }
    page_state *const page = &self->pages[self->page_count];
    snprintf(page->name, sizeof page->name, "%s", name);
    page->frame = MB_NO_FRAME;
    return self->page_count++;
}

static mb_frame_id make_room(replay *self, mb_page_id incoming)
{
    if (self->frames_in_use < self->frames) {
        return self->frames_in_use++;
    }
    const mb_frame_id victim = mb_policy_pick_victim(self->policy, incoming);
    if (victim >= self->frames || self->pages[self->residents[victim]].pin_count > 0) {
        stop("the policy proposed no unpinned frame; run `make check`, or use more frames");
    }
    mb_policy_state_changed(self->policy, victim, MB_FRAME_EVICTED, self->residents[victim], 0);
    self->pages[self->residents[victim]].frame = MB_NO_FRAME;
    return victim;
}

static void pin(replay *self, mb_page_id id, unsigned flags)
{
    page_state *const page = &self->pages[id];
    mb_frame_state state = page->pin_count > 0 ? MB_FRAME_REPINNED : MB_FRAME_PINNED;
    if (page->frame == MB_NO_FRAME) {
        state = MB_FRAME_LOADED;
        page->frame = make_room(self, id);
        self->residents[page->frame] = id;
    }
    page->pin_count++;
    self->requests++;
    self->hits += state != MB_FRAME_LOADED;
    mb_policy_state_changed(self->policy, page->frame, state, id, flags);
}

static void unpin(replay *self, mb_page_id id)
{
    page_state *const page = &self->pages[id];
    if (--page->pin_count == 0) {
        mb_policy_state_changed(self->policy, page->frame, MB_FRAME_UNPINNED, id, 0);
    }
}

static void end_phase(replay *self)
{
    if (self->reported) {
        mb_text_append(self->rates, sizeof self->rates, " %.2f",
                       100.0 * self->hits / self->requests);
    }
    self->requests = self->hits = 0;
}

static void follow_line(replay *self, const char *line)
{
    char verb[WORD_SIZE] = "";
    char name[WORD_SIZE] = "";
    char flag[WORD_SIZE] = "";
    if (sscanf(line, "%63s %63s %63s", verb, name, flag) < 2 || verb[0] == '#') {
        return;
    }
    if (strcmp(verb, "pin") == 0) {
        pin(self, find_page(self, name), strcmp(flag, "scan") == 0 ? MB_PIN_SCAN : 0);
    } else if (strcmp(verb, "unpin") == 0) {
        unpin(self, find_page(self, name));
    } else if (strcmp(verb, "phase") == 0) {
        end_phase(self);
        self->reported = strcmp(name, "-") != 0;
    } else {
        stop("the input is not the lab's trace");
    }
}

int main(int argc, char **argv)
{
    static replay self;
    char *end = NULL;
    const long frames = argc == 2 ? strtol(argv[1], &end, 10) : 0;
    if (frames < 1 || frames > MOST_FRAMES || *end != '\0') {
        stop("give the number of frames, from 1 to 1024");
    }
    self.frames = (uint32_t)frames;
    if (mb_policy_create_custom(&mb_policy_plugin, NULL, NULL, self.frames, &self.policy) !=
        MB_OK) {
        stop(mb_last_error());
    }
    char line[LINE_SIZE];
    while (fgets(line, sizeof line, stdin) != NULL) {
        follow_line(&self, line);
    }
    if (self.page_count == 0) {
        stop("the trace is empty; is zstd installed?");
    }
    end_phase(&self);
    printf("%s %u%s\n", mb_policy_label(self.policy), self.frames, self.rates);
    mb_policy_destroy(self.policy);
    return EXIT_SUCCESS;
}
