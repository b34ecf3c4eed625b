#include "testing/test_bed.h"

#include "base/error.h"
#include "storage/disk.h"

#include <inttypes.h>
#include <minibase/check.h>
#include <stdio.h>

enum { DEFAULT_FRAMES = 8, DEFAULT_IMAGES = 4 };

static const char PATH[] = "test.db";

mb_status mb_test_bed_init(mb_test_bed *bed, const mb_workload *workload)
{
    *bed = (mb_test_bed){0};
    if (workload == NULL || workload->step == NULL || workload->check == NULL ||
        workload->steps == 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a workload needs `step`, `check`, and at least one step");
    }
    bed->workload = *workload;
    bed->workload.page_size = workload->page_size != 0 ? workload->page_size : MB_MIN_PAGE_SIZE;
    bed->workload.frames = workload->frames != 0 ? workload->frames : DEFAULT_FRAMES;
    bed->workload.images = workload->images != 0 ? workload->images : DEFAULT_IMAGES;
    return MB_OK;
}

static mb_status add_pool(mb_test_bed *bed)
{
    const mb_pool_options options = {.frames = bed->workload.frames};
    return mb_pool_create(mb_disk_device(bed->disk), &options, &bed->pool);
}

/* Takes the result of one of the workload's functions. The error text was cleared before it ran, so
 * that a function which fails without MB_FAIL is not blamed for an older failure. */
static mb_status judge(const mb_test_bed *bed, const char *who, mb_status status)
{
    if (status != MB_OK) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s gave %s%s%s", who, mb_status_name(status),
                       mb_last_error()[0] != '\0' ? ": " : "", mb_last_error());
    }
    return mb_test_bed_check_pins(bed, who);
}

static void clear_error(void)
{
    mb_set_error("%s", "");
}

mb_status mb_test_bed_create(mb_test_bed *bed, fake_system *fake)
{
    const mb_workload *const workload = &bed->workload;
    const mb_disk_options options = {.page_size = workload->page_size};
    mb_status status = mb_disk_create_on(&fake->system, PATH, &options, &bed->disk);
    if (status == MB_OK) {
        status = add_pool(bed);
    }
    if (status == MB_OK && workload->prepare != NULL) {
        clear_error();
        status =
            judge(bed, "`prepare`", workload->prepare(workload->context, bed->disk, bed->pool));
    }
    return status == MB_OK ? mb_pool_sync(bed->pool) : status;
}

mb_status mb_test_bed_open(mb_test_bed *bed, fake_system *fake)
{
    mb_test_bed_close(bed);
    const mb_status status = mb_disk_open_on(&fake->system, PATH, NULL, &bed->disk);
    return status == MB_OK ? add_pool(bed) : status;
}

void mb_test_bed_close(mb_test_bed *bed)
{
    char cause[MB_ERROR_SIZE];
    (void)snprintf(cause, sizeof cause, "%s", mb_last_error());
    mb_pool_discard(bed->pool);
    mb_disk_discard(bed->disk);
    bed->pool = NULL;
    bed->disk = NULL;
    mb_set_error("%s", cause);
}

uint64_t mb_test_bed_generation(const mb_test_bed *bed)
{
    mb_disk_info info = {0};
    (void)mb_disk_get_info(bed->disk, &info); /* a file in memory fails only when it is told to */
    return info.generation;
}

mb_status mb_test_bed_check_pins(const mb_test_bed *bed, const char *who)
{
    for (mb_frame_id frame = 0; frame < bed->workload.frames; frame++) {
        mb_frame_info info;
        if (mb_pool_get_frame(bed->pool, frame, &info) == MB_OK && info.pin_count > 0) {
            return MB_FAIL(MB_ERR_CORRUPT, "%s left page %" PRIu64 " pinned", who, info.page);
        }
    }
    return MB_OK;
}

mb_status mb_test_bed_run_step(mb_test_bed *bed, uint32_t step)
{
    const mb_workload *const workload = &bed->workload;
    clear_error();
    const mb_status status =
        judge(bed, "the step", workload->step(workload->context, bed->disk, bed->pool, step));
    return status == MB_OK ? mb_pool_sync(bed->pool) : status;
}

static mb_status check_structure(const mb_test_bed *bed)
{
    mb_check_result result;
    const mb_status status = mb_check(bed->disk, bed->pool,
                                      &(mb_check_options){.layers = bed->workload.layers}, &result);
    if (status == MB_OK && result.unowned_pages > 0) {
        return MB_FAIL(MB_ERR_CORRUPT, "%" PRIu64 " allocated page%s no owner",
                       result.unowned_pages, result.unowned_pages == 1 ? " has" : "s have");
    }
    return judge(bed, "mb_check", status);
}

mb_status mb_test_bed_verify(mb_test_bed *bed, uint32_t steps_done)
{
    const mb_workload *const workload = &bed->workload;
    mb_status status = workload->layers != NULL ? check_structure(bed) : MB_OK;
    if (status == MB_OK) {
        char who[64];
        (void)snprintf(who, sizeof who, "the check for %" PRIu32 " step%s", steps_done,
                       steps_done == 1 ? "" : "s");
        clear_error();
        status =
            judge(bed, who, workload->check(workload->context, bed->disk, bed->pool, steps_done));
    }
    return status;
}
