/* Questions about the paths on a command line, to be asked before any work is done. */
#ifndef INPUT_PATH_H
#define INPUT_PATH_H

#include <stdbool.h>

/* Whether `path` and `input` are one file, under whatever names. `input` may be "-". */
bool path_is_input(const char *path, const char *input);

/* Whether `path` is the file that `descriptor` has open. */
bool path_is_open_as(const char *path, int descriptor);

/* Whether a new file could be made at `path`. If not, errno says why. */
bool path_can_create(const char *path);

#endif
