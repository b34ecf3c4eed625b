#include "btree/key_search.h"

/* In a large tree, most of a search is spent waiting for memory. This hint lets the processor fetch
 * a cache line before it is needed, and so wait for several at once. */
#ifdef __GNUC__
#define FETCH_EARLY(address) __builtin_prefetch(address)
#else
#define FETCH_EARLY(address) ((void)(address))
#endif

enum { CACHE_LINE = 64, EARLY_BYTES = 6 * CACHE_LINE };

static uint32_t head_at(const uint8_t *slots, size_t index)
{
    return mb_load32(slots + index * SLOT_SIZE + SLOT_HEAD);
}

/* A binary search: how many of these slots have a head below `limit`? The choice of a half is
 * written so that it compiles to a conditional move. A branch would be guessed wrong half of the
 * time. `limit` is wider than a head, so that it can be one above the highest head. */
static inline size_t count_heads_below(const uint8_t *slots, size_t count, uint64_t limit)
{
    /* When keys arrive in order, this is the answer every time. */
    if (count == 0 || head_at(slots, count - 1) < limit) {
        return count;
    }
    size_t first = 0;
    while (count > 1) {
        const size_t half = count / 2;
        FETCH_EARLY(slots + (first + half / 2) * SLOT_SIZE);
        FETCH_EARLY(slots + (first + half + half / 2) * SLOT_SIZE);
        first = head_at(slots, first + half) < limit ? first + half : first;
        count -= half;
    }
    return first + (head_at(slots, first) < limit);
}

/* Compares a key, given by the size of its suffix and by its tail, with an entry that has the same
 * head. The padding gives "a" and "a\0" the same head, so the sizes decide in the end. */
static bool compare_after_head(size_t suffix_size, btree_key tail, btree_node node, size_t index,
                               int *order)
{
    const size_t entry_size = mb_load16(node_slot(node, index) + SLOT_SUFFIX_SIZE);
    if (suffix_size <= HEAD_SIZE || entry_size <= HEAD_SIZE) {
        *order = (suffix_size > entry_size) - (suffix_size < entry_size);
        return true;
    }
    btree_cell cell;
    if (!node_cell(node, index, &cell)) {
        return false;
    }
    *order = key_compare(tail, cell.tail);
    return true;
}

bool mb_node_search(btree_node node, btree_key key, btree_place *place)
{
    /* 1. A key that does not start with the prefix is below all keys here, or above them all. */
    const size_t count = node_count(node);
    const btree_key prefix = node_prefix(node);
    int order = key_compare(key_start(key, prefix.size), prefix);
    if (order != 0) {
        *place = (btree_place){.index = order < 0 ? 0 : count};
        return true;
    }

    /* 2. Find the slots that have the key's head: from `low` up to `high`. Most often there is one,
     * or none. */
    const btree_key suffix = key_rest(key, prefix.size);
    const uint8_t *const slots = node_slot(node, 0);
    const uint32_t head = head_of(suffix);
    size_t low = count_heads_below(slots, count, head);
    size_t high = low + (low < count && head_at(slots, low) == head);
    if (high < count && head_at(slots, high) == head) {
        high = count_heads_below(slots, count, (uint64_t)head + 1);
    }

    /* 3. Search among them by the tails. */
    const btree_key tail = key_rest(suffix, HEAD_SIZE);
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (!compare_after_head(suffix.size, tail, node, middle, &order)) {
            return false;
        }
        if (order == 0) {
            *place = (btree_place){.index = middle, .found = true};
            return true;
        }
        if (order < 0) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    *place = (btree_place){.index = low};
    return true;
}

bool mb_node_is_ordered(btree_node node)
{
    const uint8_t *const slots = node_slot(node, 0);
    for (size_t i = 0, count = node_count(node); i < count; i++) {
        const uint32_t head = head_at(slots, i);
        const size_t suffix_size = mb_load16(slots + i * SLOT_SIZE + SLOT_SUFFIX_SIZE);
        if (suffix_size < HEAD_SIZE && head << (8 * suffix_size) != 0) {
            return false; /* the padding is not zeros, so the head does not sort as the key does */
        }
        if (i == 0 || head > head_at(slots, i - 1)) {
            continue;
        }
        btree_cell cell;
        int order = 0;
        if (head < head_at(slots, i - 1) || !node_cell(node, i, &cell) ||
            !compare_after_head(suffix_size, cell.tail, node, i - 1, &order) || order <= 0) {
            return false;
        }
    }
    return true;
}

mb_status mb_btree_descend(const mb_layer_file *file, unsigned level, btree_key key,
                           unsigned leaf_flags, btree_path *path, mb_pin *leaf)
{
    for (;; level--) {
        const mb_page_id page = path->pages[level];
        mb_status status = pin_node(file, page, level, level == 0 ? leaf_flags : 0, leaf);
        if (status != MB_OK) {
            return status;
        }
        const btree_node node = node_of(file, leaf);
        for (size_t offset = CACHE_LINE; offset < EARLY_BYTES; offset += CACHE_LINE) {
            FETCH_EARLY(node.bytes + offset); /* the slots of a typical leaf */
        }
        if (!mb_node_search(node, key, &path->place)) {
            return mb_unpin(file->pool, leaf, fail_malformed(file, page));
        }
        if (level == 0) {
            return MB_OK;
        }
        /* A key that equals a separator belongs to the child on its right. */
        const size_t child = path->place.index + path->place.found;
        path->children[level] = child;
        path->pages[level - 1] = node_child(node, child);
        path->is_last_leaf &= child == node_count(node);
        status = mb_unpin(file->pool, leaf,
                          path->pages[level - 1] != 0 ? MB_OK : fail_malformed(file, page));
        if (status != MB_OK) {
            return status;
        }
    }
}
