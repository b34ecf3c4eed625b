/* A node is cut in two at an index. Its page keeps the left half, and a new page gets the right
 * half. The parent gets a separator between them:
 *
 *   a leaf:         [ant bee | cat dog]   ->   [ant bee]  "c"  [cat dog]
 *   an inner node:  [b d | f | h k]       ->   [b d]      "f"  [h k]
 *
 * For leaves, the separator is the shortest key that tells the halves apart, so that more of them
 * fit in a parent. For inner nodes, the separator at the cut moves up. */
#include "btree/split.h"

/* One split, while it is being prepared. */
typedef struct split {
    mb_btree *tree;
    btree_node node;
    btree_node left;  /* a draft, until the parent has taken the separator */
    btree_node right; /* on the new page */
    size_t cut;
    btree_key separator;
} split;

/* The first index that has about half of the node's bytes before it. */
static size_t middle_of(btree_node node)
{
    const size_t half = (node_used_bytes(node) - NODE_PREFIX - node_prefix(node).size) / 2;
    size_t index = 0;
    size_t bytes = 0;
    btree_cell cell;
    while (index + 1 < node_count(node) && bytes < half && node_cell(node, index, &cell)) {
        bytes += SLOT_SIZE + CELL_TAIL + cell.tail.size + cell.payload.size;
        index++;
    }
    return MB_MAX(index, 1);
}

/* If keys arrive in order, a cut in the middle leaves a half that never gets another key, and the
 * tree is half empty. So when the latest inserts, for a quarter of the node, were each next to the
 * one before, the cut goes where the new key is. */
static size_t choose_cut(btree_node node, btree_place place)
{
    const size_t count = node_count(node);
    const bool in_order = !place.found && node_continues_streak(node, place.index) &&
                          node.bytes[NODE_STREAK] >= MB_MIN(count / 4, UINT8_MAX);
    if (!in_order) {
        return middle_of(node);
    }
    if (node_level(node) == 0) {
        return place.index;
    }
    /* In an inner node, the child that gets the keys must stay with the children that it has
     * filled. For falling keys those are on its right. If it stayed with the older children on its
     * left, its node would soon be full again, and each cut would give away only a few. */
    const bool is_falling = place.index == mb_load16(node.bytes + NODE_LAST_INSERT);
    return MB_MIN(is_falling && place.index > 0 ? place.index - 1 : place.index, count - 1);
}

/* Builds a half from the entries `first` up to `end`, with the longest prefix that they have. */
static bool build_half(const split *self, btree_node half, size_t first, size_t end)
{
    uint8_t *const buffer = self->tree->workspace.key;
    if (end - first == node_count(self->node)) {
        node_copy(half, self->node);
        half.bytes[NODE_STREAK] = 0;
        return true;
    }
    btree_key lowest = key_of(NULL, 0);
    btree_key highest = lowest;
    if (first < end && !(mb_node_key(self->node, first, self->tree->separator, &lowest) &&
                         mb_node_key(self->node, end - 1, buffer, &highest))) {
        return false;
    }
    mb_node_start(half, self->node, key_start(lowest, key_common_size(lowest, highest)));
    return mb_node_append_all(half, self->node, first, end, buffer) == NODE_DONE;
}

static bool divide_inner_node(split *self)
{
    if (!build_half(self, self->left, 0, self->cut) ||
        !build_half(self, self->right, self->cut + 1, node_count(self->node))) {
        return false;
    }
    mb_store32(self->right.bytes + NODE_FIRST_CHILD,
               (uint32_t)node_child(self->node, self->cut + 1));
    return mb_node_key(self->node, self->cut, self->tree->separator, &self->separator);
}

/* A cut at either end leaves one half empty. That half gets the new entry at once, so that no leaf
 * is ever empty. */
static bool divide_leaf(split *self, btree_key key, btree_payload payload, bool *placed)
{
    mb_btree *const tree = self->tree;
    const size_t count = node_count(self->node);
    if (!build_half(self, self->left, 0, self->cut) ||
        !build_half(self, self->right, self->cut, count)) {
        return false;
    }
    *placed = self->cut == 0 || self->cut == count;
    if (*placed && mb_node_put(self->cut == 0 ? self->left : self->right, (btree_place){0}, key,
                               payload, &tree->workspace) != NODE_DONE) {
        return false;
    }
    btree_key below;
    btree_key above;
    if (!mb_node_key(self->left, node_count(self->left) - 1, tree->workspace.key, &below) ||
        !mb_node_key(self->right, 0, tree->separator, &above)) {
        return false;
    }
    self->separator = key_start(above, key_common_size(below, above) + 1);
    return key_compare(below, above) < 0;
}

