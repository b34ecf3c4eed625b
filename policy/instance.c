/* Making a policy from its table, and passing calls on to it. */
#include "policy/instance.h"

#include "base/error.h"
#include "policy/spec.h"

#include <stdlib.h>
#include <string.h>

static mb_status check_table(const mb_policy_type *type)
{
    if (type->interface_version != MB_POLICY_INTERFACE) {
        return MB_FAIL(MB_ERR_VERSION,
                       "it was made for policy interface version %u, and this is version %d",
                       type->interface_version, MB_POLICY_INTERFACE);
    }
    if (type->name == NULL || type->create == NULL || type->destroy == NULL ||
        type->state_changed == NULL || type->pick_victim == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "its table must have name, create, destroy, state_changed and pick_victim");
    }
    return MB_OK;
}

static mb_status instantiate(const mb_policy_type *type, const mb_policy_setup *setup,
                             mb_word label, mb_policy **result)
{
    mb_policy *const policy = calloc(1, sizeof *policy + (size_t)label.length + 1);
    if (policy == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    policy->type = type;
    policy->frames = setup->frames;
    memcpy(policy->label, label.start, (size_t)label.length);

    /* A `create` that fails without a word must not be blamed for an older failure. */
    char earlier[MB_ERROR_SIZE];
    memcpy(earlier, mb_last_error(), strlen(mb_last_error()) + 1);
    mb_set_error("its create function failed");
    const mb_status status = type->create(setup, &policy->self);
    if (status != MB_OK) {
        free(policy);
        return status;
    }
    mb_set_error("%s", earlier);
    *result = policy;
    return MB_OK;
}

static mb_status create(const mb_policy_type *type, mb_policy_setup *setup, const char *text,
                        mb_policy **policy)
{
    mb_status status = check_table(type);
    if (status != MB_OK) {
        return status;
    }
    if (setup->frames < 1 || setup->frames > MB_MAX_FRAMES) {
        return MB_FAIL(MB_ERR_ARGUMENT, "frames must be from 1 to %u, not %u", MB_MAX_FRAMES,
                       setup->frames);
    }
    const char *const typed = text[0] != '\0' ? text : type->name;
    mb_word label = {typed, (int)strlen(typed)};
    status = mb_spec_parse(type, text, setup->values, &label);
    return status == MB_OK ? instantiate(type, setup, label, policy) : status;
}

mb_status mb_policy_create_custom(const mb_policy_type *type, void *context, const char *text,
                                  uint32_t frames, mb_policy **policy)
{
    if (type == NULL || policy == NULL) {
        return MB_FAIL_NULL();
    }
    *policy = NULL;
    text = text != NULL ? text : "";
    mb_status status = mb_spec_check_length(text);
    if (status != MB_OK) {
        return status;
    }
    mb_policy_setup setup = {.frames = frames, .context = context};
    status = create(type, &setup, text, policy);
    if (status != MB_OK) {
        const char *const name = type->name != NULL ? type->name : "without a name";
        mb_set_error("policy %s: %s", text[0] != '\0' ? text : name, mb_last_error());
    }
    return status;
}

void mb_policy_destroy(mb_policy *policy)
{
    if (policy != NULL) {
        policy->type->destroy(policy->self);
        free(policy);
    }
}

/* Whether `frame` is one of the policy's, or MB_NO_FRAME where that has a meaning. */
static bool knows_frame(const mb_policy *policy, mb_frame_id frame, bool may_be_none)
{
    return policy != NULL && (frame < policy->frames || (frame == MB_NO_FRAME && may_be_none));
}

const char *mb_policy_label(const mb_policy *policy)
{
    return policy != NULL ? policy->label : "";
}

void mb_policy_state_changed(mb_policy *policy, mb_frame_id frame, mb_frame_state state,
                             mb_page_id page, unsigned flags)
{
    if (knows_frame(policy, frame, state == MB_FRAME_FREE)) {
        policy->type->state_changed(policy->self, frame, state, page, flags);
    }
}

mb_frame_id mb_policy_pick_victim(mb_policy *policy, mb_page_id incoming)
{
    return policy != NULL ? policy->type->pick_victim(policy->self, incoming) : MB_NO_FRAME;
}

typedef void text_writer(const void *self, mb_frame_id frame, char *text, size_t size);

static void write_text(const mb_policy *policy, text_writer *writer, mb_frame_id frame, char *text,
                       size_t size)
{
    if (size == 0) {
        return;
    }
    text[0] = '\0';
    if (writer != NULL) {
        writer(policy->self, frame, text, size);
        text[size - 1] = '\0';
    }
}

void mb_policy_describe(const mb_policy *policy, mb_frame_id frame, char *text, size_t size)
{
    const bool known = knows_frame(policy, frame, true);
    write_text(policy, known ? policy->type->describe : NULL, frame, text, size);
}

void mb_policy_explain(const mb_policy *policy, mb_frame_id victim, char *text, size_t size)
{
    const bool known = knows_frame(policy, victim, false);
    write_text(policy, known ? policy->type->explain : NULL, victim, text, size);
}
