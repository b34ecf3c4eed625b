/* One walk serves both the check and the drop, so a drop frees only pages that a check would pass.
 * It goes depth first, with a copy of one node for each level, and verifies these rules:
 *
 *   1. A node's level is one less than its parent's, and only the root may be an empty leaf.
 *   2. Its cells do not overlap, and they and the holes add up to what its header says.
 *   3. Its keys rise, and lie between the parent's separators on its two sides.
 *   4. A link leads to the pages of a value of that size.
 *   5. The header's counters, and its link to the last leaf, agree with the tree.
 *
 * By rule 3 no node can pass twice, so the walk ends even if links were forged. */
#include "btree/walk.h"

#include "btree/key_search.h"
#include "btree/overflow.h"

#include <inttypes.h>
#include <stdlib.h>

/* The node of one level that the walk is in. */
typedef struct stop {
    mb_page_id page;
    btree_node node; /* a copy */
    size_t next_child;
    btree_key low;  /* its keys are not below this one */
    btree_key high; /* they are below this one; `bytes` is NULL if there is no limit */
    uint8_t *low_buffer;
    uint8_t *high_buffer;
} stop;

typedef struct walk {
    const mb_layer_file *file;
    mb_page_visitor *visit;
    void *context;
    mb_checker *checker; /* NULL: stop at the first fault */
    bool skipped;        /* a fault hid a part of the tree, so the counts mean nothing */
    mb_btree_counters found;
    mb_page_id last_leaf;
    uint8_t *key;
    uint8_t *in_cell; /* a flag for each byte of a page */
    stop stops[MAX_HEIGHT];
} walk;

static bool is_right_payload(btree_node node, btree_key key, btree_payload payload)
{
    long_value value;
    if (node_level(node) > 0) {
        return !payload.is_link && payload.size == CHILD_SIZE;
    }
    return long_value_of(payload, &value) &&
           payload.size <= node_max_payload_size(node.size, key.size);
}

static bool has_sound_cells(const walk *self, btree_node node)
{
    memset(self->in_cell, 0, node.size);
    size_t bytes = node_hole_bytes(node);
    for (size_t i = 0; i < node_count(node); i++) {
        btree_key key;
        btree_payload payload;
        if (!node_next_entry(node, i, self->key, &key, &payload) ||
            !is_right_payload(node, key, payload)) {
            return false;
        }
        const size_t start = mb_load16(node_slot(node, i) + SLOT_CELL);
        const size_t size = (size_t)(payload.bytes - node.bytes) + payload.size - start;
        if (memchr(self->in_cell + start, 1, size) != NULL) {
            return false;
        }
        memset(self->in_cell + start, 1, size);
        bytes += size;
    }
    return bytes == node_cell_bytes(node);
}

static bool is_within_limits(const walk *self, const stop *at)
{
    const size_t count = node_count(at->node);
    btree_key key;
    return count == 0 ||
           (mb_node_key(at->node, 0, self->key, &key) && key_compare(key, at->low) >= 0 &&
            mb_node_key(at->node, count - 1, self->key, &key) &&
            (at->high.bytes == NULL || key_compare(key, at->high) < 0));
}

static mb_status verify_node(const walk *self, const stop *at, bool is_root)
{
    const btree_node node = at->node;
    const bool is_leaf = node_level(node) == 0;
    if (!has_sound_cells(self, node) || (is_leaf && node_child(node, 0) != 0)) {
        return fail_malformed(self->file, at->page);
    }
    if (is_leaf && !is_root && node_count(node) == 0) {
        return MB_FAIL_PAGE(self->file, at->page, "is an empty leaf");
    }
    if (!mb_node_is_ordered(node)) {
        return MB_FAIL_PAGE(self->file, at->page, "has keys that are out of order");
    }
    if (!is_within_limits(self, at)) {
        return MB_FAIL_PAGE(self->file, at->page,
                            "is out of order: its keys are not between its parent's separators");
    }
    return MB_OK;
}

/* A check reports a fault and goes on without the pages below it. A drop stops. */
static mb_status go_past(walk *self, mb_status status)
{
    self->skipped |= status != MB_OK;
    return self->checker != NULL ? mb_check_report(self->checker, status) : status;
}

static mb_status visit_long_value(walk *self, long_value value)
{
    const uint64_t pages = overflow_page_count(self->file, value);
    self->found.overflow_pages += pages;
    /* The size is checked first, so that a forged one claims no pages of others. */
    mb_status status = mb_overflow_check_size(self->file, value);
    for (uint64_t i = 0; i < pages && status == MB_OK; i++) {
        status = self->visit(self->context, value.first + i);
    }
    return status == MB_OK ? mb_overflow_read(self->file, value, NULL) : status;
}

static mb_status visit_entries(walk *self, const stop *at)
{
    self->found.leaf_pages++;
    self->found.entries += node_count(at->node);
    self->last_leaf = at->page;
    mb_status status = MB_OK;
    for (size_t i = 0; i < node_count(at->node) && status == MB_OK; i++) {
        btree_cell cell;
        long_value value;
        if (node_cell(at->node, i, &cell) && cell.payload.is_link &&
            long_value_of(cell.payload, &value)) {
            status = go_past(self, visit_long_value(self, value));
        }
    }
    return status;
}

