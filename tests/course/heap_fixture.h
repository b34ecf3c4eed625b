/* A database with one heap file, and a plain array of what that file should hold. Each change is
 * made to the file and, if it succeeds, to the array. */
#ifndef TESTS_COURSE_HEAP_FIXTURE_H
#define TESTS_COURSE_HEAP_FIXTURE_H

#include "tests/support/harness.h"

#include <minibase/check.h>
#include <minibase/heap.h>

#define FIXTURE_NAME "records"

/* Its bytes follow from `size` and `seed`. */
typedef struct model_record {
    mb_record_id id;
    uint32_t size;
    uint32_t seed;
    bool live;
} model_record;

typedef struct heap_fixture {
    const char *path;
    uint32_t frames;
    mb_disk *disk;
    mb_pool *pool;
    mb_heap *heap;

    model_record *records; /* in the order of insertion, the deleted ones too */
    size_t count;
    size_t capacity;
    uint32_t next_seed;
} heap_fixture;

/* Replaces the database of an earlier fixture of the same test. */
void fixture_create(heap_fixture *fixture, const mb_disk_options *options, uint32_t frames);

/* Closing commits, and fails if a pin is left. The array outlasts it. */
void fixture_close(heap_fixture *fixture);
void fixture_open(heap_fixture *fixture, const mb_disk_options *options);
void fixture_reopen(heap_fixture *fixture);

/* Closes, if that has not been done, and frees the array. */
void fixture_destroy(heap_fixture *fixture);

/* The same fixture with an array of its own, which the caller frees. */
heap_fixture fixture_copy(const heap_fixture *fixture);

/* They last until the next call of any function here. */
const uint8_t *fixture_bytes(uint32_t size, uint32_t seed);

mb_status fixture_insert(heap_fixture *fixture, uint32_t size);
mb_status fixture_update(heap_fixture *fixture, size_t index, uint32_t size);
mb_status fixture_delete(heap_fixture *fixture, size_t index);

void fixture_insert_many(heap_fixture *fixture, size_t count, uint32_t size);

/* The index of the live record that a scan gave, whose bytes are checked. */
size_t fixture_identify(const heap_fixture *fixture, const mb_record *record);

/* Checks the count, every id (the deleted ones too), and that a scan gives each record once. */
void fixture_check(const heap_fixture *fixture);

/* Runs mb_check on the heap files. MB_ERR_NOT_FOUND: they are sound, but do not own every page. */
mb_status fixture_check_structure(const heap_fixture *fixture);

/* Checks that a scan gives the live records in the order of the array. */
void fixture_check_order(const heap_fixture *fixture);

mb_heap_counters fixture_counters(const heap_fixture *fixture);
uint64_t fixture_allocated_pages(const heap_fixture *fixture);
uint32_t fixture_pinned_frames(const heap_fixture *fixture);

#endif
