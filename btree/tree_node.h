/* The layout of a node. Leaves and inner nodes have the same one:
 *
 *     | header | prefix | slot 0 | slot 1 | ... ->   gap   <- ... | cell | hole | cell |
 *
 * The slots are in the order of their keys. The cells are in any order, and removing one leaves a
 * hole. A key is stored in three parts, so that a search reads few cache lines:
 *
 *     "customer/00" "1742" "/orders"
 *        prefix      head    tail
 *
 * The prefix is common to all keys of the node, and is stored once. The head is in the slot, as a
 * number. The tail is in the cell, and is read only if two heads are equal. Head and tail together
 * are the suffix. After the tail comes the payload: a value, a link to a long value, or a child.
 *
 * A page may have been forged. node_is_sound checks the header when a node is pinned, and a cell is
 * checked when it is read. So nothing here touches a byte outside the page. */
#ifndef BTREE_TREE_NODE_H
#define BTREE_TREE_NODE_H

#include "btree/key.h"
#include "btree/tree_format.h"

typedef struct btree_node {
    uint8_t *bytes;
    size_t size; /* of the page */
} btree_node;

typedef struct btree_payload {
    const uint8_t *bytes;
    uint32_t size;
    bool is_link; /* to a long value */
} btree_payload;

typedef struct btree_cell {
    btree_key tail;
    btree_payload payload;
} btree_cell;

/* Where a key is in a node, or where it would be inserted. */
typedef struct btree_place {
    size_t index;
    bool found;
} btree_place;

/* ---- Limits ---- */

/* An inner node then holds at least 6 separators, and the tree stays low. */
static inline size_t node_max_key_size(size_t page_size)
{
    return page_size / 8;
}

/* Any two entries must fit in one leaf, or splitting might never make room. */
static inline size_t node_max_payload_size(size_t page_size, size_t key_size)
{
    return (page_size - NODE_PREFIX) / 2 - SLOT_SIZE - CELL_TAIL - key_size;
}

/* ---- The header ---- */

static inline size_t node_count(btree_node node)
{
    return mb_load16(node.bytes + NODE_COUNT);
}

static inline unsigned node_level(btree_node node)
{
    return node.bytes[NODE_LEVEL];
}

static inline btree_key node_prefix(btree_node node)
{
    return (btree_key){node.bytes + NODE_PREFIX, mb_load16(node.bytes + NODE_PREFIX_SIZE)};
}

static inline size_t node_slots_end(btree_node node)
{
    return NODE_PREFIX + node_prefix(node).size + node_count(node) * SLOT_SIZE;
}

static inline size_t node_cell_bytes(btree_node node)
{
    return mb_load16(node.bytes + NODE_CELL_BYTES);
}

static inline size_t node_hole_bytes(btree_node node)
{
    return mb_load16(node.bytes + NODE_HOLE_BYTES);
}

/* All but the gap and the holes. */
static inline size_t node_used_bytes(btree_node node)
{
    return node_slots_end(node) + node_cell_bytes(node) - node_hole_bytes(node);
}

static inline bool node_is_sound(btree_node node)
{
    return node_slots_end(node) + node_cell_bytes(node) <= node.size &&
           node_hole_bytes(node) <= node_cell_bytes(node) &&
           node_prefix(node).size <= node_max_key_size(node.size);
}

/* Whether an insert at `index` would be next to the latest one, on either side. */
static inline bool node_continues_streak(btree_node node, size_t index)
{
    const size_t last = mb_load16(node.bytes + NODE_LAST_INSERT);
    return index == last || index == last + 1;
}

/* ---- Reading entries. An index must be below the count. ---- */

static inline uint8_t *node_slot(btree_node node, size_t index)
{
    return node.bytes + NODE_PREFIX + node_prefix(node).size + index * SLOT_SIZE;
}

/* The first four bytes of a suffix, padded with zeros, as a number that sorts as they do. */
static inline uint32_t head_of(btree_key suffix)
{
    if (suffix.size >= HEAD_SIZE) {
        return mb_load32_big(suffix.bytes);
    }
    uint32_t head = 0;
    for (size_t i = 0; i < suffix.size; i++) {
        head |= (uint32_t)suffix.bytes[i] << (24 - 8 * i);
    }
    return head;
}

static inline size_t tail_size_of(size_t suffix_size)
{
    return suffix_size - MB_MIN(suffix_size, HEAD_SIZE);
}

