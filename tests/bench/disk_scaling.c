/* How opening, allocating, syncing and rolling back change in a file 10 and 100 times larger. */
#include "tests/bench/measure.h"

#include <minibase/storage.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { ROLLBACKS = 500, ROLLED_BACK_PAGES = 10 };
enum { SIZES = 3, SMALLEST = 10000, PAGE_SIZE = 512, ALLOCATIONS = 10000, SYNCS = 20, ROUNDS = 11 };

typedef struct sized_file {
    char name[32];
    uint64_t pages;
    char *path;
    mb_disk *disk;
} sized_file;

static const uint8_t page[PAGE_SIZE] = "contents";

/* Every tenth page is freed again, so a run of two must be sought past all those holes. */
static void make_file(sized_file *file)
{
    mb_page_id first;
    snprintf(file->name, sizeof file->name, "%u pages", (unsigned)file->pages);
    file->path = bench_path(file->name);
    bench_check(
        mb_disk_create(file->path, &(mb_disk_options){.page_size = PAGE_SIZE}, &file->disk));
    bench_check(mb_disk_allocate(file->disk, file->pages, &first));
    for (mb_page_id id = first; id <= file->pages; id++) {
        bench_check(id % 10 == 5 ? mb_disk_free(file->disk, id, 1)
                                 : mb_disk_write(file->disk, id, page));
    }
    bench_check(mb_disk_close(file->disk));
}

static void open_file(void *context)
{
    const sized_file *const file = context;
    for (uint64_t pages = 0; pages < 100 * SMALLEST; pages += file->pages) {
        mb_disk *disk;
        bench_check(mb_disk_open(file->path, &(mb_disk_options){.read_only = true}, &disk));
        bench_check(mb_disk_close(disk));
    }
}

static void allocate(void *context)
{
    const sized_file *const file = context;
    for (int i = 0; i < ALLOCATIONS; i++) {
        mb_page_id first;
        bench_check(mb_disk_allocate(file->disk, 2, &first));
        bench_check(mb_disk_free(file->disk, first, 2));
    }
}

static void sync_one_page(void *context)
{
    const sized_file *const file = context;
    for (int i = 0; i < SYNCS; i++) {
        bench_check(mb_disk_write(file->disk, file->pages / 2, page));
        bench_check(mb_disk_sync(file->disk));
    }
}

/* `stride` is the distance between the pages, a multiple of 10, so that none of them is free. */
static void change_pages(const sized_file *file, uint64_t stride)
{
    for (uint64_t i = 0; i < ROLLED_BACK_PAGES; i++) {
        bench_check(mb_disk_write(file->disk, 1 + i * stride, page));
    }
}

static void roll_back(const sized_file *file, uint64_t stride)
{
    for (int i = 0; i < ROLLBACKS; i++) {
        change_pages(file, stride);
        bench_check(mb_disk_rollback(file->disk));
    }
}

static void roll_back_near(void *file)
{
    roll_back(file, 10);
}

static void roll_back_spread(void *context)
{
    const sized_file *const file = context;
    roll_back(file, file->pages / ROLLED_BACK_PAGES);
}

static void compare(const char *title, sized_file *files, void (*run)(void *), uint64_t operations)
{
    bench_contender contenders[SIZES];
    for (size_t i = 0; i < SIZES; i++) {
        contenders[i] = (bench_contender){.name = files[i].name, .context = &files[i], .run = run};
    }
    bench_measure(contenders, SIZES, ROUNDS);
    bench_print(title, contenders, SIZES, 0, operations);
}

int main(void)
{
    sized_file files[SIZES];
    for (size_t i = 0; i < SIZES; i++) {
        files[i].pages = i == 0 ? SMALLEST : 10 * files[i - 1].pages;
        make_file(&files[i]);
    }
    compare("Opening; for each page of the file", files, open_file, 100 * SMALLEST);
    for (size_t i = 0; i < SIZES; i++) {
        bench_check(mb_disk_open(files[i].path, NULL, &files[i].disk));
    }
    compare("Allocating and freeing a run in a fragmented file", files, allocate, ALLOCATIONS);
    compare("Writing one page and syncing", files, sync_one_page, SYNCS);
    compare("Writing 10 nearby pages and rolling back", files, roll_back_near, ROLLBACKS);
    compare("The same with pages from all over the file", files, roll_back_spread, ROLLBACKS);
    for (size_t i = 0; i < SIZES; i++) {
        bench_check(mb_disk_close(files[i].disk));
        bench_require(unlink(files[i].path) == 0, "cannot remove the file");
        free(files[i].path);
    }
    return 0;
}
