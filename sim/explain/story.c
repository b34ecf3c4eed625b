/* json_pack takes over the values given for "o", and fails if one is NULL, so one check covers the
 * allocations of a whole object. */
#include "sim/explain/story.h"

#include "base/compiler.h"
#include "base/error.h"
#include "sim/explain/words.h"
#include "sim/html/html.h"
#include "sim/report/escape.h"

#include <dlfcn.h>

/* No built-in policy goes past these limits on a step's ghosts, but a plug-in might. */
enum { MAX_GHOST_LISTS = 8, LISTED_GHOSTS_PER_FRAME = 8, MIN_LISTED_GHOSTS = 64 };

uint64_t explain_story_max_steps(uint32_t frames, size_t policies)
{
    return MB_MIN(EXPLAIN_PAGE_STEPS, EXPLAIN_PAGE_CELLS / (frames * policies));
}

mb_status explain_story_create(const char *trace_name, const explain_comparison *comparison,
                               json_t **story)
{
    *story = json_pack("{s:o, s:[]}", "trace", sim_text_to_json(trace_name), "sides");
    bool is_whole = *story != NULL;
    for (size_t i = 0; is_whole && i < comparison->count; i++) {
        json_t *const side = json_pack(
            "{s:o, s:[]}", "policy", sim_text_to_json(comparison->sides[i].policy->label), "steps");
        is_whole = json_array_append_new(json_object_get(*story, "sides"), side) == 0;
    }
    return is_whole ? MB_OK : MB_FAIL_MEMORY("the page");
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

typedef struct ghost_packer {
    const trace_reader *names;
    json_t *lists;
    size_t room; /* for the pages of one list; the rest are only counted */
    bool is_whole;
} ghost_packer;

/* Takes over `name`. NULL if there is no memory, or no room for another list. */
static json_t *find_ghost_list(ghost_packer *packer, json_t *name)
{
    const size_t count = json_array_size(packer->lists);
    size_t index = 0;
    while (index < count &&
           !json_equal(json_object_get(json_array_get(packer->lists, index), "name"), name)) {
        index++;
    }
    if (name == NULL || (index == count && count < MAX_GHOST_LISTS)) {
        json_t *const list = json_pack("{s:o, s:[], s:i}", "name", name, "pages", "more", 0);
        packer->is_whole &= json_array_append_new(packer->lists, list) == 0;
    } else {
        json_decref(name);
    }
    return json_array_get(packer->lists, index);
}

static void pack_ghost(void *context, const char *list_name, mb_page_id page)
{
    ghost_packer *const packer = context;
    json_t *const list =
        find_ghost_list(packer, sim_text_to_json(list_name != NULL ? list_name : ""));
    if (list == NULL || page == MB_NO_PAGE) {
        return;
    }
    json_t *const pages = json_object_get(list, "pages");
    json_t *const more = json_object_get(list, "more");
    if (json_array_size(pages) < packer->room) {
        packer->is_whole &= json_array_append_new(pages, pack_page(packer->names, page)) == 0;
    } else {
        json_integer_set(more, json_integer_value(more) + 1);
    }
}

/* NULL for a built-in policy, and for a plug-in that has none. */
static mb_ghost_lister *find_ghost_lister(const sim_policy_choice *policy)
{
    /* POSIX lets dlsym return a function, but C has no cast for that. */
    const union {
        void *object;
        mb_ghost_lister *function;
    } symbol = {policy->library != NULL ? dlsym(policy->library, "mb_policy_plugin_ghosts") : NULL};
    return symbol.function;
}

static json_t *pack_ghosts(const explain_side *side, const trace_reader *names)
{
    const size_t frames = mb_pool_frame_count(side->stepper.pool);
    ghost_packer packer = {.names = names,
                           .lists = json_array(),
                           .room = MB_MAX(LISTED_GHOSTS_PER_FRAME * frames, MIN_LISTED_GHOSTS),
                           .is_whole = true};
    mb_policy_list_ghosts(mb_pool_policy(side->stepper.pool), find_ghost_lister(side->policy),
                          pack_ghost, &packer);
    if (!packer.is_whole) {
        json_decref(packer.lists);
        return NULL;
    }
    return packer.lists;
}

static json_t *pack_pool(const explain_side *side, const trace_reader *names, const char *phase)
{
    const explain_stepper *const stepper = &side->stepper;
    char state[EXPLAIN_TEXT_SIZE];
    explain_stepper_get_state(stepper, state);
    const sim_counts counts = stepper->counts;
    return json_pack("{s:I, s:o, s:o, s:o, s:o, s:I, s:I}", "number",
                     (json_int_t)stepper->step.number, "phase", sim_text_to_json(phase), "frames",
                     pack_frames(stepper, names), "state", sim_text_to_json(state), "ghosts",
                     pack_ghosts(side, names), "hits", (json_int_t)counts.hits, "misses",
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

static json_t *pack_no_event(void)
{
    return json_pack("{s:s, s:s, s:s, s:s, s:n, s:n}", "verb", "", "page", "", "modifier", "",
                     "result", "", "frame", "victim");
}

static json_t *pack_event(const trace_reader *names, const explain_step *step)
{
    json_t *const frame = step->frame == MB_NO_FRAME ? json_null() : json_integer(step->frame + 1);
    return json_pack("{s:s, s:o, s:s, s:s, s:o, s:o}", "verb", trace_verb_name(step->request.verb),
                     "page", pack_page(names, step->request.page), "modifier",
                     explain_modifier(step->request), "result", explain_result_word(step->result),
                     "frame", frame, "victim", pack_victim(names, step));
}

mb_status explain_story_add(json_t *story, bool has_event, const explain_comparison *comparison,
                            const trace_reader *names, const char *phase)
{
    bool is_added = true;
    for (size_t i = 0; is_added && i < comparison->count; i++) {
        const explain_side *const side = &comparison->sides[i];
        json_t *const steps =
            json_object_get(json_array_get(json_object_get(story, "sides"), i), "steps");
        json_t *const event = has_event ? pack_event(names, &side->stepper.step) : pack_no_event();
        json_t *const pool = pack_pool(side, names, phase);
        is_added = json_object_update(event, pool) == 0 && json_array_append(steps, event) == 0;
        json_decref(pool);
        json_decref(event);
    }
    return is_added ? MB_OK : MB_FAIL_MEMORY("the page");
}

mb_status explain_story_write(json_t *story, const explain_comparison *comparison, const char *path)
{
    const uint64_t step = comparison->first_difference;
    json_t *const number = step != 0 ? json_integer((json_int_t)step) : json_null();
    return json_object_set_new(story, "difference", number) == 0 ? html_write_player(path, story)
                                                                 : MB_FAIL_MEMORY("the page");
}
