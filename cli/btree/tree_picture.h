/* Draws the outline of a tree on standard output. */
#ifndef CLI_BTREE_TREE_PICTURE_H
#define CLI_BTREE_TREE_PICTURE_H

#include "cli/btree/tree_outline.h"

mb_status picture_print_text(const tree_outline *outline);

/* For Graphviz's `dot`. */
mb_status picture_print_dot(const tree_outline *outline);

#endif
