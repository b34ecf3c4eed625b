/* The text that LMDB's mdb_dump writes and mdb_load reads:
 *
 *     VERSION=3            a header of NAME=VALUE lines
 *     format=bytevalue
 *     HEADER=END
 *      616e74              a key, after one space
 *      736d616c6c          its value
 *     DATA=END
 *
 * With `format=bytevalue` each byte is two hexadecimal digits. With `format=print` a printable byte
 * stands for itself, a backslash is doubled, and any other byte is a backslash and two digits. */
#ifndef CLI_BTREE_DUMP_FORMAT_H
#define CLI_BTREE_DUMP_FORMAT_H

#include "input/lines.h"

#include <minibase/btree.h>
#include <stdio.h>

/* ---- Reading ---- */

typedef enum dump_part { DUMP_HEADER, DUMP_KEY, DUMP_VALUE, DUMP_ENDED } dump_part;

/* Start from a zeroed struct. */
typedef struct dump_reader {
    dump_part expected;
    bool has_version;
    bool is_print_format;
    size_t key_size;
    uint8_t key[MB_MAX_PAGE_SIZE / 8];
} dump_reader;

/* Whether a file that starts with this line is a dump. */
bool dump_starts_with(const text_line *line);

/* Takes the next line, and decodes it in place. If that completes an entry, it fills in `entry`,
 * and otherwise it sets `entry->key` to NULL. MB_ERR_ARGUMENT: the line is wrong. */
mb_status dump_read_line(dump_reader *reader, const text_line *line, size_t max_key_size,
                         mb_btree_entry *entry);

/* MB_ERR_ARGUMENT: the dump was cut off. */
mb_status dump_read_end(const dump_reader *reader);

/* ---- Writing ---- */

void dump_write_header(const mb_btree_counters *counters, uint32_t page_size, FILE *out);
void dump_write_entry(const mb_btree_entry *entry, FILE *out);
void dump_write_end(FILE *out);

#endif
