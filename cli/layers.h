/* The layers that the program knows, for checking a database and for dropping damaged files. */
#ifndef CLI_LAYERS_H
#define CLI_LAYERS_H

#include "cli/database.h"

#include <minibase/layer.h>

enum { CLI_MAX_LAYERS = 4 };

typedef struct cli_layer_list {
    const mb_layer *layers[CLI_MAX_LAYERS + 1]; /* ends with NULL */
} cli_layer_list;

cli_layer_list cli_layers(void);

/* Drops the file `name` of `layer`, even if it is damaged. */
mb_status cli_drop_file(const mb_layer *layer, const cli_database *database, const char *name);

#endif
