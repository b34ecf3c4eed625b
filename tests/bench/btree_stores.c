#include "tests/bench/btree_stores.h"

#include "tests/bench/berkeley.h"
#include "tests/bench/measure.h"

#include <lmdb.h>
#include <minibase/btree.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>

static void *allocate(size_t size)
{
    void *const memory = calloc(1, size);
    bench_require(memory != NULL, "out of memory");
    return memory;
}

static uint64_t entry_digest(const void *key, size_t key_size, const void *value, size_t value_size)
{
    return ((const uint8_t *)key)[key_size - 1] + store_digest(value, value_size);
}

/* ---- Minibase. MB_BENCH_POLICY may name the pool's policy. ---- */

typedef struct ours {
    mb_disk *disk;
    mb_pool *pool;
    mb_btree *tree;
} ours;

static void *open_ours(const store_options *options)
{
    ours *const self = allocate(sizeof *self);
    const mb_pool_options pool = {.frames = (uint32_t)(options->cache_bytes / STORE_PAGE_SIZE),
                                  .policy = getenv("MB_BENCH_POLICY"),
                                  .batch_writes = true};
    bench_check(
        (options->create ? mb_disk_create : mb_disk_open)(options->path, NULL, &self->disk));
    bench_check(mb_pool_create(mb_disk_device(self->disk), &pool, &self->pool));
    bench_check((options->create ? mb_btree_create : mb_btree_open)(self->disk, self->pool, "t",
                                                                    &self->tree));
    return self;
}

static void put_ours(void *self, const uint8_t *key, const uint8_t *value)
{
    bench_check(mb_btree_put(((ours *)self)->tree, key, STORE_KEY_SIZE, value, STORE_VALUE_SIZE));
}

static uint64_t get_ours(void *self, const uint8_t *key)
{
    uint8_t value[STORE_VALUE_SIZE];
    size_t size;
    bench_check(
        mb_btree_get(((ours *)self)->tree, key, STORE_KEY_SIZE, value, sizeof value, &size));
    return store_digest(value, size);
}

static uint64_t scan_ours(void *self)
{
    mb_btree_scan *scan;
    bench_check(mb_btree_scan_open(((ours *)self)->tree, NULL, &scan));
    uint64_t sum = 0;
    for (mb_btree_entry entry; mb_btree_scan_next(scan, &entry) == MB_OK;) {
        sum += entry_digest(entry.key, entry.key_size, entry.value, entry.value_size);
    }
    bench_check(mb_btree_scan_close(scan));
    return sum;
}

static void commit_ours(void *self)
{
    bench_check(mb_pool_sync(((ours *)self)->pool));
}

static void close_ours(void *context)
{
    ours *const self = context;
    bench_check(mb_btree_close(self->tree));
    bench_check(mb_pool_destroy(self->pool));
    bench_check(mb_disk_close(self->disk));
    free(self);
}

const store_type store_minibase = {"Minibase", open_ours,   put_ours,  get_ours,
                                   scan_ours,  commit_ours, close_ours};

/* ---- LMDB, with its default flags ---- */

typedef struct lmdb {
    MDB_env *environment;
    MDB_txn *transaction;
    MDB_dbi table;
    unsigned put_flags;
} lmdb;

static void lmdb_check(int result)
{
    if (result != 0) {
        bench_require(false, mdb_strerror(result));
    }
}

static void *open_lmdb(const store_options *options)
{
    lmdb *const self = allocate(sizeof *self);
    self->put_flags = options->in_order ? MDB_APPEND : 0;
    lmdb_check(mdb_env_create(&self->environment));
    lmdb_check(mdb_env_set_mapsize(self->environment, SIZE_MAX >> 26));
    lmdb_check(mdb_env_open(self->environment, options->path, MDB_NOSUBDIR | MDB_NOLOCK, 0600));
    lmdb_check(mdb_txn_begin(self->environment, NULL, 0, &self->transaction));
    lmdb_check(mdb_dbi_open(self->transaction, NULL, 0, &self->table));
    return self;
}

static void put_lmdb(void *context, const uint8_t *key, const uint8_t *value)
{
    const lmdb *const self = context;
    lmdb_check(mdb_put(self->transaction, self->table, &(MDB_val){STORE_KEY_SIZE, (void *)key},
                       &(MDB_val){STORE_VALUE_SIZE, (void *)value}, self->put_flags));
}

