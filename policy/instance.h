/* What an mb_policy is made of. The pool copies `self` and the functions that its pins call, which
 * saves a call and two loads on each event. */
#ifndef POLICY_INSTANCE_H
#define POLICY_INSTANCE_H

#include <minibase/policy.h>

struct mb_policy {
    const mb_policy_type *type;
    void *self; /* what the type's `create` made */
    uint32_t frames;
    char label[];
};

#endif
