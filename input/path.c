#include "input/path.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool leads_to(const char *path, const struct stat *file)
{
    struct stat found;
    return stat(path, &found) == 0 && found.st_dev == file->st_dev && found.st_ino == file->st_ino;
}

bool path_is_open_as(const char *path, int descriptor)
{
    struct stat file;
    return fstat(descriptor, &file) == 0 && leads_to(path, &file);
}

bool path_is_input(const char *path, const char *input)
{
    if (strcmp(input, "-") == 0) {
        return path_is_open_as(path, STDIN_FILENO);
    }
    struct stat file;
    return stat(input, &file) == 0 && leads_to(path, &file);
}

bool path_can_create(const char *path)
{
    struct stat file;
    if (lstat(path, &file) == 0) {
        errno = EEXIST;
        return false;
    }
    if (errno != ENOENT || path[0] == '\0' || path[strlen(path) - 1] == '/') {
        return false;
    }
    char copy[PATH_MAX]; /* lstat has refused a longer one */
    snprintf(copy, sizeof copy, "%s", path);
    return access(dirname(copy), W_OK) == 0;
}