/* The three pages that a split changes. */
typedef struct split_pins {
    mb_pin parent;
    mb_pin node;
    mb_pin sibling; /* the new page */
} split_pins;

/* Nothing that was in the tree changes before the parent has taken the separator, and nothing can
 * fail after that. */
static mb_status split_pinned(mb_btree *tree, const btree_path *path, unsigned level,
                              split_pins *pins, btree_key key, btree_payload payload, bool *placed,
                              bool *done)
{
    const mb_layer_file *const file = &tree->file;
    split self = {.tree = tree,
                  .node = node_of(file, &pins->node),
                  .left = tree->draft,
                  .right = edit_node(file, &pins->sibling)};
    const btree_place place =
        level == 0 ? path->place : (btree_place){path->children[level], false};
    if (node_count(self.node) < 2) {
        return fail_malformed(file, pins->node.page.id); /* any two entries fit */
    }
    self.cut = choose_cut(self.node, place);
    bool has_entry = false;
    if (!(level == 0 ? divide_leaf(&self, key, payload, &has_entry) : divide_inner_node(&self))) {
        return fail_malformed(file, pins->node.page.id);
    }

    uint8_t child[CHILD_SIZE];
    const node_result result = mb_node_put(
        edit_node(file, &pins->parent), (btree_place){.index = path->children[level + 1]},
        self.separator, child_payload(pins->sibling.page.id, child), &tree->workspace);
    if (result == NODE_DONE) {
        node_copy(edit_node(file, &pins->node), self.left);
        *placed = has_entry;
        *done = true;
    }
    return result == NODE_MALFORMED ? fail_malformed(file, pins->parent.page.id) : MB_OK;
}

/* `*done` stays false if the parent is full. */
static mb_status split_node(mb_btree *tree, const btree_path *path, unsigned level, btree_key key,
                            btree_payload payload, bool *placed, bool *done)
{
    const mb_layer_file *const file = &tree->file;
    split_pins pins = {0};
    mb_status status = pin_node(file, path->pages[level + 1], level + 1, 0, &pins.parent);
    if (status == MB_OK) {
        status = pin_node(file, path->pages[level], level, 0, &pins.node);
    }
    if (status == MB_OK) {
        status = mb_layer_pin_new(file, TAG_NODE, &pins.sibling);
    }
    if (status == MB_OK) {
        status = split_pinned(tree, path, level, &pins, key, payload, placed, done);
        if (!*done) {
            const mb_status freed = mb_pool_free_pinned(file->pool, &pins.sibling.page);
            status = status != MB_OK ? status : freed;
        }
    }
    status = mb_unpin(file->pool, &pins.sibling, status);
    return mb_unpin(file->pool, &pins.parent, mb_unpin(file->pool, &pins.node, status));
}

/* The new root has the old one as its only child. The next step will split that child. */
static mb_status add_root(const mb_layer_file *file, mb_pin *header)
{
    const unsigned level = header_height(header);
    if (level == MAX_HEIGHT) {
        return MB_FAIL(MB_ERR_NO_SPACE, "B+-tree '%s' cannot have more than %d levels", file->name,
                       MAX_HEIGHT);
    }
    mb_pin root = {0};
    const mb_status status = mb_layer_pin_new(file, TAG_NODE, &root);
    if (status == MB_OK) {
        mb_pin_edit(&root)[NODE_LEVEL] = (uint8_t)level;
        mb_store32(mb_pin_edit(&root) + NODE_FIRST_CHILD, (uint32_t)header_root(header));
        header_set_root(header, root.page.id, level + 1);
        header_add_nodes(header, level, 1);
    }
    return mb_unpin(file->pool, &root, status);
}

mb_status mb_btree_split(mb_btree *tree, mb_pin *header, const btree_path *path, btree_key key,
                         btree_payload payload, bool *placed)
{
    for (unsigned level = 0; level + 1 < path->height; level++) {
        bool done = false;
        const mb_status status = split_node(tree, path, level, key, payload, placed, &done);
        if (done) {
            header_add_nodes(header, level, 1);
        }
        if (done || status != MB_OK) {
            return status;
        }
    }
    return add_root(&tree->file, header);
}
