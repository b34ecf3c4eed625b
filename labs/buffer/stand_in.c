/* Takes the place of the library's table of policies. The buffer manager is tested under `random`
 * alone, so that its points do not depend on the student's policies. */
#include "policy/builtin.h"

const mb_policy_type *mb_policy_builtin(size_t index)
{
    return index == 0 ? &mb_random_policy : NULL;
}
