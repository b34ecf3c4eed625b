/* Adaptive. A page is loaded into the window, which keeps pages because they are recent. The other
 * frames are main, which keeps pages because they come back often. Both are LRU lists. Each page
 * has the times of its three latest uses, and its ghost keeps them for the next 8B evictions.
 *
 * The victim. While the window is growing toward its target size, the victim is main's oldest page.
 * Otherwise the window's oldest page challenges that one (see `beats`), and the loser is the
 * victim. A challenger that wins enters main. It wins more easily while the misses show that a new
 * loop has begun (see `watch_for_loop`).
 *
 * The target follows the hits that each part would gain with a few more frames, or lose with a few
 * less. "A few" is the margin, B/16, and the tail is that many of main's oldest pages.
 *   - A miss on a page that the window evicted lately raises the target.
 *   - A miss on a page that main evicted lately lowers it, and so does a hit in the tail.
 *   - While the pool first fills, the second use of a page in main raises it (see
 * `learn_from_hit`).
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
    MOST_STEP = 4,             /* frames by which one ghost can move the target */
    QUIET_LOADS_PER_FRAME = 4, /* see `shrink_window` */
    MOST_SCAN_RESERVE = 64,    /* frames: room for the pages that scans have read ahead */
    LEAST_LOOP_RUN = 32,       /* loads; see `watch_for_loop` */
    LOOP_PATIENCE = 16,        /* see `loop_deserves_frame` */
};

_Static_assert(MB_MAX_FRAMES <= MB_MAX_RING_GHOSTS / GHOSTS_PER_FRAME, "too many ghosts");

/* Each part has a list of its unpinned frames, in order of unpinning. Main's list is cut in two, so
 * that a hit can tell at once whether it is in the tail. */
enum { WINDOW = MB_PART_WINDOW, MAIN = MB_PART_MAIN, SCAN = MB_PART_SCAN, TAIL, LISTS };

static const char *const names[] = {[WINDOW] = "window", [MAIN] = "main", [SCAN] = "scan"};

typedef struct page_record {
    uint64_t uses[3]; /* times, the latest first; 0 for none */
    mb_part part;
    bool was_hit;           /* since its load */
    bool has_uses_of_scans; /* its ghost came from the scan part */
} page_record;

typedef struct adaptive_policy {
    mb_frame_list lists[LISTS];
    mb_ghost_ring ghosts;
    uint32_t sizes[MB_PARTS]; /* these count pinned pages too */
    uint32_t tail_size;
    uint32_t frames;
    uint32_t margin;
    uint32_t scan_reserve;
    uint32_t least_loop_run;
    double target; /* for the size of the window */
    double least_target;
    double most_target;
    uint64_t now;         /* counts pins, but not a pin of the same page as the one before */
    uint64_t quiet_loads; /* since a ghost last raised the target */
    uint64_t loop_run;    /* loads in a row that look like a new loop */
    uint64_t loop_use;    /* the latest use of the last one's ghost */
    bool has_evicted;     /* since the latest load */
    bool has_ever_evicted;
    page_record pages[]; /* by frame */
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
    policy->least_loop_run = MB_MAX(policy->margin, LEAST_LOOP_RUN);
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
    mb_ghost_ring_count_departure(&policy->ghosts, MB_PART_WINDOW);
}

/* ---- The victim ---- */

static uint32_t window_target(const adaptive_policy *policy)
{
    return (uint32_t)policy->target;
}

/* The window takes frames from main only just after a ghost has raised the target. So a run of new
 * pages cannot use an old target to push out the hot ones. */
static bool window_is_growing(const adaptive_policy *policy)
{
    return policy->sizes[WINDOW] < window_target(policy) && policy->quiet_loads <= policy->margin;
}

static bool is_in_new_loop(const adaptive_policy *policy)
{
    return policy->loop_run >= policy->least_loop_run;
}

/* The index of the defender's use that a challenge looks at. As a rule that is its second-latest,
 * which tells more about how often the page is wanted than the latest does. */
static unsigned defending_use(const adaptive_policy *policy, const page_record *defender)
{
    return defender->uses[1] == 0 || is_in_new_loop(policy) ? 0 : 1;
}

