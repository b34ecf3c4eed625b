/* After a power cut at any point, the file opens at one sync, whole, and takes further writes. */
#include "storage/disk.h"
#include "testing/power_cut.h"
#include "tests/storage/readers.h"
#include "tests/support/harness.h"

#include <errno.h>
#include <stdio.h>

enum { MAX_SYNCS = 128 };

typedef struct recording {
    fake_system *fake;
    mb_disk *disk;
    mb_random random;
    disk_model model;
    disk_model at_sync[MAX_SYNCS]; /* by number, from 1 */
    unsigned syncs;
    readers beside;

    uint64_t bad_images;
    bool expects_bad_images;
} recording;

static void begin_sync(recording *run)
{
    CHECK(run->syncs + 1 < MAX_SYNCS);
    run->at_sync[++run->syncs] = (disk_model){run->model.now, run->model.now};
    power_cut_sync_begins(run->fake);
}

static mb_status end_sync(recording *run, mb_status status)
{
    if (status == MB_OK) {
        power_cut_sync_returned(run->fake);
        run->model.synced = run->model.now;
    }
    return status;
}

static mb_status sync_disk(recording *run)
{
    begin_sync(run);
    return end_sync(run, mb_disk_sync(run->disk));
}

static void start(recording *run, uint32_t page_size, uint64_t seed)
{
    *run = (recording){.fake = fake_system_create(), .random = {seed}};
    run->fake->recording = true;
    run->beside = (readers){.system = &run->fake->system, .path = "a.db"};
    begin_sync(run);
    const mb_disk_options options = {.page_size = page_size};
    CHECK_OK(end_sync(run, mb_disk_create_on(&run->fake->system, "a.db", &options, &run->disk)));
}

static void work(recording *run, unsigned steps, bool with_syncs)
{
    for (unsigned i = 0; i < steps; i++) {
        const model_step step = model_choose(&run->model, &run->random);
        if (!model_commits(step)) {
            CHECK_OK(model_take(&run->model, run->disk, step));
        } else if (with_syncs) {
            begin_sync(run);
            CHECK_OK(end_sync(run, model_take(&run->model, run->disk, step)));
            readers_change(&run->beside, &run->model, &run->random);
        }
    }
}

/* Opening for writing counts as a sync: what it shows must never be undone. */
static void reopen(recording *run, unsigned oldest)
{
    mb_disk_discard(run->disk);
    fake_system_restore(run->fake);
    const mb_disk_options read_only = {.read_only = true};
    CHECK_OK(mb_disk_open_on(&run->fake->system, "a.db", &read_only, &run->disk));
    const bool is_newest = model_matches(&run->at_sync[run->syncs], run->disk);
    run->model = run->at_sync[is_newest ? run->syncs : oldest];
    CHECK_THAT(model_matches(&run->model, run->disk), "%s", mb_last_error());
    mb_disk_discard(run->disk);

    begin_sync(run);
    CHECK_OK(end_sync(run, mb_disk_open_on(&run->fake->system, "a.db", NULL, &run->disk)));
}

static bool takes_further_writes(fake_system *image, mb_disk *disk, disk_model model, uint64_t seed)
{
    mb_random random = {seed};
    for (int i = 0; i < 6; i++) {
        if (model_take(&model, disk, model_choose(&model, &random)) != MB_OK) {
            mb_disk_discard(disk);
            return false;
        }
    }
    if (mb_disk_close(disk) != MB_OK ||
        mb_disk_open_on(&image->system, "a.db", NULL, &disk) != MB_OK) {
        return false;
    }
    const bool matches = model_matches(&model, disk);
    mb_disk_discard(disk);
    return matches;
}

static bool is_sound(const recording *run, const power_cut *cut)
{
    mb_disk *disk;
    const mb_status status = mb_disk_open_on(&cut->image->system, "a.db", NULL, &disk);
    if (status != MB_OK) {
        return status == MB_ERR_NOT_FOUND && cut->oldest == 0; /* a cut during create */
    }
    for (unsigned sync = cut->oldest > 0 ? cut->oldest : 1; sync <= cut->newest; sync++) {
        if (model_matches(&run->at_sync[sync], disk)) {
            return takes_further_writes(cut->image, disk, run->at_sync[sync], cut->point);
        }
    }
    mb_disk_discard(disk);
    return false;
}

static void check_image(void *context, const power_cut *cut)
{
    recording *const run = context;
    const bool sound = is_sound(run, cut);
    run->bad_images += !sound;
    CHECK_THAT(sound || run->expects_bad_images,
               "a cut after event %zu left none of the syncs %u to %u: %s", cut->point, cut->oldest,
               cut->newest, mb_last_error());
}

/* Closes the disk, and gives the number of images. */
static uint64_t cut_everywhere(recording *run, power_cut_options options)
{
    begin_sync(run);
    CHECK_OK(end_sync(run, mb_disk_close(run->disk)));
    readers_finish(&run->beside);
    options.check = check_image;
    options.context = run;
    options.seed = mb_random_next(&run->random);
    const uint64_t images = power_cut_everywhere(run->fake, options);
    fake_system_destroy(run->fake);
    return images;
}

