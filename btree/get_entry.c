/* Looking up one key. */
#include "btree/key_search.h"
#include "btree/overflow.h"

static mb_status copy_value(const mb_layer_file *file, const mb_pin *leaf, size_t index,
                            uint8_t *buffer, size_t capacity, size_t *size)
{
    btree_cell cell;
    long_value value;
    if (!node_cell(node_of(file, leaf), index, &cell) || !long_value_of(cell.payload, &value)) {
        return fail_malformed(file, leaf->page.id);
    }
    *size = cell.payload.is_link ? value.size : cell.payload.size;
    if (*size > capacity) {
        /* The caller will allocate this much, so the size must not be a forged one. */
        const mb_status status = mb_overflow_check_size(file, value);
        return status != MB_OK
                   ? status
                   : MB_FAIL(MB_ERR_ARGUMENT,
                             "B+-tree '%s': the value has %zu bytes, and the buffer %zu",
                             file->name, *size, capacity);
    }
    if (cell.payload.is_link) {
        return mb_overflow_read(file, value, buffer);
    }
    if (*size > 0) {
        memcpy(buffer, cell.payload.bytes, *size);
    }
    return MB_OK;
}

mb_status mb_btree_get(mb_btree *tree, const void *key, size_t key_size, void *buffer,
                       size_t capacity, size_t *size)
{
    if (tree == NULL || size == NULL || (key == NULL && key_size > 0) ||
        (buffer == NULL && capacity > 0)) {
        return MB_FAIL_NULL();
    }
    *size = 0;
    const mb_layer_file *const file = &tree->file;
    mb_pin header;
    mb_status status = pin_header(file, &header);
    if (status != MB_OK) {
        return status;
    }
    btree_path path;
    mb_pin leaf;
    status = find_leaf(file, &header, key_of(key, key_size), &path, &leaf);
    if (status == MB_OK) {
        status = path.place.found
                     ? copy_value(file, &leaf, path.place.index, buffer, capacity, size)
                     : fail_no_key(file);
    }
    return mb_unpin(file->pool, &header, mb_unpin(file->pool, &leaf, status));
}
