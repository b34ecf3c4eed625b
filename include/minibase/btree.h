/* B+-trees: values that are found by their keys, and scanned in the order of the keys.
 *
 * A key is any bytes, and so is a value. A key and its value are an entry. No two entries have the
 * same key. Keys are ordered as memcmp orders them; if one key is the start of another, the shorter
 * comes first. doc/btree.md is the guide.
 *
 * Caveats first:
 *   - Nothing is durable before mb_pool_sync. A sync between any two calls commits whole trees.
 *   - A call that fails leaves the entries as they were, and leaks no page. It may have split or
 *     merged nodes, so the number of pages may have changed.
 *   - A call pins at most 4 pages. The open scans of a tree keep one more page pinned.
 *   - Trees take no latches. Threads may read a tree together, in a thread-safe pool or each from a
 *     snapshot. A call that changes a tree must not overlap a flush, a sync or another call on that
 *     tree; mb_pool_begin_update keeps syncs away. With `batch_writes`, another thread's miss is a
 *     flush too.
 *
 * Besides the errors named on it, a call may return those of mb_pool_pin; MB_ERR_CORRUPT for a
 * malformed page; MB_ERR_NOT_FOUND if the tree has been dropped, or a rollback undid its creation;
 * and, if it is a change on a read-only disk or a snapshot, MB_ERR_READ_ONLY. */
#ifndef MINIBASE_BTREE_H
#define MINIBASE_BTREE_H

#include <minibase/layer.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Trees ---- */

/* A handle holds no state of the tree. So any number may be open on one tree and one pool, and they
 * stay valid through a rollback. */
typedef struct mb_btree mb_btree;

/* Makes an empty tree, and enters it in the disk's directory. `pool` must stand on `disk`; both are
 * borrowed until the handle is closed. MB_ERR_EXISTS. MB_ERR_NO_SPACE. MB_ERR_ARGUMENT: the name is
 * empty or too long, or the pool stands on another device. */
MB_API mb_status mb_btree_create(mb_disk *disk, mb_pool *pool, const char *name, mb_btree **tree);

/* MB_ERR_NOT_FOUND: no such name. MB_ERR_CORRUPT: it names something other than a tree.
 * MB_ERR_VERSION: written by a newer release. */
MB_API mb_status mb_btree_open(mb_disk *disk, mb_pool *pool, const char *name, mb_btree **tree);

/* Frees the handle. It does no I/O, and the result is MB_OK. */
MB_API mb_status mb_btree_close(mb_btree *tree);

/* Removes the tree's name and frees all its pages. The handle must still be closed.
 * MB_ERR_PINNED: a scan is open. MB_ERR_CORRUPT: the tree is damaged; see mb_btree_layer. */
MB_API mb_status mb_btree_drop(mb_btree *tree);

/* As mb_disk_next_entry, but passes over all that is not a tree. If an entry's page cannot be read,
 * `entry` is left on it, so the next call goes on after it. */
MB_API mb_status mb_btree_next_entry(mb_disk *disk, mb_pool *pool, mb_disk_entry *entry);

/* Give this to mb_check to check trees, and to mb_layer_drop_by_name to drop a damaged one. */
MB_API const mb_layer *mb_btree_layer(void);

/* ---- Entries ----
 *
 * A key or a value may be empty, and its pointer may then be NULL. */

#define MB_BTREE_MAX_VALUE_SIZE ((size_t)1 << 30)

/* The most bytes that a key can have: an eighth of the page size. 0 for a NULL tree. */
MB_API size_t mb_btree_max_key_size(const mb_btree *tree);

/* Adds an entry, or replaces the value if the key is there. MB_ERR_NO_SPACE. MB_ERR_ARGUMENT: the
 * key or the value is too long; the message gives the limit. */
MB_API mb_status mb_btree_put(mb_btree *tree, const void *key, size_t key_size, const void *value,
                              size_t value_size);

/* Copies the key's value to `buffer`, and sets `*size`. MB_ERR_NOT_FOUND: no such key.
 * MB_ERR_ARGUMENT: the value is longer than `capacity`; `*size` says how long it is. */
