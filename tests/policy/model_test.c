/* Every policy against the naive model of its rule, victim by victim, under all that a pool can do
 * to it: nested and long-held pins, freed pages, failed write-backs and reads, and the loads that
 * other threads slip in. */
#include "base/compiler.h"
#include "base/random.h"
#include "tests/policy/model.h"
#include "tests/support/allocations.h"
#include "tests/support/harness.h"

#include <string.h>

typedef struct trial {
    const model_rule *rule;
    mb_policy *policy;
    model state;
    mb_random random;
    uint64_t events;
    uint32_t page_count;
    uint32_t hold_chance;    /* in 100, that a pin is kept */
    uint32_t scan_chance;    /* in 100, that a pin has MB_PIN_SCAN */
    uint32_t trouble_chance; /* in 100, of each kind */
    bool has_loops;          /* each of two loops in turn, in place of random requests */
    uint32_t victims;
} trial;

static uint32_t draw(trial *run, uint32_t bound)
{
    return mb_random_below(&run->random, bound);
}

static bool has_trouble(trial *run)
{
    return draw(run, 100) < run->trouble_chance;
}

/* Low pages are likelier, so that some earn a place in the lists for frequent ones. */
static mb_page_id draw_page(trial *run)
{
    return draw(run, 1 + draw(run, run->page_count));
}

/* Ids that use all 64 bits, and are never frame numbers by chance. */
static mb_page_id id_of(mb_page_id page)
{
    return page << 40 | 0xFFFFFFFF;
}

static void raise_event(trial *run, model_event event)
{
    mb_policy_state_changed(run->policy, event.frame, event.state, id_of(event.page), event.flags);
    if (run->rule->hear != NULL) {
        run->rule->hear(&run->state, event);
    }
}

static void drop(trial *run, mb_page_id page, mb_frame_state why)
{
    const mb_frame_id frame = run->state.pages[page].frame;
    run->state.pages[page].frame = MB_NO_FRAME;
    run->state.pages[page].pin_count = 0;
    if (frame != MB_NO_FRAME) {
        run->state.resident[frame] = MB_NO_PAGE;
    }
    raise_event(run, (model_event){why, page, frame, 0});
}

static void unpin(trial *run, mb_page_id page)
{
    model_page *const own = &run->state.pages[page];
    if (--own->pin_count == 0) {
        own->released_at = ++run->events;
        raise_event(run, (model_event){MB_FRAME_UNPINNED, page, own->frame, 0});
    }
}

static void pin(trial *run, mb_page_id page, mb_frame_id frame)
{
    model_page *const own = &run->state.pages[page];
    const unsigned flags =
        draw(run, 2) * MB_PIN_BLANK | (draw(run, 100) < run->scan_chance ? MB_PIN_SCAN : 0);
    mb_frame_state state = own->pin_count > 0 ? MB_FRAME_REPINNED : MB_FRAME_PINNED;
    own->pinned_at = ++run->events;
    if (own->frame == MB_NO_FRAME) {
        state = MB_FRAME_LOADED;
        run->state.resident[frame] = page;
        own->frame = frame;
        own->loaded_at = own->pinned_at;
        own->uses = 0;
        own->plain_uses = 0;
    }
    own->pin_count++;
    own->uses++;
    own->plain_uses += (flags & MB_PIN_SCAN) == 0;
    raise_event(run, (model_event){state, page, frame, flags});
    if (draw(run, 100) >= run->hold_chance) {
        unpin(run, page);
    }
}

/* Describing must work in every state, and change none. */
static void look_at(const trial *run, mb_frame_id victim)
{
    char text[200];
    mb_policy_explain(run->policy, victim, text, sizeof text);
    CHECK(strlen(text) > 0 && strlen(text) < sizeof text - 1);
    mb_policy_describe(run->policy, MB_NO_FRAME, text, sizeof text);
    for (mb_frame_id frame = 0; frame < run->state.frames; frame++) {
        mb_policy_describe(run->policy, frame, text, sizeof text);
    }
}

static mb_page_id compare_victims(trial *run, mb_page_id incoming)
{
    model *const state = &run->state;
    const mb_frame_id frame = mb_policy_pick_victim(run->policy, id_of(incoming));
    bool any_released = false;
    for (mb_frame_id each = 0; each < state->frames; each++) {
        any_released = any_released || model_is_released(state, state->resident[each]);
    }
    CHECK(any_released ? frame < state->frames && model_is_released(state, state->resident[frame])
                       : frame == MB_NO_FRAME);
    const mb_page_id victim = any_released ? state->resident[frame] : MB_NO_PAGE;
    if (run->rule->pick != NULL) {
        CHECK_EQUAL(victim, run->rule->pick(state, incoming));
    }
    if (any_released && run->victims++ % 64 == 0) {
        look_at(run, frame);
    }
    return victim;
}

static mb_frame_id first_empty_frame(const model *state)
{
    for (mb_frame_id frame = 0; frame < state->frames; frame++) {
        if (state->resident[frame] == MB_NO_PAGE) {
            return frame;
        }
    }
    return MB_NO_FRAME;
}

