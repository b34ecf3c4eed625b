#include "heap/node.h"

static uint64_t divide_up(uint64_t dividend, uint64_t divisor)
{
    return (dividend + divisor - 1) / divisor;
}

mb_heap_node mb_heap_root(const mb_layer_file *file, mb_pin *header, unsigned flags)
{
    mb_heap_node root = {.file = file, .header = header, .flags = flags, .stride = 1};
    while (root.stride * mb_heap_fanout(file) < mb_heap_page_count(header)) {
        root.stride *= mb_heap_fanout(file);
        root.level++;
    }
    return root;
}

mb_status mb_heap_node_enter(mb_heap_node *node, uint32_t entry)
{
    const mb_page_id child = mb_heap_node_page(node, entry);
    node->first += entry * node->stride;
    node->stride /= mb_heap_fanout(node->file);
    node->level--;

    mb_status status = mb_heap_node_unpin(node, MB_OK);
    if (status == MB_OK) {
        status = mb_layer_pin(node->file, child, TAG_DIRECTORY, node->flags, &node->own);
    }
    if (status == MB_OK && (mb_load16(mb_pin_bytes(&node->own) + DIRECTORY_LEVEL) != node->level ||
                            mb_heap_page_number(&node->own) != node->first)) {
        return mb_heap_out_of_place(node->file, child);
    }
    return status;
}

mb_status mb_heap_node_descend(mb_heap_node *node, unsigned level, uint64_t number)
{
    mb_status status = MB_OK;
    while (status == MB_OK && node->level > level) {
        status = mb_heap_node_enter(node, mb_heap_node_entry_for(node, number));
    }
    return status;
}

mb_status mb_heap_node_unpin(mb_heap_node *node, mb_status status)
{
    return mb_unpin(node->file->pool, &node->own, status);
}

uint32_t mb_heap_node_entry_count(const mb_heap_node *node)
{
    const uint64_t needed = divide_up(mb_heap_page_count(node->header) - node->first, node->stride);
    return (uint32_t)MB_MIN(needed, mb_heap_fanout(node->file));
}

uint32_t mb_heap_node_entry_for(const mb_heap_node *node, uint64_t number)
{
    return (uint32_t)((number - node->first) / node->stride);
}

uint32_t mb_heap_node_most_room(const mb_heap_node *node)
{
    const uint32_t count = mb_heap_node_entry_count(node);
    uint32_t most = 0;
    for (uint32_t entry = 0; entry < count; entry++) {
        most = MB_MAX(most, mb_heap_node_room(node, entry));
    }
    return most;
}

void mb_heap_node_set(mb_heap_node *node, uint32_t entry, mb_page_id page, uint32_t room)
{
    if (mb_heap_node_page(node, entry) == page && mb_heap_node_room(node, entry) == room) {
        return;
    }
    mb_pin *const pin = mb_pin_is_held(&node->own) ? &node->own : node->header;
    uint8_t *const fields = mb_pin_edit(pin) + DIRECTORY_ENTRIES + (size_t)entry * ENTRY_SIZE;
    mb_store64(fields + ENTRY_PAGE, page);
    mb_store16(fields + ENTRY_ROOM, (uint16_t)room);
}

uint64_t mb_heap_total_pages(const mb_layer_file *file, uint64_t record_pages)
{
    uint64_t total = record_pages + 1;
    for (uint64_t entries = record_pages; entries > mb_heap_fanout(file);) {
        entries = divide_up(entries, mb_heap_fanout(file));
        total += entries;
    }
    return total;
}

/* Visits the record pages of the leaf that starts at `first`, and the nodes that start there. */
static mb_status walk_leaf(mb_heap_node *node, uint64_t first, mb_heap_visitor *visit,
                           void *context)
{
    mb_status status = MB_OK;
    while (status == MB_OK && node->level > 0) {
        status = mb_heap_node_enter(node, mb_heap_node_entry_for(node, first));
        if (status == MB_OK && node->first == first) {
            status = visit(context, node->own.page.id, TAG_DIRECTORY);
        }
    }
    for (uint32_t entry = 0; status == MB_OK && entry < mb_heap_node_entry_count(node); entry++) {
        status = visit(context, mb_heap_node_page(node, entry), TAG_RECORDS);
    }
    return status;
}

mb_status mb_heap_walk(const mb_layer_file *file, mb_pin *header, mb_heap_visitor *visit,
                       void *context)
{
    mb_status status = MB_OK;
    for (uint64_t first = 0; status == MB_OK && first < mb_heap_page_count(header);
         first += mb_heap_fanout(file)) {
        mb_heap_node node = mb_heap_root(file, header, 0);
        status = mb_heap_node_unpin(&node, walk_leaf(&node, first, visit, context));
    }
    return status;
}
