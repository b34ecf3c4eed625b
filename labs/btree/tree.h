/* A B+-tree with integer keys, whose nodes are pages of a pool. README.md has the rules. */
#ifndef LABS_BTREE_TREE_H
#define LABS_BTREE_TREE_H

#include <minibase/buffer.h>

enum { BTREE_SMALLEST_ORDER = 4, BTREE_LARGEST_ORDER = 30, BTREE_LARGEST_HEIGHT = 12 };

typedef int64_t btree_key;
typedef uint64_t btree_value;

typedef struct btree {
    mb_pool *pool;
    mb_page_id root; /* MB_NO_PAGE if the tree has no key */
    uint32_t order;  /* the most children that an inner node may have */
} btree;

/* The bytes of a page: `btree_node *node = page.data;`. The arrays have room for one key more than
 * any order allows, so that you can first insert into a full node and then split it. */
typedef struct btree_node {
    uint32_t level;  /* 0 in a leaf; in an inner node, one more than in its children */
    uint32_t count;  /* of the keys */
    mb_page_id next; /* in a leaf, the leaf to its right or MB_NO_PAGE; unused in an inner node */
    btree_key keys[BTREE_LARGEST_ORDER];
    union {
        btree_value values[BTREE_LARGEST_ORDER];      /* a leaf has `count` values */
        mb_page_id children[BTREE_LARGEST_ORDER + 1]; /* an inner node has `count + 1` children */
    };
} btree_node;

/* The most keys that a node may have. */
static inline uint32_t btree_most_keys(const btree *tree)
{
    return tree->order - 1;
}

/* The fewest keys that a node may have, unless it is the root. */
static inline uint32_t btree_fewest_keys(const btree *tree)
{
    return tree->order / 2 - 1;
}

/* ---- search.c ---- */

/* Gives the value of `key`. MB_ERR_NOT_FOUND. */
mb_status btree_find(const btree *tree, btree_key key, btree_value *value);

/* Returns true to go on with the scan, and false to end it. */
typedef bool btree_visitor(void *context, btree_key key, btree_value value);

/* Calls `visit` for each key from `low` to `high`, both included, in ascending order. */
mb_status btree_scan(const btree *tree, btree_key low, btree_key high, btree_visitor *visit,
                     void *context);

/* ---- insert.c ---- */

/* MB_ERR_EXISTS: the key is in the tree already, and keeps its old value. */
mb_status btree_insert(btree *tree, btree_key key, btree_value value);

/* ---- delete.c ---- */

/* MB_ERR_NOT_FOUND. */
mb_status btree_delete(btree *tree, btree_key key);

#endif
