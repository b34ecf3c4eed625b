/* Adaptive. A page is loaded into the window, which keeps pages because they are recent. The other
 * frames are main, which keeps pages because they come back often. Both are LRU lists. Each page
 * has the times of its three latest uses, and its ghost keeps them for the next 8B evictions.
 *
 * The victim. While the window is under its target size, the victim is main's oldest page.
 * Otherwise the window's oldest page challenges that one (see `beats`), and the loser is the
 * victim. A challenger that wins enters main.
 *
 * The target follows the hits that each part would gain with a few more frames, or lose with a few
 * less. "A few" is the margin, B/16, and the tail is that many of main's oldest pages.
 *   - A miss on a page that the window evicted lately raises the target.
 *   - A miss on a page that main evicted lately lowers it, and so does a hit in the tail.
 *
 * Scans. A page that is loaded with MB_PIN_SCAN joins a third part, and stays there until it is
 * pinned without the flag. That part gives the victim before the others do (see `choose`).
 *
 * Sources: judging a page by more than its last two uses is from Zhong, Zhao and Jiang, "LIRS2: An
 * Improved LIRS Replacement Algorithm", SYSTOR 2021. A window whose oldest page must win its place
 * is from Einziger, Friedman and Manes, "TinyLFU: A Highly Efficient Cache Admission Policy", ACM
 * Transactions on Storage, 2017. Ghosts that move a target are from ARC (see arc.c). */
#include "base/compiler.h"
#include "base/error.h"
#include "policy/adaptive_ghosts.h"
#include "policy/builtin.h"
#include "policy/frame_list.h"
#include "policy/ghost_list.h"
#include "policy/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    GHOSTS_PER_FRAME = 8,
    FRAMES_PER_MARGIN = 16,
    FRAMES_PER_LEAST_WINDOW = 64,
    MARGINS_FAR_OVER = 4,      /* see `window_is_clearly_too_large` */
    QUIET_LOADS_PER_FRAME = 4, /* the same */
    MOST_SCAN_RESERVE = 64,    /* frames: room for the pages that scans have read ahead */
    LOOP_PATIENCE = 4,         /* see `loop_deserves_frame` */
};

_Static_assert(MB_MAX_FRAMES <= MB_MAX_RING_GHOSTS / GHOSTS_PER_FRAME, "too many ghosts");

/* Each part has a list of its unpinned frames, in order of unpinning. Main's list is cut in two, so
 * that a hit can tell at once whether it is in the tail. */
enum { WINDOW = MB_PART_WINDOW, MAIN = MB_PART_MAIN, SCAN = MB_PART_SCAN, TAIL, LISTS };

static const char *const names[] = {[WINDOW] = "window", [MAIN] = "main", [SCAN] = "scan"};

typedef struct page_record {
    uint64_t uses[3]; /* times, the latest first; 0 for none */
    mb_part part;
    bool was_hit; /* since its load */
} page_record;

typedef struct adaptive_policy {
    mb_frame_list lists[LISTS];
    mb_ghost_ring ghosts;
    uint32_t sizes[MB_PARTS]; /* these count pinned pages too */
    uint32_t tail_size;
    uint32_t frames;
    uint32_t margin;
    uint32_t scan_reserve;
    double target; /* for the size of the window */
    double least_target;
    double most_target;
    uint64_t now;         /* counts pins, but not a pin of the same page as the one before */
    uint64_t quiet_loads; /* since a ghost last raised the target */
    bool has_evicted;     /* since the latest load */
    page_record pages[];  /* by frame */
} adaptive_policy;

