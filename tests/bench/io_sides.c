#include "tests/bench/io_sides.h"

#include "tests/bench/measure.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Berkeley DB 5.3's public `get` drops DB_MPOOL_DIRTY, so that nothing would ever be written. This
 * is the function behind it, which its own access methods call. */
extern int berkeley_get(DB_MPOOLFILE *file, db_pgno_t *page, void *thread, DB_TXN *transaction,
                        uint32_t flags, void *data) __asm__("__memp_fget");

static off_t offset_of(uint32_t page)
{
    return (off_t)page * BENCH_PAGE_SIZE;
}

static void fill(io_side *side)
{
    uint64_t words[BENCH_PAGE_SIZE / sizeof(uint64_t)];
    memset(words, 0x5A, sizeof words);
    words[1] = side->changes = 0;
    for (uint32_t page = 0; page < IO_FILE_PAGES; page++) {
        words[0] = page;
        if (side->kind == IO_MINIBASE) {
            bench_check(mb_disk_write(side->disk, page + 1, words));
        } else {
            const ssize_t size = pwrite(side->descriptor, words, sizeof words, offset_of(page));
            bench_require(size == BENCH_PAGE_SIZE, "cannot fill the file");
        }
    }
}

void io_open(io_side *side)
{
    static const char *const names[IO_KINDS] = {"minibase", "bare", "berkeley"};
    side->path = bench_path(names[side->kind]);
    if (side->kind == IO_MINIBASE) {
        mb_page_id first;
        const mb_pool_options options = {.frames = side->frames,
                                         .batch_writes = side->batch_writes};
        bench_check(mb_disk_create(side->path, NULL, &side->disk));
        bench_check(mb_disk_allocate(side->disk, IO_FILE_PAGES, &first));
        bench_check(mb_pool_create(mb_disk_device(side->disk), &options, &side->pool));
    }
    side->descriptor = open(side->path, O_RDWR | O_CREAT, 0600);
    bench_require(side->descriptor >= 0, "cannot open the file");
    fill(side);

    const size_t bytes = (size_t)side->frames * BENCH_PAGE_SIZE;
    if (side->kind == IO_BARE) {
        side->buffers = aligned_alloc(BENCH_PAGE_SIZE, bytes);
        bench_require(side->buffers != NULL, "out of memory");
        for (uint32_t page = 0; page < side->frames; page++) {
            io_touch(side, page, false); /* so that no round pays for faulting them in */
        }
    } else if (side->kind == IO_BERKELEY) {
        /* Its cache size counts its own bookkeeping too. */
        side->berkeley = berkeley_open(side->path, bytes + bytes / 8, false);
    }
    io_sync(side);
    bench_require(fdatasync(side->descriptor) == 0, "fdatasync");
}

/* A side that lost changes has not done the work. */
static void check_file(const io_side *side)
{
    uint64_t changes = 0;
    for (uint32_t page = 0; page < IO_FILE_PAGES; page++) {
        uint64_t words[BENCH_PAGE_SIZE / sizeof(uint64_t)];
        if (side->kind == IO_MINIBASE) {
            bench_check(mb_disk_read(side->disk, page + 1, words));
        } else {
            const ssize_t size = pread(side->descriptor, words, sizeof words, offset_of(page));
            bench_require(size == BENCH_PAGE_SIZE, "cannot read the file back");
        }
        changes += words[1];
    }
    bench_require(changes == side->changes, "not every change reached the file");
}

void io_close(io_side *side)
{
    check_file(side);
    if (side->kind == IO_BERKELEY) {
        berkeley_close(side->berkeley);
    }
    bench_check(mb_pool_destroy(side->pool));
    bench_check(mb_disk_close(side->disk));
    bench_require(close(side->descriptor) == 0 && unlink(side->path) == 0, "cannot clean up");
    free(side->buffers);
    free(side->path);
}

static void use(void *data, uint32_t page, bool changes)
{
    uint64_t *const words = data;
    if (words[0] != page) {
        bench_require(false, "a page has the wrong contents");
    }
    if (changes) {
        words[1]++;
    }
}

static uint8_t *buffer_for(const io_side *side, uint32_t page)
{
    return side->buffers + (size_t)(page % side->frames) * BENCH_PAGE_SIZE;
}

static void transfer(const io_side *side, uint32_t page, size_t size, bool writing)
{
    uint8_t *const data = buffer_for(side, page);
    const ssize_t done = writing ? pwrite(side->descriptor, data, size, offset_of(page))
                                 : pread(side->descriptor, data, size, offset_of(page));
    bench_require(done == (ssize_t)size, "a transfer failed");
}

void io_touch(io_side *side, uint32_t page, bool changes)
{
    side->changes += changes;
    if (side->kind == IO_MINIBASE) {
        mb_page pin;
        bench_check(mb_pool_pin(side->pool, page + 1, 0, &pin));
        use(pin.data, page, changes);
        bench_check(mb_pool_unpin(side->pool, &pin, changes ? MB_DIRTY : MB_CLEAN));
    } else if (side->kind == IO_BERKELEY) {
        DB_MPOOLFILE *const file = side->berkeley.file;
        void *data;
        berkeley_check(changes ? berkeley_get(file, &page, NULL, NULL, DB_MPOOL_DIRTY, &data)
                               : file->get(file, &page, NULL, 0, &data));
        use(data, page, changes);
        berkeley_check(file->put(file, data, DB_PRIORITY_UNCHANGED, 0));
    } else {
        transfer(side, page, BENCH_PAGE_SIZE, false);
        use(buffer_for(side, page), page, changes);
        if (changes) {
            transfer(side, page, BENCH_PAGE_SIZE, true);
        }
    }
}

void io_transfer_mib(const io_side *side, uint32_t first_page, bool writing)
{
    transfer(side, first_page, (size_t)IO_PAGES_PER_MIB * BENCH_PAGE_SIZE, writing);
    for (uint32_t page = first_page; page < first_page + IO_PAGES_PER_MIB && !writing; page++) {
        use(buffer_for(side, page), page, false);
    }
}

void io_sync(io_side *side)
{
    if (side->kind == IO_MINIBASE) {
        bench_check(mb_pool_sync(side->pool));
    } else if (side->kind == IO_BERKELEY) {
        berkeley_check(side->berkeley.file->sync(side->berkeley.file));
    } else {
        bench_require(fdatasync(side->descriptor) == 0, "fdatasync");
    }
}

void io_chill(const io_side *side)
{
    bench_require(fdatasync(side->descriptor) == 0 &&
                      posix_fadvise(side->descriptor, 0, 0, POSIX_FADV_DONTNEED) == 0,
                  "cannot empty the system's cache");
}