TEST(power_cuts, every_image_is_one_sync)
{
    static recording run;
    const uint32_t wanted = test_effort(400, 24000, 1000000);
    uint64_t images = 0;
    for (unsigned seed = 1; images < wanted; seed++) {
        test_context("seed %u", seed);
        start(&run, seed % 2 == 1 ? 512 : 2048, seed);
        work(&run, test_effort(40, 200, 400), true);
        work(&run, 10, false);
        reopen(&run, run.syncs);
        work(&run, test_effort(10, 60, 100), true);
        images += cut_everywhere(&run, (power_cut_options){.images = test_effort(4, 10, 20)});
    }
    printf("# %llu crash images\n", (unsigned long long)images);
}

TEST(power_cuts, are_not_survived_without_either_flush)
{
    static recording run;
    for (unsigned flush = 1; flush <= 2; flush++) {
        test_context("without flush %u", flush);
        start(&run, 512, 1);
        run.expects_bad_images = true;
        work(&run, 40, true);
        cut_everywhere(&run, (power_cut_options){.images = 3, .ignored_flush = flush});
        CHECK(run.bad_images > 0);
    }
}

static void count_outcomes(void *context, const power_cut *cut)
{
    unsigned *const outcomes = context;
    mb_disk *disk;
    const mb_status status = mb_disk_open_on(&cut->image->system, "a.db", NULL, &disk);
    CHECK_STATUS(status, cut->image->exists || cut->oldest > 0 ? MB_OK : MB_ERR_NOT_FOUND);
    outcomes[status == MB_OK]++;
    CHECK_OK(mb_disk_close(disk));
}

TEST(power_cuts, during_create_leave_a_valid_file_or_none)
{
    static recording run;
    unsigned outcomes[2] = {0};
    start(&run, 4096, 1);
    mb_disk_discard(run.disk);
    power_cut_everywhere(
        run.fake, (power_cut_options){.check = count_outcomes, .context = outcomes, .images = 20});
    fake_system_destroy(run.fake);
    CHECK(outcomes[0] > 0 && outcomes[1] > 0);
}

/* A rollback counts as a sync too: from then on, no crash may bring back the one that failed. */
static void roll_back(recording *run, unsigned oldest)
{
    CHECK_OK(mb_disk_rollback(run->disk));
    const bool is_newest = model_matches(&run->at_sync[run->syncs], run->disk);
    run->model = run->at_sync[is_newest ? run->syncs : oldest];
    CHECK_THAT(model_matches(&run->model, run->disk), "%s", mb_last_error());
    begin_sync(run);
    end_sync(run, MB_OK);
}

/* After a compaction that failed, the model does not know whether its first commit stands. */
static void work_without_rollbacks(recording *run, unsigned steps)
{
    for (unsigned i = 0; i < steps; i++) {
        const model_step step = model_choose(&run->model, &run->random);
        if (!model_commits(step) && step.verb != MODEL_ROLLBACK) {
            CHECK_OK(model_take(&run->model, run->disk, step));
        }
    }
}

/* Stops a sync or a compaction at each of its calls in turn, goes on in some way, and then cuts the
 * power. */
static void interrupt_each_call(unsigned kinds, int error, bool reopens)
{
    static recording run;
    uint64_t images = 0;
    for (unsigned seed = 1; seed <= test_effort(1, 3, 24); seed++) {
        bool interrupted = true;
        for (unsigned nth = 1; interrupted; nth++) {
            test_context("seed %u, call %u", seed, nth);
            start(&run, 512, seed);
            work(&run, 30, false);
            CHECK_OK(sync_disk(&run));
            work(&run, 20, false);
            const size_t first_point = power_cut_point(run.fake);
            const unsigned oldest = run.syncs;
            fake_system_fail(run.fake, kinds, nth, error, true);
            begin_sync(&run);
            end_sync(&run, seed % 3 == 0 ? mb_disk_compact(run.disk) : mb_disk_sync(run.disk));
            interrupted = run.fake->has_failed;
            if (reopens) {
                reopen(&run, oldest);
            }
            fake_system_restore(run.fake);
            if (!reopens && seed % 2 == 1) {
                roll_back(&run, oldest);
            }
            work_without_rollbacks(&run, 12);
            images += cut_everywhere(&run, (power_cut_options){.images = test_effort(2, 6, 12),
                                                               .first_point = first_point});
        }
    }
    printf("# %llu crash images\n", (unsigned long long)images);
}

TEST(power_cuts, after_reopening_a_file_whose_writer_was_killed)
{
    interrupt_each_call(FAKE_ALL, FAKE_KILLED, true);
}

TEST(power_cuts, after_reopening_a_file_whose_flush_failed)
{
    interrupt_each_call(FAKE_FLUSHES, EIO, true);
}

TEST(power_cuts, after_going_on_from_a_full_disk)
{
    interrupt_each_call(FAKE_WRITES, ENOSPC, false);
}
