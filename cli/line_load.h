/* Loads the lines of a file into a database, all or none. This is `minibase heap load`, and the
 * load of any other layer: the layer only says how to open its file and how to add a line. */
#ifndef CLI_LINE_LOAD_H
#define CLI_LINE_LOAD_H

#include "cli/cli.h"
#include "cli/layers.h"
#include "input/lines.h"

/* The command line, as it was typed. */
typedef struct load_request {
    const char *database;
    const char *name;
    const char *input;
    const char *page_size; /* of a new database; NULL for the default */
    bool append;           /* with neither of these two, `name` must be new */
    bool replace;
    bool raw;
} load_request;

/* Entries for a command's table of cli_option. */
/* clang-format off */
#define LOAD_OPTIONS(request)                                                                      \
    {"append", NULL, &(request).append},                                                           \
    {"replace", NULL, &(request).replace},                                                         \
    {"raw", NULL, &(request).raw},                                                                 \
    {"page-size", &(request).page_size, NULL}
/* clang-format on */

static inline bool load_has_options(const load_request *request)
{
    return request->append || request->replace || request->raw || request->page_size != NULL;
}

/* A kind of file that lines can go into. Each function is given the `self` of line_load. */
typedef struct load_target {
    const cli_command *command;
    const mb_layer *(*layer)(void);
    const char *singular, *plural; /* what a line becomes: "record" and "records" */
    size_t max_line;               /* in bytes, whatever the page size */
    size_t pool_bytes;             /* 0 for DATABASE_POOL_BYTES */

    /* Without `create`, MB_ERR_NOT_FOUND if there is no such file. */
    mb_status (*open)(void *self, const cli_database *database, const char *name, bool create);
    void (*close)(void *self); /* also called when nothing is open */

    /* MB_ERR_ARGUMENT means that the line is at fault, and the message then gets "FILE:LINE: ".
     * A line of more than `max_line` bytes comes with a NULL `text` and a `length` of SIZE_MAX,
     * so that it is refused here, with the limit that really holds. */
    mb_status (*add)(void *self, const text_line *line);

    /* Optional, after the last line. It may correct the count, which starts as that of the lines.
     * MB_ERR_ARGUMENT means that the input is at fault, and the message then gets "FILE: ". */
    mb_status (*finish)(void *self, uint64_t *count);
} load_target;

/* Checks the options, loads, and prints "Loaded N records" or the failure. */
cli_exit line_load(const load_request *request, const load_target *target, void *self);

#endif