static uint64_t get_lmdb(void *context, const uint8_t *key)
{
    const lmdb *const self = context;
    MDB_val value;
    lmdb_check(
        mdb_get(self->transaction, self->table, &(MDB_val){STORE_KEY_SIZE, (void *)key}, &value));
    return store_digest(value.mv_data, value.mv_size);
}

static uint64_t scan_lmdb(void *context)
{
    const lmdb *const self = context;
    MDB_cursor *cursor;
    lmdb_check(mdb_cursor_open(self->transaction, self->table, &cursor));
    uint64_t sum = 0;
    for (MDB_val key, value; mdb_cursor_get(cursor, &key, &value, MDB_NEXT) == 0;) {
        sum += entry_digest(key.mv_data, key.mv_size, value.mv_data, value.mv_size);
    }
    mdb_cursor_close(cursor);
    return sum;
}

static void commit_lmdb(void *context)
{
    lmdb *const self = context;
    self->put_flags = 0; /* the load is over */
    lmdb_check(mdb_txn_commit(self->transaction));
    lmdb_check(mdb_txn_begin(self->environment, NULL, 0, &self->transaction));
}

static void close_lmdb(void *context)
{
    lmdb *const self = context;
    mdb_txn_abort(self->transaction);
    mdb_env_close(self->environment);
    free(self);
}

const store_type store_lmdb = {"LMDB",    open_lmdb,   put_lmdb,  get_lmdb,
                               scan_lmdb, commit_lmdb, close_lmdb};

/* ---- SQLite: a table WITHOUT ROWID and prepared statements. Small commits use its write-ahead
 * log, and large ones its default journal, because each is the faster there. ---- */

typedef struct sqlite {
    sqlite3 *database;
    sqlite3_stmt *put, *get, *scan;
} sqlite;

static void sqlite_expect(const sqlite *self, int result, int expected)
{
    if (result != expected) {
        bench_require(false, sqlite3_errmsg(self->database));
    }
}

static void sqlite_run(const sqlite *self, const char *text)
{
    sqlite_expect(self, sqlite3_exec(self->database, text, NULL, NULL, NULL), SQLITE_OK);
}

static void sqlite_prepare(const sqlite *self, const char *text, sqlite3_stmt **statement)
{
    sqlite_expect(self, sqlite3_prepare_v2(self->database, text, -1, statement, NULL), SQLITE_OK);
}

static void *open_sqlite(const store_options *options)
{
    sqlite *const self = allocate(sizeof *self);
    const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    sqlite_expect(self, sqlite3_open_v2(options->path, &self->database, flags, NULL), SQLITE_OK);
    char text[400];
    snprintf(text, sizeof text,
             "PRAGMA page_size = %d; PRAGMA cache_size = %d; PRAGMA mmap_size = 0; "
             "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = %s; "
             "PRAGMA synchronous = FULL; BEGIN; "
             "CREATE TABLE IF NOT EXISTS t (k BLOB PRIMARY KEY, v BLOB) WITHOUT ROWID",
             STORE_PAGE_SIZE, (int)(options->cache_bytes / STORE_PAGE_SIZE),
             options->small_commits ? "WAL" : "DELETE");
    sqlite_run(self, text);
    sqlite_prepare(self, "INSERT OR REPLACE INTO t VALUES (?, ?)", &self->put);
    sqlite_prepare(self, "SELECT v FROM t WHERE k = ?", &self->get);
    sqlite_prepare(self, "SELECT k, v FROM t", &self->scan);
    return self;
}

static void sqlite_bind(const sqlite *self, sqlite3_stmt *statement, int place, const void *bytes,
                        int size)
{
    sqlite_expect(self, sqlite3_bind_blob(statement, place, bytes, size, SQLITE_STATIC), SQLITE_OK);
}

static void put_sqlite(void *context, const uint8_t *key, const uint8_t *value)
{
    const sqlite *const self = context;
    sqlite_bind(self, self->put, 1, key, STORE_KEY_SIZE);
    sqlite_bind(self, self->put, 2, value, STORE_VALUE_SIZE);
    sqlite_expect(self, sqlite3_step(self->put), SQLITE_DONE);
    sqlite_expect(self, sqlite3_reset(self->put), SQLITE_OK);
}

