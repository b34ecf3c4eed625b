#include "cli/layers.h"

#include <minibase/minibase.h>

cli_layer_list cli_layers(void)
{
    return (cli_layer_list){{mb_heap_layer(), mb_btree_layer()}};
}

mb_status cli_drop_file(const mb_layer *layer, const cli_database *database, const char *name)
{
    const cli_layer_list known = cli_layers();
    return mb_layer_drop_by_name(layer, database->disk, database->pool, name, known.layers);
}
