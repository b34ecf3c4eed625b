#include "cli/btree/tree_outline.h"

#include "cli/btree/entry_print.h"

#include <inttypes.h>

enum {
    SMALL_TREE_NODES = 24,
    SMALL_TREE_ENTRIES = 200,
    LEAF_BUDGET = 9,    /* of a large tree */
    INNER_CHILDREN = 3, /* drawn for a node whose children are not leaves */
    LEAF_KEYS = 4,
    MAX_KEY = MB_MAX_PAGE_SIZE / 8,
    LABEL_BYTES = 24,
    LABEL_END_BYTES = 10
};

static uint32_t items_to_draw(const tree_outline *outline, const outline_node *node)
{
    const mb_btree_counters *const counters = &outline->counters;
    const bool has_few_nodes = counters->leaf_pages + counters->inner_pages <= SMALL_TREE_NODES;
    if (node->info.level == 0) {
        const bool is_alone = node == outline->nodes;
        return is_alone || (has_few_nodes && counters->entries <= SMALL_TREE_ENTRIES) ? node->items
                                                                                      : LEAF_KEYS;
    }
    if (has_few_nodes) {
        return node->items;
    }
    return node->info.level == 1 ? node->budget : MB_MIN(node->budget, INNER_CHILDREN);
}

static mb_status add_node(tree_outline *outline, outline_node node)
{
    if (outline->count == OUTLINE_MAX_NODES) {
        return MB_FAIL(MB_ERR_CORRUPT, "B+-tree '%s' has more nodes than its header says",
                       outline->name);
    }
    outline_node *const added = &outline->nodes[outline->count++];
    *added = node;
    const mb_status status = mb_btree_get_node(outline->tree, added->page, &added->info);
    if (status != MB_OK) {
        return status;
    }
    if (added != outline->nodes &&
        added->info.level + 1 != outline->nodes[node.parent].info.level) {
        return MB_FAIL(MB_ERR_CORRUPT, "B+-tree '%s': page %" PRIu64 " is at the wrong level",
                       outline->name, added->page);
    }
    added->items = added->info.keys + (added->info.level > 0);
    const uint32_t drawn = items_to_draw(outline, added);
    /* A gap of one item would take as much room as the item, unless that has children. */
    added->leading = drawn + (added->info.level <= 1) >= added->items ? added->items : drawn - 1;
    return MB_OK;
}

static mb_status add_child(tree_outline *outline, size_t parent, uint32_t index)
{
    const outline_node *const node = &outline->nodes[parent];
    outline_node child = {.page = node->info.first_child,
                          .parent = parent,
                          .index = index,
                          .budget = MB_MAX(node->budget / (node->items - outline_hidden(node)), 1)};
    uint8_t key[MAX_KEY];
    size_t size;
    const mb_status status = index == 0 ? MB_OK
                                        : mb_btree_get_node_key(outline->tree, node->page,
                                                                index - 1, key, &size, &child.page);
    return status == MB_OK ? add_node(outline, child) : status;
}

mb_status outline_make(tree_outline *outline, mb_page_id top)
{
    outline->count = 0;
    mb_status status = mb_btree_get_counters(outline->tree, &outline->counters);
    if (status == MB_OK) {
        status = add_node(outline, (outline_node){.page = top != 0 ? top : outline->counters.root,
                                                  .budget = LEAF_BUDGET});
    }
    /* Go down to the next child of the node at hand. If it has none, go back up to its parent. */
    size_t at = 0;
    uint32_t next = outline_first(outline->nodes);
    while (status == MB_OK) {
        const outline_node *const node = &outline->nodes[at];
        if (node->info.level > 0 && next < node->items) {
            status = add_child(outline, at, next);
            at = outline->count - 1;
            next = outline_first(&outline->nodes[at]);
        } else if (at == 0) {
            break;
        } else {
            at = node->parent;
            next = outline_next(&outline->nodes[at], node->index);
        }
    }
    return status;
}

/* Moves an offset back to the start of a UTF-8 character, so that none is cut in two. */
static size_t character_start(const uint8_t *key, size_t offset)
{
    for (int step = 0; step < 3 && (key[offset] & 0xC0) == 0x80; step++) {
        offset--;
    }
    return offset;
}

mb_status outline_label(const tree_outline *outline, const outline_node *node, uint32_t key,
                        key_label *label)
{
    uint8_t bytes[MAX_KEY];
    size_t size;
    mb_page_id child;
    *label = (key_label){{0}};
    const mb_status status =
        mb_btree_get_node_key(outline->tree, node->page, key, bytes, &size, &child);
    if (status != MB_OK) {
        return status;
    }
    FILE *const text = fmemopen(label->text, sizeof label->text - 1, "w");
    if (text == NULL) {
        return MB_FAIL_MEMORY("a label");
    }
    if (size <= LABEL_BYTES) {
        print_key_safely(bytes, size, text);
    } else {
        const size_t end = character_start(bytes, size - LABEL_END_BYTES);
        print_key_safely(bytes, character_start(bytes, LABEL_END_BYTES), text);
        fputs("...", text);
        print_key_safely(bytes + end, size - end, text);
    }
    return fclose(text) == 0 ? MB_OK : MB_FAIL_MEMORY("a label");
}
