/* The part of `minibase db check` that walks heap files and trees. */
#include "cli/db/db_report.h"
#include "cli/layers.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <minibase/check.h>

/* One wrong link near the top of a file can make a fault of every page below it. */
enum { MAX_SHOWN = 100 };

typedef struct findings {
    const char *path;
    uint64_t faults;
} findings;

static void print_finding(void *context, mb_finding finding, const char *text)
{
    findings *const found = context;
    if (finding == MB_FINDING_NOTE) {
        cli_message("%s: note: %s", found->path, text);
    } else if (++found->faults <= MAX_SHOWN) {
        cli_message("%s: %s", found->path, text);
    }
}

static void show_progress(void *context, uint64_t claimed_pages, uint64_t allocated_pages)
{
    (void)context;
    cli_progress("checking the structure", claimed_pages, allocated_pages);
}

cli_exit db_check_structure(mb_disk *disk, const char *path)
{
    const cli_layer_list known = cli_layers();
    findings found = {.path = path};
    const mb_check_options options = {.layers = known.layers,
                                      .report = print_finding,
                                      .progress = show_progress,
                                      .context = &found};
    const mb_pool_options size = {.frames = 4 * DATABASE_POOL_BYTES / mb_disk_page_size(disk)};
    mb_pool *pool;
    mb_status status = mb_pool_create(mb_disk_device(disk), &size, &pool);
    if (status == MB_OK) {
        status = mb_check(disk, pool, &options, NULL);
        mb_pool_discard(pool);
    }
    cli_progress_end();
    if (status != MB_ERR_CORRUPT) {
        return cli_finish(status);
    }
    if (found.faults > MAX_SHOWN) {
        return CLI_FAIL("%s: %" PRIu64 " faults in the structure; the first %d are shown", path,
                        found.faults, MAX_SHOWN);
    }
    return CLI_FAIL("%s: %" PRIu64 " fault%s in the structure", path, found.faults,
                    sim_plural(found.faults));
}
