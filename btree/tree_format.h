/* Where things are on the three kinds of page of a B+-tree. doc/btree-format.md tells the same in
 * words and pictures. Numbers are little-endian. A page id is a u32, and 0 is a null link. */
#ifndef BTREE_TREE_FORMAT_H
#define BTREE_TREE_FORMAT_H

#include <minibase/layer.h>

_Static_assert(MB_MAX_PAGES <= UINT32_MAX, "a page id must fit in a u32");

enum { BTREE_VERSION = 1 };

/* Each page also has the fields that <minibase/layer.h> describes: a tag, and the tree's id. */
enum {
    TAG_HEADER = MB_TAG('M', 'B', 'T', 'H'),
    TAG_NODE = MB_TAG('M', 'B', 'T', 'N'),
    TAG_OVERFLOW = MB_TAG('M', 'B', 'T', 'O')
};

/* The header page. */
enum {
    HEADER_HEIGHT = 6,         /* u16: 1 if the root is a leaf */
    HEADER_ROOT = 16,          /* u32 */
    HEADER_LAST_LEAF = 20,     /* u32: the last leaf if the latest change was a put there, or 0 */
    HEADER_CHANGES = 24,       /* u64: goes up with each change, so that scans notice it */
    HEADER_ENTRIES = 32,       /* u64 */
    HEADER_LEAF_PAGES = 40,    /* u64 */
    HEADER_INNER_PAGES = 48,   /* u64 */
    HEADER_OVERFLOW_PAGES = 56 /* u64 */
};

/* Far more than a disk's pages can fill, even if they have the smallest size. */
enum { MAX_HEIGHT = 32 };

/* A node: a leaf or an inner node. tree_node.h has a picture. */
enum {
    NODE_FIRST_CHILD = 4,  /* u32: the child for the keys below the first separator; 0 in a leaf */
    NODE_COUNT = 16,       /* u16: slots */
    NODE_PREFIX_SIZE = 18, /* u16 */
    NODE_CELL_BYTES = 20,  /* u16: the cells, and the holes among them, at the end of the page */
    NODE_HOLE_BYTES = 22,  /* u16: the holes alone */
    NODE_LAST_INSERT = 24, /* u16: the index at which the latest key was inserted */
    NODE_STREAK = 26,      /* u8: how many inserts in a row were next to the one before */
    NODE_LEVEL = 27,       /* u8: 0 for a leaf, and one more than its children for an inner node */
    NODE_PREFIX = 28       /* the bytes that all its keys start with; the slots follow */
};

enum {
    SLOT_HEAD = 0,        /* u32: the key's 4 bytes after the prefix, the first as the highest */
    SLOT_SUFFIX_SIZE = 4, /* u16: the key's size less the prefix */
    SLOT_CELL = 6,        /* u16: where the cell starts in the page */
    SLOT_SIZE = 8,
    HEAD_SIZE = 4
};

enum {
    CELL_PAYLOAD_SIZE = 0, /* u16: with LONG_VALUE added if the payload is a link to the value */
    CELL_TAIL = 2,         /* the rest of the key; the payload follows */
    LONG_VALUE = 0x8000
};

/* The payload in an inner node is a child's page id. */
enum { CHILD_SIZE = 4 };

/* The payload of a long value. */
enum {
    LINK_FIRST_PAGE = 0, /* u32: the value is on this page and the ids that follow it */
    LINK_VALUE_SIZE = 4, /* u32 */
    LINK_SIZE = 8
};

/* An overflow page. */
enum {
    OVERFLOW_REMAINING = 4, /* u32: the bytes of the value on this page and the ones after it */
    OVERFLOW_DATA = 16
};

#endif
