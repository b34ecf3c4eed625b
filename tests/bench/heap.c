/* Loads and scans records of 100 bytes in a heap file and in an SQLite table.
 *
 * Both sides have 4 KiB pages and a cache of 16 MiB, open and close their file within the time, and
 * make the load durable with one commit. SQLite uses a prepared statement, one transaction and its
 * default journal. A scan starts with an empty cache, and reads both ends of each record. Each run
 * is a process of its own, which gives its peak memory.
 *
 * Usage: heap [RECORDS]... */
#include "tests/bench/measure.h"

#include <inttypes.h>
#include <minibase/heap.h>
#include <minibase/helpers.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    RECORD_SIZE = 100,
    LAST_WORD = RECORD_SIZE - 8,
    FRAMES = 4096,
    RECORDS_PER_FLUSH = 4096,
    ROUNDS = 3
};

typedef struct side side;
struct side {
    const char *name;
    void (*work)(const side *self);
    const char *path;
    uint64_t records;
    long peak_kib;
};

static const uint8_t *make_record(uint64_t number)
{
    static uint8_t record[RECORD_SIZE];
    mb_store64(record, number);
    mb_store64(record + LAST_WORD, ~number);
    return record;
}

static void check_record(const uint8_t *record, size_t size, uint64_t number)
{
    if (size != RECORD_SIZE || mb_load64(record) != number ||
        mb_load64(record + LAST_WORD) != ~number) {
        bench_require(false, "a scan gave the wrong record");
    }
}

/* ---- Minibase ---- */

static mb_pool *make_pool(mb_disk *disk, bool batch_writes)
{
    mb_pool *pool;
    const mb_pool_options options = {.frames = FRAMES, .batch_writes = batch_writes};
    bench_check(mb_pool_create(mb_disk_device(disk), &options, &pool));
    return pool;
}

static void close_ours(mb_disk *disk, mb_pool *pool, mb_heap *heap)
{
    bench_check(mb_heap_close(heap));
    bench_check(mb_pool_destroy(pool));
    bench_check(mb_disk_close(disk));
}

static void load_ours_with(const side *self, uint64_t records_per_flush, bool batch_writes)
{
    mb_disk *disk;
    mb_heap *heap;
    bench_check(mb_disk_create(self->path, NULL, &disk));
    mb_pool *const pool = make_pool(disk, batch_writes);
    bench_check(mb_heap_create(disk, pool, "records", &heap));
    for (uint64_t i = 0, unflushed = 0; i < self->records; i++) {
        bench_check(mb_heap_insert(heap, make_record(i), RECORD_SIZE, NULL));
        if (++unflushed == records_per_flush) {
            bench_check(mb_pool_flush_all(pool));
            unflushed = 0;
        }
    }
    close_ours(disk, pool, heap);
}

static void load_ours(const side *self)
{
    load_ours_with(self, UINT64_MAX, false);
}

static void load_ours_with_batch_writes(const side *self)
{
    load_ours_with(self, UINT64_MAX, true);
}

static void load_ours_flushing(const side *self)
{
    load_ours_with(self, RECORDS_PER_FLUSH, false);
}

static void scan_ours_with(const side *self, const mb_heap_scan_options *options)
{
    mb_disk *disk;
    mb_heap *heap;
    mb_heap_scan *scan;
    bench_check(mb_disk_open(self->path, &(mb_disk_options){.read_only = true}, &disk));
    mb_pool *const pool = make_pool(disk, false);
    bench_check(mb_heap_open(disk, pool, "records", &heap));
    bench_check(mb_heap_scan_open(heap, options, &scan));
    uint64_t count = 0;
    for (mb_record record; mb_heap_scan_next(scan, &record) == MB_OK;) {
        check_record(record.data, record.size, count++);
    }
    bench_require(count == self->records, mb_last_error());
    bench_check(mb_heap_scan_close(scan));
    close_ours(disk, pool, heap);
}

static void scan_ours(const side *self)
{
    scan_ours_with(self, NULL);
}

static void scan_ours_ahead(const side *self)
{
    scan_ours_with(self, &(mb_heap_scan_options){.prefetch = true});
}

/* ---- SQLite ---- */

static void expect(sqlite3 *database, int result, int expected)
{
    if (result != expected) {
        bench_require(false, sqlite3_errmsg(database));
    }
}

static sqlite3 *open_sqlite(const char *path, int mode)
{
    sqlite3 *database;
    const int result = sqlite3_open_v2(path, &database, mode | SQLITE_OPEN_NOMUTEX, NULL);
    expect(database, result, SQLITE_OK);
    expect(database,
           sqlite3_exec(database,
                        "PRAGMA page_size = 4096; PRAGMA cache_size = 4096; PRAGMA mmap_size = 0; "
                        "PRAGMA synchronous = FULL",
                        NULL, NULL, NULL),
           SQLITE_OK);
    return database;
}