/* The challenger has only just been used, so its latest use says nothing, and is left out. It thus
 * goes one use farther back than the defender, and the page with the later time wins. Between two
 * pages of one loop that is never the challenger, so main keeps its pages, and they hit on every
 * round. */
static inline bool beats(const adaptive_policy *policy, const page_record *challenger,
                         const page_record *defender)
{
    const unsigned use = defending_use(policy, defender);
    return challenger->uses[use + 1] > defender->uses[use];
}

static bool was_pinned_only_once(const page_record *record)
{
    return !record->was_hit && record->uses[1] == 0;
}

/* A scan that goes round and round may take the frame of a page that has been idle for longer than
 * the scanned page took to be loaded three times. If the idle page was ever wanted again, it may be
 * hot, and must have been idle for LOOP_PATIENCE times as long. */
static bool loop_deserves_frame(const adaptive_policy *policy, const page_record *scanned,
                                const page_record *idle)
{
    const uint64_t idle_time = policy->now - idle->uses[0];
    return scanned->uses[2] != 0 &&
           (was_pinned_only_once(idle) ? idle_time : idle_time / LOOP_PATIENCE) >
               policy->now - scanned->uses[2];
}

typedef enum reason {
    WINDOW_GROWING,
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
    if (window_is_growing(policy)) {
        return (choice){defender, WINDOW_GROWING};
    }
    if (challenger == MB_NO_FRAME) {
        return (choice){defender, NO_CHALLENGER};
    }
    return beats(policy, &policy->pages[challenger], &policy->pages[defender])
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
    return was_pinned_only_once(newest) || policy->pages[first].uses[0] < newest->uses[1]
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

static bool is_newer_than_defender(const adaptive_policy *policy, uint64_t use)
{
    const mb_frame_id defender = oldest(policy, MB_PART_MAIN);
    return use > (defender != MB_NO_FRAME ? policy->pages[defender].uses[0] : 0);
}

/* The ghost's part would have had a hit with about `distance` more frames. The fewer frames a hit
 * costs, the more it is worth: one that costs a margin of them moves the target by 1. */
static void learn_from_ghost(adaptive_policy *policy, const mb_returned_ghost *ghost)
{
    if (ghost->distance >= policy->frames) {
        return;
    }
    const double worth = (double)policy->margin / MB_MAX(ghost->distance, 1);
    const double step = MB_MIN(worth, (double)MOST_STEP);
    if (ghost->part == MB_PART_MAIN) {
        move_target(policy, -step);
        return;
    }
    /* The pages of a long loop must not raise the target, as no window could keep them. They would
     * need more frames than the pool has, or they are older than all of main. */
    if (policy->sizes[WINDOW] + ghost->distance < policy->frames &&
        is_newer_than_defender(policy, ghost->uses[0])) {
        move_target(policy, step);
        policy->quiet_loads = 0;
    }
}

/* Ghosts that come back one after another, in the order of their latest uses, are a loop. If the
 * defender was not used during their last round, it is no part of that loop: the loop is new.
 * `use` is the latest use of the loaded page's ghost, or 0 for a load that does not count. */
static void watch_for_loop(adaptive_policy *policy, uint64_t use)
{
    const bool goes_on = use > policy->loop_use && is_newer_than_defender(policy, use);
    policy->loop_run = goes_on ? policy->loop_run + 1 : 0;
    policy->loop_use = use;
}

/* A larger window would have cost a hit in the tail. And until the first eviction there are no
 * ghosts to learn from, but pages enter main with one use. Once the pool is full, only the window
 * will keep such pages, so their hits speak for it. */
static void learn_from_hit(adaptive_policy *policy, const page_record *record, bool was_in_tail,
                           bool is_scan)
{
    if (was_in_tail) {
        move_target(policy, -1);
    } else if (!policy->has_ever_evicted && record->part == MB_PART_MAIN && record->uses[1] == 0 &&
               !is_scan) {
        move_target(policy, 0.5);
    }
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
    /* The pages of a loop never win a challenge, so challenges alone could leave the window too
     * large for ever. They need none if no ghost has raised the target for a long time. */
    const bool is_quiet = policy->quiet_loads > (uint64_t)QUIET_LOADS_PER_FRAME * policy->frames;
    const page_record *const challenger = &policy->pages[frame];
    const mb_frame_id defender = oldest(policy, MB_PART_MAIN);
    if (has_spare_frames || defender == MB_NO_FRAME ||
        beats(policy, challenger, &policy->pages[defender]) ||
        (is_quiet && challenger->uses[2] != 0)) {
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
    /* The uses of a scan count only for other scans. They must not help a page to win a challenge.
     */
    mb_returned_ghost ghost;
    if (mb_ghost_ring_take(&policy->ghosts, page, &ghost) &&
        (is_scan || ghost.part != MB_PART_SCAN)) {
        record->uses[1] = ghost.uses[0];
        record->uses[2] = ghost.uses[1];
        record->has_uses_of_scans = ghost.part == MB_PART_SCAN;
        if (!is_scan) {
            learn_from_ghost(policy, &ghost);
        }
    }
    watch_for_loop(policy, is_scan ? 0 : record->uses[1]);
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
        learn_from_hit(policy, record, was_in_tail, is_scan);
        const bool is_apart =
            record->part == MB_PART_MAIN || policy->now - record->uses[0] >= policy->margin;
        if (is_apart && !is_scan) {
            record->uses[2] = record->uses[1];
            record->uses[1] = record->uses[0];
        }
        record->uses[0] = ++policy->now;
    }
    record->was_hit = true;
    if (record->part == MB_PART_SCAN && !is_scan) {
        change_part(policy, frame, MB_PART_WINDOW);
        if (record->has_uses_of_scans) {
            record->uses[1] = record->uses[2] = 0;
        }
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
    policy->has_ever_evicted = true;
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
    for (size_t use = 0; use < MB_COUNT_OF(record->uses) && record->uses[use] != 0; use++) {
        mb_text_append(text, size, "%s%" PRIu64, use == 0 ? " used=" : ",", record->uses[use]);
    }
}

static void explain_challenge(const adaptive_policy *policy, bool won, char *text, size_t size)
{
    static const char *const nth[] = {"latest", "second-latest", "third-latest"};
    const page_record *const challenger = &policy->pages[oldest(policy, MB_PART_WINDOW)];
    const page_record *const defender = &policy->pages[oldest(policy, MB_PART_MAIN)];
    const unsigned use = defending_use(policy, defender);
    if (won) {
        snprintf(text, size,
                 "main's oldest page: its %s use (%" PRIu64 ") is before the %s use (%" PRIu64
                 ") of the window's oldest, which enters main",
                 nth[use], defender->uses[use], nth[use + 1], challenger->uses[use + 1]);
    } else if (challenger->uses[use + 1] != 0) {
        snprintf(text, size,
                 "the window's oldest page: its %s use (%" PRIu64 ") is before the %s use (%" PRIu64
                 ") of main's oldest",
                 nth[use + 1], challenger->uses[use + 1], nth[use], defender->uses[use]);
    } else {
        snprintf(text, size,
                 "the window's oldest page: it has %s, and needs %u to challenge main's oldest",
                 challenger->uses[1] == 0 ? "1 use" : "2 uses", use + 2);
    }
    if (is_in_new_loop(policy)) {
        mb_text_append(text, size, "; a new loop has begun, so two uses are enough");
    }
}

static void explain(const void *self, MB_UNUSED mb_frame_id victim, char *text, size_t size)
{
    static const char *const words[] = {
        [NO_CHALLENGER] = "main's oldest page: the window has no unpinned page",
        [NO_DEFENDER] = "the window's oldest page: main has no unpinned page",
        [SCAN_NEWEST] = "scanned pages go first: the newest, which a loop would need last",
        [SCAN_OLDEST] = "scanned pages go first: the oldest, as the newest may be needed sooner",
        [SCAN_LEFT_OVER] = "a scanned page that is older than the pages of the window and main",
        [IDLE_BESIDE_LOOP] = "an idle page: a scan has gone round and round since its latest use",
    };
    const adaptive_policy *const policy = self;
    const reason why = choose(policy).why;
    if (why == CHALLENGER_WON || why == CHALLENGER_LOST) {
        explain_challenge(policy, why == CHALLENGER_WON, text, size);
    } else if (why == WINDOW_GROWING) {
        snprintf(text, size,
                 "main's oldest page: the window has %u of its target of %u frames, and so grows",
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
