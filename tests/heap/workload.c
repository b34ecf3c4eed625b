#include "tests/heap/workload.h"

static uint32_t choose_size(const heap_fixture *fixture, mb_random *random)
{
    const uint32_t limit = (uint32_t)mb_heap_max_record_size(fixture->heap);
    switch (mb_random_below(random, 8)) {
    case 0:
        return mb_random_below(random, 12);
    case 1:
        return limit - mb_random_below(random, 20);
    case 2:
    case 3:
        return mb_random_below(random, limit);
    default:
        return mb_random_below(random, limit / 6);
    }
}

workload_step workload_choose(const heap_fixture *fixture, mb_random *random)
{
    workload_step step = {.kind = WORKLOAD_INSERT, .size = choose_size(fixture, random)};
    const uint32_t dice = mb_random_below(random, 10);
    if (dice >= 3 && fixture->count > 0) {
        step.index = mb_random_below(random, (uint32_t)fixture->count);
        if (fixture->records[step.index].live) {
            step.kind = dice < 8 ? WORKLOAD_UPDATE : WORKLOAD_DELETE;
        }
    }
    return step;
}

mb_status workload_apply(heap_fixture *fixture, workload_step step)
{
    return step.kind == WORKLOAD_INSERT   ? fixture_insert(fixture, step.size)
           : step.kind == WORKLOAD_UPDATE ? fixture_update(fixture, step.index, step.size)
                                          : fixture_delete(fixture, step.index);
}

void workload_run(heap_fixture *fixture, mb_random *random, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        CHECK_OK(workload_apply(fixture, workload_choose(fixture, random)));
    }
}
