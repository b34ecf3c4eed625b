/* The harness's side of paths.c. Tests find their side in harness.h. */
#ifndef TESTS_SUPPORT_PATHS_H
#define TESTS_SUPPORT_PATHS_H

#include <stdbool.h>

/* Removes the test's scratch directory and forgets its paths. False if something is left. */
bool test_paths_clean_up(void);

#endif
