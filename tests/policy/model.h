/* Naive models of the policies: each rule written again in the plainest way, by page and not by
 * frame, with searches of arrays in place of lists, heaps and hash tables. */
#ifndef TESTS_POLICY_MODEL_H
#define TESTS_POLICY_MODEL_H

#include <minibase/policy.h>

enum { MODEL_MAX_FRAMES = 80, MODEL_MAX_PAGES = 4 * MODEL_MAX_FRAMES + 4, MODEL_MAX_K = 4 };

/* Pages, oldest first. */
typedef struct sequence {
    mb_page_id pages[MODEL_MAX_PAGES];
    uint32_t count;
} sequence;

typedef struct model_page {
    /* The test keeps these, and has changed them by the time that a rule hears of an event. */
    mb_frame_id frame; /* MB_NO_FRAME unless it is resident */
    uint32_t pin_count;
    uint64_t loaded_at; /* times count events */
    uint64_t pinned_at;
    uint64_t released_at;
    uint64_t uses;       /* pins since the load */
    uint64_t plain_uses; /* those without MB_PIN_SCAN */

    /* These are the rule's own. */
    uint64_t mark; /* a reference bit, or a count */
    uint64_t hist[MODEL_MAX_K + 1];
    uint64_t last;
    unsigned part;
    bool has_uses_of_scans;
    uint64_t departures_of_part; /* the counts just after its own eviction */
    uint64_t evictions_of_all;
} model_page;

typedef struct model_event {
    mb_frame_state state;
    mb_page_id page;
    mb_frame_id frame;
    unsigned flags;
} model_event;

typedef struct model {
    uint32_t frames;
    const uint64_t *settings;
    mb_page_id resident[MODEL_MAX_FRAMES]; /* by frame, or MB_NO_PAGE */
    model_page pages[MODEL_MAX_PAGES];

    /* These are the rule's own, and start as zeros. */
    uint64_t hand;
    uint64_t pins;
    uint64_t quiet_loads;
    uint64_t evictions_since_load;
    uint64_t evictions[3]; /* by part */
    uint64_t loop_run;
    uint64_t loop_use;
    uint64_t admissions; /* from the window to main */
    sequence lists[4];
    double target;
    struct {
        bool is_set;
        mb_page_id page;
        double target;
    } planned;
} model;

typedef struct model_rule {
    const char *policy;
    uint64_t settings[3]; /* the policy's parameters in their order; fractions in hundredths */
    void (*hear)(model *state, model_event event);         /* may be NULL */
    mb_page_id (*pick)(model *state, mb_page_id incoming); /* NULL: any released page will do */
} model_rule;

/* Each ends with a NULL policy. */
extern const model_rule course_rules[];
extern const model_rule research_rules[];
extern const model_rule adaptive_rules[];

bool model_is_released(const model *state, mb_page_id page);
bool model_is_hit(model_event event);
bool model_is_departure(model_event event);

/* The released page with the smallest rank, or MB_NO_PAGE. UINT64_MAX is out of the running. */
mb_page_id model_smallest(const model *state, uint64_t (*rank)(const model *, const model_page *));

/* The oldest released page of `first`, else of `second`, else MB_NO_PAGE. */
mb_page_id model_oldest(const model *state, const sequence *first, const sequence *second);

bool sequence_has(const sequence *list, mb_page_id page);

/* Says whether the page was there. */
bool sequence_remove(sequence *list, mb_page_id page);

/* Makes the page the newest, whether it was there or not. */
void sequence_append(sequence *list, mb_page_id page);

/* Removes the oldest until at most `count` remain. */
void sequence_trim(sequence *list, uint64_t count);

#endif
