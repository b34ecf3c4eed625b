#include "base/frame_ranks.h"

#include "base/error.h"

#include <stdlib.h>
#include <string.h>

mb_status mb_frame_ranks_init(mb_frame_ranks *ranks, uint32_t frames)
{
    *ranks = (mb_frame_ranks){
        .root = MB_NO_FRAME, .frames = frames, .nodes = calloc(frames, sizeof *ranks->nodes)};
    return ranks->nodes != NULL ? MB_OK : MB_FAIL_MEMORY("the places of frames");
}

void mb_frame_ranks_release(mb_frame_ranks *ranks)
{
    free(ranks->nodes);
    *ranks = (mb_frame_ranks){0};
}

mb_frame_ranks *mb_frame_ranks_use(const mb_frame_ranks *ranks)
{
    mb_frame_ranks *const changeable = (mb_frame_ranks *)ranks;
    changeable->is_in_use = true;
    changeable->changes = 0;
    return changeable;
}

bool mb_frame_ranks_keep(mb_frame_ranks *ranks)
{
    if (++ranks->changes > ranks->frames) {
        memset(ranks->nodes, 0, ranks->frames * sizeof *ranks->nodes);
        ranks->root = MB_NO_FRAME;
        ranks->is_in_use = false;
    }
    return ranks->is_in_use;
}

static uint32_t size_of(const mb_frame_ranks *ranks, mb_frame_id tree)
{
    return tree != MB_NO_FRAME ? ranks->nodes[tree].size : 0;
}

static uint32_t count_below(const mb_frame_ranks *ranks, mb_frame_id tree, uint64_t key)
{
    uint32_t count = 0;
    while (tree != MB_NO_FRAME) {
        const mb_rank_node *const node = &ranks->nodes[tree];
        if (node->key < key) {
            count += node->count + size_of(ranks, node->smaller);
        }
        tree = node->key < key ? node->larger : node->smaller;
    }
    return count;
}

/* Cuts `tree` in two at the key of `parent`, and makes the parts its children. */
static void split(mb_frame_ranks *ranks, mb_frame_id tree, mb_rank_node *parent)
{
    mb_frame_id *smaller = &parent->smaller; /* where the next node of each part will hang */
    mb_frame_id *larger = &parent->larger;
    uint32_t below = count_below(ranks, tree, parent->key);
    while (tree != MB_NO_FRAME) {
        mb_rank_node *const node = &ranks->nodes[tree];
        if (node->key < parent->key) {
            node->size = below;
            below -= node->count + size_of(ranks, node->smaller);
            *smaller = tree;
            smaller = &node->larger;
            tree = node->larger;
        } else {
            node->size -= below;
            *larger = tree;
            larger = &node->smaller;
            tree = node->smaller;
        }
    }
    *smaller = *larger = MB_NO_FRAME;
}

/* Joins two trees, and hangs the result at `link`. */
static void join(mb_frame_ranks *ranks, mb_frame_id smaller, mb_frame_id larger, mb_frame_id *link)
{
    while (smaller != MB_NO_FRAME && larger != MB_NO_FRAME) {
        mb_rank_node *const low = &ranks->nodes[smaller];
        mb_rank_node *const high = &ranks->nodes[larger];
        if (low->weight > high->weight) {
            low->size += high->size;
            *link = smaller;
            link = &low->larger;
            smaller = low->larger;
        } else {
            high->size += low->size;
            *link = larger;
            link = &high->smaller;
            larger = high->smaller;
        }
    }
    *link = smaller != MB_NO_FRAME ? smaller : larger;
}

void mb_frame_ranks_add(mb_frame_ranks *ranks, mb_frame_id frame, uint64_t key, uint32_t count)
{
    const uint32_t weight = (uint32_t)mb_random_next(&ranks->weights);
    mb_frame_id *link = &ranks->root;
    while (*link != MB_NO_FRAME && ranks->nodes[*link].weight > weight) {
        mb_rank_node *const node = &ranks->nodes[*link];
        node->size += count;
        link = key < node->key ? &node->smaller : &node->larger;
    }
    ranks->nodes[frame] = (mb_rank_node){
        .key = key, .count = count, .size = count + size_of(ranks, *link), .weight = weight};
    split(ranks, *link, &ranks->nodes[frame]);
    *link = frame;
}

uint32_t mb_frame_ranks_remove(mb_frame_ranks *ranks, mb_frame_id frame)
{
    mb_rank_node *const gone = &ranks->nodes[frame];
    const uint32_t count = gone->count;
    if (count == 0) {
        return 0;
    }
    mb_frame_id *link = &ranks->root;
    while (*link != frame) {
        mb_rank_node *const node = &ranks->nodes[*link];
        node->size -= count;
        link = gone->key < node->key ? &node->smaller : &node->larger;
    }
    join(ranks, gone->smaller, gone->larger, link);
    gone->count = 0;
    return count;
}

bool mb_frame_ranks_contains(const mb_frame_ranks *ranks, mb_frame_id frame)
{
    return ranks->nodes[frame].count > 0;
}

uint64_t mb_frame_ranks_key(const mb_frame_ranks *ranks, mb_frame_id frame)
{
    return ranks->nodes[frame].key;
}

uint32_t mb_frame_ranks_count_below(const mb_frame_ranks *ranks, uint64_t key)
{
    return count_below(ranks, ranks->root, key);
}

mb_frame_id mb_frame_ranks_first_from(const mb_frame_ranks *ranks, uint64_t key)
{
    mb_frame_id first = MB_NO_FRAME;
    for (mb_frame_id tree = ranks->root; tree != MB_NO_FRAME;) {
        const mb_rank_node *const node = &ranks->nodes[tree];
        if (node->key >= key) {
            first = tree;
        }
        tree = node->key >= key ? node->smaller : node->larger;
    }
    return first;
}
