/* The driver of the exercise "search". */
#include "labs/btree/tree_driver.h"

#include <inttypes.h>

static uint64_t visits_left;

static void find(void)
{
    btree_value value = 12345; /* no key has this value */
    const mb_status status = btree_find(tree_driver_begin_call(), tree_driver_key(1), &value);
    if (status == MB_OK) {
        driver_report("value", "%" PRIu64, value);
    }
    tree_driver_end_call(status);
}

static bool visit(void *context, btree_key key, btree_value value)
{
    driver_report("visited", "%" PRId64 ":%" PRIu64, key, value);
    if (context != &visits_left) {
        driver_report("misuse", "visit got another context than btree_scan did");
    }
    return --visits_left > 0;
}

static void scan(void)
{
    visits_left = driver_option("stop", UINT64_MAX);
    tree_driver_end_call(btree_scan(tree_driver_begin_call(), tree_driver_key(1),
                                    tree_driver_key(2), visit, &visits_left));
}

const driver_verb driver_verbs[] = {
    {"start", tree_driver_start},
    {"end", tree_driver_end},
    {"find", find},
    {"scan", scan},
    {NULL, NULL},
};
