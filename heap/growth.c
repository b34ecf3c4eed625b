#include "heap/growth.h"

#include "heap/node.h"

#include <string.h>

/* Adds the next page of the branch, and leaves it pinned. */
static mb_status extend_branch(const mb_layer_file *file, heap_page_tag tag, uint64_t number,
                               mb_heap_growth *growth, mb_pin *pin)
{
    const mb_status status = mb_layer_pin_new(file, tag, pin);
    if (status == MB_OK) {
        growth->branch[growth->length++] = pin->page.id;
        mb_store64(mb_pin_edit(pin) + PAGE_NUMBER, number);
    }
    return status;
}

static mb_status add_record_page(const mb_layer_file *file, uint64_t number, const mb_cell *cell,
                                 mb_heap_growth *growth)
{
    mb_pin pin;
    const mb_status status = extend_branch(file, TAG_RECORDS, number, growth, &pin);
    if (status == MB_OK) {
        mb_record_page_put(mb_heap_records(file, &pin), 0, cell);
    }
    return mb_unpin(file->pool, &pin, status);
}

static mb_status add_directory_page(const mb_layer_file *file, uint64_t number,
                                    mb_heap_growth *growth)
{
    const unsigned level = growth->length - 1;
    mb_pin pin;
    const mb_status status = extend_branch(file, TAG_DIRECTORY, number, growth, &pin);
    if (status == MB_OK) {
        mb_store16(mb_pin_edit(&pin) + DIRECTORY_LEVEL, (uint16_t)level);
        mb_store64(mb_pin_edit(&pin) + DIRECTORY_ENTRIES + ENTRY_PAGE, growth->branch[level]);
    }
    return mb_unpin(file->pool, &pin, status);
}

static mb_status copy_root(const mb_heap_node *root, mb_heap_growth *growth)
{
    mb_pin pin;
    const mb_status status = mb_layer_pin_new(root->file, TAG_DIRECTORY, &pin);
    if (status == MB_OK) {
        growth->old_root = pin.page.id;
        mb_store16(mb_pin_edit(&pin) + DIRECTORY_LEVEL, (uint16_t)root->level);
        memcpy(mb_pin_edit(&pin) + DIRECTORY_ENTRIES, mb_heap_node_entry(root, 0),
               root->file->page_size - DIRECTORY_ENTRIES);
    }
    return mb_unpin(root->file->pool, &pin, status);
}

static mb_status link_branch(mb_heap_node *node, uint64_t number, const mb_heap_growth *growth)
{
    const unsigned level = growth->length - 1;
    const mb_status status = mb_heap_node_descend(node, level, number);
    if (status == MB_OK) {
        mb_heap_node_set(node, mb_heap_node_entry_for(node, number), growth->branch[level], 0);
    }
    return mb_heap_node_unpin(node, status);
}

mb_status mb_heap_prepare_growth(const mb_layer_file *file, mb_pin *header, const mb_cell *cell,
                                 mb_heap_growth *growth)
{
    const uint64_t number = mb_heap_page_count(header);
    mb_status status = add_record_page(file, number, cell, growth);

    /* As with the digits of a counter, each level that wraps round to 0 needs a new page. */
    const uint32_t fanout = mb_heap_fanout(file);
    for (uint64_t rest = number; status == MB_OK && rest > 0 && rest % fanout == 0;
         rest /= fanout) {
        status = add_directory_page(file, number, growth);
    }
    if (status != MB_OK) {
        return status;
    }
    mb_heap_node root = mb_heap_root(file, header, 0);
    const bool root_is_full = number == root.stride * fanout;
    return root_is_full ? copy_root(&root, growth) : link_branch(&root, number, growth);
}

void mb_heap_commit_growth(const mb_layer_file *file, mb_pin *header, const mb_heap_growth *growth)
{
    if (growth->old_root != 0) {
        mb_heap_node root = mb_heap_root(file, header, 0);
        mb_heap_node_set(&root, 0, growth->old_root, mb_heap_node_most_room(&root));
        mb_heap_node_set(&root, 1, growth->branch[growth->length - 1], 0);
    }
    mb_store64(mb_pin_edit(header) + HEADER_PAGE_COUNT, mb_heap_page_count(header) + 1);
    mb_store64(mb_pin_edit(header) + HEADER_CURRENT_PAGE, growth->branch[0]);
}

/* A page that is allocated and unpinned can fail to be freed only on a disk that will commit
 * nothing more, so the failure that led here is the one to report. */
void mb_heap_cancel_growth(const mb_layer_file *file, const mb_heap_growth *growth)
{
    for (unsigned i = 0; i < growth->length; i++) {
        (void)mb_pool_free_page(file->pool, growth->branch[i]);
    }
    if (growth->old_root != 0) {
        (void)mb_pool_free_page(file->pool, growth->old_root);
    }
}
