/* B+-trees. A tree finds values by their keys, and scans them in the order of the keys.
 * doc/btree.md is the guide, and defines node, leaf and the other parts of a tree.
 *
 * A key is any bytes, and so is a value. A key and its value are an entry. No two entries have the
 * same key. Keys are ordered as memcmp orders them. If one key is the start of another, the shorter
 * comes first. To drop a tree is to delete it.
 *
 * Caveats first:
 *   - A change survives a crash only after mb_pool_sync. You may sync between any two calls,
 *     because each call leaves the tree complete.
 *   - A call that fails leaves the entries as they were, and leaks no page. It may have split or
 *     merged nodes, so the number of pages may have changed.
 *   - A call pins at most 4 pages. All the open scans of a tree together keep one more page pinned.
 *   - Trees take no latches. Threads may read a tree together, in a thread-safe pool or each from a
 *     snapshot. A call that changes a tree must not run at the same time as another call on that
 *     tree, a flush or a sync. Use mb_pool_begin_update to make syncs wait. With `batch_writes`,
 *     another thread's miss can flush too.
 *
 * Each call may also return these errors, and those of mb_pool_pin:
 * MB_ERR_CORRUPT: a page is malformed.
 * MB_ERR_NOT_FOUND: the tree has been dropped, or a rollback has undone its creation.
 * MB_ERR_READ_ONLY: the call would change a read-only disk or a snapshot. */
#ifndef MINIBASE_BTREE_H
#define MINIBASE_BTREE_H

#include <minibase/layer.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Trees ---- */

/* An open tree. The handle holds none of the tree's contents. So any number of handles may be open
 * on one tree and one pool, and they stay valid through a rollback. */
typedef struct mb_btree mb_btree;

/* Makes an empty tree, and adds its name to the disk's directory. `disk` and `pool` are borrowed
 * until the handle is closed.
 * MB_ERR_EXISTS: the name is taken.
 * MB_ERR_NO_SPACE: there is no room for the tree's pages.
 * MB_ERR_ARGUMENT: the name is empty or too long, or `pool` was not made on the device of
 *   `disk`. */
MB_API mb_status mb_btree_create(mb_disk *disk, mb_pool *pool, const char *name, mb_btree **tree);

/* Opens a tree by its name.
 * MB_ERR_NOT_FOUND: there is no such name.
 * MB_ERR_CORRUPT: the name belongs to something other than a tree.
 * MB_ERR_VERSION: the tree has the format of a newer release. */
MB_API mb_status mb_btree_open(mb_disk *disk, mb_pool *pool, const char *name, mb_btree **tree);

/* Frees the handle. It does no I/O, and always returns MB_OK. */
MB_API mb_status mb_btree_close(mb_btree *tree);

/* Removes the tree's name and frees all its pages. You must still close the handle.
 * MB_ERR_PINNED: a scan is open.
 * MB_ERR_CORRUPT: the tree is damaged. Use mb_layer_drop_by_name instead. */
MB_API mb_status mb_btree_drop(mb_btree *tree);

/* Works like mb_disk_next_entry, but lists only the trees. If an entry's page cannot be read, the
 * call fails and leaves that entry in `entry`. So the next call goes on after it. */
MB_API mb_status mb_btree_next_entry(mb_disk *disk, mb_pool *pool, mb_disk_entry *entry);

/* Give this to mb_check to check trees, and to mb_layer_drop_by_name to drop a damaged one. */
MB_API const mb_layer *mb_btree_layer(void);

/* ---- Entries ----
 *
 * A key or a value may be empty, and its pointer may then be NULL. */

#define MB_BTREE_MAX_VALUE_SIZE ((size_t)1 << 30)

/* Returns the most bytes that a key can have: an eighth of the page size, or 0 if `tree` is
 * NULL. */
MB_API size_t mb_btree_max_key_size(const mb_btree *tree);

/* Adds an entry, or replaces the value if the key is there already.
 * MB_ERR_NO_SPACE: there is no room for the pages that the entry needs.
 * MB_ERR_ARGUMENT: the key or the value is too long. The message gives the limit. */
MB_API mb_status mb_btree_put(mb_btree *tree, const void *key, size_t key_size, const void *value,
                              size_t value_size);

/* Copies the key's value to `buffer`, and sets `*size` to its length.
 * MB_ERR_NOT_FOUND: there is no such key.
 * MB_ERR_ARGUMENT: the value is longer than `capacity`. `*size` is set all the same. */
MB_API mb_status mb_btree_get(mb_btree *tree, const void *key, size_t key_size, void *buffer,
                              size_t capacity, size_t *size);

/* Removes an entry, and frees the pages that are no longer needed.
 * MB_ERR_NOT_FOUND: there is no such key. */
MB_API mb_status mb_btree_delete(mb_btree *tree, const void *key, size_t key_size);

/* ---- Scans ----
 *
 * A scan gives the entries of a range of keys, in order. The tree may change while scans are open,
 * through any handle. A scan then goes on after the last key that it gave, in the changed tree. */

typedef struct mb_btree_scan mb_btree_scan;

typedef struct mb_btree_scan_options {
    /* The lowest and the highest key of the range, also in a reverse scan. NULL means that there is
     * no limit on that side. They need not be keys of the tree. If `low` is above `high`, the range
     * is empty. */
    const void *low;
    size_t low_size;
    const void *high;
    size_t high_size;

    /* Both ends belong to the range, unless these are set. */
    bool exclude_low;
    bool exclude_high;

    bool reverse; /* from high to low */

    /* Read pages ahead with mb_pool_prefetch. That is faster for a long scan of pages that are not
     * in the pool. But it changes the pool's counters: a pin that would have been a miss is then a
     * hit. */
    bool prefetch;
} mb_btree_scan_options;

/* The key and the value might be unaligned, so do not cast them to a struct or a number. */
typedef struct mb_btree_entry {
    const void *key;
    size_t key_size;
    const void *value;
    size_t value_size;
} mb_btree_entry;

/* Starts a scan. A scan keeps the tree's header page pinned until it reaches its end or is closed.
 * Until then, a drop or a rollback fails with MB_ERR_PINNED. The disk and the pool must stay open
 * until the scan is closed, but you may close `tree` before that. */
MB_API mb_status mb_btree_scan_open(mb_btree *tree, const mb_btree_scan_options *options,
                                    mb_btree_scan **scan);

/* Gets the next entry. Its bytes belong to the scan. They last until the next call on this scan,
 * even if the tree changes, so you may pass them to a put or a delete.
 * MB_ERR_NOT_FOUND: there are no more entries. After any other error you may repeat the call, and
 *   no entry is skipped. */
MB_API MB_NO_PLT mb_status mb_btree_scan_next(mb_btree_scan *scan, mb_btree_entry *entry);

/* Unpins the header page, and frees the scan even if that fails. */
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

/* Gets the counters. It reads only one page, however large the tree is. */
MB_API mb_status mb_btree_get_counters(mb_btree *tree, mb_btree_counters *counters);

/* The next two calls are for drawing a tree. `page` must be the root, or a child that one of them
 * has returned since the tree last changed. For any other page they may return MB_ERR_CORRUPT. */

typedef struct mb_btree_node_info {
    uint32_t level;         /* 0 for a leaf */
    uint32_t keys;          /* an inner node has one more child than it has keys */
    uint32_t used_bytes;    /* the bytes of its page that are in use */
    mb_page_id first_child; /* the child for keys less than its first; MB_NO_PAGE in a leaf */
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
