/* Frames in the order of their keys, in a tree that can count: how many frames have a key below a
 * given one takes O(log frames). A list cannot say that without walking through its members.
 *
 * A policy never needs this to choose a victim. Its containers fill the tree only when somebody
 * asks for a frame's place, as `minibase explain` does after every step. The tree is emptied when
 * the questions stop, so a pool that nobody watches spends no time on it. Nothing is allocated
 * after mb_frame_ranks_init, and the memory is not touched before the first question.
 *
 * The tree is a treap: a search tree by key, and at the same time a heap by a random weight, which
 * keeps it shallow. A node may stand for a run of frames, and also holds the size of its subtree.
 * Source: Seidel and Aragon, "Randomized Search Trees", Algorithmica 1996. */
#ifndef BASE_FRAME_RANKS_H
#define BASE_FRAME_RANKS_H

#include "base/random.h"

#include <minibase/base.h>

typedef struct mb_rank_node {
    uint64_t key;
    mb_frame_id smaller; /* the subtree of smaller keys, or MB_NO_FRAME */
    mb_frame_id larger;
    uint32_t count;  /* how many frames this node stands for; 0 if it is no member */
    uint32_t size;   /* the sum of the counts in its subtree, with its own */
    uint32_t weight; /* no child is heavier than its parent */
} mb_rank_node;

typedef struct mb_frame_ranks {
    bool is_in_use; /* so its owner must tell it of changes */
    mb_frame_id root;
    uint32_t frames;
    uint32_t changes; /* since the latest question */
    mb_random weights;
    mb_rank_node *nodes; /* by frame */
} mb_frame_ranks;

/* An empty tree for the frames below `frames`, which is not in use. */
mb_status mb_frame_ranks_init(mb_frame_ranks *ranks, uint32_t frames);

/* Also safe on a zeroed tree, and after a failed init. */
void mb_frame_ranks_release(mb_frame_ranks *ranks);

/* Call it before each question. It puts the tree in use, and returns it for filling. The tree only
 * repeats what its owner knows, so even an owner that is const may do this. */
mb_frame_ranks *mb_frame_ranks_use(const mb_frame_ranks *ranks);

/* Call it before each change while the tree is in use. After more changes than it has nodes, with
 * no question between them, keeping the tree has cost about as much as filling it again. This then
 * empties it, takes it out of use, and returns false. */
bool mb_frame_ranks_keep(mb_frame_ranks *ranks);

/* Adds a frame that is no member, which stands for `count` frames, at least 1. No two members may
 * have the same key. */
void mb_frame_ranks_add(mb_frame_ranks *ranks, mb_frame_id frame, uint64_t key, uint32_t count);

/* Returns the count that the frame had. If it is no member, that is 0 and nothing changes. */
uint32_t mb_frame_ranks_remove(mb_frame_ranks *ranks, mb_frame_id frame);

bool mb_frame_ranks_contains(const mb_frame_ranks *ranks, mb_frame_id frame);

/* The key of a member. */
uint64_t mb_frame_ranks_key(const mb_frame_ranks *ranks, mb_frame_id frame);

/* The sum of the counts of the members whose key is smaller than `key`. */
uint32_t mb_frame_ranks_count_below(const mb_frame_ranks *ranks, uint64_t key);

/* The member with the smallest key that is at least `key`, or MB_NO_FRAME. */
mb_frame_id mb_frame_ranks_first_from(const mb_frame_ranks *ranks, uint64_t key);

#endif
