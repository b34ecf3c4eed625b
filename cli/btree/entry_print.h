/* `minibase btree get` and `scan`: entries on standard output. */
#ifndef CLI_BTREE_ENTRY_PRINT_H
#define CLI_BTREE_ENTRY_PRINT_H

#include <minibase/btree.h>
#include <stdio.h>

/* Prints a key as a terminal should show it: all that is not text becomes \xNN, a tab too. */
void print_key_safely(const void *key, size_t size, FILE *out);

/* Prints the key's value, and a line end. */
mb_status print_value(mb_btree *tree, const char *key);

/* Prints a range as lines of text, or as a dump. Stops early if the output is lost, which the
 * caller then reports. */
mb_status print_entries(mb_btree *tree, const mb_btree_scan_options *range, bool as_dump,
                        uint32_t page_size);

#endif
