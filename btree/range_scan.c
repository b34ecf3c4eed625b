/* Range scans. A scan copies one leaf at a time, and gives entries from its copy. So no leaf stays
 * pinned, and a delete is free to merge or free any of them.
 *
 * The scan keeps the header pinned instead, and looks at its count of changes before each entry.
 * While the count is the same, the copy and the path to it are right, and the path leads to the
 * next leaf. When the count has moved, the scan searches from the root for its last key. */
#include "btree/key_search.h"
#include "btree/overflow.h"

#include <stdlib.h>

enum { READ_AHEAD_LEAVES = 64 };

/* An end of the range. */
typedef struct bound {
    uint8_t *bytes;
    size_t size;
    bool excluded;
} bound;

struct mb_btree_scan {
    mb_pin header;    /* held while there may be more entries */
    uint64_t changes; /* the header's count when the leaf was copied */
    btree_node leaf;  /* the copy */
    size_t next;      /* the index of the entry to give next */
    size_t left;      /* entries of the copy that are in the range and not yet given */
    size_t step;      /* added to an index: 1, or the unsigned -1 in reverse */
    uint8_t *key;     /* starts with the leaf's prefix */

    size_t first;     /* what `next` was when the leaf was copied */
    bool is_placed;   /* `path` leads to the leaf, as of `changes` */
    bool reaches_end; /* the range ends in this leaf */
    bool reverse;
    bool prefetch;
    bound start; /* moves on past the keys that have been given, a leaf at a time */
    bound end;
    btree_path path;
    uint8_t *value; /* for long values */
    size_t value_capacity;
    mb_layer_file file;
    uint8_t memory[]; /* for the leaf, the key and the two bounds */
};

/* ---- Moving from leaf to leaf ---- */

static btree_key key_of_bound(const bound *limit)
{
    return (btree_key){limit->bytes, limit->size};
}

/* The index at which a bound cuts the leaf, given the place of its key. */
static size_t cut_at(btree_place place, const bound *limit, bool is_low)
{
    return place.index + (place.found && limit->excluded == is_low);
}

/* Copies the leaf that the path has just reached, and unpins it. */
static mb_status take_leaf(mb_btree_scan *scan, mb_pin *pin, bool is_next_leaf)
{
    const mb_layer_file *const file = &scan->file;
    const btree_node leaf = scan->leaf;
    node_copy(leaf, node_of(file, pin));
    const mb_status status = mb_unpin(file->pool, pin, MB_OK);
    if (status != MB_OK) {
        return status;
    }
    btree_place end_place;
    if (!mb_node_is_ordered(leaf) || !mb_node_search(leaf, key_of_bound(&scan->end), &end_place)) {
        return fail_malformed(file, scan->path.pages[0]);
    }
    const size_t count = node_count(leaf);
    const size_t start = cut_at(scan->path.place, &scan->start, !scan->reverse);
    const size_t end = cut_at(end_place, &scan->end, scan->reverse);
    /* Each leaf must bring new keys. So forged links cannot lead a scan in circles. */
    if (is_next_leaf && (count == 0 || start != (scan->reverse ? count : 0))) {
        return MB_FAIL_PAGE(file, scan->path.pages[0], "is empty or out of order");
    }
    const size_t low = scan->reverse ? end : start;
    const size_t high = scan->reverse ? start : end;
    scan->left = high > low ? high - low : 0;
    scan->first = scan->next = scan->reverse ? high - 1 : low;
    scan->reaches_end = scan->reverse ? low > 0 : high < count;
    scan->is_placed = true;
    memcpy(scan->key, node_prefix(leaf).bytes, node_prefix(leaf).size);
    return MB_OK;
}

/* Reads the leaves from the parent's `child` on, as long as their ids are neighbours. They are if
 * the keys were put in order. */
static void read_ahead(const mb_btree_scan *scan, btree_node parent, size_t child)
{
    mb_pool *const pool = scan->file.pool;
    const mb_page_id first = node_child(parent, child);
    if (mb_pool_find_frame(pool, first) != MB_NO_FRAME) {
        return;
    }
    const size_t siblings = scan->reverse ? child + 1 : node_count(parent) + 1 - child;
    const size_t most = MB_MIN(MB_MIN(siblings, READ_AHEAD_LEAVES), mb_pool_frame_count(pool) / 4);
    size_t run = 1;
    while (run < most && node_child(parent, child + run * scan->step) ==
                             (scan->reverse ? first - run : first + run)) {
        run++;
    }

    /* A leaf that cannot be read fails its own pin, if the scan ever comes to it. */
    if (run > 1) {
        (void)mb_pool_prefetch(pool, scan->reverse ? first - (run - 1) : first, run, MB_PIN_SCAN);
    }
}

