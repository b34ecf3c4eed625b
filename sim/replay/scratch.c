#include "sim/replay/scratch.h"

#include "base/error.h"
#include "base/mutex.h"

#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

/* A path in a directory that is ours alone. */
typedef struct scratch_place {
    char directory[PATH_MAX];
    char path[PATH_MAX + sizeof "/scratch"];
    sigset_t earlier_mask;
} scratch_place;

const char *sim_scratch_directory(void)
{
    const char *const directory = getenv("TMPDIR");
    return directory != NULL && directory[0] != '\0' ? directory : "/tmp";
}

static mb_status enter(scratch_place *place)
{
    sigset_t all;
    sigfillset(&all);
    mb_must_succeed(pthread_sigmask(SIG_BLOCK, &all, &place->earlier_mask));
    /* A name that is cut short loses its Xs, which mkdtemp refuses. */
    snprintf(place->directory, sizeof place->directory, "%s/minibase-XXXXXX",
             sim_scratch_directory());
    if (mkdtemp(place->directory) == NULL) {
        const mb_status status =
            MB_FAIL_ERRNO("%s: cannot make a scratch file here (TMPDIR names another directory)",
                          sim_scratch_directory());
        mb_must_succeed(pthread_sigmask(SIG_SETMASK, &place->earlier_mask, NULL));
        return status;
    }
    snprintf(place->path, sizeof place->path, "%s/scratch", place->directory);
    return MB_OK;
}

/* `status` says how making the file went. The first failure is the one that is returned. */
static mb_status leave(scratch_place *place, mb_status status)
{
    const bool is_gone =
        (unlink(place->path) == 0 || errno == ENOENT) && rmdir(place->directory) == 0;
    if (status == MB_OK && !is_gone) {
        status = MB_FAIL_ERRNO("%s: cannot remove", place->directory);
    }
    mb_must_succeed(pthread_sigmask(SIG_SETMASK, &place->earlier_mask, NULL));
    return status;
}

mb_status sim_scratch_file(FILE **file)
{
    *file = NULL;
    scratch_place place;
    mb_status status = enter(&place);
    if (status != MB_OK) {
        return status;
    }
    *file = fopen(place.path, "w+b");
    if (*file == NULL) {
        status = MB_FAIL_ERRNO("%s: cannot create", place.path);
    }
    status = leave(&place, status);
    if (status != MB_OK && *file != NULL) {
        fclose(*file);
        *file = NULL;
    }
    return status;
}

mb_status sim_scratch_disk(const mb_disk_options *options, mb_disk **disk)
{
    *disk = NULL;
    scratch_place place;
    mb_status status = enter(&place);
    if (status != MB_OK) {
        return status;
    }
    status = leave(&place, mb_disk_create(place.path, options, disk));
    if (status != MB_OK) {
        mb_disk_discard(*disk);
        *disk = NULL;
    }
    return status;
}
