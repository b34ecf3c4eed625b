/* Visiting every page of a tree, for the structural check and for dropping. */
#ifndef BTREE_WALK_H
#define BTREE_WALK_H

#include <minibase/check.h>

/* These are the members `walk` and `check` of the tree's mb_layer. */
mb_status mb_btree_walk(const mb_layer_file *file, mb_page_visitor *visit, void *context);
mb_status mb_btree_check(const mb_layer_file *file, mb_checker *checker);

#endif