static uint64_t get_sqlite(void *context, const uint8_t *key)
{
    const sqlite *const self = context;
    sqlite_bind(self, self->get, 1, key, STORE_KEY_SIZE);
    sqlite_expect(self, sqlite3_step(self->get), SQLITE_ROW);
    const uint64_t digest = store_digest(sqlite3_column_blob(self->get, 0), STORE_VALUE_SIZE);
    sqlite_expect(self, sqlite3_reset(self->get), SQLITE_OK);
    return digest;
}

static uint64_t scan_sqlite(void *context)
{
    const sqlite *const self = context;
    uint64_t sum = 0;
    while (sqlite3_step(self->scan) == SQLITE_ROW) {
        sum += entry_digest(sqlite3_column_blob(self->scan, 0), STORE_KEY_SIZE,
                            sqlite3_column_blob(self->scan, 1), STORE_VALUE_SIZE);
    }
    sqlite_expect(self, sqlite3_reset(self->scan), SQLITE_OK);
    return sum;
}

static void commit_sqlite(void *self)
{
    sqlite_run(self, "COMMIT; BEGIN");
}

static void close_sqlite(void *context)
{
    sqlite *const self = context;
    sqlite_expect(self, sqlite3_finalize(self->put), SQLITE_OK);
    sqlite_expect(self, sqlite3_finalize(self->get), SQLITE_OK);
    sqlite_expect(self, sqlite3_finalize(self->scan), SQLITE_OK);
    sqlite_expect(self, sqlite3_close(self->database), SQLITE_OK);
    free(self);
}

const store_type store_sqlite = {"SQLite",    open_sqlite,   put_sqlite,  get_sqlite,
                                 scan_sqlite, commit_sqlite, close_sqlite};

/* ---- Berkeley DB, without locks or a log. That is its fastest setting: a commit is durable, but
 * unlike the others' it is not atomic. ---- */

static void *open_berkeley(const store_options *options)
{
    enum { GIB = 1 << 30 };
    DB *database;
    berkeley_check(db_create(&database, NULL, 0));
    berkeley_check(database->set_pagesize(database, STORE_PAGE_SIZE));
    berkeley_check(database->set_cachesize(database, (uint32_t)(options->cache_bytes / GIB),
                                           (uint32_t)(options->cache_bytes % GIB), 1));
    berkeley_check(
        database->open(database, NULL, options->path, NULL, DB_BTREE, DB_CREATE | DB_NOMMAP, 0600));
    return database;
}

static void put_berkeley(void *self, const uint8_t *key, const uint8_t *value)
{
    DB *const database = self;
    berkeley_check(database->put(database, NULL,
                                 &(DBT){.data = (void *)key, .size = STORE_KEY_SIZE},
                                 &(DBT){.data = (void *)value, .size = STORE_VALUE_SIZE}, 0));
}

static uint64_t get_berkeley(void *self, const uint8_t *key)
{
    DB *const database = self;
    DBT value = {0};
    berkeley_check(database->get(database, NULL,
                                 &(DBT){.data = (void *)key, .size = STORE_KEY_SIZE}, &value, 0));
    return store_digest(value.data, value.size);
}

static uint64_t scan_berkeley(void *self)
{
    DB *const database = self;
    DBC *cursor;
    berkeley_check(database->cursor(database, NULL, &cursor, 0));
    uint64_t sum = 0;
    for (DBT key = {0}, value = {0}; cursor->get(cursor, &key, &value, DB_NEXT) == 0;) {
        sum += entry_digest(key.data, key.size, value.data, value.size);
    }
    berkeley_check(cursor->close(cursor));
    return sum;
}

static void commit_berkeley(void *self)
{
    berkeley_check(((DB *)self)->sync(self, 0));
}

static void close_berkeley(void *self)
{
    berkeley_check(((DB *)self)->close(self, 0));
}

const store_type store_berkeley = {"Berkeley DB", open_berkeley,   put_berkeley,  get_berkeley,
                                   scan_berkeley, commit_berkeley, close_berkeley};