/* Moves the path to the next child of its node at `level`. `*moved` is false if there is none. */
static mb_status step_aside(mb_btree_scan *scan, unsigned level, bool *moved)
{
    const mb_layer_file *const file = &scan->file;
    btree_path *const path = &scan->path;
    mb_pin pin;
    const mb_status status = pin_node(file, path->pages[level], level, 0, &pin);
    if (status != MB_OK) {
        return status;
    }
    const btree_node node = node_of(file, &pin);
    const size_t child = path->children[level] + scan->step;
    *moved = child <= node_count(node);
    if (*moved) {
        path->children[level] = child;
        path->pages[level - 1] = node_child(node, child);
        if (scan->prefetch && level == 1) {
            read_ahead(scan, node, child);
        }
    }
    return mb_unpin(file->pool, &pin, MB_OK);
}

/* Goes up the path until a node has another child, and then down to that child's nearest leaf. */
static mb_status move_to_next_leaf(mb_btree_scan *scan)
{
    for (unsigned level = 1; level < scan->path.height; level++) {
        bool moved = false;
        mb_status status = step_aside(scan, level, &moved);
        if (status != MB_OK) {
            return status;
        }
        if (moved) {
            mb_pin leaf;
            status = mb_btree_descend(&scan->file, level - 1, key_of_bound(&scan->start),
                                      MB_PIN_SCAN, &scan->path, &leaf);
            return status == MB_OK ? take_leaf(scan, &leaf, true) : status;
        }
    }
    scan->is_placed = true;
    scan->reaches_end = true;
    return MB_OK;
}

static mb_status search_for_start(mb_btree_scan *scan)
{
    scan->changes = header_counter(&scan->header, HEADER_CHANGES);
    mb_pin leaf;
    const mb_status status =
        find_leaf(&scan->file, &scan->header, key_of_bound(&scan->start), &scan->path, &leaf);
    return status == MB_OK ? take_leaf(scan, &leaf, false) : status;
}

/* Moves the start of the range past the last key that was given, so that the copy is not needed. */
static void leave_leaf(mb_btree_scan *scan)
{
    btree_key last;
    if (scan->next != scan->first &&
        mb_node_key(scan->leaf, scan->next - scan->step, scan->start.bytes, &last)) {
        scan->start.size = last.size;
        scan->start.excluded = true;
    }
    scan->first = scan->next;
    scan->left = 0;
}

static bool is_up_to_date(const mb_btree_scan *scan)
{
    return header_counter(&scan->header, HEADER_CHANGES) == scan->changes;
}

/* Gets a copy that has an entry to give. After a failure the next call starts from the root. */
MB_NOINLINE static mb_status refill(mb_btree_scan *scan)
{
    leave_leaf(scan);
    mb_status status =
        mb_pin_is_held(&scan->header) ? MB_OK : pin_header(&scan->file, &scan->header);
    while (status == MB_OK && scan->left == 0) {
        const bool can_go_on = scan->is_placed && is_up_to_date(scan);
        scan->is_placed = false;
        if (!can_go_on) {
            status = search_for_start(scan);
        } else if (!scan->reaches_end) {
            status = move_to_next_leaf(scan);
        } else {
            status = mb_unpin(scan->file.pool, &scan->header, MB_OK);
            return status != MB_OK ? status
                                   : MB_FAIL(MB_ERR_NOT_FOUND, "the scan has no more entries");
        }
    }
    return status;
}

/* ---- Giving entries ---- */

MB_NOINLINE static mb_status fetch_long_value(mb_btree_scan *scan, btree_payload *payload)
{
    long_value value;
    if (!long_value_of(*payload, &value)) {
        return fail_malformed(&scan->file, scan->path.pages[0]);
    }
    if (value.size > scan->value_capacity) {
        const mb_status status = mb_overflow_check_size(&scan->file, value);
        if (status != MB_OK) {
            return status;
        }
        free(scan->value);
        scan->value = malloc(value.size);
        scan->value_capacity = scan->value != NULL ? value.size : 0;
        if (scan->value == NULL) {
            return MB_FAIL_MEMORY("a long value");
        }
    }
    *payload = (btree_payload){.bytes = scan->value, .size = (uint32_t)value.size};
    return mb_overflow_read(&scan->file, value, scan->value);
}

