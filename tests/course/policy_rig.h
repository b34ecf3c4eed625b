/* Drives a policy by hand, with the events that a pool would raise, and checks every victim that it
 * proposes. Scenarios are scripts of words, in which a page is a capital letter:
 *
 *     A    pin and unpin A           ~A   the same with MB_PIN_SCAN
 *     +A   pin A                     -A   unpin A
 *     !A   free A                    ?    evict a victim, and load nothing
 *     *    ask for a victim, which stays because its write-back fails
 *
 * A miss takes the lowest empty frame, or else a victim's. */
#ifndef TESTS_COURSE_POLICY_RIG_H
#define TESTS_COURSE_POLICY_RIG_H

#include <minibase/policy.h>

enum { RIG_PAGES = 32768 }; /* page ids are below this */

typedef struct rig rig;

/* Every scenario gets its policy here. */
rig *rig_create(const char *policy, uint32_t frames);
void rig_destroy(rig *pool);
mb_policy *rig_policy(const rig *pool);

/* True for a hit. */
bool rig_pin(rig *pool, mb_page_id page, unsigned flags);
bool rig_use(rig *pool, mb_page_id page, unsigned flags);
void rig_unpin(rig *pool, mb_page_id page);

/* The page that left, or MB_NO_PAGE if the policy had no victim. */
mb_page_id rig_evict(rig *pool);

/* Returns the victims of the script as words, with "-" for a search that found none. The text lasts
 * until the next script. */
const char *rig_play(rig *pool, const char *script);

/* Plays the script on a new policy. */
#define CHECK_VICTIMS(policy, frames, script, victims)                                             \
    rig_check_victims(__FILE__, __LINE__, policy, frames, script, victims)
void rig_check_victims(const char *file, int line, const char *policy, uint32_t frames,
                       const char *script, const char *victims);

#endif
