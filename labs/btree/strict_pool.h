/* The pool under the lab's tree. It has the calls of <minibase/buffer.h> that README.md lists, and
 * reports how they are used (labs/common/driver.h).
 *
 * It is as unkind as a pool may be. A page leaves its frame with its last unpin, and the frame is
 * filled with junk. So a mistake that a real pool would hide for a long time shows at once. */
#ifndef LABS_BTREE_STRICT_POOL_H
#define LABS_BTREE_STRICT_POOL_H

#include "labs/btree/tree.h"

/* The page that is made as number n, counted from 0, has the id `n ^ id_mask`. So the ids are in no
 * useful order, and any page can have the id 0. No id is used twice. */
mb_pool *strict_pool_create(uint64_t id_mask, unsigned char junk);
void strict_pool_free(mb_pool *pool);

/* Adds a page without a pin, to build a tree. The address lasts as long as the pool. */
btree_node *strict_pool_add_page(mb_pool *pool, mb_page_id *id);

/* Before a call of the student's code. Of its pins and new pages, the one with the number `failing`
 * gives `error`. They count from 1, so 0 is for none. */
void strict_pool_begin_call(mb_pool *pool, uint64_t failing, mb_status error);

/* After the call: gives up the pins that are left, and reports these facts.
 *   pins, pages    the calls of mb_pool_pin, and the different pages that were pinned or made
 *   node, freed    a page that is new or has changed, and one that was freed
 *   dirty          a page that was marked dirty
 *   unmarked       a page that was changed and not marked; the change is kept
 *   held           a page that was still pinned
 *   misuse         the first thing that was done wrongly, in words
 *   failed         the error, if one was given on purpose
 * After such an error the pool takes back all changes of the call, and returns false. */
bool strict_pool_end_call(mb_pool *pool);

#endif
