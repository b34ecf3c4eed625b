#include "sim/replay/policy_choice.h"

#include "base/error.h"
#include "input/word.h"
#include "sim/replay/plugin.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

/* Whether the part before any parameters is this name. */
static bool names(const char *text, const mb_policy_type *type)
{
    const text_word name = word_from_text(text, strcspn(text, ":"));
    return word_is(&name, type->name);
}

static bool names_builtin(const char *text)
{
    size_t i = 0;
    while (mb_policy_builtin(i) != NULL && !names(text, mb_policy_builtin(i))) {
        i++;
    }
    return mb_policy_builtin(i) != NULL;
}

/* The library checks the parameters and finds the label when it makes a policy. */
static mb_status try_out(sim_policy_choice *choice)
{
    const sim_future no_pins = {0};
    mb_policy *policy = NULL;
    const mb_status status = sim_policy_create(choice, 1, &no_pins, &policy);
    if (status != MB_OK) {
        return status;
    }
    choice->label = strdup(mb_policy_label(policy));
    mb_policy_destroy(policy);
    return choice->label == NULL ? MB_FAIL_MEMORY("a policy's label") : MB_OK;
}

static mb_status resolve(sim_policy_choice *choice)
{
    if (sim_plugin_is_named(choice->text)) {
        const mb_status status = sim_plugin_load(choice->text, &choice->library, &choice->type);
        return status == MB_OK ? try_out(choice) : status;
    }
    if (names(choice->text, &sim_opt_policy)) {
        choice->type = &sim_opt_policy;
        return try_out(choice);
    }
    const mb_status status = try_out(choice);
    if (status == MB_ERR_ARGUMENT && !names_builtin(choice->text)) {
        mb_set_error("%s; also opt, or the path of a plug-in such as ./mine.so", mb_last_error());
    }
    return status;
}

static mb_status choose_part(const char *text, size_t length, sim_policy_choice *choice)
{
    *choice = (sim_policy_choice){.text = strndup(text, length)};
    if (choice->text == NULL) {
        return MB_FAIL_MEMORY("a policy's name");
    }
    const mb_status status = resolve(choice);
    if (status != MB_OK) {
        sim_policy_release(choice);
    }
    return status;
}

mb_status sim_policy_choose(const char *text, sim_policy_choice *choice)
{
    if (strchr(text, ',') != NULL) {
        *choice = (sim_policy_choice){0};
        return MB_FAIL(MB_ERR_ARGUMENT, "expected one policy, not the list '%s'", text);
    }
    return choose_part(text, strlen(text), choice);
}

void sim_policy_release(sim_policy_choice *choice)
{
    free(choice->text);
    free(choice->label);
    if (choice->library != NULL) {
        dlclose(choice->library);
    }
    *choice = (sim_policy_choice){0};
}

/* A context is not const because some policies write to theirs. `opt` does not. */
static void *context_for(const sim_policy_choice *choice, const sim_future *future)
{
    return sim_policy_needs_future(choice) ? (void *)future : NULL;
}

mb_pool_options sim_policy_pool_options(const sim_policy_choice *choice, uint32_t frames,
                                        const sim_future *future)
{
    return (mb_pool_options){.frames = frames,
                             .policy = choice->text,
                             .policy_type = choice->type,
                             .policy_context = context_for(choice, future)};
}

mb_status sim_policy_create(const sim_policy_choice *choice, uint32_t frames,
                            const sim_future *future, mb_policy **policy)
{
    if (choice->type == NULL) {
        return mb_policy_create(choice->text, frames, policy);
    }
    return mb_policy_create_custom(choice->type, context_for(choice, future), choice->text, frames,
                                   policy);
}

static mb_status append_choice(sim_policy_list *list, const char *text, size_t length)
{
    if (list->count == SIM_MAX_POLICIES) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--policy takes at most %d policies", SIM_MAX_POLICIES);
    }
    if (length == 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--policy has an empty name; write it like lru,clock");
    }
    const mb_status status = choose_part(text, length, &list->choices[list->count]);
    if (status == MB_OK) {
        list->count++;
    }
    return status;
}

mb_status sim_policy_list_parse(const char *text, sim_policy_list *list)
{
    *list = (sim_policy_list){.choices = calloc(SIM_MAX_POLICIES, sizeof *list->choices)};
    if (list->choices == NULL) {
        return MB_FAIL_MEMORY("the list of policies");
    }
    do {
        text += strspn(text, " ");
        const size_t length = strcspn(text, ",");
        const mb_status status = append_choice(list, text, length);
        if (status != MB_OK) {
            sim_policy_list_release(list);
            return status;
        }
        text += length;
    } while (*text++ == ',');
    return MB_OK;
}

const sim_policy_choice *sim_policy_list_find_opt(const sim_policy_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        if (sim_policy_needs_future(&list->choices[i])) {
            return &list->choices[i];
        }
    }
    return NULL;
}

mb_status sim_policy_list_append(sim_policy_list *list, const char *text)
{
    return append_choice(list, text, strlen(text));
}

void sim_policy_list_release(sim_policy_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        sim_policy_release(&list->choices[i]);
    }
    free(list->choices);
    *list = (sim_policy_list){0};
}
