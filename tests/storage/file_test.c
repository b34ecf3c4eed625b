/* The disk on a real file system: creating, locking, and paths that are no database. */
#include "storage/disk.h"
#include "tests/support/harness.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const mb_disk_options read_only = {.read_only = true};

static const char *make_database(void)
{
    const char *const path = test_scratch_path("a.db");
    mb_disk *disk;
    CHECK_OK(mb_disk_create(path, NULL, &disk));
    CHECK_OK(mb_disk_close(disk));
    return path;
}

static int count_files(void)
{
    DIR *const directory = opendir(test_scratch_path("."));
    CHECK(directory != NULL);
    int count = -2; /* "." and ".." */
    while (readdir(directory) != NULL) {
        count++;
    }
    closedir(directory);
    return count;
}

TEST(files, create_never_overwrites_nor_follows_a_link)
{
    mb_disk *disk;
    CHECK_STATUS(mb_disk_create(make_database(), NULL, &disk), MB_ERR_EXISTS);
    CHECK(disk == NULL);
    CHECK_EQUAL(symlink("nowhere", test_scratch_path("link")), 0);
    CHECK_STATUS(mb_disk_create(test_scratch_path("link"), NULL, &disk), MB_ERR_EXISTS);
    CHECK_STATUS(mb_disk_create(test_scratch_path("."), NULL, &disk), MB_ERR_EXISTS);
    CHECK_EQUAL(count_files(), 2);
}

static int open_without_tmpfile(void *context, const char *path, int flags)
{
    errno = EOPNOTSUPP;
    const int unnamed = mb_os_unnamed_file_flag();
    return unnamed != 0 && (flags & unnamed) == unnamed
               ? -1
               : mb_real_system()->open(context, path, flags);
}

static int refuse_to_name(void *context, const char *from, const char *to)
{
    (void)context, (void)from, (void)to;
    errno = EPERM;
    return -1;
}

TEST(files, create_works_on_poorer_file_systems_and_leaves_no_second_file)
{
    const char *const path = test_scratch_path("a.db");
    const char *const copy = test_scratch_path("copy.db");
    for (unsigned lacks = 0; lacks < 8; lacks++) {
        test_context("lacking %u", lacks);
        mb_system system = *mb_real_system();
        system.open = (lacks & 1) != 0 ? open_without_tmpfile : system.open;
        system.link = (lacks & 2) != 0 ? refuse_to_name : system.link;
        system.rename = (lacks & 4) != 0 ? refuse_to_name : system.rename;
        mb_disk *disk;
        mb_disk *second;
        CHECK_OK(mb_disk_create_on(&system, path, NULL, &disk));
        CHECK_EQUAL(count_files(), 1);
        CHECK_STATUS(mb_disk_open(path, NULL, &second), MB_ERR_LOCKED);
        CHECK_OK(mb_disk_add_entry(disk, "name", 1));
        CHECK_OK(mb_disk_sync(disk));
        CHECK_OK(mb_disk_backup_on(disk, &system, copy));
        CHECK_EQUAL(count_files(), 2);
        CHECK_OK(mb_disk_close(disk));
        CHECK_OK(mb_disk_open(copy, NULL, &second));
        CHECK_OK(mb_disk_remove_entry(second, "name"));
        CHECK_OK(mb_disk_close(second));
        CHECK(unlink(path) == 0 && unlink(copy) == 0);

        CHECK_EQUAL(symlink("nowhere", path), 0); /* only the last step can see that it is taken */
        CHECK_STATUS(mb_disk_create_on(&system, path, NULL, &disk), MB_ERR_EXISTS);
        CHECK_EQUAL(count_files(), 1);
        CHECK_EQUAL(unlink(path), 0);
    }
}

static int refuse_to_lock(void *context, int descriptor, int operation)
{
    (void)context, (void)descriptor, (void)operation;
    errno = ENOLCK;
    return -1;
}

TEST(files, that_cannot_be_locked_get_advice)
{
    mb_system system = *mb_real_system();
    system.flock = refuse_to_lock;
    mb_disk *disk;
    CHECK_STATUS(mb_disk_open_on(&system, make_database(), NULL, &disk), MB_ERR_IO);
    CHECK_CONTAINS(mb_last_error(), "Work on a local disk");
    CHECK_STATUS(mb_disk_create_on(&system, test_scratch_path("b.db"), NULL, &disk), MB_ERR_IO);
    CHECK_CONTAINS(mb_last_error(), "Work on a local disk");
    CHECK_EQUAL(count_files(), 1);
}

TEST(files, that_were_deleted_or_replaced_fail_to_sync_but_can_be_backed_up)
{
    const char *const other = test_scratch_path("b.db");
    const char *const path = make_database();
    mb_disk *disk;
    mb_page_id id;
    CHECK_OK(mb_disk_open(path, NULL, &disk));
    CHECK_EQUAL(rename(path, other), 0);
    CHECK_OK(mb_disk_sync(disk)); /* it has only moved */
    make_database();
    CHECK_STATUS(mb_disk_sync(disk), MB_ERR_IO);
    CHECK_CONTAINS(mb_last_error(), "a.db: the file was replaced by another");

    CHECK(unlink(path) == 0 && unlink(other) == 0);
    CHECK_OK(mb_disk_add_entry(disk, "name", 7));
    CHECK_STATUS(mb_disk_sync(disk), MB_ERR_IO);
    CHECK_CONTAINS(mb_last_error(), "a.db: the file was deleted");
    CHECK_OK(mb_disk_backup(disk, other));
    CHECK_STATUS(mb_disk_close(disk), MB_ERR_IO);
    CHECK_OK(mb_disk_open(other, NULL, &disk));
    CHECK_OK(mb_disk_find_entry(disk, "name", &id));
    CHECK_OK(mb_disk_close(disk));
}

