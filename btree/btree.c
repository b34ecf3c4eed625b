/* Trees as wholes: creating, opening, closing, dropping and listing. */
#include "btree/handle.h"
#include "btree/walk.h"

#include <stdlib.h>

const mb_layer *mb_btree_layer(void)
{
    static const mb_layer layer = {.noun = "B+-tree",
                                   .header_tag = TAG_HEADER,
                                   .version = BTREE_VERSION,
                                   .kinds = {{TAG_NODE, "node"}, {TAG_OVERFLOW, "overflow page"}},
                                   .walk = mb_btree_walk,
                                   .check = mb_btree_check};
    return &layer;
}

static mb_btree *allocate_handle(size_t page_size)
{
    const size_t key_size = node_key_buffer_size(page_size);
    mb_btree *const tree = malloc(sizeof *tree + 2 * page_size + 2 * key_size);
    if (tree != NULL) {
        tree->draft = (btree_node){tree->memory, page_size};
        tree->workspace.page = (btree_node){tree->memory + page_size, page_size};
        tree->workspace.key = tree->memory + 2 * page_size;
        tree->separator = tree->workspace.key + key_size;
    }
    return tree;
}

/* A new tree is a header and an empty leaf. */
static mb_status create_file(mb_disk *disk, mb_pool *pool, const char *name, mb_layer_file *file)
{
    mb_pin header = {0};
    mb_pin root = {0};
    mb_status status = mb_layer_create(mb_btree_layer(), disk, pool, name, file, &header);
    if (status != MB_OK) {
        return status;
    }
    status = mb_layer_pin_new(file, TAG_NODE, &root);
    if (status != MB_OK) {
        /* Undoing needs neither memory nor I/O, so it cannot fail. */
        (void)mb_disk_remove_entry(disk, name);
        (void)mb_pool_free_pinned(pool, &header.page);
        return mb_unpin(pool, &header, status);
    }
    header_set_root(&header, root.page.id, 1);
    header_add_nodes(&header, 0, 1);
    return mb_unpin(pool, &header, mb_unpin(pool, &root, MB_OK));
}

static mb_status open_file(mb_disk *disk, mb_pool *pool, const char *name, mb_layer_file *file)
{
    return mb_layer_open(mb_btree_layer(), disk, pool, name, file, NULL);
}

typedef mb_status file_source(mb_disk *disk, mb_pool *pool, const char *name, mb_layer_file *file);

static mb_status make_handle(mb_disk *disk, mb_pool *pool, const char *name, file_source *source,
                             mb_btree **result)
{
    *result = NULL;
    mb_btree *const tree = allocate_handle(mb_disk_page_size(disk));
    if (tree == NULL) {
        return MB_FAIL_MEMORY("a B+-tree");
    }
    const mb_status status = source(disk, pool, name, &tree->file);
    if (status != MB_OK) {
        free(tree);
        return status;
    }
    *result = tree;
    return MB_OK;
}

mb_status mb_btree_create(mb_disk *disk, mb_pool *pool, const char *name, mb_btree **tree)
{
    if (disk == NULL || pool == NULL || name == NULL || tree == NULL) {
        return MB_FAIL_NULL();
    }
    return make_handle(disk, pool, name, create_file, tree);
}

mb_status mb_btree_open(mb_disk *disk, mb_pool *pool, const char *name, mb_btree **tree)
{
    if (disk == NULL || pool == NULL || name == NULL || tree == NULL) {
        return MB_FAIL_NULL();
    }
    return make_handle(disk, pool, name, open_file, tree);
}

mb_status mb_btree_close(mb_btree *tree)
{
    free(tree);
    return MB_OK;
}

mb_status mb_btree_drop(mb_btree *tree)
{
    return tree == NULL ? MB_FAIL_NULL() : mb_layer_drop(&tree->file);
}

mb_status mb_btree_next_entry(mb_disk *disk, mb_pool *pool, mb_disk_entry *entry)
{
    if (disk == NULL || pool == NULL || entry == NULL) {
        return MB_FAIL_NULL();
    }
    return mb_layer_next_entry(mb_btree_layer(), disk, pool, entry);
}

size_t mb_btree_max_key_size(const mb_btree *tree)
{
    return tree == NULL ? 0 : node_max_key_size(tree->file.page_size);
}
