/* A disk as plain arrays, and a seeded workload to run on both. */
#ifndef TESTS_STORAGE_MODEL_H
#define TESTS_STORAGE_MODEL_H

#include "base/random.h"

#include <minibase/storage.h>

/* With pages of 512 bytes, enough for a page map of two levels and a directory of several parts. */
enum { MODEL_PAGES = 80, MODEL_NAMES = 12 };

typedef struct model_contents {
    bool allocated[MODEL_PAGES + 1];
    uint32_t stamps[MODEL_PAGES + 1]; /* what each page holds; 0 for zeros */
    uint32_t maybe[MODEL_PAGES + 1];  /* or this, after a failed write of several */
    mb_page_id names[MODEL_NAMES];    /* 0 for absent */
} model_contents;

typedef struct disk_model {
    model_contents now;
    model_contents synced; /* what a rollback returns to */
} disk_model;

typedef enum model_verb {
    MODEL_ALLOCATE,
    MODEL_FREE,
    MODEL_READ,
    MODEL_WRITE,
    MODEL_WRITE_MANY,
    MODEL_ADD_NAME,
    MODEL_REMOVE_NAME,
    MODEL_ROLLBACK,
    MODEL_COMPACT,
    MODEL_SYNC
} model_verb;

typedef struct model_step {
    model_verb verb;
    mb_page_id first; /* for MODEL_ALLOCATE, what first fit must give */
    uint32_t count;
    uint32_t stamp; /* also chooses the name */
} model_step;

static inline bool model_commits(model_step step)
{
    return step.verb == MODEL_SYNC || step.verb == MODEL_COMPACT;
}

/* A step that must succeed on a sound system. */
model_step model_choose(const disk_model *model, mb_random *random);

/* Takes the step on the disk and, if that succeeds, in the model. A NULL disk always succeeds. */
mb_status model_take(disk_model *model, mb_disk *disk, model_step step);

/* Compares every page and name. After a difference or a failure, mb_last_error() says which. */
bool model_matches(const disk_model *model, mb_disk *disk);

/* The contents for a stamp: no two sectors of any two stamps are alike. */
void model_fill(void *page, uint32_t page_size, uint32_t stamp);

#endif
