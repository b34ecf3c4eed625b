/* Keys, and their order: by memcmp, and then by size. */
#ifndef BTREE_KEY_H
#define BTREE_KEY_H

#include <minibase/helpers.h>

/* The bytes are borrowed. They are never NULL, even if there are none. */
typedef struct btree_key {
    const uint8_t *bytes;
    size_t size;
} btree_key;

/* For a caller's key, which may be NULL if it is empty. */
static inline btree_key key_of(const void *bytes, size_t size)
{
    return (btree_key){.bytes = bytes != NULL ? bytes : (const void *)"", .size = size};
}

/* The number of bytes at the start that are the same in both keys. */
static inline size_t key_common_size(btree_key a, btree_key b)
{
    enum { WORD = 8 };
    const size_t limit = MB_MIN(a.size, b.size);
    size_t same = 0;
    while (same + WORD <= limit && memcmp(a.bytes + same, b.bytes + same, WORD) == 0) {
        same += WORD;
    }
    while (same < limit && a.bytes[same] == b.bytes[same]) {
        same++;
    }
    return same;
}

/* Below 0 if `a` comes before `b`, 0 if they are equal, and above 0 if it comes after. */
static inline int key_compare(btree_key a, btree_key b)
{
    const size_t same = key_common_size(a, b);
    if (same < a.size && same < b.size) {
        return a.bytes[same] - b.bytes[same];
    }
    return (a.size > b.size) - (a.size < b.size);
}

static inline btree_key key_start(btree_key key, size_t size)
{
    return (btree_key){.bytes = key.bytes, .size = MB_MIN(key.size, size)};
}

/* What is left of the key after its first `size` bytes. */
static inline btree_key key_rest(btree_key key, size_t size)
{
    const size_t skipped = MB_MIN(key.size, size);
    return (btree_key){.bytes = key.bytes + skipped, .size = key.size - skipped};
}

#endif
