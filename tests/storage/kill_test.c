/* A real process, on a real file, killed again and again, while snapshots read it. */
#include "tests/storage/readers.h"
#include "tests/support/harness.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

/* The workload as a process runs it. The parent follows the child by running it without a disk. */
typedef struct history {
    disk_model model;
    mb_random random;
    const char *copy; /* where a backup goes first, or NULL */
} history;

static mb_status run_to_next_sync(history *run, mb_disk *disk)
{
    for (;;) {
        const model_step step = model_choose(&run->model, &run->random);
        const mb_status status = model_take(&run->model, disk, step);
        if (status != MB_OK || model_commits(step)) {
            return status;
        }
    }
}

/* Sends a byte for each sync that has returned. */
static _Noreturn void work_until_killed(const char *path, history run, int reports)
{
    mb_disk *disk;
    if (mb_disk_open(path, NULL, &disk) == MB_OK &&
        (run.copy == NULL || mb_disk_backup(disk, run.copy) == MB_OK)) {
        while (run_to_next_sync(&run, disk) == MB_OK && write(reports, "s", 1) == 1) {
        }
    }
    _exit(1);
}

/* Gives the number of syncs that the child reported. */
static unsigned start_and_kill(const char *path, const history *run, mb_random *luck)
{
    int pipe_ends[2];
    CHECK_EQUAL(pipe(pipe_ends), 0);
    const pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        close(pipe_ends[0]);
        work_until_killed(path, *run, pipe_ends[1]);
    }
    close(pipe_ends[1]);

    char report;
    unsigned syncs = 0;
    for (const unsigned awaited = mb_random_below(luck, 3); syncs < awaited; syncs++) {
        CHECK_EQUAL(read(pipe_ends[0], &report, 1), 1);
    }
    usleep(mb_random_below(luck, 2000));
    int status;
    CHECK(kill(child, SIGKILL) == 0 && waitpid(child, &status, 0) == child);
    CHECK(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
    while (read(pipe_ends[0], &report, 1) == 1) {
        syncs++;
    }
    close(pipe_ends[0]);
    return syncs;
}

static void check_is_whole_or_absent(const char *copy, const disk_model *model)
{
    mb_disk *disk;
    const mb_status status = mb_disk_open(copy, &(mb_disk_options){.read_only = true}, &disk);
    if (status != MB_ERR_NOT_FOUND) {
        CHECK_OK(status);
        CHECK_THAT(model_matches(model, disk), "the backup: %s", mb_last_error());
        CHECK_OK(mb_disk_close(disk));
        CHECK_EQUAL(unlink(copy), 0);
    }
}

TEST(kills, leave_the_last_sync_or_the_one_under_way)
{
    const char *const path = test_scratch_path("a.db");
    mb_disk *disk;
    CHECK_OK(mb_disk_create(path, NULL, &disk));
    CHECK_OK(mb_disk_close(disk));

    history run = {.random = {1}};
    mb_random luck = {2};
    readers beside = {.system = mb_real_system(), .path = path};
    const char *const copy = test_scratch_path("copy.db");
    for (unsigned round = 0; round < test_effort(3, 100, 2000); round++) {
        test_context("kill %u", round);
        run.copy = round % 4 == 1 ? copy : NULL;
        readers_change(&beside, &run.model, &luck);
        unsigned syncs = start_and_kill(path, &run, &luck);
        check_is_whole_or_absent(copy, &run.model);
        for (; syncs > 0; syncs--) {
            run_to_next_sync(&run, NULL);
        }
        CHECK_OK(mb_disk_open(path, &(mb_disk_options){.read_only = true}, &disk));
        if (!model_matches(&run.model, disk)) {
            run_to_next_sync(&run, NULL);
        }
        CHECK_THAT(model_matches(&run.model, disk), "%s", mb_last_error());
        CHECK_OK(mb_disk_close(disk));
    }
    readers_finish(&beside);
}
