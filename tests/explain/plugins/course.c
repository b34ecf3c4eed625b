/* The course policies as a student might write them, each with typical mistakes to switch on:
 * `course.so:rule=clock:mistake=hand-stays`. Every search looks at all frames. */
#include <minibase/policy.h>
#include <stdlib.h>

enum { RULE, MISTAKE, K, CRP, RIP };
enum { LRU, MRU, FIFO, LIFO, CLOCK, TWO_Q, LRU_K, LOVE_HATE };
enum { MAX_K = 4, MAX_PAGES = 1024 };

typedef enum mistake {
    NONE,
    STAMPS_AT_PIN,
    IGNORES_HITS,
    STAMPS_AT_HIT,
    OFFERS_PINNED,
    NESTED_PIN_RELEASES,
    SKIPS_LAST_FRAME,
    FRAME_0_IF_NONE,
    COUNTS_FROM_1,
    FREE_OF_NO_FRAME,
    NARROW_STAMP,
    HAND_STAYS,
    HAND_RESTARTS,
    ONE_TURN,
    ROUNDS_HALF_UP,
    FORGETS_PINNED,
    NO_FALLBACK,
    HISTORY_BY_FRAME,
    SHIFTS_UPWARD,
    NARROW_PAGE,
    KEEPS_FREED,
    IGNORES_NESTED,
    STRICT_CRP,
    NO_CRP_SHIFT,
    IGNORES_RIP,
    LAST_PIN_DECIDES
} mistake;

static const char *const rules[] = {"lru", "mru",   "fifo",      "lifo", "clock",
                                    "2q",  "lru-k", "love-hate", NULL};
static const char *const mistakes[] = {"none",
                                       [STAMPS_AT_PIN] = "stamps-at-pin",
                                       [IGNORES_HITS] = "ignores-hits",
                                       [STAMPS_AT_HIT] = "stamps-at-hit",
                                       [OFFERS_PINNED] = "offers-pinned",
                                       [NESTED_PIN_RELEASES] = "nested-pin-releases",
                                       [SKIPS_LAST_FRAME] = "skips-last-frame",
                                       [FRAME_0_IF_NONE] = "frame-0-if-none",
                                       [COUNTS_FROM_1] = "counts-from-1",
                                       [FREE_OF_NO_FRAME] = "free-of-no-frame",
                                       [NARROW_STAMP] = "narrow-stamp",
                                       [HAND_STAYS] = "hand-stays",
                                       [HAND_RESTARTS] = "hand-restarts",
                                       [ONE_TURN] = "one-turn",
                                       [ROUNDS_HALF_UP] = "rounds-half-up",
                                       [FORGETS_PINNED] = "forgets-pinned",
                                       [NO_FALLBACK] = "no-fallback",
                                       [HISTORY_BY_FRAME] = "history-by-frame",
                                       [SHIFTS_UPWARD] = "shifts-upward",
                                       [NARROW_PAGE] = "narrow-page",
                                       [KEEPS_FREED] = "keeps-freed",
                                       [IGNORES_NESTED] = "ignores-nested",
                                       [STRICT_CRP] = "strict-crp",
                                       [NO_CRP_SHIFT] = "no-crp-shift",
                                       [IGNORES_RIP] = "ignores-rip",
                                       [LAST_PIN_DECIDES] = "last-pin-decides",
                                       NULL};

static const mb_parameter parameters[] = {
    [RULE] = {.name = "rule", .kind = MB_PARAMETER_CHOICE, .preset = "lru", .choices = rules},
    [MISTAKE] = {"mistake", .kind = MB_PARAMETER_CHOICE, .preset = "none", .choices = mistakes},
    [K] = {.name = "k", .preset = "2", .minimum = 1, .maximum = MAX_K},
    [CRP] = {.name = "crp", .preset = "0", .maximum = 1000},
    [RIP] = {.name = "rip", .maximum = 100000},
    {0}};

