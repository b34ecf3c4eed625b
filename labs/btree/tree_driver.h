/* What the drivers of the three exercises share (labs/common/driver.h). scenarios.txt explains
 * their calls. */
#ifndef LABS_BTREE_TREE_DRIVER_H
#define LABS_BTREE_TREE_DRIVER_H

#include "labs/btree/tree.h"
#include "labs/common/driver.h"

/* The verbs "start" and "end". */
void tree_driver_start(void);
void tree_driver_end(void);

/* A word of the current call, as a key. */
btree_key tree_driver_key(size_t index);

/* These two surround each call of the student's code. The second reports what it did. */
btree *tree_driver_begin_call(void);
void tree_driver_end_call(mb_status status);

#endif
