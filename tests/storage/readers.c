#include "tests/storage/readers.h"

#include "storage/disk.h"
#include "tests/support/harness.h"

/* A snapshot without a lock may fail, but only with the reason, and never with wrong data. */
static void check_and_close(readers *all, unsigned number)
{
    mb_disk *const snapshot = all->snapshots[number];
    if (!model_matches(&all->expected[number], snapshot)) {
        CHECK_THAT(!snapshot->store.file.has_range_lock, "a snapshot: %s", mb_last_error());
        CHECK_CONTAINS(mb_last_error(), "no locks to protect a snapshot");
    }
    CHECK_OK(mb_disk_close(snapshot));
    all->snapshots[number] = NULL;
}

void readers_change(readers *all, const disk_model *model, mb_random *random)
{
    const unsigned number =
        mb_random_below(random, 12) == 0 ? 0 : 1 + mb_random_below(random, READERS - 1);
    if (all->snapshots[number] != NULL) {
        check_and_close(all, number);
        return;
    }
    const mb_disk_options options = {.snapshot = true};
    CHECK_OK(mb_disk_open_on(all->system, all->path, &options, &all->snapshots[number]));
    all->expected[number] = (disk_model){model->synced, model->synced};
}

void readers_finish(readers *all)
{
    for (unsigned number = 0; number < READERS; number++) {
        if (all->snapshots[number] != NULL) {
            check_and_close(all, number);
        }
    }
}
