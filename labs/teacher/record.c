/* Runs seeded workloads on a real pool under the library's policies, and prints what each policy
 * heard and answered, as the C source of the labs' `recorded` suite (labs/common/recording.h). */
#include "base/compiler.h"
#include "base/random.h"
#include "labs/common/recording.h"

#include <minibase/buffer.h>
#include <stdio.h>
#include <stdlib.h>

/* Runs grow in length, so the first that a student fails is a short one. */
enum { RUNS = 50, FEWEST_STEPS = 4, MOST_PINS = 2 * RECORDING_MAX_FRAMES };

typedef enum workload {
    BRIEF_PINS, /* every pin is given up at once */
    HELD_PINS,  /* pins overlap and nest, and at times fill the pool */
    MISHAPS     /* and also pages are freed, and write-backs fail */
} workload;

typedef struct recorded_test {
    const char *name;
    const char *policy;
    workload kind;
} recorded_test;

static const recorded_test tests[] = {
    {"lru_brief_pins", "lru", BRIEF_PINS},
    {"lru_held_pins", "lru", HELD_PINS},
    {"lru_mishaps", "lru", MISHAPS},
    {"mru_brief_pins", "mru", BRIEF_PINS},
    {"mru_held_pins", "mru", HELD_PINS},
    {"mru_mishaps", "mru", MISHAPS},
    {"clock_brief_pins", "clock", BRIEF_PINS},
    {"clock_held_pins", "clock", HELD_PINS},
    {"clock_mishaps", "clock", MISHAPS},
    {"fifo_brief_pins", "fifo", BRIEF_PINS},
    {"fifo_held_pins", "fifo", HELD_PINS},
    {"fifo_mishaps", "fifo", MISHAPS},
    {"lifo_brief_pins", "lifo", BRIEF_PINS},
    {"lifo_held_pins", "lifo", HELD_PINS},
    {"lifo_mishaps", "lifo", MISHAPS},
    {"two_q_brief_pins", "2q", BRIEF_PINS},
    {"two_q_held_pins", "2q", HELD_PINS},
    {"two_q_mishaps", "2q", MISHAPS},
    {"lru_k_brief_pins", "lru-k", BRIEF_PINS},
    {"lru_k_held_pins", "lru-k", HELD_PINS},
    {"lru_k_three", "lru-k:k=3", BRIEF_PINS},
    {"lru_k_correlated", "lru-k:crp=2", HELD_PINS},
    {"lru_k_retained", "lru-k:rip=5", BRIEF_PINS},
    {"lru_k_mishaps", "lru-k:k=3:crp=1:rip=12", MISHAPS},
};

typedef struct run {
    workload kind;
    uint32_t page_count;
    mb_random random;
    mb_pool *pool;
    mb_page pins[MOST_PINS];
    uint32_t pin_count;
} run;

/* A full pool, a pin in the way and a failed write are what the workloads are there to cause. */
static void require(mb_status status)
{
    if (status != MB_OK && status != MB_ERR_POOL_FULL && status != MB_ERR_PINNED &&
        status != MB_ERR_IO) {
        fprintf(stderr, "record: %s\n", mb_last_error());
        exit(EXIT_FAILURE);
    }
}

static uint32_t draw(run *self, uint32_t bound)
{
    return mb_random_below(&self->random, bound);
}

/* ---- A policy that prints each call and passes it on ---- */

static void print_call(char what, mb_frame_id frame, mb_page_id page)
{
    const int digit = frame == MB_NO_FRAME ? RECORDING_NO_FRAME : '1' + (int)frame;
    printf("%c%c%c ", what, digit, 'A' + (int)page - 1);
}

static mb_status tap_create(const mb_policy_setup *setup, void **self)
{
    const recorded_test *const test = setup->context;
    mb_policy *policy;
    const mb_status status = mb_policy_create(test->policy, setup->frames, &policy);
    *self = policy;
    return status;
}

static void tap_destroy(void *policy)
{
    mb_policy_destroy(policy);
}

static void tap_state_changed(void *policy, mb_frame_id frame, mb_frame_state state,
                              mb_page_id page, unsigned flags)
{
    print_call(RECORDING_STATES[state], frame, page);
    mb_policy_state_changed(policy, frame, state, page, flags);
}

static mb_frame_id tap_pick_victim(void *policy, mb_page_id incoming)
{
    const mb_frame_id victim = mb_policy_pick_victim(policy, incoming);
    print_call(RECORDING_VICTIM, victim, incoming);
    return victim;
}

static const mb_policy_type tap = {.interface_version = MB_POLICY_INTERFACE,
                                   .name = "tap",
                                   .create = tap_create,
                                   .destroy = tap_destroy,
                                   .state_changed = tap_state_changed,
                                   .pick_victim = tap_pick_victim};

/* ---- Workloads ---- */

static mb_status fail_every_fourth_write(void *context, mb_page_id id, const void *data)
{
    static uint32_t writes;
    (void)context, (void)id, (void)data;
    return ++writes % 4 == 0 ? MB_FAIL(MB_ERR_IO, "the write failed") : MB_OK;
}

static void release_any_pin(run *self)
{
    mb_page *const pin = &self->pins[draw(self, self->pin_count)];
    if (self->kind != MISHAPS) {
        require(mb_pool_unpin(self->pool, pin, MB_CLEAN));
    } else if (draw(self, 8) != 0 || mb_pool_free_pinned(self->pool, pin) != MB_OK) {
        require(mb_pool_unpin(self->pool, pin, MB_DIRTY));
    }
    *pin = self->pins[--self->pin_count];
}

static void take_step(run *self)
{
    const mb_page_id page = 1 + draw(self, self->page_count);
    if (self->kind == MISHAPS && draw(self, 10) == 0) {
        require(mb_pool_free_page(self->pool, page));
        return;
    }
    const mb_status status = mb_pool_pin(self->pool, page, 0, &self->pins[self->pin_count]);
    require(status);
    self->pin_count += status == MB_OK;

    const uint32_t frames = mb_pool_frame_count(self->pool);
    const uint32_t kept = self->kind == BRIEF_PINS ? 0 : draw(self, 2 * frames);
    while (self->pin_count > kept) {
        release_any_pin(self);
    }
}

static void record_run(const recorded_test *test, uint32_t number)
{
    run self = {.kind = test->kind, .random = {number}};
    const uint32_t frames = 1 + draw(&self, MB_MIN(3 + number / 10, RECORDING_MAX_FRAMES));
    self.page_count = frames + 1 + draw(&self, 3);
    mb_device *device;
    require(mb_null_device_create(0, &device));
    device->write = fail_every_fourth_write;
    const mb_pool_options options = {
        .frames = frames, .policy_type = &tap, .policy_context = (void *)test};
    require(mb_pool_create(device, &options, &self.pool));
    printf("    recording_replay(\"%s\", %u, \"", test->policy, frames);
    for (uint32_t step = 0; step < FEWEST_STEPS + number; step++) {
        take_step(&self);
    }
    printf("\");\n");
    mb_pool_discard(self.pool);
    mb_device_close(device);
}

int main(void)
{
    printf("/* Made by labs/teacher/record.c. */\n"
           "#include \"labs/common/recording.h\"\n"
           "#include \"tests/support/harness.h\"\n");
    for (size_t index = 0; index < MB_COUNT_OF(tests); index++) {
        printf("\nTEST(recorded, %s)\n{\n", tests[index].name);
        for (uint32_t number = 0; number < RUNS; number++) {
            record_run(&tests[index], number);
        }
        printf("}\n");
    }
    return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
}