typedef struct history {
    mb_page_id page;
    uint64_t times[MAX_K];
    uint64_t last;
} history;

typedef struct slot {
    bool released;
    bool referenced; /* clock */
    bool hated;      /* love-hate */
    int queue;       /* 2q: 0 for none, 1 for A1, 2 for Am */
    uint64_t stamp;
    history *history; /* lru-k */
} slot;

typedef struct policy {
    uint64_t rule, k, crp, rip;
    mistake mistake;
    uint32_t frames;
    mb_frame_id hand;
    uint64_t events, pins;
    size_t page_count;
    history pages[MAX_PAGES];
    slot slots[];
} policy;

static mb_status create(const mb_policy_setup *setup, void **self)
{
    policy *const p = calloc(1, sizeof *p + setup->frames * sizeof(slot));
    if (p == NULL) {
        return MB_ERR_NO_MEMORY;
    }
    p->rule = setup->values[RULE].integer;
    p->mistake = (mistake)setup->values[MISTAKE].integer;
    p->k = setup->values[K].integer;
    p->crp = setup->values[CRP].integer;
    p->rip = setup->values[RIP].is_set ? setup->values[RIP].integer : 20 * setup->frames;
    p->frames = setup->frames;
    *self = p;
    return MB_OK;
}

static history *history_of(policy *p, mb_page_id page)
{
    page = p->mistake == NARROW_PAGE ? (uint32_t)page : page;
    for (size_t i = 0; i < p->page_count; i++) {
        if (p->pages[i].page == page) {
            return &p->pages[i];
        }
    }
    if (p->page_count == MAX_PAGES) {
        abort();
    }
    p->pages[p->page_count].page = page;
    return &p->pages[p->page_count++];
}

static void note_reference(const policy *p, history *h, bool is_load)
{
    const uint64_t gap = p->pins - h->last;
    if (is_load &&
        ((gap > p->rip && p->mistake != IGNORES_RIP) || p->mistake == HISTORY_BY_FRAME)) {
        *h = (history){.page = h->page};
    }
    if (is_load || gap + (p->mistake == STRICT_CRP) > p->crp) {
        const uint64_t burst = is_load || p->mistake == NO_CRP_SHIFT ? 0 : h->last - h->times[0];
        for (uint64_t step = 1; step < p->k; step++) {
            const uint64_t i = p->mistake == SHIFTS_UPWARD ? step : p->k - step;
            h->times[i] = h->times[i - 1] == 0 ? 0 : h->times[i - 1] + burst;
        }
        h->times[0] = p->pins;
    }
    h->last = p->pins;
}

static bool stamps(const policy *p, const slot *s, mb_frame_state state)
{
    if (p->mistake == STAMPS_AT_PIN || p->mistake == STAMPS_AT_HIT) {
        return state == MB_FRAME_LOADED || state == MB_FRAME_PINNED;
    }
    if (p->mistake == IGNORES_HITS) {
        return state == MB_FRAME_UNPINNED && s->stamp == 0;
    }
    return state == (p->rule == FIFO || p->rule == LIFO ? MB_FRAME_LOADED : MB_FRAME_UNPINNED);
}

