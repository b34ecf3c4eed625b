/* What a user means by `--policy`: a built-in policy, `opt`, or a plug-in.
 *
 * A plug-in is named by a path that has a slash or ends in ".so", and may be followed by
 * parameters: "./mine.so:depth=3:as=mine". The path keeps its letter case. */
#ifndef SIM_REPLAY_POLICY_CHOICE_H
#define SIM_REPLAY_POLICY_CHOICE_H

#include "sim/replay/opt.h"

#include <minibase/buffer.h>

enum { SIM_MAX_POLICIES = 256 };

typedef struct sim_policy_choice {
    char *text;                 /* what the library is given to parse */
    char *label;                /* the `as=` label, or else the text as it was typed */
    const mb_policy_type *type; /* of `opt` or a plug-in; NULL for a built-in policy */
    void *library;              /* the plug-in's handle; NULL for the others */
} sim_policy_choice;

/* Reads one policy, and checks it by making one of one frame; so a plug-in's code runs here.
 * MB_ERR_ARGUMENT is a wrong call: an unknown name, key or value, or a list. The others are
 * failures of a plug-in. MB_ERR_NOT_FOUND: no such file. MB_ERR_VERSION: made for another
 * interface. MB_ERR_POLICY: not a plug-in. */
mb_status sim_policy_choose(const char *text, sim_policy_choice *choice);

/* Call it after the pools and policies that were made from the choice are gone. Also safe on a
 * zeroed choice, and after a failure. */
void sim_policy_release(sim_policy_choice *choice);

/* True for `opt`, which can run only on a trace that has been read to its end. */
static inline bool sim_policy_needs_future(const sim_policy_choice *choice)
{
    return choice->type == &sim_opt_policy;
}

/* Options for mb_pool_create, which borrow from `choice`. Only `opt` looks at `future`: it borrows
 * it, and fails with MB_ERR_ARGUMENT if that is NULL. */
mb_pool_options sim_policy_pool_options(const sim_policy_choice *choice, uint32_t frames,
                                        const sim_future *future);

/* The same policy without a pool. */
mb_status sim_policy_create(const sim_policy_choice *choice, uint32_t frames,
                            const sim_future *future, mb_policy **policy);

typedef struct sim_policy_list {
    sim_policy_choice *choices;
    size_t count; /* 1 to SIM_MAX_POLICIES */
} sim_policy_list;

/* Reads "lru,lru-k:k=3,./mine.so". Fails as sim_policy_choose does. */
mb_status sim_policy_list_parse(const char *text, sim_policy_list *list);

/* The list's first `opt`, or NULL. */
const sim_policy_choice *sim_policy_list_find_opt(const sim_policy_list *list);

/* Adds one policy to a list that was parsed. After a failure the list is as it was. */
mb_status sim_policy_list_append(sim_policy_list *list, const char *text);

/* Also safe on a zeroed list, and after a failure. */
void sim_policy_list_release(sim_policy_list *list);

#endif