MB_API mb_status mb_btree_get(mb_btree *tree, const void *key, size_t key_size, void *buffer,
                              size_t capacity, size_t *size);

/* Removes an entry. Pages that are no longer needed are freed. MB_ERR_NOT_FOUND: no such key. */
MB_API mb_status mb_btree_delete(mb_btree *tree, const void *key, size_t key_size);

/* ---- Scans ----
 *
 * A scan gives the entries of a range of keys, in order. The tree may change while scans are open,
 * through any handle. A scan then goes on after the last key that it gave, in the changed tree. */

typedef struct mb_btree_scan mb_btree_scan;

typedef struct mb_btree_scan_options {
    /* The two ends of the range, whichever the direction. NULL means that there is no limit on that
     * side. An end need not be a key of the tree. If `low` is above `high`, the range is empty. */
    const void *low;
    size_t low_size;
    const void *high;
    size_t high_size;

    /* Both ends belong to the range, unless these are set. */
    bool exclude_low;
    bool exclude_high;

    bool reverse; /* from high to low */

    /* Read ahead with mb_pool_prefetch. That is faster for a long scan of pages that are not in the
     * pool, but the pool then counts hits for pages that a plain scan would miss. */
    bool prefetch;
} mb_btree_scan_options;

/* Key and value may be at any alignment. */
typedef struct mb_btree_entry {
    const void *key;
    size_t key_size;
    const void *value;
    size_t value_size;
} mb_btree_entry;

/* A scan keeps the tree's header page pinned until it ends or is closed. Until then, a drop or a
 * rollback fails with MB_ERR_PINNED. It needs the disk and the pool, but not the handle. */
MB_API mb_status mb_btree_scan_open(mb_btree *tree, const mb_btree_scan_options *options,
                                    mb_btree_scan **scan);

/* The entry's bytes belong to the scan. They last until the next call on this scan, even if the
 * tree changes, so they may be passed to a put or a delete. MB_ERR_NOT_FOUND: there are no more.
 * After any other failure the call may be repeated, and no entry is lost. */
MB_API MB_NO_PLT mb_status mb_btree_scan_next(mb_btree_scan *scan, mb_btree_entry *entry);

/* Unpins the header page, and frees the scan whatever the result. */
MB_API mb_status mb_btree_scan_close(mb_btree_scan *scan);

/* ---- Looking inside ---- */

typedef struct mb_btree_counters {
    uint64_t entries;
    uint64_t leaf_pages;
    uint64_t inner_pages;
    uint64_t overflow_pages; /* which hold the long values */
    uint64_t pages;          /* those three kinds, and the header page */
    uint32_t height;         /* the nodes on a path from the root to a leaf; at least 1 */
    mb_page_id root;
} mb_btree_counters;

/* Reads one page, however large the tree is. */
MB_API mb_status mb_btree_get_counters(mb_btree *tree, mb_btree_counters *counters);

/* The next two calls are for drawing a tree. `page` is the root, or a child that they have given
 * since the tree last changed. Any other page may be MB_ERR_CORRUPT. */

typedef struct mb_btree_node_info {
    uint32_t level;         /* 0 for a leaf */
    uint32_t keys;          /* an inner node has one more child than it has keys */
    uint32_t used_bytes;    /* of its page */
    mb_page_id first_child; /* for the keys below its first key; MB_NO_PAGE in a leaf */
} mb_btree_node_info;

MB_API mb_status mb_btree_get_node(mb_btree *tree, mb_page_id page, mb_btree_node_info *info);

/* Copies the node's key number `index`, counted from 0, to `key`, which must have room for
 * mb_btree_max_key_size bytes. `*child` becomes the child that follows this key, or MB_NO_PAGE in a
 * leaf. MB_ERR_ARGUMENT: the node has no such key. */
MB_API mb_status mb_btree_get_node_key(mb_btree *tree, mb_page_id page, uint32_t index, void *key,
                                       size_t *key_size, mb_page_id *child);

#ifdef __cplusplus
}
#endif

#endif
