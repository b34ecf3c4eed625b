/* The driver of the exercise "delete". */
#include "labs/btree/tree_driver.h"

static void delete_key(void)
{
    tree_driver_end_call(btree_delete(tree_driver_begin_call(), tree_driver_key(1)));
}

const driver_verb driver_verbs[] = {
    {"start", tree_driver_start},
    {"end", tree_driver_end},
    {"delete", delete_key},
    {NULL, NULL},
};