mb_status mb_btree_scan_next(mb_btree_scan *scan, mb_btree_entry *entry)
{
    if (MB_UNLIKELY(scan == NULL || entry == NULL)) {
        return MB_FAIL_NULL();
    }
    if (MB_UNLIKELY(scan->left == 0 || !is_up_to_date(scan))) {
        const mb_status status = refill(scan);
        if (status != MB_OK) {
            return status;
        }
    }
    btree_key key;
    btree_payload payload;
    if (MB_UNLIKELY(!node_next_entry(scan->leaf, scan->next, scan->key, &key, &payload))) {
        return fail_malformed(&scan->file, scan->path.pages[0]);
    }
    if (MB_UNLIKELY(payload.is_link)) {
        const mb_status status = fetch_long_value(scan, &payload);
        if (status != MB_OK) {
            return status;
        }
    }
    *entry = (mb_btree_entry){key.bytes, key.size, payload.bytes, payload.size};
    scan->next += scan->step;
    scan->left--;
    return MB_OK;
}

/* ---- Opening and closing ---- */

/* No key is longer than `max_key_size`, so one more byte of a bound is all that can matter. */
static bound copy_bound(uint8_t *buffer, size_t max_key_size, const void *key, size_t size,
                        bool excluded)
{
    const bound limit = {buffer, MB_MIN(size, max_key_size + 1), excluded};
    memcpy(buffer, key, limit.size);
    return limit;
}

static void set_range(mb_btree_scan *scan, const mb_btree_scan_options *options)
{
    const size_t max_key_size = node_max_key_size(scan->file.page_size);
    uint8_t *const low_buffer = scan->key + node_key_buffer_size(scan->file.page_size);
    uint8_t *const high_buffer = low_buffer + node_key_buffer_size(scan->file.page_size);

    /* A range without limits is one from the empty key to a key that is above all others. */
    bound low = {.bytes = low_buffer, .size = 0};
    bound high = {.bytes = high_buffer, .size = max_key_size + 1};
    if (options->low != NULL) {
        low = copy_bound(low_buffer, max_key_size, options->low, options->low_size,
                         options->exclude_low);
    }
    if (options->high != NULL) {
        high = copy_bound(high_buffer, max_key_size, options->high, options->high_size,
                          options->exclude_high);
    } else {
        memset(high.bytes, UINT8_MAX, high.size);
    }
    scan->start = options->reverse ? high : low;
    scan->end = options->reverse ? low : high;
}

mb_status mb_btree_scan_open(mb_btree *tree, const mb_btree_scan_options *options,
                             mb_btree_scan **scan)
{
    static const mb_btree_scan_options everything = {0};
    if (tree == NULL || scan == NULL) {
        return MB_FAIL_NULL();
    }
    *scan = NULL;
    options = options != NULL ? options : &everything;
    if ((options->low == NULL && options->low_size > 0) ||
        (options->high == NULL && options->high_size > 0)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "an end of the range has a size, but its key is NULL");
    }
    const size_t page_size = tree->file.page_size;
    mb_btree_scan *const self =
        malloc(sizeof *self + page_size + 3 * node_key_buffer_size(page_size));
    if (self == NULL) {
        return MB_FAIL_MEMORY("a scan");
    }
    *self = (mb_btree_scan){.leaf = {self->memory, page_size},
                            .step = options->reverse ? SIZE_MAX : 1,
                            .key = self->memory + page_size,
                            .reverse = options->reverse,
                            .prefetch = options->prefetch,
                            .file = tree->file};
    set_range(self, options);
    const mb_status status = pin_header(&self->file, &self->header);
    if (status != MB_OK) {
        free(self);
        return status;
    }
    *scan = self;
    return MB_OK;
}

mb_status mb_btree_scan_close(mb_btree_scan *scan)
{
    if (scan == NULL) {
        return MB_OK;
    }
    const mb_status status = mb_unpin(scan->file.pool, &scan->header, MB_OK);
    free(scan->value);
    free(scan);
    return status;
}