static void destroy(void *self)
{
    adaptive_policy *const policy = self;
    for (unsigned list = 0; list < LISTS; list++) {
        mb_frame_list_release(&policy->lists[list]);
    }
    mb_ghost_ring_free(&policy->ghosts);
    free(policy);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    const uint32_t frames = setup->frames;
    adaptive_policy *const policy = calloc(1, sizeof *policy + frames * sizeof(page_record));
    if (policy == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    mb_status status = mb_ghost_ring_init(&policy->ghosts, GHOSTS_PER_FRAME * frames);
    for (unsigned list = 0; status == MB_OK && list < LISTS; list++) {
        status = mb_frame_list_init(&policy->lists[list], frames);
    }
    if (status != MB_OK) {
        destroy(policy);
        return status;
    }
    const uint32_t least_window = frames / FRAMES_PER_LEAST_WINDOW;
    policy->frames = frames;
    policy->margin = MB_MAX(frames / FRAMES_PER_MARGIN, 1);
    policy->scan_reserve = MB_MIN(frames / FRAMES_PER_MARGIN, MOST_SCAN_RESERVE);
    policy->least_target = MB_MAX(least_window, 1);
    policy->most_target = MB_MAX(frames - policy->margin, 1);
    policy->target = policy->least_target;
    *self = policy;
    return MB_OK;
}

/* ---- The lists ---- */

/* The oldest unpinned page of a part, or MB_NO_FRAME. */
static mb_frame_id oldest(const adaptive_policy *policy, mb_part part)
{
    return mb_frame_list_oldest(&policy->lists[part == MB_PART_MAIN ? TAIL : part]);
}

static void refill_tail(adaptive_policy *policy)
{
    const mb_frame_id frame = mb_frame_list_oldest(&policy->lists[MAIN]);
    if (policy->tail_size < policy->margin && frame != MB_NO_FRAME) {
        mb_frame_list_remove(&policy->lists[MAIN], frame);
        mb_frame_list_append(&policy->lists[TAIL], frame);
        policy->tail_size++;
    }
}

static inline void enlist(adaptive_policy *policy, mb_frame_id frame)
{
    mb_frame_list_append(&policy->lists[policy->pages[frame].part], frame);
    if (policy->tail_size < policy->margin) {
        refill_tail(policy);
    }
}

/* Takes the frame out of its list, if it is in one. Says whether that was the tail. */
static inline bool unlist(adaptive_policy *policy, mb_frame_id frame)
{
    if (!mb_frame_list_contains(&policy->lists[TAIL], frame)) {
        mb_frame_list_remove(&policy->lists[policy->pages[frame].part], frame);
        return false;
    }
    mb_frame_list_remove(&policy->lists[TAIL], frame);
    policy->tail_size--;
    refill_tail(policy);
    return true;
}

/* The frame must be in no list. */
static void change_part(adaptive_policy *policy, mb_frame_id frame, mb_part part)
{
    policy->sizes[policy->pages[frame].part]--;
    policy->sizes[part]++;
    policy->pages[frame].part = part;
}

static void admit_to_main(adaptive_policy *policy, mb_frame_id frame)
{
    unlist(policy, frame);
    change_part(policy, frame, MB_PART_MAIN);
    enlist(policy, frame);
}

/* ---- The victim ---- */

static uint32_t window_target(const adaptive_policy *policy)
{
    return (uint32_t)policy->target;
}

/* The challenger has only just been used, so its latest use says nothing, and is left out. It wins
 * if its two uses before that were later, on average, than the defender's two latest. In a loop
 * they never are, so main keeps the same pages, and hits them on every round. If the defender was
 * used only once, one use of each is compared. */
static inline bool beats(const page_record *challenger, const page_record *defender)
{
    if (defender->uses[1] == 0) {
        return challenger->uses[1] > defender->uses[0];
    }
    return challenger->uses[2] != 0 &&
           challenger->uses[1] + challenger->uses[2] > defender->uses[0] + defender->uses[1];
}

/* A scan that goes round and round may take the frame of a page that has long been idle: for
 * LOOP_PATIENCE times as long as the scanned page took to be loaded three times. */
static bool loop_deserves_frame(const adaptive_policy *policy, const page_record *scanned,
                                const page_record *idle)
{
    return scanned->uses[2] != 0 &&
           (policy->now - idle->uses[0]) / LOOP_PATIENCE > policy->now - scanned->uses[2];
}

typedef enum reason {
    WINDOW_UNDER_TARGET,
    NO_CHALLENGER,
    NO_DEFENDER,
    CHALLENGER_WON,
    CHALLENGER_LOST,
    SCAN_NEWEST,
    SCAN_OLDEST,
    SCAN_LEFT_OVER,
    IDLE_BESIDE_LOOP,
} reason;

typedef struct choice {
    mb_frame_id victim;
    reason why;
} choice;

static inline choice choose_in_window_or_main(const adaptive_policy *policy)
{
    const mb_frame_id challenger = oldest(policy, MB_PART_WINDOW);
    const mb_frame_id defender = oldest(policy, MB_PART_MAIN);
    if (defender == MB_NO_FRAME) {
        return (choice){challenger, NO_DEFENDER};
    }
    if (policy->sizes[WINDOW] < window_target(policy)) {
        return (choice){defender, WINDOW_UNDER_TARGET};
    }
    if (challenger == MB_NO_FRAME) {
        return (choice){defender, NO_CHALLENGER};
    }
    return beats(&policy->pages[challenger], &policy->pages[defender])
               ? (choice){defender, CHALLENGER_WON}
               : (choice){challenger, CHALLENGER_LOST};
}

/* A scan is done with the page that it unpinned last, and a loop needs that page last of all. So it
 * is the best victim, with two exceptions. A page that was pinned only once may have been read
 * ahead, and still be waiting for its scan. And if the oldest page was not used during the newest
 * one's last round, the oldest is no part of that loop. */
static choice choose_in_scan(const adaptive_policy *policy)
{
    const mb_frame_id first = oldest(policy, MB_PART_SCAN);
    const mb_frame_id last = mb_frame_list_newest(&policy->lists[SCAN]);
    const page_record *const newest = &policy->pages[last];
    const bool may_be_waiting = !newest->was_hit && newest->uses[1] == 0;
    return may_be_waiting || policy->pages[first].uses[0] < newest->uses[1]
               ? (choice){first, SCAN_OLDEST}
               : (choice){last, SCAN_NEWEST};
}

/* Of two pages, the one whose latest use is earlier. Either may be MB_NO_FRAME. */
static mb_frame_id less_recent(const adaptive_policy *policy, mb_frame_id one, mb_frame_id other)
{
    if (one == MB_NO_FRAME || other == MB_NO_FRAME) {
        return one == MB_NO_FRAME ? other : one;
    }
    return policy->pages[one].uses[0] < policy->pages[other].uses[0] ? one : other;
}

/* Choosing changes nothing, so a write-back that fails leaves no trace. */
static inline choice choose(const adaptive_policy *policy)
{
    const mb_frame_id scanned = oldest(policy, MB_PART_SCAN);
    if (scanned == MB_NO_FRAME) {
        return choose_in_window_or_main(policy);
    }
    const mb_frame_id idle =
        less_recent(policy, oldest(policy, MB_PART_WINDOW), oldest(policy, MB_PART_MAIN));
    if (idle == MB_NO_FRAME) {
        return choose_in_scan(policy);
    }
    if (policy->sizes[SCAN] <= policy->scan_reserve) {
        return less_recent(policy, scanned, idle) == scanned ? (choice){scanned, SCAN_LEFT_OVER}
                                                             : choose_in_window_or_main(policy);
    }
    const choice in_scan = choose_in_scan(policy);
    return loop_deserves_frame(policy, &policy->pages[in_scan.victim], &policy->pages[idle])
               ? (choice){idle, IDLE_BESIDE_LOOP}
               : in_scan;
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    return choose(self).victim;
}

/* ---- The target ---- */

static void move_target(adaptive_policy *policy, double frames)
{
    const double target = MB_MAX(policy->target + frames, policy->least_target);
    policy->target = MB_MIN(target, policy->most_target);
}

/* The ghost's part would have had a hit with `distance` more frames. Within the margin that is
 * worth one frame of the target; farther away, the hit costs more frames and is worth less. */
static void learn_from_ghost(adaptive_policy *policy, const mb_returned_ghost *ghost)
{
    if (ghost->distance >= policy->frames) {
        return;
    }
    const double worth = (double)policy->margin / MB_MAX(ghost->distance, policy->margin);
    const mb_frame_id defender = oldest(policy, MB_PART_MAIN);
    if (ghost->part == MB_PART_MAIN) {
        move_target(policy, -worth);
    } else if (ghost->part == MB_PART_WINDOW &&
               (defender == MB_NO_FRAME || ghost->uses[0] > policy->pages[defender].uses[0])) {
        /* No window would have kept a page that is older than all of main, such as one of a loop.
         */
        move_target(policy, worth);
        policy->quiet_loads = 0;
    }
}

/* The pages of a loop never win a challenge, so challenges alone could leave the window over its
 * target for ever. It is clearly too large if it is far over, or if nothing has raised the target
 * for a long time. */
static bool window_is_clearly_too_large(const adaptive_policy *policy)
{
    return policy->sizes[WINDOW] > window_target(policy) + MARGINS_FAR_OVER * policy->margin ||
           policy->quiet_loads > (uint64_t)QUIET_LOADS_PER_FRAME * policy->frames;
}

/* After a load, a window that is over its target may give its oldest page to main. */
static void shrink_window(adaptive_policy *policy)
{
    const mb_frame_id frame = oldest(policy, MB_PART_WINDOW);
    if (policy->sizes[WINDOW] <= window_target(policy) || frame == MB_NO_FRAME) {
        return;
    }
    /* Frames are to spare if the load found an empty one, or if scans hold many. */
    const bool has_spare_frames =
        !policy->has_evicted || policy->sizes[SCAN] > policy->scan_reserve;
    const page_record *const challenger = &policy->pages[frame];
    const mb_frame_id defender = oldest(policy, MB_PART_MAIN);
    if (has_spare_frames || defender == MB_NO_FRAME ||
        beats(challenger, &policy->pages[defender]) ||
        (challenger->uses[2] != 0 && window_is_clearly_too_large(policy))) {
        admit_to_main(policy, frame);
    }
}

/* ---- Events ---- */

static void load(adaptive_policy *policy, mb_frame_id frame, mb_page_id page, bool is_scan)
{
    page_record *const record = &policy->pages[frame];
    *record =
        (page_record){.uses = {++policy->now}, .part = is_scan ? MB_PART_SCAN : MB_PART_WINDOW};
    policy->sizes[record->part]++;
    policy->quiet_loads++;
    mb_returned_ghost ghost;
    if (mb_ghost_ring_take(&policy->ghosts, page, &ghost)) {
        record->uses[1] = ghost.uses[0];
        record->uses[2] = ghost.uses[1];
        if (!is_scan) {
            learn_from_ghost(policy, &ghost);
        }
    }
    shrink_window(policy);
    policy->has_evicted = false;
}

/* Pins that come close together, as in reading a page and then changing it, do not show that the
 * page will be wanted later. Outside main, pins within the margin of each other count as one use,
 * with the time of the last. The hit of a scan is never a new use. */
static void hit(adaptive_policy *policy, mb_frame_id frame, bool is_scan)
{
    page_record *const record = &policy->pages[frame];
    const bool was_in_tail = unlist(policy, frame);
    if (record->uses[0] != policy->now) {
        const bool is_apart =
            record->part == MB_PART_MAIN || policy->now - record->uses[0] >= policy->margin;
        if (is_apart && !is_scan) {
            record->uses[2] = record->uses[1];
            record->uses[1] = record->uses[0];
        }
        record->uses[0] = ++policy->now;
        if (was_in_tail) {
            move_target(policy, -1);
        }
    }
    record->was_hit = true;
    if (record->part == MB_PART_SCAN && !is_scan) {
        change_part(policy, frame, MB_PART_WINDOW);
    }
}

static void empty(adaptive_policy *policy, mb_frame_id frame)
{
    unlist(policy, frame);
    policy->sizes[policy->pages[frame].part]--;
}

static void evict(adaptive_policy *policy, mb_frame_id frame, mb_page_id page)
{
    const page_record *const record = &policy->pages[frame];
    if (record->part == MB_PART_MAIN && choose_in_window_or_main(policy).why == CHALLENGER_WON) {
        admit_to_main(policy, oldest(policy, MB_PART_WINDOW));
    }
    empty(policy, frame);
    policy->has_evicted = true;
    mb_ghost_ring_add(&policy->ghosts, page, record->part, record->uses);
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          unsigned flags)
{
    adaptive_policy *const policy = self;
    if (state == MB_FRAME_UNPINNED) {
        enlist(policy, frame);
    } else if (mb_frame_is_hit(state)) {
        hit(policy, frame, (flags & MB_PIN_SCAN) != 0);
    } else if (state == MB_FRAME_LOADED) {
        load(policy, frame, page, (flags & MB_PIN_SCAN) != 0);
    } else if (state == MB_FRAME_EVICTED) {
        evict(policy, frame, page);
    } else if (frame != MB_NO_FRAME) {
        empty(policy, frame);
    } else {
        mb_returned_ghost forgotten;
        mb_ghost_ring_take(&policy->ghosts, page, &forgotten);
    }
}

/* ---- Words ---- */

static void append_uses(char *text, size_t size, const uint64_t *uses, unsigned count)
{
    for (unsigned index = 0; index < count && uses[index] != 0; index++) {
        mb_text_append(text, size, "%s%" PRIu64, index > 0 ? "," : "", uses[index]);
    }
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const adaptive_policy *const policy = self;
    if (frame == MB_NO_FRAME) {
        snprintf(text, size, "target=%u window=%u main=%u scan=%u ghosts=%u", window_target(policy),
                 policy->sizes[WINDOW], policy->sizes[MAIN], policy->sizes[SCAN],
                 policy->ghosts.count);
        return;
    }
    const page_record *const record = &policy->pages[frame];
    if (record->uses[0] == 0) {
        return;
    }
    const mb_frame_list *const list = &policy->lists[record->part];
    snprintf(text, size, "%s", names[record->part]);
    if (mb_frame_list_contains(&policy->lists[TAIL], frame)) {
        mb_text_append(text, size, " #%u",
                       mb_frame_list_place_from_oldest(&policy->lists[TAIL], frame));
    } else if (mb_frame_list_contains(list, frame)) {
        const uint32_t before = record->part == MB_PART_MAIN ? policy->tail_size : 0;
        mb_text_append(text, size, " #%u", before + mb_frame_list_place_from_oldest(list, frame));
    }
    mb_text_append(text, size, " used=");
    append_uses(text, size, record->uses, 3);
}

static void explain_challenge(const adaptive_policy *policy, bool won, char *text, size_t size)
{
    const page_record *const challenger = &policy->pages[oldest(policy, MB_PART_WINDOW)];
    const page_record *const defender = &policy->pages[oldest(policy, MB_PART_MAIN)];
    const unsigned compared = defender->uses[1] != 0 ? 2 : 1;
    snprintf(text, size, "the window's oldest page %s main's oldest: ",
             won ? "takes the place of" : "loses to");
    if (challenger->uses[compared] == 0) {
        mb_text_append(text, size, "it was used only %s",
                       challenger->uses[1] == 0 ? "once" : "twice, and needs three uses");
        return;
    }
    mb_text_append(text, size, "its earlier use%s at ", compared == 2 ? "s" : "");
    append_uses(text, size, &challenger->uses[1], compared);
    mb_text_append(text, size, " %s%s later%s than ", compared == 2 ? "are" : "is",
                   won ? "" : " not", compared == 2 ? " on average" : "");
    append_uses(text, size, defender->uses, compared);
}

static void explain(const void *self, MB_UNUSED mb_frame_id victim, char *text, size_t size)
{
    static const char *const words[] = {
        [NO_CHALLENGER] = "no page of the window is unpinned: main's oldest page",
        [NO_DEFENDER] = "no page of main is unpinned: the window's oldest page",
        [SCAN_NEWEST] = "scanned pages go first: the newest, which a loop would need last",
        [SCAN_OLDEST] = "scanned pages go first: the oldest, as the newest may be needed sooner",
        [SCAN_LEFT_OVER] = "a scanned page that is older than the pages of the window and main",
        [IDLE_BESIDE_LOOP] = "a scan has gone round many times since this page was last used",
    };
    const adaptive_policy *const policy = self;
    const reason why = choose(policy).why;
    if (why == CHALLENGER_WON || why == CHALLENGER_LOST) {
        explain_challenge(policy, why == CHALLENGER_WON, text, size);
    } else if (why == WINDOW_UNDER_TARGET) {
        snprintf(text, size, "the window holds %u, less than its target of %u: main's oldest page",
                 policy->sizes[WINDOW], window_target(policy));
    } else {
        snprintf(text, size, "%s", words[why]);
    }
}

void mb_adaptive_ghosts(const void *self, mb_ghost_visitor *visit, void *context)
{
    const adaptive_policy *const policy = self;
    mb_ghost_ring_visit(&policy->ghosts, "ghosts", visit, context);
}

const mb_policy_type mb_adaptive_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "adaptive",
    .summary = "recent pages must win a place among frequent ones; needs no tuning",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