TEST(files, have_one_writer_or_many_readers)
{
    const char *const path = make_database();
    mb_disk *first;
    mb_disk *second;
    mb_disk *refused;
    CHECK_OK(mb_disk_open(path, NULL, &first));
    CHECK_STATUS(mb_disk_open(path, NULL, &refused), MB_ERR_LOCKED);
    CHECK_STATUS(mb_disk_open(path, &read_only, &refused), MB_ERR_LOCKED);
    CHECK_CONTAINS(mb_last_error(), "a.db: the database is locked");
    mb_disk_discard(first);

    CHECK_OK(mb_disk_open(path, &read_only, &first));
    CHECK_OK(mb_disk_open(path, &read_only, &second));
    CHECK_OK(mb_disk_close(first));
    CHECK_STATUS(mb_disk_open(path, NULL, &refused), MB_ERR_LOCKED);
    CHECK_OK(mb_disk_close(second));
    CHECK_OK(mb_disk_open(path, NULL, &first));
    CHECK_OK(mb_disk_close(first));
}

/* The child discards its copy of the handle or not, and then stops. */
static pid_t fork_and_stop(mb_disk *disk, bool discards)
{
    const pid_t child = fork();
    if (child == 0) {
        mb_disk_discard(discards ? disk : NULL);
        raise(SIGSTOP);
        _exit(1);
    }
    CHECK(child > 0 && waitpid(child, NULL, WUNTRACED) == child);
    return child;
}

TEST(files, and_their_locks_belong_to_the_parent_after_a_fork)
{
    const char *const path = make_database();
    for (int discards = 0; discards < 2; discards++) {
        char page[4096] = "unsynced";
        mb_disk *disk;
        mb_disk *second;
        mb_page_id id;
        CHECK_OK(mb_disk_open(path, NULL, &disk));
        CHECK_OK(mb_disk_allocate(disk, 1, &id));
        CHECK_OK(mb_disk_write(disk, id, page));
        const pid_t child = fork_and_stop(disk, discards);
        const mb_status while_open = mb_disk_open(path, NULL, &second);
        const mb_status closing = mb_disk_close(disk);
        const mb_status after_close = mb_disk_open(path, NULL, &disk);
        CHECK(kill(child, SIGKILL) == 0 && waitpid(child, NULL, 0) == child);
        CHECK_STATUS(while_open, MB_ERR_LOCKED);
        CHECK_OK(closing);
        CHECK_OK(after_close);
        CHECK_OK(mb_disk_read(disk, id, page));
        CHECK_OK(mb_disk_close(disk));
    }
}

TEST(files, that_are_missing_or_not_regular_get_a_message)
{
    static char long_path[PATH_MAX + 10];
    mb_disk *disk;
    CHECK_STATUS(mb_disk_open(test_scratch_path("none"), NULL, &disk), MB_ERR_NOT_FOUND);
    CHECK_STATUS(mb_disk_create(test_scratch_path("none/a.db"), NULL, &disk), MB_ERR_NOT_FOUND);
    CHECK_CONTAINS(mb_last_error(), "none/a.db: cannot create: No such file or directory");
    CHECK_STATUS(mb_disk_create(memset(long_path, 'x', PATH_MAX), NULL, &disk), MB_ERR_IO);

    CHECK_EQUAL(mkfifo(test_scratch_path("pipe"), 0600), 0);
    for (int reading = 0; reading < 2; reading++) {
        const mb_disk_options options = {.read_only = reading};
        CHECK_STATUS(mb_disk_open(test_scratch_path("."), &options, &disk), MB_ERR_IO);
        CHECK_CONTAINS(mb_last_error(), "cannot open: Is a directory");
        CHECK_STATUS(mb_disk_open(test_scratch_path("pipe"), &options, &disk), MB_ERR_IO);
        CHECK_CONTAINS(mb_last_error(), "cannot open: Not a regular file");
    }
}

TEST(files, never_take_a_standard_descriptor_nor_outlive_exec)
{
    const char *const path = make_database();
    const int saved = dup(STDIN_FILENO);
    close(STDIN_FILENO);
    mb_disk *disk;
    const mb_status status = mb_disk_open(path, NULL, &disk);
    const bool was_left_alone = fcntl(STDIN_FILENO, F_GETFD) < 0;
    dup2(saved, STDIN_FILENO);
    close(saved);
    CHECK_OK(status);
    CHECK(was_left_alone);
    CHECK_EQUAL(fcntl(disk->store.file.descriptor, F_GETFD), FD_CLOEXEC);
    CHECK_OK(mb_disk_close(disk));
}
