/* Forges the pages of a tree, with valid checksums, and then uses the tree. The fuzzer and a seeded
 * test both give it their bytes. It aborts the program if one of these rules is broken:
 *
 *   - Each call ends, leaves no pin, and gives one of its documented results.
 *   - If mb_check finds no fault in the forged tree, no call does, and the tree stays sound.
 *   - The tree can be dropped, and another tree in the same database is not harmed. */
#ifndef TESTS_BTREE_FORGER_H
#define TESTS_BTREE_FORGER_H

#include <minibase/btree.h>

typedef struct forger {
    mb_disk *disk;
    mb_pool *pool;
    mb_btree *tree;
    mb_btree *bystander;
    mb_page_id header; /* the tree's pages run from this one to `last_page` */
    mb_page_id last_page;
} forger;

/* Builds the trees in a new file. */
void forger_start(forger *self, const char *path);
void forger_stop(forger *self);

/* Takes forgeries and then calls from the bytes, and rolls back at the end. Returns whether
 * mb_check found the forgery. */
bool forger_run(const forger *self, const uint8_t *bytes, size_t size);

#endif
