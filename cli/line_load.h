/* `minibase heap load`: the lines of a file become records, all or none. */
#ifndef CLI_LINE_LOAD_H
#define CLI_LINE_LOAD_H

#include "cli/cli.h"

typedef struct lines_request {
    const char *database;
    const char *name;
    const char *input;
    uint32_t page_size; /* of a new database; 0 for the default */
    bool append;        /* with neither of these, `name` must be new */
    bool replace;
    bool raw;
} lines_request;

cli_exit lines_load(const lines_request *request);

#endif