static void request(trial *run, mb_page_id page)
{
    model *const state = &run->state;
    if (state->pages[page].frame == MB_NO_FRAME &&
        (first_empty_frame(state) == MB_NO_FRAME || has_trouble(run))) {
        const mb_page_id victim = compare_victims(run, page);
        if (victim == MB_NO_PAGE || has_trouble(run)) {
            return; /* the pool is full, or the write-back failed */
        }
        drop(run, victim, MB_FRAME_EVICTED);
        if (has_trouble(run)) {
            return; /* the read failed */
        }
        if (has_trouble(run)) {
            drop(run, page, MB_FRAME_FREE); /* another thread freed it and allocated it again */
        }
        if (has_trouble(run)) {
            page = draw(run, 2) == 0 ? victim : draw_page(run); /* another thread came first */
        }
    }
    const mb_frame_id frame = state->pages[page].frame;
    pin(run, page, frame != MB_NO_FRAME ? frame : first_empty_frame(state));
}

/* Three rounds of the lower half of the pages, then three of the upper half, and so on. */
static mb_page_id page_in_loop(const trial *run, uint32_t step)
{
    const uint32_t length = run->page_count / 2;
    return step / (3 * length) % 2 * length + step % length;
}

static void take_step(trial *run, uint32_t step)
{
    const mb_page_id page = run->state.resident[draw(run, run->state.frames)];
    if (page != MB_NO_PAGE && run->state.pages[page].pin_count > 0 && draw(run, 3) == 0) {
        unpin(run, page);
    }
    const mb_page_id doomed = draw_page(run);
    if (has_trouble(run) && run->state.pages[doomed].pin_count <= 1) {
        drop(run, doomed, MB_FRAME_FREE);
    }
    request(run, run->has_loops ? page_in_loop(run, step) : draw_page(run));
}

/* Returns the number of victims that were compared. */
static uint32_t run_trial(const model_rule *rule, uint32_t frames, uint32_t seed)
{
    static const uint32_t hold_chances[] = {0, 10, 30, 60};
    static const uint32_t trouble_chances[] = {3, 0, 20};
    static const uint32_t scan_chances[] = {50, 0, 98, 10, 90};
    trial run = {
        .rule = rule,
        .state = {.frames = frames, .settings = rule->settings},
        .random = {seed},
        .hold_chance = hold_chances[(seed + frames) % MB_COUNT_OF(hold_chances)],
        .scan_chance = scan_chances[(seed + frames) % MB_COUNT_OF(scan_chances)],
        .trouble_chance = trouble_chances[seed % MB_COUNT_OF(trouble_chances)],
        .has_loops = seed % 5 == 1,
    };
    run.page_count = 2 * frames + 2 + draw(&run, 2 * frames + 2);
    for (mb_frame_id frame = 0; frame < frames; frame++) {
        run.state.resident[frame] = MB_NO_PAGE;
    }
    for (mb_page_id page = 0; page < run.page_count; page++) {
        run.state.pages[page].frame = MB_NO_FRAME;
    }
    test_context("%s, %u frames, seed %u", rule->policy, frames, seed);
    CHECK_OK(mb_policy_create(rule->policy, frames, &run.policy));
    const uint64_t allocations = allocations_count();
    for (uint32_t step = 0; step < 400 + 40 * frames; step++) {
        take_step(&run, step);
    }
    CHECK_EQUAL(allocations_count(), allocations);
    mb_policy_destroy(run.policy);
    return run.victims;
}

static void check_rules(const model_rule *rules)
{
    static const uint32_t sizes[] = {1, 2, 3, 4, 7, 20, MODEL_MAX_FRAMES};
    const uint32_t seeds = test_effort(1, 24, 1200);
    for (const model_rule *rule = rules; rule->policy != NULL; rule++) {
        uint32_t victims = 0;
        for (size_t size = 0; size < MB_COUNT_OF(sizes); size++) {
            for (uint32_t seed = 0; seed < seeds; seed++) {
                victims += run_trial(rule, sizes[size], seed);
            }
        }
        CHECK(victims > 500 * seeds);
    }
}

TEST(models, agree_with_the_course_policies)
{
    check_rules(course_rules);
}

TEST(models, agree_with_the_research_policies)
{
    check_rules(research_rules);
}

TEST(models, agree_with_adaptive)
{
    check_rules(adaptive_rules);
}

static bool has_rule(const model_rule *rules, const char *name)
{
    while (rules->policy != NULL && strcmp(rules->policy, name) != 0) {
        rules++;
    }
    return rules->policy != NULL;
}

TEST(models, exist_for_every_policy)
{
    for (size_t index = 0; mb_policy_builtin(index) != NULL; index++) {
        const char *const name = mb_policy_builtin(index)->name;
        CHECK_THAT(has_rule(course_rules, name) || has_rule(research_rules, name) ||
                       has_rule(adaptive_rules, name),
                   "%s has no model", name);
    }
}
