/* Forges the pages of a B+-tree, and then uses it. tests/btree/forger.h has the rules. */
#include "tests/btree/forger.h"

#include <stdio.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static forger trees;
    if (trees.disk == NULL) {
        char path[64];
        snprintf(path, sizeof path, "fuzz-btree-%ld.db", (long)getpid());
        forger_start(&trees, path);
        (void)unlink(path); /* it stays open, and nothing is committed from here on */
    }
    (void)forger_run(&trees, data, size);
    return 0;
}
