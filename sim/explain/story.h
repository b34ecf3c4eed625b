/* The steps as JSON, for the player. sim/html/player.js and views.js give the shape. */
#ifndef SIM_EXPLAIN_STORY_H
#define SIM_EXPLAIN_STORY_H

#include "sim/explain/comparison.h"

/* A page holds every frame after every step, and a browser must stay quick with it. */
enum { EXPLAIN_PAGE_FRAMES = 256, EXPLAIN_PAGE_STEPS = 10000, EXPLAIN_PAGE_CELLS = 250000 };

uint64_t explain_story_max_steps(uint32_t frames, size_t policies);

/* A story without steps, which the caller frees with json_decref. */
mb_status explain_story_create(const char *trace_name, const explain_comparison *comparison,
                               json_t **story);

/* Adds the pools as they are now. Call it without `has_event` before the first step that is shown,
 * and with it after each step, which must have been narrated. */
mb_status explain_story_add(json_t *story, bool has_event, const explain_comparison *comparison,
                            const trace_reader *names, const char *phase);

/* Adds the step at which the policies first differ, if there is one, and writes the page. */
mb_status explain_story_write(json_t *story, const explain_comparison *comparison,
                              const char *path);

#endif
