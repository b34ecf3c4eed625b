#include "tests/course/buffer_fixture.h"

const char *course_buffer_policy(size_t index)
{
    const mb_policy_type *const type = mb_policy_builtin(index);
    return type != NULL ? type->name : NULL;
}
