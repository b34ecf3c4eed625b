/* A row of a table as a record, laid out so that the join need not parse it:
 *
 *     u32 hash of the key | u16 length of the key | the key | each other field, after a tab
 *
 * A key that is a decimal number is stored in its shortest form, so that 7, 007 and 7.0 join. Other
 * keys join if their bytes are the same. An empty key is like SQL's NULL, and joins nothing. */
#ifndef CLI_QUERIES_TUPLE_H
#define CLI_QUERIES_TUPLE_H

#include "input/rows.h"

#include <minibase/helpers.h>
#include <string.h>

enum { TUPLE_HASH = 0, TUPLE_KEY_LENGTH = 4, TUPLE_KEY = 6 };

/* Digits with an optional sign and an optional fraction after a point. */
bool tuple_is_number(const row_field *field);

/* The most bytes that tuple_encode writes for this row. */
size_t tuple_size_bound(const row *cells);

/* Gives the tuple's size. The row has a field `key_column`, of less than 64 KiB. */
size_t tuple_encode(const row *cells, size_t key_column, uint8_t *tuple);

static inline bool tuple_joins(const uint8_t *left, const uint8_t *right)
{
    if (mb_load32(left + TUPLE_HASH) != mb_load32(right + TUPLE_HASH)) {
        return false;
    }
    const size_t length = mb_load16(left + TUPLE_KEY_LENGTH);
    return length > 0 && length == mb_load16(right + TUPLE_KEY_LENGTH) &&
           memcmp(left + TUPLE_KEY, right + TUPLE_KEY, length) == 0;
}

#endif
