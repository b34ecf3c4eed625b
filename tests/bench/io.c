/* Misses, updates, scans and flushes through the pool, beside bare system calls and Berkeley DB's
 * memory pool. Arguments name the rows to run. The files go in TMPDIR or the current directory,
 * which should be on a real disk. */
#include "base/compiler.h"
#include "base/random.h"
#include "tests/bench/io_sides.h"
#include "tests/bench/measure.h"

#include <stdio.h>
#include <string.h>

enum { SMALL_POOL = 1024, LARGE_POOL = 16384 };

static void touch_at_random(io_side *side, bool changes)
{
    mb_random random = {++side->seed};
    for (uint32_t i = 0; i < side->operations; i++) {
        io_touch(side, mb_random_below(&random, IO_FILE_PAGES), changes);
    }
}

static void miss(void *side)
{
    touch_at_random(side, false);
}

static void update(void *side)
{
    touch_at_random(side, true);
    io_sync(side);
}

static void start_afresh(void *side)
{
    io_close(side);
    io_open(side);
}

static void chill(void *side)
{
    io_chill(side);
}

static void scan(void *context)
{
    io_side *const side = context;
    for (uint32_t first = 0; first < IO_FILE_PAGES; first += IO_PAGES_PER_MIB) {
        if (side->kind == IO_BARE) {
            io_transfer_mib(side, first, false);
            continue;
        }
        if (side->kind == IO_MINIBASE) {
            bench_check(mb_pool_prefetch(side->pool, first + 1, IO_PAGES_PER_MIB, 0));
        }
        for (uint32_t page = first; page < first + IO_PAGES_PER_MIB; page++) {
            io_touch(side, page, false);
        }
    }
}

static void dirty_the_pool(void *context)
{
    io_side *const side = context;
    for (uint32_t page = 0; page < side->operations; page++) {
        io_touch(side, page, side->kind != IO_BARE);
    }
}

static void flush(void *context)
{
    io_side *const side = context;
    if (side->kind == IO_BARE) {
        for (uint32_t first = 0; first < side->operations; first += IO_PAGES_PER_MIB) {
            io_transfer_mib(side, first, true);
        }
    }
    io_sync(side);
}

typedef struct io_row {
    const char *name;
    const char *title;
    const char *bare_name;
    uint32_t frames;
    uint32_t operations;
    unsigned rounds;
    void (*prepare)(void *side);
    void (*run)(void *side);
    bool batch_writes;
} io_row;

static const io_row rows[] = {
    {"miss", "Miss: 1,024 frames over 256 MiB in the system's cache; for each pin", "pread",
     SMALL_POOL, 50000, 31, NULL, miss, false},
    {"dirty", "Dirty: 20,000 random updates of that file, then a sync; for each update",
     "pwrite in place", SMALL_POOL, 20000, 15, NULL, update, false},
    {"batched", "The same with batch_writes; for each update", "pwrite in place", SMALL_POOL, 20000,
     15, NULL, update, true},
    {"growing", "Dirty, in a new file, where ours has no free slots and grows; for each update",
     "pwrite in place", SMALL_POOL, 20000, 5, start_afresh, update, false},
    {"scan", "Cold sequential scan of 256 MiB; for each page", "1 MiB reads", SMALL_POOL,
     IO_FILE_PAGES, 11, chill, scan, false},
    {"flush", "Flushing 64 MiB of neighbouring dirty pages, then a sync; for each page",
     "1 MiB writes", LARGE_POOL, LARGE_POOL, 15, dirty_the_pool, flush, false},
};

static void run_row(const io_row *row)
{
    const char *const names[IO_KINDS] = {"Minibase", row->bare_name, "Berkeley DB"};
    io_side sides[IO_KINDS];
    bench_contender contenders[IO_KINDS];
    for (io_kind kind = 0; kind < IO_KINDS; kind++) {
        sides[kind] = (io_side){.kind = kind,
                                .frames = row->frames,
                                .batch_writes = row->batch_writes,
                                .operations = row->operations};
        io_open(&sides[kind]);
        contenders[kind] = (bench_contender){
            .name = names[kind], .context = &sides[kind], .prepare = row->prepare, .run = row->run};
    }
    bench_measure(contenders, IO_KINDS, row->rounds);
    bench_print(row->title, contenders, IO_KINDS, IO_BARE, row->operations);
    mb_disk_info info;
    bench_check(mb_disk_get_info(sides[IO_MINIBASE].disk, &info));
    printf("  Minibase's file is %.2f times as large as its pages\n",
           (double)info.file_size / IO_FILE_PAGES / BENCH_PAGE_SIZE);
    for (io_kind kind = 0; kind < IO_KINDS; kind++) {
        io_close(&sides[kind]);
    }
}

static const io_row *find_row(const char *name)
{
    size_t i = 0;
    while (i < MB_COUNT_OF(rows) && strcmp(name, rows[i].name) != 0) {
        i++;
    }
    bench_require(i < MB_COUNT_OF(rows),
                  "the rows are miss, dirty, batched, growing, scan and flush");
    return &rows[i];
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        run_row(find_row(argv[i]));
    }
    for (size_t i = 0; i < MB_COUNT_OF(rows) && argc == 1; i++) {
        run_row(&rows[i]);
    }
    return 0;
}