static void pin(policy *p, slot *s, mb_frame_state state, mb_page_id page, unsigned flags)
{
    const bool is_first = state == MB_FRAME_LOADED;
    s->hated = (flags & MB_PIN_SCAN) && (is_first || s->hated || p->mistake == LAST_PIN_DECIDES);
    if (state == MB_FRAME_REPINNED) {
        s->released = p->mistake == NESTED_PIN_RELEASES;
    } else if (p->mistake != OFFERS_PINNED) {
        s->released = false;
    }
    if (p->rule == LRU_K && (state != MB_FRAME_REPINNED || p->mistake != IGNORES_NESTED)) {
        p->pins++;
        s->history = history_of(p, page);
        note_reference(p, s->history, is_first);
    }
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          unsigned flags)
{
    policy *const p = self;
    if (state == MB_FRAME_FREE && p->rule == LRU_K && p->mistake != KEEPS_FREED) {
        history *const h = history_of(p, page);
        *h = (history){.page = h->page};
    }
    if (frame == MB_NO_FRAME && p->mistake != FREE_OF_NO_FRAME) {
        return;
    }
    slot *const s = &p->slots[frame];
    if (stamps(p, s, state)) {
        s->stamp = ++p->events % (p->mistake == NARROW_STAMP ? 8 : UINT64_MAX);
    }
    if (state == MB_FRAME_UNPINNED) {
        s->released = s->referenced = true;
        s->queue = s->queue == 0 ? 1 : 2;
    } else if (state == MB_FRAME_EVICTED || state == MB_FRAME_FREE) {
        *s = (slot){0};
    } else {
        pin(p, s, state, page, flags);
    }
}

static mb_frame_id sweep(policy *p)
{
    p->hand = p->mistake == HAND_RESTARTS ? 0 : p->hand;
    for (uint32_t step = 0; step < (p->mistake == ONE_TURN ? 1 : 2) * p->frames; step++) {
        const mb_frame_id frame = p->hand;
        slot *const s = &p->slots[frame];
        const bool is_victim = s->released && !s->referenced;
        if (!is_victim || p->mistake != HAND_STAYS) {
            p->hand = (frame + 1) % p->frames;
        }
        if (is_victim) {
            return frame;
        }
        s->referenced = false;
    }
    return MB_NO_FRAME;
}

static int queue_to_take_from(const policy *p)
{
    uint32_t sizes[3] = {0};
    for (mb_frame_id frame = 0; frame < p->frames; frame++) {
        sizes[p->slots[frame].queue] += p->slots[frame].released || p->mistake != FORGETS_PINNED;
    }
    return sizes[1] >= (p->frames + (p->mistake == ROUNDS_HALF_UP)) / 2 || sizes[2] == 0 ? 1 : 2;
}

/* The victim has the lowest rank. Each part of it has 20 bits, which is ample for these traces. */
static uint64_t rank(const policy *p, const slot *s, int queue)
{
    const uint64_t reversed = (1 << 20) - s->stamp;
    switch (p->rule) {
    case MRU:
    case LIFO:
        return reversed;
    case TWO_Q:
        return (uint64_t)(s->queue != queue) << 20 | s->stamp;
    case LOVE_HATE:
        return s->hated ? reversed : UINT64_C(1) << 40 | s->stamp;
    case LRU_K:
        return (uint64_t)(p->pins + 1 - s->history->last <= p->crp) << 40 |
               s->history->times[p->k - 1] << 20 | s->history->last;
    default:
        return s->stamp;
    }
}

static mb_frame_id pick_victim(void *self, mb_page_id incoming)
{
    policy *const p = self;
    (void)incoming;
    if (p->rule == CLOCK) {
        return sweep(p);
    }
    const int queue = queue_to_take_from(p);
    mb_frame_id victim = MB_NO_FRAME;
    for (mb_frame_id frame = 0; frame + (p->mistake == SKIPS_LAST_FRAME) < p->frames; frame++) {
        const slot *const s = &p->slots[frame];
        if (s->released && (p->mistake != NO_FALLBACK || s->queue == queue) &&
            (victim == MB_NO_FRAME || rank(p, s, queue) < rank(p, &p->slots[victim], queue))) {
            victim = frame;
        }
    }
    if (victim == MB_NO_FRAME) {
        return p->mistake == FRAME_0_IF_NONE ? 0 : MB_NO_FRAME;
    }
    return victim + (p->mistake == COUNTS_FROM_1);
}

const mb_policy_type mb_policy_plugin = {.interface_version = MB_POLICY_INTERFACE,
                                         .name = "course",
                                         .parameters = parameters,
                                         .create = create,
                                         .destroy = free,
                                         .state_changed = state_changed,
                                         .pick_victim = pick_victim};
