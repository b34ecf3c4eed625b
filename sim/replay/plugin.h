/* Policies in shared objects. In both calls `text` is a policy as it was typed, and the path is its
 * part before the first colon. */
#ifndef SIM_REPLAY_PLUGIN_H
#define SIM_REPLAY_PLUGIN_H

#include <minibase/policy.h>

/* True if the path has a slash or ends in ".so". */
bool sim_plugin_is_named(const char *text);

/* `*type` lasts until `*library` is given to dlclose. Both are set only on success.
 * MB_ERR_NOT_FOUND: no such file. MB_ERR_POLICY: not a plug-in. MB_ERR_VERSION: made for another
 * version of the interface. */
mb_status sim_plugin_load(const char *text, void **library, const mb_policy_type **type);

/* From now on, a crash first prints a line on standard error that points to `minibase verify`. The
 * process still dies of its signal. */
void sim_plugin_hint_on_crash(void);

#endif
