/* A trace names a pin by its page, and the pool by an mb_page. So the replay keeps, for each frame,
 * the mb_page of the pins that it holds there. */
#include "sim/replay/replay.h"

#include "base/compiler.h"
#include "base/error.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct held_page {
    mb_page page;  /* meaningful only while it has pins */
    uint32_t pins; /* equals the frame's pin count between requests */
} held_page;

struct sim_replay {
    mb_pool *pool;
    sim_contents *contents; /* NULL if pages have none */
    held_page *held;        /* by frame */

    /* The pool does the counting. A phase is credited with the difference when it ends. */
    sim_counts *tallies; /* warm-up first, then the phases */
    size_t tally_count;
    bool has_phases;
    size_t current;      /* the tally of the phase under way */
    sim_counts credited; /* the part of the pool's counts that is in a tally, or belongs in none */
};

/* ---- Counting ---- */

sim_counts sim_pool_counts(mb_pool *pool)
{
    mb_pool_counters counters = {0};
    (void)mb_pool_get_counters(pool, &counters); /* it fails only for a NULL */
    return (sim_counts){counters.hits + counters.misses, counters.hits, counters.write_backs};
}

static size_t tally_of(uint64_t phase)
{
    return phase == TRACE_WARM_UP ? 0 : (size_t)phase + 1;
}

static sim_counts current_tally(const sim_replay *replay)
{
    const sim_counts tally = replay->tallies[replay->current];
    const sim_counts now = sim_pool_counts(replay->pool);
    return (sim_counts){tally.requests + now.requests - replay->credited.requests,
                        tally.hits + now.hits - replay->credited.hits,
                        tally.writes + now.writes - replay->credited.writes};
}

bool sim_replay_has_phases(const sim_replay *replay)
{
    return replay->has_phases;
}

sim_counts sim_replay_counts(const sim_replay *replay, uint64_t phase)
{
    const size_t tally = tally_of(phase);
    if (tally == replay->current) {
        return current_tally(replay);
    }
    return tally < replay->tally_count ? replay->tallies[tally] : (sim_counts){0};
}

static mb_status start_phase(sim_replay *replay, uint64_t phase)
{
    const size_t tally = tally_of(phase);
    if (tally >= replay->tally_count) {
        const size_t count = 2 * tally + 1;
        sim_counts *const larger = realloc(replay->tallies, count * sizeof *larger);
        if (larger == NULL) {
            return MB_FAIL_MEMORY("the counts of the phases");
        }
        memset(larger + replay->tally_count, 0, (count - replay->tally_count) * sizeof *larger);
        replay->tallies = larger;
        replay->tally_count = count;
    }
    replay->tallies[replay->current] = current_tally(replay);
    replay->credited = sim_pool_counts(replay->pool);
    replay->current = tally;
    replay->has_phases = true;
    return MB_OK;
}

/* ---- The verbs ---- */

/* The pool's own messages show ids, which mean nothing to one who wrote names. */
static mb_status explain_failed_pin(const sim_replay *replay, mb_status status)
{
    if (status != MB_ERR_POOL_FULL) {
        return status;
    }
    const uint32_t frames = mb_pool_frame_count(replay->pool);
    return frames == 1 ? MB_FAIL(status, "the only frame is pinned")
                       : MB_FAIL(status, "all %" PRIu32 " frames are pinned", frames);
}

/* Sets `*held` to where the new pin is kept. */
static mb_status pin(sim_replay *replay, mb_page_id id, unsigned flags, held_page **held)
{
    const bool arrives_blank =
        (flags & MB_PIN_BLANK) != 0 && mb_pool_find_frame(replay->pool, id) == MB_NO_FRAME;
    mb_page page;
    const mb_status status = mb_pool_pin(replay->pool, id, flags, &page);
    if (status != MB_OK) {
        return explain_failed_pin(replay, status);
    }
    *held = &replay->held[page.frame];
    (*held)->page = page;
    (*held)->pins++;
    if (replay->contents == NULL) {
        return MB_OK;
    }
    return arrives_blank ? sim_contents_change(replay->contents, &page)
                         : sim_contents_check(replay->contents, &page);
}

static mb_status change(sim_replay *replay, const held_page *held)
{
    return replay->contents == NULL ? MB_OK : sim_contents_change(replay->contents, &held->page);
}

static mb_status unpin(sim_replay *replay, held_page *held, mb_unpin_mode mode)
{
    const mb_status status = mode == MB_DIRTY ? change(replay, held) : MB_OK;
    if (status != MB_OK) {
        return status;
    }
    mb_page page = held->page; /* the pool clears it, and other pins may still need it */
    held->pins--;
    return mb_pool_unpin(replay->pool, &page, mode);
}

static mb_status mark_dirty(sim_replay *replay, const held_page *held)
{
    const mb_status status = change(replay, held);
    return status == MB_OK ? mb_pool_mark_dirty(replay->pool, &held->page) : status;
}

static mb_status pin_and_unpin(sim_replay *replay, mb_page_id id, mb_unpin_mode mode)
{
    held_page *held = NULL;
    const mb_status status = pin(replay, id, 0, &held);
    return status == MB_OK ? unpin(replay, held, mode) : status;
}

