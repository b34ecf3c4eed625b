/* Where a test finds files, and where it may make them. */
#include "tests/support/paths.h"

#include "tests/support/harness.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct kept_path {
    struct kept_path *next;
    char text[];
} kept_path;

static kept_path *kept_paths;
static const char *scratch_directory;

static char *join(const char *directory, const char *name)
{
    const size_t size = strlen(directory) + strlen(name) + 2;
    kept_path *const path = malloc(sizeof *path + size);
    if (path == NULL) {
        FAIL("out of memory for a path");
    }
    snprintf(path->text, size, "%s/%s", directory, name);
    path->next = kept_paths;
    kept_paths = path;
    return path->text;
}

static const char *setting(const char *variable, const char *preset)
{
    const char *const value = getenv(variable);
    return value != NULL && value[0] != '\0' ? value : preset;
}

const char *test_scratch_path(const char *name)
{
    if (scratch_directory == NULL) {
        scratch_directory = mkdtemp(join(setting("TMPDIR", "/tmp"), "minibase-test-XXXXXX"));
    }
    if (scratch_directory == NULL) {
        FAIL("cannot make a scratch directory");
    }
    return join(scratch_directory, name);
}

const char *test_source_path(const char *name)
{
    return join(setting("MB_SOURCE_DIR", ".."), name);
}

const char *test_data_path(const char *name)
{
    const char *const path = join(setting("MB_DATA_DIR", test_source_path("../shared/data")), name);
    if (access(path, R_OK) != 0) {
        test_skip("the outside data is absent (MB_DATA_DIR)");
    }
    return path;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

bool test_paths_clean_up(void)
{
    enum { OPEN_DIRECTORIES = 8 };
    const bool removed =
        scratch_directory == NULL ||
        nftw(scratch_directory, remove_entry, OPEN_DIRECTORIES, FTW_DEPTH | FTW_PHYS) == 0;
    scratch_directory = NULL;
    while (kept_paths != NULL) {
        kept_path *const next = kept_paths->next;
        free(kept_paths);
        kept_paths = next;
    }
    return removed;
}
