/* Four key-value stores behind one table of functions, for the B+-tree's benchmark. A failure ends
 * the program. */
#ifndef TESTS_BENCH_BTREE_STORES_H
#define TESTS_BENCH_BTREE_STORES_H

#include <minibase/helpers.h>

enum { STORE_KEY_SIZE = 20, STORE_VALUE_SIZE = 100, STORE_PAGE_SIZE = 4096 };

typedef struct store_options {
    const char *path;
    uint64_t cache_bytes; /* LMDB has no cache of its own */
    bool create;
    bool in_order;      /* until the first commit, the keys will be put in rising order */
    bool small_commits; /* there will be a commit after each put */
} store_options;

/* What a reader takes from an entry: both ends of its value. So each store must bring the value
 * from memory, but none is made to copy it. */
static inline uint64_t store_digest(const void *value, size_t size)
{
    return mb_load64(value) + 3 * mb_load64((const uint8_t *)value + size - 8);
}

/* A store is always in a transaction, which `commit` makes durable before it begins the next. */
typedef struct store_type {
    const char *name;
    void *(*open)(const store_options *options);
    void (*put)(void *self, const uint8_t *key, const uint8_t *value);
    uint64_t (*get)(void *self, const uint8_t *key); /* the value's digest */
    uint64_t (*scan)(void *self); /* the sum of all digests, and of each key's last byte */
    void (*commit)(void *self);
    void (*close)(void *self);
} store_type;

extern const store_type store_minibase, store_lmdb, store_sqlite, store_berkeley;

#endif
