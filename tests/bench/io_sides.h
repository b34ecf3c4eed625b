/* The three sides of the I/O benchmark. Each has its own file of the same pages, written the same
 * way, and as many frames as the others. */
#ifndef TESTS_BENCH_IO_SIDES_H
#define TESTS_BENCH_IO_SIDES_H

#include "tests/bench/berkeley.h"

#include <minibase/buffer.h>

enum { IO_FILE_PAGES = 65536, IO_PAGES_PER_MIB = 256 };

typedef enum io_kind { IO_MINIBASE, IO_BARE, IO_BERKELEY, IO_KINDS } io_kind;

typedef struct io_side {
    io_kind kind;
    uint32_t frames;
    bool batch_writes;
    uint32_t operations; /* in a round */
    uint64_t seed;       /* of the next round: every side sees the same pages */
    uint64_t changes;    /* so far */
    char *path;
    int descriptor; /* the bare side's file, and every side's way to the system's cache */

    mb_disk *disk;
    mb_pool *pool;
    uint8_t *buffers; /* the bare side's frames */
    berkeley_pool berkeley;
} io_side;

/* Makes the file, durable and in the system's cache, and an empty pool on it. */
void io_open(io_side *side);
void io_close(io_side *side);

/* Pins or reads the page, counted from 0, and checks its first word. If `changes`, it also changes
 * the second, and marks the page dirty or writes it. */
void io_touch(io_side *side, uint32_t page, bool changes);

/* Moves 1 MiB between the bare side's frames and its file. */
void io_transfer_mib(const io_side *side, uint32_t first_page, bool writing);

void io_sync(io_side *side);

/* Empties the system's cache of the file. */
void io_chill(const io_side *side);

#endif