static sqlite3_stmt *prepare(sqlite3 *database, const char *text)
{
    sqlite3_stmt *statement;
    expect(database, sqlite3_prepare_v2(database, text, -1, &statement, NULL), SQLITE_OK);
    return statement;
}

static void load_sqlite(const side *self)
{
    sqlite3 *const database = open_sqlite(self->path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    expect(database, sqlite3_exec(database, "BEGIN; CREATE TABLE t (r BLOB)", NULL, NULL, NULL),
           SQLITE_OK);
    sqlite3_stmt *const insert = prepare(database, "INSERT INTO t VALUES (?)");
    for (uint64_t i = 0; i < self->records; i++) {
        expect(database, sqlite3_bind_blob(insert, 1, make_record(i), RECORD_SIZE, SQLITE_STATIC),
               SQLITE_OK);
        expect(database, sqlite3_step(insert), SQLITE_DONE);
        expect(database, sqlite3_reset(insert), SQLITE_OK);
    }
    expect(database, sqlite3_finalize(insert), SQLITE_OK);
    expect(database, sqlite3_exec(database, "COMMIT", NULL, NULL, NULL), SQLITE_OK);
    expect(database, sqlite3_close(database), SQLITE_OK);
}

static void scan_sqlite(const side *self)
{
    sqlite3 *const database = open_sqlite(self->path, SQLITE_OPEN_READONLY);
    sqlite3_stmt *const select = prepare(database, "SELECT r FROM t");
    uint64_t count = 0;
    while (sqlite3_step(select) == SQLITE_ROW) {
        const void *const record = sqlite3_column_blob(select, 0);
        check_record(record, (size_t)sqlite3_column_bytes(select, 0), count++);
    }
    bench_require(count == self->records, "SQLite's scan ended early");
    expect(database, sqlite3_finalize(select), SQLITE_OK);
    expect(database, sqlite3_close(database), SQLITE_OK);
}

/* ---- Measuring ---- */

static void remove_file(void *context)
{
    (void)remove(((const side *)context)->path);
}

static void run_in_child(void *context)
{
    side *const self = context;
    bench_require(fflush(stdout) == 0, "cannot write the results");
    const pid_t child = fork();
    bench_require(child >= 0, "fork");
    if (child == 0) {
        self->work(self);
        _exit(EXIT_SUCCESS);
    }
    int status;
    struct rusage usage;
    bench_require(wait4(child, &status, 0, &usage) == child && status == 0, "a run failed");
    self->peak_kib = MB_MAX(self->peak_kib, usage.ru_maxrss);
}

enum { MAX_SIDES = 4 };

/* SQLite is the last side. */
static void compare(const char *what, side *sides, size_t count, void (*before)(void *context))
{
    bench_contender contenders[MAX_SIDES];
    for (size_t i = 0; i < count; i++) {
        contenders[i] = (bench_contender){sides[i].name, &sides[i], before, run_in_child, 0};
    }
    bench_measure(contenders, count, ROUNDS);
    char title[80];
    snprintf(title, sizeof title, "%s %" PRIu64 " records, for each record", what, sides->records);
    bench_print(title, contenders, count, count - 1, sides->records);
    printf("  peak memory, in the same order:");
    for (size_t i = 0; i < count; i++) {
        printf(" %.1f MiB%s", (double)sides[i].peak_kib / 1024, i + 1 < count ? "," : "\n");
    }
}

static void measure(uint64_t records)
{
    char *const ours = bench_path("heap.db");
    char *const theirs = bench_path("heap.sqlite");
    side loads[] = {{"Minibase", load_ours, ours, records, 0},
                    {"Minibase, with batch_writes", load_ours_with_batch_writes, ours, records, 0},
                    {"Minibase, flushing by hand", load_ours_flushing, ours, records, 0},
                    {"SQLite", load_sqlite, theirs, records, 0}};
    compare("Load", loads, MB_COUNT_OF(loads), remove_file);
    side scans[] = {{"Minibase", scan_ours, ours, records, 0},
                    {"Minibase, with prefetch", scan_ours_ahead, ours, records, 0},
                    {"SQLite", scan_sqlite, theirs, records, 0}};
    compare("Scan", scans, MB_COUNT_OF(scans), NULL);
    bench_require(remove(ours) == 0 && remove(theirs) == 0, "cannot remove the files");
    free(ours);
    free(theirs);
}

int main(int argc, char **argv)
{
    if (argc == 1) {
        measure(1000000);
        measure(10000000);
    }
    for (int i = 1; i < argc; i++) {
        char *end;
        const uint64_t records = strtoull(argv[i], &end, 10);
        bench_require(*end == '\0' && records > 0, "each argument is a number of records");
        measure(records);
    }
    return EXIT_SUCCESS;
}