/* Visits the node whose page and limits are in the stop of this level. */
static mb_status enter(walk *self, unsigned level)
{
    stop *const at = &self->stops[level];
    at->next_child = 0;
    mb_pin pin = {0};
    mb_status status = self->visit(self->context, at->page);
    if (status == MB_OK) {
        status = pin_node(self->file, at->page, level, level == 0 ? MB_PIN_SCAN : 0, &pin);
    }
    if (status == MB_OK) {
        node_copy(at->node, node_of(self->file, &pin));
        status = mb_unpin(self->file->pool, &pin, MB_OK);
    }
    if (status == MB_OK) {
        status = verify_node(self, at, level + 1 == self->found.height);
    }
    if (status == MB_OK && level > 0) {
        self->found.inner_pages++;
    }
    return status == MB_OK && level == 0 ? visit_entries(self, at) : status;
}

/* The parent has been verified, so its keys can be read. */
static void take_next_child(stop *parent, stop *child)
{
    const size_t index = parent->next_child++;
    child->page = node_child(parent->node, index);
    child->low = parent->low;
    child->high = parent->high;
    if (index > 0) {
        (void)mb_node_key(parent->node, index - 1, child->low_buffer, &child->low);
    }
    if (index < node_count(parent->node)) {
        (void)mb_node_key(parent->node, index, child->high_buffer, &child->high);
    }
}

static mb_status visit_nodes(walk *self)
{
    const unsigned height = self->found.height;
    unsigned level = height - 1;
    self->stops[level].page = self->found.root;
    self->stops[level].low = key_of(NULL, 0);
    mb_status status = enter(self, level);
    if (status != MB_OK || level == 0) {
        return status;
    }
    while (status == MB_OK && level < height) {
        stop *const parent = &self->stops[level];
        if (parent->next_child > node_count(parent->node)) {
            level++;
            continue;
        }
        take_next_child(parent, &self->stops[level - 1]);
        status = enter(self, level - 1);
        if (status == MB_OK && level > 1) {
            level--;
        }
        status = go_past(self, status);
    }
    return status;
}

static mb_status verify_header(const walk *self, const mb_pin *header)
{
    const struct {
        const char *what;
        size_t field;
        uint64_t found;
    } counts[] = {{"entries", HEADER_ENTRIES, self->found.entries},
                  {"leaves", HEADER_LEAF_PAGES, self->found.leaf_pages},
                  {"inner nodes", HEADER_INNER_PAGES, self->found.inner_pages},
                  {"overflow pages", HEADER_OVERFLOW_PAGES, self->found.overflow_pages}};
    for (size_t i = 0; i < MB_COUNT_OF(counts); i++) {
        const uint64_t stored = header_counter(header, counts[i].field);
        if (stored != counts[i].found) {
            return MB_FAIL_PAGE(self->file, self->file->header,
                                "counts %" PRIu64 " %s, but the tree has %" PRIu64, stored,
                                counts[i].what, counts[i].found);
        }
    }
    const mb_page_id last_leaf = mb_load32(mb_pin_bytes(header) + HEADER_LAST_LEAF);
    if (last_leaf != 0 && last_leaf != self->last_leaf) {
        return MB_FAIL_PAGE(self->file, self->file->header,
                            "names the wrong page as the last leaf");
    }
    return MB_OK;
}

static mb_status walk_from(walk *self, const mb_pin *header)
{
    self->found = (mb_btree_counters){.height = header_height(header), .root = header_root(header)};
    const size_t page_size = self->file->page_size;
    const size_t key_size = node_key_buffer_size(page_size);
    const size_t stop_size = page_size + 2 * key_size;
    uint8_t *const memory = malloc((self->found.height + 1) * stop_size);
    if (memory == NULL) {
        return MB_FAIL_MEMORY("a walk through a B+-tree");
    }
    self->in_cell = memory;
    self->key = memory + page_size;
    for (unsigned level = 0; level < self->found.height; level++) {
        uint8_t *const bytes = memory + (level + 1) * stop_size;
        self->stops[level] = (stop){.node = {bytes, page_size},
                                    .low_buffer = bytes + page_size,
                                    .high_buffer = bytes + page_size + key_size};
    }
    const mb_status status = visit_nodes(self);
    free(memory);
    return status == MB_OK && !self->skipped ? verify_header(self, header) : status;
}

static mb_status run(walk *self)
{
    mb_pin header;
    const mb_status status = pin_header(self->file, &header);
    return status == MB_OK ? mb_unpin(self->file->pool, &header, walk_from(self, &header)) : status;
}

mb_status mb_btree_walk(const mb_layer_file *file, mb_page_visitor *visit, void *context)
{
    return run(&(walk){.file = file, .visit = visit, .context = context});
}

static mb_status claim(void *checker, mb_page_id page)
{
    return mb_check_claim(checker, page);
}

mb_status mb_btree_check(const mb_layer_file *file, mb_checker *checker)
{
    return run(&(walk){.file = file, .visit = claim, .context = checker, .checker = checker});
}
