/* Frames in the order of their keys, in a tree that can count: how many frames have a key below a
 * given one takes O(log frames). A list cannot say that without walking through its members.
 *
 * A policy never needs this to choose a victim. Its containers build one only when somebody asks
 * for a frame's place, as `minibase explain` does after every step. They drop it when the questions
 * stop, so a pool that nobody watches does not pay for it.
 *
 * The tree is a treap: a search tree by key, and at the same time a heap by a random weight, which
 * keeps it shallow. Each node also holds the size of its subtree.
 * Source: Seidel and Aragon, "Randomized Search Trees", Algorithmica 1996. */
#ifndef BASE_FRAME_RANKS_H
#define BASE_FRAME_RANKS_H

#include <minibase/base.h>

typedef struct mb_frame_ranks mb_frame_ranks;

/* An empty tree for the frames below `frames`, which the caller frees with free(). It is NULL if
 * the frames are so few that a walk is quicker, or if there is no memory. That is no error: the
 * caller walks instead. */
mb_frame_ranks *mb_frame_ranks_create(uint32_t frames);

/* Adds a frame that is no member. No two members may have the same key. */
void mb_frame_ranks_add(mb_frame_ranks *ranks, mb_frame_id frame, uint64_t key);

/* Removing a frame that is no member changes nothing. After more removals than there are frames
 * with no mb_frame_ranks_note_use between them, this frees the tree and sets `*ranks` to NULL,
 * because keeping it has by then cost as much as building it again. */
void mb_frame_ranks_remove(mb_frame_ranks **ranks, mb_frame_id frame);
void mb_frame_ranks_note_use(mb_frame_ranks *ranks);

bool mb_frame_ranks_contains(const mb_frame_ranks *ranks, mb_frame_id frame);

/* The key of a member. */
uint64_t mb_frame_ranks_key(const mb_frame_ranks *ranks, mb_frame_id frame);

/* How many members have a key that is smaller than `key`. */
uint32_t mb_frame_ranks_count_below(const mb_frame_ranks *ranks, uint64_t key);

/* The member with the smallest key that is at least `key`, or MB_NO_FRAME. */
mb_frame_id mb_frame_ranks_first_from(const mb_frame_ranks *ranks, uint64_t key);

#endif
