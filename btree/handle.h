/* The handle, and how the rest of the package reaches a tree's header and its nodes. */
#ifndef BTREE_HANDLE_H
#define BTREE_HANDLE_H

#include "btree/tree_node.h"

#include <minibase/btree.h>

/* All that can change about a tree is on its pages. The memory here means nothing between calls,
 * and only changes use it, so threads that read may share a handle. */
struct mb_btree {
    mb_layer_file file;
    node_workspace workspace; /* for mb_node_put */
    btree_node draft;         /* a split or a merge builds a node here before it is copied */
    uint8_t *separator;       /* a buffer for the key that a split or a merge moves */
    uint8_t memory[];         /* for the three above */
};

/* For a node with a slot or a cell that makes no sense. */
static inline mb_status fail_malformed(const mb_layer_file *file, mb_page_id page)
{
    return MB_FAIL_PAGE(file, page, "is a malformed node");
}

static inline mb_status fail_no_key(const mb_layer_file *file)
{
    return MB_FAIL(MB_ERR_NOT_FOUND, "B+-tree '%s' has no such key", file->name);
}

/* ---- The header ---- */

static inline unsigned header_height(const mb_pin *header)
{
    return mb_load16(mb_pin_bytes(header) + HEADER_HEIGHT);
}

static inline mb_page_id header_root(const mb_pin *header)
{
    return mb_load32(mb_pin_bytes(header) + HEADER_ROOT);
}

static inline void header_set_root(mb_pin *header, mb_page_id root, unsigned height)
{
    mb_store32(mb_pin_edit(header) + HEADER_ROOT, (uint32_t)root);
    mb_store16(mb_pin_edit(header) + HEADER_HEIGHT, (uint16_t)height);
}

/* `counter` is one of the header's u64 fields. */
static inline uint64_t header_counter(const mb_pin *header, size_t counter)
{
    return mb_load64(mb_pin_bytes(header) + counter);
}

static inline void header_add(mb_pin *header, size_t counter, int64_t amount)
{
    mb_store64(mb_pin_edit(header) + counter, header_counter(header, counter) + (uint64_t)amount);
}

static inline void header_add_nodes(mb_pin *header, unsigned level, int64_t amount)
{
    header_add(header, level == 0 ? HEADER_LEAF_PAGES : HEADER_INNER_PAGES, amount);
}

/* Every put and delete calls this before it changes a node. Open scans will then find their place
 * again, and the link to the last leaf, which may become wrong, is forgotten. */
static inline void header_note_change(mb_pin *header)
{
    header_add(header, HEADER_CHANGES, 1);
    mb_store32(mb_pin_edit(header) + HEADER_LAST_LEAF, 0);
}

/* Like pin_node, it holds no pin after a failure. */
static inline mb_status pin_header(const mb_layer_file *file, mb_pin *header)
{
    const mb_status status = mb_layer_pin_header(file, 0, header);
    if (status == MB_OK && (header_height(header) == 0 || header_height(header) > MAX_HEIGHT)) {
        return mb_unpin(file->pool, header,
                        MB_FAIL_PAGE(file, file->header, "is a malformed header"));
    }
    return status;
}

static inline mb_status pin_header_to_change(const mb_layer_file *file, mb_pin *header)
{
    *header = (mb_pin){0};
    const mb_status status = mb_layer_check_writable(file);
    return status == MB_OK ? pin_header(file, header) : status;
}

/* ---- Nodes ---- */

static inline btree_node node_of(const mb_layer_file *file, const mb_pin *pin)
{
    return (btree_node){.bytes = pin->page.data, .size = file->page_size};
}

/* The same node, for a caller who is about to change it. */
static inline btree_node edit_node(const mb_layer_file *file, mb_pin *pin)
{
    return (btree_node){.bytes = mb_pin_edit(pin), .size = file->page_size};
}

/* Follows a link to a node. The level falls by one with each link, so no path can be a cycle. */
static inline mb_status pin_node(const mb_layer_file *file, mb_page_id page, unsigned level,
                                 unsigned flags, mb_pin *pin)
{
    const mb_status status = mb_layer_pin(file, page, TAG_NODE, flags, pin);
    if (status != MB_OK) {
        return status;
    }
    const btree_node node = node_of(file, pin);
    if (node_level(node) != level) {
        return mb_unpin(file->pool, pin,
                        MB_FAIL_PAGE(file, page, "has level %u, but is linked to as level %u",
                                     node_level(node), level));
    }
    return node_is_sound(node) ? MB_OK : mb_unpin(file->pool, pin, fail_malformed(file, page));
}

#endif
