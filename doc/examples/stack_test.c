/* Tests the stack with power cuts and with failing I/O. Each step is one push or one pop: the stack
 * grows to TOP values, over three pages, and then shrinks until it is empty. */
#include "stack.h"

#include <inttypes.h>
#include <minibase/testing.h>
#include <stdio.h>
#include <stdlib.h>

enum { TOP = 125 };

static mb_status prepare(void *context, mb_disk *disk, mb_pool *pool)
{
    (void)context;
    return stack_open(disk, pool, "numbers", &(stack){0});
}

static mb_status step(void *context, mb_disk *disk, mb_pool *pool, uint32_t number)
{
    (void)context;
    stack numbers;
    uint64_t value;
    const mb_status status = stack_open(disk, pool, "numbers", &numbers);
    if (status != MB_OK) {
        return status;
    }
    return number < TOP ? stack_push(&numbers, number + 1) : stack_pop(&numbers, &value);
}

/* The stack must hold 1, 2, ... `size`. The only way to see that is to pop them all, so the check
 * ends with a rollback. */
static mb_status check(void *context, mb_disk *disk, mb_pool *pool, uint32_t steps_done)
{
    (void)context;
    uint64_t size = steps_done <= TOP ? steps_done : 2 * TOP - steps_done;
    uint64_t value;
    stack numbers;
    mb_status status = stack_open(disk, pool, "numbers", &numbers);
    while (status == MB_OK && (status = stack_pop(&numbers, &value)) == MB_OK) {
        if (value != size--) {
            return MB_FAIL(MB_ERR_CORRUPT, "found %" PRIu64 " in place of %" PRIu64, value,
                           size + 1);
        }
    }
    return status == MB_ERR_NOT_FOUND && size == 0 ? mb_pool_rollback(pool) : status;
}

int main(void)
{
    const mb_layer *const layers[] = {&stack_layer, NULL};
    const mb_workload workload = {.prepare = prepare,
                                  .step = step,
                                  .steps = 2 * TOP,
                                  .check = check,
                                  .layers = layers,
                                  .steps_are_atomic = true,
                                  .frames = 2};
    uint64_t cuts;
    uint64_t failures;
    if (mb_test_power_cuts(&workload, &cuts) != MB_OK ||
        mb_test_io_failures(&workload, &failures) != MB_OK) {
        fprintf(stderr, "stack_test: %s\n", mb_last_error());
        return EXIT_FAILURE;
    }
    printf("ok\n%" PRIu64 " power cuts and %" PRIu64 " failures were tried\n", cuts, failures);
    return EXIT_SUCCESS;
}
