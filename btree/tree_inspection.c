/* Looking inside a tree: its counters, and its nodes one at a time. */
#include "btree/handle.h"

mb_status mb_btree_get_counters(mb_btree *tree, mb_btree_counters *counters)
{
    if (tree == NULL || counters == NULL) {
        return MB_FAIL_NULL();
    }
    mb_pin header;
    const mb_status status = pin_header(&tree->file, &header);
    if (status != MB_OK) {
        return status;
    }
    *counters =
        (mb_btree_counters){.entries = header_counter(&header, HEADER_ENTRIES),
                            .leaf_pages = header_counter(&header, HEADER_LEAF_PAGES),
                            .inner_pages = header_counter(&header, HEADER_INNER_PAGES),
                            .overflow_pages = header_counter(&header, HEADER_OVERFLOW_PAGES),
                            .height = header_height(&header),
                            .root = header_root(&header)};
    counters->pages = 1 + counters->leaf_pages + counters->inner_pages + counters->overflow_pages;
    return mb_unpin(tree->file.pool, &header, MB_OK);
}

/* As pin_node, for a node of any level. The header comes first, to tell if the tree is gone. */
static mb_status pin_any_node(const mb_layer_file *file, mb_page_id page, mb_pin *pin)
{
    mb_status status = pin_header(file, pin);
    status = mb_unpin(file->pool, pin, status);
    if (status == MB_OK) {
        status = mb_layer_pin(file, page, TAG_NODE, 0, pin);
    }
    if (status == MB_OK && !node_is_sound(node_of(file, pin))) {
        return mb_unpin(file->pool, pin, fail_malformed(file, page));
    }
    return status;
}

static mb_page_id child_or_none(btree_node node, size_t index)
{
    return node_level(node) > 0 ? node_child(node, index) : MB_NO_PAGE;
}

mb_status mb_btree_get_node(mb_btree *tree, mb_page_id page, mb_btree_node_info *info)
{
    if (tree == NULL || info == NULL) {
        return MB_FAIL_NULL();
    }
    mb_pin pin;
    const mb_status status = pin_any_node(&tree->file, page, &pin);
    if (status != MB_OK) {
        return status;
    }
    const btree_node node = node_of(&tree->file, &pin);
    *info = (mb_btree_node_info){.level = node_level(node),
                                 .keys = (uint32_t)node_count(node),
                                 .used_bytes = (uint32_t)node_used_bytes(node),
                                 .first_child = child_or_none(node, 0)};
    return mb_unpin(tree->file.pool, &pin, MB_OK);
}

mb_status mb_btree_get_node_key(mb_btree *tree, mb_page_id page, uint32_t index, void *key,
                                size_t *key_size, mb_page_id *child)
{
    if (tree == NULL || key == NULL || key_size == NULL || child == NULL) {
        return MB_FAIL_NULL();
    }
    const mb_layer_file *const file = &tree->file;
    mb_pin pin;
    mb_status status = pin_any_node(file, page, &pin);
    if (status != MB_OK) {
        return status;
    }
    const btree_node node = node_of(file, &pin);
    uint8_t buffer[MB_MAX_PAGE_SIZE / 8 + HEAD_SIZE];
    btree_key found;
    if (index >= node_count(node)) {
        status = MB_FAIL(MB_ERR_ARGUMENT, "B+-tree '%s': the node has %zu keys, so no key %zu",
                         file->name, node_count(node), (size_t)index);
    } else if (!mb_node_key(node, index, buffer, &found)) {
        status = fail_malformed(file, page);
    } else {
        memcpy(key, found.bytes, found.size);
        *key_size = found.size;
        *child = child_or_none(node, (size_t)index + 1);
    }
    return mb_unpin(file->pool, &pin, status);
}
