/* `minibase btree load`: lines of text, or a dump, become the entries of a tree. */
#ifndef CLI_BTREE_ENTRY_LOAD_H
#define CLI_BTREE_ENTRY_LOAD_H

#include "cli/line_load.h"

/* A dump is known by its first line. With `must_be_dump`, anything else is refused. */
cli_exit entry_load(const load_request *request, bool must_be_dump);

#endif
