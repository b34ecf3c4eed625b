#include "btree/tree_node.h"

bool mb_node_key(btree_node node, size_t index, uint8_t *buffer, btree_key *key)
{
    btree_payload unused;
    memcpy(buffer, node_prefix(node).bytes, node_prefix(node).size);
    return node_next_entry(node, index, buffer, key, &unused);
}

static void set_field(btree_node node, size_t field, size_t value)
{
    mb_store16(node.bytes + field, (uint16_t)value);
}

static size_t gap_size(btree_node node)
{
    return node.size - node_cell_bytes(node) - node_slots_end(node);
}

static size_t cell_size(size_t tail_size, btree_payload payload)
{
    return CELL_TAIL + tail_size + payload.size;
}

/* The bytes that an entry takes in a node whose prefix its key starts with. */
static size_t entry_size(btree_node node, btree_key key, btree_payload payload)
{
    return SLOT_SIZE + cell_size(tail_size_of(key.size - node_prefix(node).size), payload);
}

static void write_payload(uint8_t *cell, size_t tail_size, btree_payload payload)
{
    mb_store16(cell + CELL_PAYLOAD_SIZE,
               (uint16_t)(payload.size + (payload.is_link ? LONG_VALUE : 0)));
    memcpy(cell + CELL_TAIL + tail_size, payload.bytes, payload.size);
}

/* The key starts with the prefix, and the gap has room for the entry. */
static void insert(btree_node node, size_t index, btree_key key, btree_payload payload)
{
    const btree_key suffix = key_rest(key, node_prefix(node).size);
    const btree_key tail = key_rest(suffix, HEAD_SIZE);
    const size_t count = node_count(node);
    const size_t cell_bytes = node_cell_bytes(node) + cell_size(tail.size, payload);
    uint8_t *const cell = node.bytes + node.size - cell_bytes;
    uint8_t *const slot = node_slot(node, index);

    if (index < count) {
        memmove(slot + SLOT_SIZE, slot, (count - index) * SLOT_SIZE);
    }
    mb_store32(slot + SLOT_HEAD, head_of(suffix));
    mb_store16(slot + SLOT_SUFFIX_SIZE, (uint16_t)suffix.size);
    mb_store16(slot + SLOT_CELL, (uint16_t)(node.size - cell_bytes));
    memcpy(cell + CELL_TAIL, tail.bytes, tail.size);
    write_payload(cell, tail.size, payload);
    set_field(node, NODE_COUNT, count + 1);
    set_field(node, NODE_CELL_BYTES, cell_bytes);
}

node_result mb_node_remove(btree_node node, size_t index)
{
    btree_cell cell;
    if (!node_cell(node, index, &cell)) {
        return NODE_MALFORMED;
    }
    const size_t hole_bytes = node_hole_bytes(node) + cell_size(cell.tail.size, cell.payload);
    if (hole_bytes > node_cell_bytes(node)) {
        return NODE_MALFORMED;
    }
    const size_t count = node_count(node) - 1;
    uint8_t *const slot = node_slot(node, index);
    memmove(slot, slot + SLOT_SIZE, (count - index) * SLOT_SIZE);
    set_field(node, NODE_COUNT, count);
    set_field(node, NODE_HOLE_BYTES, hole_bytes);
    return NODE_DONE;
}

/* ---- Building ---- */

void mb_node_start(btree_node node, btree_node model, btree_key prefix)
{
    const uint8_t level = model.bytes[NODE_LEVEL];
    memmove(node.bytes, model.bytes, NODE_COUNT);
    memset(node.bytes + NODE_COUNT, 0, NODE_PREFIX - NODE_COUNT);
    node.bytes[NODE_LEVEL] = level;
    set_field(node, NODE_PREFIX_SIZE, prefix.size);
    memcpy(node.bytes + NODE_PREFIX, prefix.bytes, prefix.size);
}

node_result mb_node_append(btree_node node, btree_key key, btree_payload payload)
{
    /* Callers take the prefix from the first key and the last, so this key is out of order. */
    if (key.size < node_prefix(node).size) {
        return NODE_MALFORMED;
    }
    if (entry_size(node, key, payload) > gap_size(node)) {
        return NODE_FULL;
    }
    insert(node, node_count(node), key, payload);
    return NODE_DONE;
}

