/* A few snapshots that come and go at random beside a writer, each with what it must show. */
#ifndef TESTS_STORAGE_READERS_H
#define TESTS_STORAGE_READERS_H

#include "storage/os/system.h"
#include "tests/storage/model.h"

enum { READERS = 3 };

/* Start with `system` and `path` set, and the rest zeroed. */
typedef struct readers {
    const mb_system *system;
    const char *path;
    mb_disk *snapshots[READERS]; /* NULL while closed */
    disk_model expected[READERS];
} readers;

/* Opens a snapshot, which must show `model->synced`, or checks an open one and closes it. The first
 * of them changes seldom, and so grows old. */
void readers_change(readers *all, const disk_model *model, mb_random *random);

/* Checks and closes all that are open. */
void readers_finish(readers *all);

#endif
