/* The driver of the exercise "insert". */
#include "labs/btree/tree_driver.h"

static void insert(void)
{
    const btree_key key = tree_driver_key(1);
    const btree_value value = driver_option("value", (btree_value)key * 100);
    tree_driver_end_call(btree_insert(tree_driver_begin_call(), key, value));
}

const driver_verb driver_verbs[] = {
    {"start", tree_driver_start},
    {"end", tree_driver_end},
    {"insert", insert},
    {NULL, NULL},
};
