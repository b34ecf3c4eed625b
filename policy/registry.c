/* Finding a built-in policy by its name, and the function that lists its ghosts. */
#include "base/compiler.h"
#include "base/error.h"
#include "policy/builtin.h"
#include "policy/ghost_list.h"
#include "policy/instance.h"
#include "policy/spec.h"
#include "policy/text.h"

static mb_status refuse(mb_word name)
{
    if (mb_word_is(name, "opt")) {
        return MB_FAIL(MB_ERR_ARGUMENT, "policy opt needs to know the future, so it exists only in "
                                        "`minibase sim` and `minibase explain`");
    }
    char list[256] = "";
    for (size_t index = 0; mb_policy_builtin(index) != NULL; index++) {
        mb_text_append_item(list, sizeof list, mb_policy_builtin(index)->name);
    }
    return MB_FAIL(MB_ERR_ARGUMENT, "unknown policy \"%.*s\"; the policies are: %s", name.length,
                   name.start, list);
}

mb_status mb_policy_create(const char *text, uint32_t frames, mb_policy **policy)
{
    if (text == NULL || policy == NULL) {
        return MB_FAIL_NULL();
    }
    *policy = NULL;
    const mb_status status = mb_spec_check_length(text);
    if (status != MB_OK) {
        return status;
    }
    const mb_word name = mb_spec_name(text);
    for (size_t index = 0; mb_policy_builtin(index) != NULL; index++) {
        if (mb_word_is(name, mb_policy_builtin(index)->name)) {
            return mb_policy_create_custom(mb_policy_builtin(index), NULL, text, frames, policy);
        }
    }
    return refuse(name);
}

static const struct {
    const mb_policy_type *type;
    mb_ghost_lister *lister;
} ghost_listers[] = {
    {&mb_adaptive_policy, mb_adaptive_ghosts},
    {&mb_arc_policy, mb_arc_ghosts},
    {&mb_lirs_policy, mb_lirs_ghosts},
    {&mb_s3_fifo_policy, mb_s3_fifo_ghosts},
    {&mb_two_queue_full_policy, mb_two_queue_full_ghosts},
};

void mb_policy_list_ghosts(const mb_policy *policy, mb_ghost_lister *lister,
                           mb_ghost_visitor *visit, void *context)
{
    if (policy == NULL || visit == NULL) {
        return;
    }
    for (size_t i = 0; lister == NULL && i < MB_COUNT_OF(ghost_listers); i++) {
        if (ghost_listers[i].type == policy->type) {
            lister = ghost_listers[i].lister;
        }
    }
    if (lister != NULL) {
        lister(policy->self, visit, context);
    }
}
