/* A real pool that takes a trace one step at a time, and says what happened in each. All of it
 * comes from the pool's observer and public state. */
#ifndef SIM_EXPLAIN_STEPPER_H
#define SIM_EXPLAIN_STEPPER_H

#include "sim/replay/replay.h"

enum {
    EXPLAIN_SMALL_POOL = 16, /* the most frames that fit side by side in a table */
    EXPLAIN_NOTE_SIZE = 256,
    EXPLAIN_TEXT_SIZE = 512
};

typedef enum explain_result { EXPLAIN_NO_REQUEST, EXPLAIN_HIT, EXPLAIN_MISS } explain_result;

typedef struct explain_frame {
    mb_frame_info info;
    char note[EXPLAIN_NOTE_SIZE]; /* the policy's; it may hold any bytes */
} explain_frame;

/* It holds no pointer, so it can be copied, also to another process. */
typedef struct explain_step {
    uint64_t number; /* from 1; a `phase` line is not a step */
    trace_request request;
    explain_result result;
    mb_frame_id frame; /* that holds the page or held it before; MB_NO_FRAME if none */
    mb_page_id victim; /* that left `frame` to make room; MB_NO_PAGE if none */
    bool wrote_victim;

    /* Only for a step that was narrated. */
    char reason[EXPLAIN_TEXT_SIZE];           /* for the victim */
    char state[EXPLAIN_TEXT_SIZE];            /* of the policy as a whole, afterwards */
    explain_frame frames[EXPLAIN_SMALL_POOL]; /* afterwards; of a larger pool, only `frame` */
} explain_step;

/* It must not move while it is open. */
typedef struct explain_stepper {
    mb_device *device;
    mb_pool *pool;
    sim_replay *replay;
    sim_counts counts; /* of all steps so far, warm-up included */
    explain_step step; /* the latest; after a failure, only its number and request are of use */
    bool narrates;     /* the caller may set it: asking a policy for words is the slow part */
} explain_stepper;

mb_status explain_stepper_open(explain_stepper *stepper, const mb_pool_options *options);

/* Also safe on a zeroed stepper, and after a failed open. */
void explain_stepper_close(explain_stepper *stepper);

/* Fails as sim_replay_apply does. */
mb_status explain_stepper_apply(explain_stepper *stepper, const trace_request *request);

/* Any frame of the pool, and the policy as a whole, as they are now. */
void explain_stepper_get_frame(const explain_stepper *stepper, mb_frame_id frame,
                               explain_frame *view);
void explain_stepper_get_state(const explain_stepper *stepper, char state[EXPLAIN_TEXT_SIZE]);

#endif