node_result mb_node_append_all(btree_node node, btree_node source, size_t first, size_t end,
                               uint8_t *key_buffer)
{
    memcpy(key_buffer, node_prefix(source).bytes, node_prefix(source).size);
    node_result result = NODE_DONE;
    for (size_t i = first; i < end && result == NODE_DONE; i++) {
        btree_key key;
        btree_payload payload;
        result = node_next_entry(source, i, key_buffer, &key, &payload)
                     ? mb_node_append(node, key, payload)
                     : NODE_MALFORMED;
    }
    return result;
}

/* ---- Putting ---- */

/* Builds the node anew, with the new entry. That closes the holes, and can shorten the prefix. */
static node_result rebuild(btree_node node, btree_place place, btree_key prefix, btree_key key,
                           btree_payload payload, const node_workspace *workspace)
{
    const btree_node copy = workspace->page;
    mb_node_start(copy, node, prefix);
    node_result result = mb_node_append_all(copy, node, 0, place.index, workspace->key);
    if (result == NODE_DONE) {
        result = mb_node_append(copy, key, payload);
    }
    if (result == NODE_DONE) {
        result = mb_node_append_all(copy, node, place.index + place.found, node_count(node),
                                    workspace->key);
    }
    if (result == NODE_DONE) {
        set_field(copy, NODE_LAST_INSERT, mb_load16(node.bytes + NODE_LAST_INSERT));
        copy.bytes[NODE_STREAK] = node.bytes[NODE_STREAK];
        node_copy(node, copy);
    }
    return result;
}

static node_result replace(btree_node node, btree_place place, btree_key key, btree_payload payload,
                           const node_workspace *workspace)
{
    btree_cell old;
    if (!node_cell(node, place.index, &old)) {
        return NODE_MALFORMED;
    }
    if (payload.size == old.payload.size) {
        const size_t start = mb_load16(node_slot(node, place.index) + SLOT_CELL);
        write_payload(node.bytes + start, old.tail.size, payload);
        return NODE_DONE;
    }
    if (entry_size(node, key, payload) > gap_size(node)) {
        return rebuild(node, place, node_prefix(node), key, payload, workspace);
    }
    const node_result result = mb_node_remove(node, place.index);
    if (result == NODE_DONE) {
        insert(node, place.index, key, payload);
    }
    return result;
}

static node_result add(btree_node node, btree_place place, btree_key key, btree_payload payload,
                       const node_workspace *workspace)
{
    if (node_count(node) == 0) {
        mb_node_start(node, node, key);
        return mb_node_append(node, key, payload);
    }
    const btree_key prefix = node_prefix(node);
    const size_t common = key_common_size(prefix, key);
    if (common < prefix.size) {
        return rebuild(node, place, key_start(key, common), key, payload, workspace);
    }
    const size_t size = entry_size(node, key, payload);
    if (size <= gap_size(node)) {
        insert(node, place.index, key, payload);
        return NODE_DONE;
    }
    if (size <= gap_size(node) + node_hole_bytes(node)) {
        return rebuild(node, place, prefix, key, payload, workspace);
    }
    return NODE_FULL;
}

/* A split uses this record to tell whether keys are arriving in order. */
static void note_insert(btree_node node, size_t index)
{
    const int streak = node_continues_streak(node, index) ? node.bytes[NODE_STREAK] + 1 : 0;
    node.bytes[NODE_STREAK] = (uint8_t)MB_MIN(streak, UINT8_MAX);
    set_field(node, NODE_LAST_INSERT, index);
}

node_result mb_node_put(btree_node node, btree_place place, btree_key key, btree_payload payload,
                        const node_workspace *workspace)
{
    if (place.found) {
        return replace(node, place, key, payload, workspace);
    }
    const node_result result = add(node, place, key, payload, workspace);
    if (result == NODE_DONE) {
        note_insert(node, place.index);
    }
    return result;
}
