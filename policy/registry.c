/* Finding a built-in policy by its name. */
#include "base/error.h"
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
