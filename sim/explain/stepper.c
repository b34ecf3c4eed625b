#include "sim/explain/stepper.h"

static void observe(void *context, const mb_pool_event *event)
{
    explain_stepper *const stepper = context;
    explain_step *const step = &stepper->step;
    if (event->kind == MB_EVENT_EVICT) {
        step->victim = event->page;
        step->wrote_victim = event->dirty;
        stepper->counts.writes += event->dirty;
        /* Now or never: the policy is about to hear of the eviction, and forget the page. */
        if (stepper->narrates) {
            mb_policy_explain(mb_pool_policy(stepper->pool), event->frame, step->reason,
                              sizeof step->reason);
        }
    } else if (event->kind == MB_EVENT_HIT || event->kind == MB_EVENT_MISS) {
        step->frame = event->frame;
        if (step->request.verb != TRACE_PREFETCH) {
            step->result = event->kind == MB_EVENT_HIT ? EXPLAIN_HIT : EXPLAIN_MISS;
            stepper->counts.requests++;
            stepper->counts.hits += event->kind == MB_EVENT_HIT;
        }
    }
}

mb_status explain_stepper_open(explain_stepper *stepper, const mb_pool_options *options)
{
    *stepper = (explain_stepper){0};
    mb_status status = mb_null_device_create(0, &stepper->device);
    if (status == MB_OK) {
        status = mb_pool_create(stepper->device, options, &stepper->pool);
    }
    if (status == MB_OK) {
        status = mb_pool_add_observer(stepper->pool, observe, stepper);
    }
    return status == MB_OK ? sim_replay_create(stepper->pool, NULL, &stepper->replay) : status;
}

void explain_stepper_close(explain_stepper *stepper)
{
    sim_replay_destroy(stepper->replay);
    mb_pool_discard(stepper->pool);
    mb_device_close(stepper->device);
    *stepper = (explain_stepper){0};
}

void explain_stepper_get_frame(const explain_stepper *stepper, mb_frame_id frame,
                               explain_frame *view)
{
    view->note[0] = '\0';
    if (mb_pool_get_frame(stepper->pool, frame, &view->info) != MB_OK) {
        view->info = (mb_frame_info){.page = MB_NO_PAGE};
    } else if (view->info.valid) {
        mb_policy_describe(mb_pool_policy(stepper->pool), frame, view->note, sizeof view->note);
    }
}

void explain_stepper_get_state(const explain_stepper *stepper, char state[EXPLAIN_TEXT_SIZE])
{
    mb_policy_describe(mb_pool_policy(stepper->pool), MB_NO_FRAME, state, EXPLAIN_TEXT_SIZE);
}

static void narrate(explain_stepper *stepper)
{
    explain_step *const step = &stepper->step;
    const uint32_t frames = mb_pool_frame_count(stepper->pool);
    if (frames <= EXPLAIN_SMALL_POOL) {
        for (mb_frame_id frame = 0; frame < frames; frame++) {
            explain_stepper_get_frame(stepper, frame, &step->frames[frame]);
        }
    } else if (step->frame != MB_NO_FRAME) {
        explain_stepper_get_frame(stepper, step->frame, &step->frames[0]);
    }
    explain_stepper_get_state(stepper, step->state);
}

mb_status explain_stepper_apply(explain_stepper *stepper, const trace_request *request)
{
    if (request->verb == TRACE_PHASE) {
        return sim_replay_apply(stepper->replay, request);
    }
    /* Field by field: clearing all the texts would take longer than the step. */
    explain_step *const step = &stepper->step;
    step->number++;
    step->request = *request;
    step->result = EXPLAIN_NO_REQUEST;
    step->frame = mb_pool_find_frame(stepper->pool, request->page);
    step->victim = MB_NO_PAGE;
    step->wrote_victim = false;
    step->reason[0] = '\0';

    const mb_status status = sim_replay_apply(stepper->replay, request);
    if (status == MB_OK && stepper->narrates) {
        narrate(stepper);
    }
    return status;
}