/* The write-back that a prefetch causes counts, but the prefetch itself is no request. */
static mb_status prefetch(sim_replay *replay, mb_page_id id, unsigned flags)
{
    const sim_counts before = sim_pool_counts(replay->pool);
    held_page *held = NULL;
    const mb_status status = pin(replay, id, flags, &held);
    const sim_counts after = sim_pool_counts(replay->pool);
    replay->credited.requests += after.requests - before.requests;
    replay->credited.hits += after.hits - before.hits;
    return status;
}

/* NULL if the page is not pinned. */
static held_page *find_held(const sim_replay *replay, mb_page_id id)
{
    const mb_frame_id frame = mb_pool_find_frame(replay->pool, id);
    return frame != MB_NO_FRAME && replay->held[frame].pins > 0 ? &replay->held[frame] : NULL;
}

static mb_status free_page(sim_replay *replay, mb_page_id id)
{
    held_page *const held = find_held(replay, id);
    if (held == NULL) {
        return mb_pool_free_page(replay->pool, id);
    }
    if (held->pins > 1) {
        return MB_FAIL(MB_ERR_PINNED, "it is pinned %" PRIu32 " times", held->pins);
    }
    const mb_status status = mb_pool_free_pinned(replay->pool, &held->page);
    if (status == MB_OK) {
        held->pins = 0;
    }
    return status;
}

mb_status sim_replay_apply(sim_replay *replay, const trace_request *request)
{
    held_page *held = NULL;
    switch ((trace_verb)request->verb) {
    case TRACE_READ:
        return pin_and_unpin(replay, request->page, MB_CLEAN);
    case TRACE_WRITE:
        return pin_and_unpin(replay, request->page, MB_DIRTY);
    case TRACE_PIN:
        return pin(replay, request->page, request->flags, &held);
    case TRACE_PREFETCH:
        return prefetch(replay, request->page, request->flags);
    case TRACE_FLUSH:
        return mb_pool_flush_page(replay->pool, request->page);
    case TRACE_FREE:
        return free_page(replay, request->page);
    case TRACE_PHASE:
        return start_phase(replay, request->page);
    case TRACE_UNPIN:
    case TRACE_DIRTY:
        break;
    }
    held = find_held(replay, request->page);
    if (held == NULL) {
        return MB_FAIL(MB_ERR_NOT_PINNED, "it is not pinned");
    }
    return request->verb == TRACE_UNPIN ? unpin(replay, held, (mb_unpin_mode)request->flags)
                                        : mark_dirty(replay, held);
}

/* Nearly every request of a long trace is a read of a page without contents, which leaves nothing
 * to keep or to check. */
static mb_status read_unchecked(const sim_replay *replay, mb_page_id id)
{
    const mb_status status = mb_pool_touch(replay->pool, id);
    return MB_LIKELY(status == MB_OK) ? MB_OK : explain_failed_pin(replay, status);
}

mb_status sim_replay_apply_many(sim_replay *replay, const trace_request *requests, size_t count,
                                size_t *done)
{
    const bool is_unchecked = replay->contents == NULL;
    for (size_t i = 0; i < count; i++) {
        const mb_status status = is_unchecked && requests[i].verb == TRACE_READ
                                     ? read_unchecked(replay, requests[i].page)
                                     : sim_replay_apply(replay, &requests[i]);
        if (MB_UNLIKELY(status != MB_OK)) {
            *done = i;
            return status;
        }
    }
    *done = count;
    return MB_OK;
}

void sim_replay_locate(const trace_reader *reader, const trace_request *request, const char *cause)
{
    static const char *const actions[] = {
        [TRACE_READ] = "read",   [TRACE_WRITE] = "write",       [TRACE_PIN] = "pin",
        [TRACE_UNPIN] = "unpin", [TRACE_PREFETCH] = "prefetch", [TRACE_DIRTY] = "change",
        [TRACE_FLUSH] = "flush", [TRACE_FREE] = "free"};
    const uint64_t line = request->line;
    if (request->verb == TRACE_PHASE) {
        mb_set_error("%s:%" PRIu64 ": %s", trace_name(reader), line, cause);
        return;
    }
    char page[TRACE_NAME_SIZE];
    mb_set_error("%s:%" PRIu64 ": cannot %s page %s: %s", trace_name(reader), line,
                 actions[request->verb], trace_page_name(reader, request->page, page), cause);
}

/* ---- Beginning and end ---- */

mb_status sim_replay_create(mb_pool *pool, sim_contents *contents, sim_replay **created)
{
    *created = NULL;
    sim_replay *const replay = malloc(sizeof *replay);
    if (replay == NULL) {
        return MB_FAIL_MEMORY("a replay");
    }
    *replay = (sim_replay){.pool = pool,
                           .contents = contents,
                           .held = calloc(mb_pool_frame_count(pool), sizeof(held_page)),
                           .tallies = calloc(1, sizeof(sim_counts)),
                           .tally_count = 1};
    if (replay->held == NULL || replay->tallies == NULL) {
        sim_replay_destroy(replay);
        return MB_FAIL_MEMORY("a replay");
    }
    replay->credited = sim_pool_counts(replay->pool);
    *created = replay;
    return MB_OK;
}

void sim_replay_destroy(sim_replay *replay)
{
    if (replay != NULL) {
        free(replay->held);
        free(replay->tallies);
        free(replay);
    }
}
