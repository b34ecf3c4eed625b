/* Tells from its first bytes whether a text is UTF-16 or UTF-32. */
#ifndef BASE_ENCODING_H
#define BASE_ENCODING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct mb_encoding {
    const char *name; /* for iconv, such as "UTF-16LE"; NULL for UTF-8 and for all other text */
    size_t mark_size; /* the bytes of the byte-order mark at the start; 0 if there is none */
    size_t unit_size; /* 2 for UTF-16, 4 for UTF-32, and else 1 */
    bool is_big_endian;
} mb_encoding;

/* With `needs_mark`, only a byte-order mark counts. One encoding always has the same `name`
 * pointer. */
mb_encoding mb_detect_encoding(const char *bytes, size_t size, bool needs_mark);

/* The number in the first `unit_size` bytes. */
uint32_t mb_encoding_load_unit(const mb_encoding *encoding, const char *bytes);

#endif
