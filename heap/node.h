/* A node of the page directory, and the way down to it.
 *
 * The record pages of a file are numbered from 0, in the order in which they were added. The
 * directory is a radix tree over those numbers, with its root in the header. It is filled from the
 * left, so the page count alone gives its shape; entries past that count mean nothing.
 *
 * Each page of the tree records its own level and place, and is checked against them on the way
 * down. So no damage can make a cycle, or make one page stand in two places. */
#ifndef HEAP_NODE_H
#define HEAP_NODE_H

#include "heap/heap_handle.h"

typedef struct mb_heap_node {
    const mb_layer_file *file;
    mb_pin *header;  /* the caller's pin, which is the root's */
    mb_pin own;      /* held when the node is not the root */
    unsigned flags;  /* for pins */
    unsigned level;  /* 0 if the entries name record pages */
    uint64_t first;  /* the number of the first record page below the node */
    uint64_t stride; /* record pages below each entry: the fanout to the power of `level` */
} mb_heap_node;

static inline uint32_t mb_heap_fanout(const mb_layer_file *file)
{
    return (file->page_size - DIRECTORY_ENTRIES) / ENTRY_SIZE;
}

mb_heap_node mb_heap_root(const mb_layer_file *file, mb_pin *header, unsigned flags);

/* Moves the node to its child at `entry`. After a failure it can only be unpinned. */
mb_status mb_heap_node_enter(mb_heap_node *node, uint32_t entry);

/* Moves it down to `level`, on the way to record page `number`. */
mb_status mb_heap_node_descend(mb_heap_node *node, unsigned level, uint64_t number);

/* As mb_unpin. The header stays pinned. */
mb_status mb_heap_node_unpin(mb_heap_node *node, mb_status status);

/* The entries that are in use, and the one that leads to record page `number`. */
uint32_t mb_heap_node_entry_count(const mb_heap_node *node);
uint32_t mb_heap_node_entry_for(const mb_heap_node *node, uint64_t number);

static inline const uint8_t *mb_heap_node_entry(const mb_heap_node *node, uint32_t entry)
{
    const mb_pin *const pin = mb_pin_is_held(&node->own) ? &node->own : node->header;
    return mb_pin_bytes(pin) + DIRECTORY_ENTRIES + (size_t)entry * ENTRY_SIZE;
}

static inline mb_page_id mb_heap_node_page(const mb_heap_node *node, uint32_t entry)
{
    return mb_load64(mb_heap_node_entry(node, entry) + ENTRY_PAGE);
}

static inline uint32_t mb_heap_node_room(const mb_heap_node *node, uint32_t entry)
{
    return mb_load16(mb_heap_node_entry(node, entry) + ENTRY_ROOM);
}

/* The most room that an entry in use has. */
uint32_t mb_heap_node_most_room(const mb_heap_node *node);

/* Dirties the page only if the entry changes. */
void mb_heap_node_set(mb_heap_node *node, uint32_t entry, mb_page_id page, uint32_t room);

/* The pages that a file with this many record pages has in all. */
uint64_t mb_heap_total_pages(const mb_layer_file *file, uint64_t record_pages);

/* Calls `visit` for each directory and record page, and stops at its first failure. */
typedef mb_status mb_heap_visitor(void *context, mb_page_id page, heap_page_tag tag);
mb_status mb_heap_walk(const mb_layer_file *file, mb_pin *header, mb_heap_visitor *visit,
                       void *context);

#endif