/* False, here and below, means that the node is malformed. */
static inline bool node_cell(btree_node node, size_t index, btree_cell *cell)
{
    const uint8_t *const slot = node_slot(node, index);
    const size_t start = mb_load16(slot + SLOT_CELL);
    const size_t tail_size = tail_size_of(mb_load16(slot + SLOT_SUFFIX_SIZE));
    const size_t payload_start = start + CELL_TAIL + tail_size;
    if (start < node.size - node_cell_bytes(node) || payload_start > node.size) {
        return false;
    }
    const uint32_t stored_size = mb_load16(node.bytes + start + CELL_PAYLOAD_SIZE);
    cell->tail = (btree_key){node.bytes + start + CELL_TAIL, tail_size};
    cell->payload = (btree_payload){.bytes = node.bytes + payload_start,
                                    .size = stored_size % LONG_VALUE,
                                    .is_link = stored_size >= LONG_VALUE};
    return payload_start + cell->payload.size <= node.size;
}

/* Room for a key that is put together from its parts. A head is written whole, padding and all. */
static inline size_t node_key_buffer_size(size_t page_size)
{
    return node_max_key_size(page_size) + HEAD_SIZE;
}

/* Reads an entry, and puts its key together in `buffer`, which must start with the node's prefix.
 * So a loop over many entries copies the prefix only once. */
static inline bool node_next_entry(btree_node node, size_t index, uint8_t *buffer, btree_key *key,
                                   btree_payload *payload)
{
    const uint8_t *const slot = node_slot(node, index);
    const size_t prefix_size = node_prefix(node).size;
    const size_t key_size = prefix_size + mb_load16(slot + SLOT_SUFFIX_SIZE);
    btree_cell cell;
    if (key_size > node_max_key_size(node.size) || !node_cell(node, index, &cell)) {
        return false;
    }
    mb_store32_big(buffer + prefix_size, mb_load32(slot + SLOT_HEAD));
    memcpy(buffer + prefix_size + HEAD_SIZE, cell.tail.bytes, cell.tail.size);
    *key = (btree_key){buffer, key_size};
    *payload = cell.payload;
    return true;
}

/* Puts one key together in `buffer`. */
bool mb_node_key(btree_node node, size_t index, uint8_t *buffer, btree_key *key);

/* An inner node with n separators has the children 0 to n. Child i holds the keys from separator
 * i - 1 up to, but without, separator i. Gives 0, which is no page, if the node is malformed. */
static inline mb_page_id node_child(btree_node node, size_t index)
{
    if (index == 0) {
        return mb_load32(node.bytes + NODE_FIRST_CHILD);
    }
    btree_cell cell;
    const bool sound = node_cell(node, index - 1, &cell) && cell.payload.size == CHILD_SIZE;
    return sound ? mb_load32(cell.payload.bytes) : 0;
}

static inline btree_payload child_payload(mb_page_id child, uint8_t buffer[CHILD_SIZE])
{
    mb_store32(buffer, (uint32_t)child);
    return (btree_payload){.bytes = buffer, .size = CHILD_SIZE};
}

/* ---- Changing entries. Unless the result is NODE_DONE, the entries are as they were. ---- */

typedef enum node_result { NODE_DONE, NODE_FULL, NODE_MALFORMED } node_result;

/* Memory in which a node is rebuilt: a page, and a buffer for one key. */
typedef struct node_workspace {
    btree_node page;
    uint8_t *key;
} node_workspace;

/* Inserts an entry at its place, or replaces the one that was found there. */
node_result mb_node_put(btree_node node, btree_place place, btree_key key, btree_payload payload,
                        const node_workspace *workspace);

node_result mb_node_remove(btree_node node, size_t index);

/* ---- Building a node from others ---- */

/* Copies all but the gap. */
static inline void node_copy(btree_node node, btree_node source)
{
    const size_t cells = source.size - node_cell_bytes(source);
    memcpy(node.bytes, source.bytes, node_slots_end(source));
    memcpy(node.bytes + cells, source.bytes + cells, source.size - cells);
}

/* Makes `node` an empty node with the tree id, level and first child of `model`, which may be
 * the node itself. */
void mb_node_start(btree_node node, btree_node model, btree_key prefix);

/* Adds an entry after the last. */
node_result mb_node_append(btree_node node, btree_key key, btree_payload payload);

/* Adds the entries of `source` from `first` up to, but without, `end`. */
node_result mb_node_append_all(btree_node node, btree_node source, size_t first, size_t end,
                               uint8_t *key_buffer);

#endif
