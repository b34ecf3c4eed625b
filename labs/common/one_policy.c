/* For suite.py. Takes the place of the library's registry, whose policies are the labs' answers.
 * Whatever name a test asks for, it gets the one policy that its program was linked with. */
#include <minibase/policy.h>

const mb_policy_type *mb_policy_builtin(size_t index)
{
    return index == 0 ? &mb_policy_plugin : NULL;
}

mb_status mb_policy_create(const char *text, uint32_t frames, mb_policy **policy)
{
    return mb_policy_create_custom(&mb_policy_plugin, NULL, text, frames, policy);
}
