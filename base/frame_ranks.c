#include "base/frame_ranks.h"

#include "base/random.h"

#include <stdlib.h>

enum { MOST_FRAMES_TO_WALK = 32 };

typedef struct rank_node {
    uint64_t key;
    mb_frame_id smaller; /* the subtree of smaller keys, or MB_NO_FRAME */
    mb_frame_id larger;
    uint32_t size;   /* of the subtree, with this node; 0 if the frame is no member */
    uint32_t weight; /* no child is heavier than its parent */
} rank_node;

struct mb_frame_ranks {
    mb_frame_id root;
    uint32_t frames;
    uint32_t removals; /* since the latest use */
    mb_random weights;
    rank_node nodes[]; /* by frame */
};

mb_frame_ranks *mb_frame_ranks_create(uint32_t frames)
{
    if (frames <= MOST_FRAMES_TO_WALK) {
        return NULL;
    }
    mb_frame_ranks *const ranks = calloc(1, sizeof *ranks + frames * sizeof(rank_node));
    if (ranks != NULL) {
        ranks->root = MB_NO_FRAME;
        ranks->frames = frames;
    }
    return ranks;
}

static uint32_t size_of(const mb_frame_ranks *ranks, mb_frame_id tree)
{
    return tree != MB_NO_FRAME ? ranks->nodes[tree].size : 0;
}

static uint32_t count_below(const mb_frame_ranks *ranks, mb_frame_id tree, uint64_t key)
{
    uint32_t count = 0;
    while (tree != MB_NO_FRAME) {
        const rank_node *const node = &ranks->nodes[tree];
        if (node->key < key) {
            count += 1 + size_of(ranks, node->smaller);
        }
        tree = node->key < key ? node->larger : node->smaller;
    }
    return count;
}

/* Cuts `tree` in two at the key of `parent`, and makes the parts its children. */
static void split(mb_frame_ranks *ranks, mb_frame_id tree, rank_node *parent)
{
    mb_frame_id *smaller = &parent->smaller; /* where the next node of each part will hang */
    mb_frame_id *larger = &parent->larger;
    uint32_t below = count_below(ranks, tree, parent->key);
    while (tree != MB_NO_FRAME) {
        rank_node *const node = &ranks->nodes[tree];
        if (node->key < parent->key) {
            node->size = below;
            below -= 1 + size_of(ranks, node->smaller);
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
        rank_node *const low = &ranks->nodes[smaller];
        rank_node *const high = &ranks->nodes[larger];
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

void mb_frame_ranks_add(mb_frame_ranks *ranks, mb_frame_id frame, uint64_t key)
{
    const uint32_t weight = (uint32_t)mb_random_next(&ranks->weights);
    mb_frame_id *link = &ranks->root;
    while (*link != MB_NO_FRAME && ranks->nodes[*link].weight > weight) {
        rank_node *const node = &ranks->nodes[*link];
        node->size++;
        link = key < node->key ? &node->smaller : &node->larger;
    }
    ranks->nodes[frame] =
        (rank_node){.key = key, .size = 1 + size_of(ranks, *link), .weight = weight};
    split(ranks, *link, &ranks->nodes[frame]);
    *link = frame;
}

static void take_out(mb_frame_ranks *ranks, mb_frame_id frame)
{
    rank_node *const gone = &ranks->nodes[frame];
    mb_frame_id *link = &ranks->root;
    while (*link != frame) {
        rank_node *const node = &ranks->nodes[*link];
        node->size--;
        link = gone->key < node->key ? &node->smaller : &node->larger;
    }
    join(ranks, gone->smaller, gone->larger, link);
    gone->size = 0;
}

void mb_frame_ranks_remove(mb_frame_ranks **ranks, mb_frame_id frame)
{
    if (++(*ranks)->removals > (*ranks)->frames) {
        free(*ranks);
        *ranks = NULL;
    } else if (mb_frame_ranks_contains(*ranks, frame)) {
        take_out(*ranks, frame);
    }
}

void mb_frame_ranks_note_use(mb_frame_ranks *ranks)
{
    ranks->removals = 0;
}

bool mb_frame_ranks_contains(const mb_frame_ranks *ranks, mb_frame_id frame)
{
    return ranks->nodes[frame].size > 0;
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
        const rank_node *const node = &ranks->nodes[tree];
        if (node->key >= key) {
            first = tree;
        }
        tree = node->key >= key ? node->smaller : node->larger;
    }
    return first;
}
