/* Seeded changes, for the tests that need a file with some history. */
#ifndef TESTS_HEAP_WORKLOAD_H
#define TESTS_HEAP_WORKLOAD_H

#include "base/random.h"
#include "tests/course/heap_fixture.h"

typedef enum workload_kind { WORKLOAD_INSERT, WORKLOAD_UPDATE, WORKLOAD_DELETE } workload_kind;

typedef struct workload_step {
    workload_kind kind;
    size_t index; /* of a live record, to update or delete */
    uint32_t size;
} workload_step;

/* Sizes are mostly small, with empty, half-page and largest records among them. */
workload_step workload_choose(const heap_fixture *fixture, mb_random *random);

mb_status workload_apply(heap_fixture *fixture, workload_step step);

/* Chooses and applies `count` steps, which must succeed. */
void workload_run(heap_fixture *fixture, mb_random *random, uint32_t count);

#endif
