/* json_pack takes over the values given for "o", and fails if one is NULL, so one check covers the
 * allocations of a whole object. */
#include "sim/explain/story.h"

#include "base/compiler.h"
#include "base/error.h"
#include "sim/explain/words.h"
#include "sim/report/escape.h"

uint64_t explain_story_max_steps(uint32_t frames)
{
    return MB_MIN(EXPLAIN_PAGE_STEPS, EXPLAIN_PAGE_CELLS / frames);
}

mb_status explain_story_create(const char *trace_name, const char *policy, json_t **story)
{
    *story = json_pack("{s:o, s:o, s:[]}", "trace", sim_text_to_json(trace_name), "policy",
                       sim_text_to_json(policy), "steps");
    return *story != NULL ? MB_OK : MB_FAIL_MEMORY("the page");
}

static json_t *pack_page(const trace_reader *names, mb_page_id page)
{
    char name[TRACE_NAME_SIZE];
    return sim_text_to_json(trace_page_name(names, page, name));
}

static json_t *pack_frame(const trace_reader *names, const explain_frame *frame)
{
    if (!frame->info.valid) {
        return json_null();
    }
    return json_pack("{s:o, s:I, s:b, s:o}", "page", pack_page(names, frame->info.page), "pins",
                     (json_int_t)frame->info.pin_count, "dirty", frame->info.dirty, "note",
                     sim_text_to_json(frame->note));
}

static json_t *pack_frames(const explain_stepper *stepper, const trace_reader *names)
{
    json_t *const frames = json_array();
    for (mb_frame_id frame = 0; frame < mb_pool_frame_count(stepper->pool); frame++) {
        explain_frame view;
        explain_stepper_get_frame(stepper, frame, &view);
        if (json_array_append_new(frames, pack_frame(names, &view)) != 0) {
            json_decref(frames);
            return NULL;
        }
    }
    return frames;
}

static json_t *pack_pool(const explain_stepper *stepper, const trace_reader *names,
                         const char *phase)
{
    char state[EXPLAIN_TEXT_SIZE];
    explain_stepper_get_state(stepper, state);
    const sim_counts counts = stepper->counts;
    return json_pack("{s:I, s:o, s:o, s:o, s:I, s:I}", "number", (json_int_t)stepper->step.number,
                     "phase", sim_text_to_json(phase), "frames", pack_frames(stepper, names),
                     "state", sim_text_to_json(state), "hits", (json_int_t)counts.hits, "misses",
                     (json_int_t)(counts.requests - counts.hits));
}

static json_t *pack_victim(const trace_reader *names, const explain_step *step)
{
    if (step->victim == MB_NO_PAGE) {
        return json_null();
    }
    return json_pack("{s:o, s:b, s:o}", "page", pack_page(names, step->victim), "written",
                     step->wrote_victim, "reason", sim_text_to_json(step->reason));
}

/* Takes over `event`, even if it is NULL. */
static mb_status add(json_t *story, json_t *event, const explain_stepper *stepper,
                     const trace_reader *names, const char *phase)
{
    json_t *const pool = pack_pool(stepper, names, phase);
    const bool is_added = json_object_update(event, pool) == 0 &&
                          json_array_append(json_object_get(story, "steps"), event) == 0;
    json_decref(pool);
    json_decref(event);
    return is_added ? MB_OK : MB_FAIL_MEMORY("the page");
}

mb_status explain_story_add_start(json_t *story, const explain_stepper *stepper,
                                  const trace_reader *names, const char *phase)
{
    json_t *const nothing = json_pack("{s:s, s:s, s:s, s:s, s:n, s:n}", "verb", "", "page", "",
                                      "modifier", "", "result", "", "frame", "victim");
    return add(story, nothing, stepper, names, phase);
}

mb_status explain_story_add_step(json_t *story, const explain_stepper *stepper,
                                 const trace_reader *names, const char *phase)
{
    const explain_step *const step = &stepper->step;
    json_t *const frame = step->frame == MB_NO_FRAME ? json_null() : json_integer(step->frame + 1);
    json_t *const event = json_pack(
        "{s:s, s:o, s:s, s:s, s:o, s:o}", "verb", explain_verb(step->request), "page",
        pack_page(names, step->request.page), "modifier", explain_modifier(step->request), "result",
        explain_result_word(step->result), "frame", frame, "victim", pack_victim(names, step));
    return add(story, event, stepper, names, phase);
}
