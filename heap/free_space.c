#include "heap/free_space.h"

#include "heap/node.h"

static bool is_unordered(const mb_pin *header)
{
    return mb_load16(mb_pin_bytes(header) + HEADER_UNORDERED) != 0;
}

void mb_heap_mark_unordered(mb_pin *header)
{
    if (!is_unordered(header)) {
        mb_store16(mb_pin_edit(header) + HEADER_UNORDERED, 1);
    }
}

mb_heap_room mb_heap_room_with(const mb_layer_file *file, const mb_pin *pin, uint32_t slot,
                               const mb_cell *cell)
{
    return (mb_heap_room){.page = pin->page.id,
                          .number = mb_heap_page_number(pin),
                          .bytes =
                              mb_record_page_room_with(mb_heap_records(file, pin), slot, cell)};
}

/* Entries are raised from the top down, so that a failure on the way hides no room. */
static mb_status write_path(mb_heap_node *node, mb_heap_room room)
{
    while (node->level > 0) {
        const uint32_t entry = mb_heap_node_entry_for(node, room.number);
        mb_heap_node_set(node, entry, mb_heap_node_page(node, entry),
                         MB_MAX(room.bytes, mb_heap_node_room(node, entry)));
        const mb_status status = mb_heap_node_enter(node, entry);
        if (status != MB_OK) {
            return status;
        }
    }
    const uint32_t entry = mb_heap_node_entry_for(node, room.number);
    if (mb_heap_node_page(node, entry) != room.page) {
        return mb_heap_out_of_place(node->file, room.page);
    }
    mb_heap_node_set(node, entry, room.page, room.bytes);
    return MB_OK;
}

mb_status mb_heap_announce_room(const mb_layer_file *file, mb_pin *header, mb_heap_room room)
{
    if (room.number >= mb_heap_page_count(header)) {
        return mb_heap_out_of_place(file, room.page);
    }
    mb_heap_node node = mb_heap_root(file, header, 0);
    return mb_heap_node_unpin(&node, write_path(&node, room));
}

static bool find_entry(const mb_heap_node *node, uint32_t span, uint32_t *found)
{
    const uint32_t count = mb_heap_node_entry_count(node);
    for (uint32_t entry = 0; entry < count; entry++) {
        if (mb_heap_node_room(node, entry) >= span) {
            *found = entry;
            return true;
        }
    }
    return false;
}

/* The node has less room than its parent promised. Corrects the parent, and returns to the root. */
static mb_status correct_parent(mb_heap_node *node)
{
    const uint32_t room = mb_heap_node_most_room(node);
    const mb_heap_node root = mb_heap_root(node->file, node->header, 0);
    mb_heap_node parent = root;
    mb_status status = mb_heap_node_unpin(node, MB_OK);
    if (status == MB_OK) {
        status = mb_heap_node_descend(&parent, node->level + 1, node->first);
    }
    if (status == MB_OK) {
        const uint32_t entry = mb_heap_node_entry_for(&parent, node->first);
        mb_heap_node_set(&parent, entry, mb_heap_node_page(&parent, entry), room);
    }
    *node = root;
    return mb_heap_node_unpin(&parent, status);
}

/* The first record page whose recorded room is at least `span`. `found->bytes` is 0 if there is
 * none. */
static mb_status search(const mb_layer_file *file, mb_pin *header, uint32_t span,
                        mb_heap_room *found)
{
    *found = (mb_heap_room){0};
    mb_heap_node node = mb_heap_root(file, header, 0);
    const unsigned root_level = node.level;
    mb_status status = MB_OK;
    while (status == MB_OK) {
        uint32_t entry = 0;
        if (!find_entry(&node, span, &entry)) {
            if (node.level == root_level) {
                break;
            }
            status = correct_parent(&node);
        } else if (node.level > 0) {
            status = mb_heap_node_enter(&node, entry);
        } else {
            *found = (mb_heap_room){.page = mb_heap_node_page(&node, entry),
                                    .number = node.first + entry,
                                    .bytes = mb_heap_node_room(&node, entry)};
            break;
        }
    }
    return mb_heap_node_unpin(&node, status);
}

static bool has_room(const mb_layer_file *file, const mb_pin *pin, uint32_t span)
{
    return mb_record_page_room(mb_heap_records(file, pin)) >= span;
}

/* Exchanges `target`, which is too full, for the next page that the directory offers, if any. The
 * full page's entry is corrected first, so it is not offered again. */
static mb_status try_next_page(const mb_layer_file *file, mb_pin *header, uint32_t span,
                               mb_pin *target)
{
    mb_heap_room room = {.page = target->page.id,
                         .number = mb_heap_page_number(target),
                         .bytes = mb_record_page_room(mb_heap_records(file, target))};
    mb_status status = mb_unpin(file->pool, target, MB_OK);
    if (status != MB_OK || !is_unordered(header)) {
        return status;
    }
    status = mb_heap_announce_room(file, header, room);
    if (status == MB_OK) {
        status = search(file, header, span, &room);
    }
    if (status != MB_OK || room.bytes == 0) {
        return status;
    }
    status = mb_heap_pin_records(file, room.page, 0, target);
    if (status != MB_OK) {
        return status;
    }
    if (mb_heap_page_number(target) != room.number) {
        return mb_unpin(file->pool, target, mb_heap_out_of_place(file, room.page));
    }
    mb_store64(mb_pin_edit(header) + HEADER_CURRENT_PAGE, room.page);
    return MB_OK;
}

mb_status mb_heap_find_room(const mb_layer_file *file, mb_pin *header, const mb_cell *cell,
                            mb_pin *target)
{
    const mb_page_id current = mb_load64(mb_pin_bytes(header) + HEADER_CURRENT_PAGE);
    const uint32_t span = mb_cell_span(cell);
    mb_status status = current == 0 ? MB_OK : mb_heap_pin_records(file, current, 0, target);
    while (status == MB_OK && mb_pin_is_held(target) && !has_room(file, target, span)) {
        status = try_next_page(file, header, span, target);
    }
    return status;
}
