/* Chooses the part of a tree that `minibase btree show` draws. A small tree is drawn whole. Of a
 * large one, each node shows only its first few children or keys and its last, with a gap between.
 */
#ifndef CLI_BTREE_TREE_OUTLINE_H
#define CLI_BTREE_TREE_OUTLINE_H

#include <minibase/btree.h>

/* More than a picture ever needs, even of the tallest tree. */
enum { OUTLINE_MAX_NODES = 320 };

/* An item is a child of an inner node, or a key of a leaf. */
typedef struct outline_node {
    mb_page_id page;
    mb_btree_node_info info;
    uint32_t items;
    uint32_t leading; /* the items before the gap; all of them if there is no gap */
    size_t parent;    /* its place in the outline; the top node is its own parent */
    uint32_t index;   /* among the parent's children */
    uint32_t budget;  /* how many leaves may be drawn below it */
} outline_node;

/* The nodes are in the order of a walk: each comes before its children. */
typedef struct tree_outline {
    mb_btree *tree;
    const char *name;
    uint32_t page_size;
    mb_btree_counters counters;
    size_t count;
    outline_node nodes[OUTLINE_MAX_NODES];
} tree_outline;

/* Fill in the first three members. `top` is the node to start from, or 0 for the root. */
mb_status outline_make(tree_outline *outline, mb_page_id top);

/* The number of items in the gap. */
static inline uint32_t outline_hidden(const outline_node *node)
{
    return node->leading < node->items ? node->items - node->leading - 1 : 0;
}

static inline uint32_t outline_first(const outline_node *node)
{
    return node->leading > 0 ? 0 : outline_hidden(node);
}

/* The item to draw after `item`. After the last it is `items`. */
static inline uint32_t outline_next(const outline_node *node, uint32_t item)
{
    return item + 1 == node->leading ? item + 1 + outline_hidden(node) : item + 1;
}

/* A key as a short line of text that is safe to print: a long key loses its middle, and a byte that
 * is not text becomes \xNN. */
typedef struct key_label {
    char text[128];
} key_label;

mb_status outline_label(const tree_outline *outline, const outline_node *node, uint32_t key,
                        key_label *label);

#endif
