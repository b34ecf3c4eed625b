/* For tests of a snapshot that outlives the writer's next sync, which needs locks on bytes. */
#ifndef TESTS_SUPPORT_LOCKS_H
#define TESTS_SUPPORT_LOCKS_H

#include "base/platform.h"
#include "tests/support/harness.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* Skips the test if the system, or the file system of the scratch directory, has no such locks. */
static inline void test_need_range_locks(void)
{
    const int descriptor = open(test_scratch_path("lock-probe"), O_RDWR | O_CREAT, 0600);
    CHECK(descriptor >= 0);
    const int failure = mb_os_lock_range(descriptor, MB_RANGE_SHARE, 0, 0) == 0 ? 0 : errno;
    CHECK_EQUAL(close(descriptor), 0);
    if (failure == ENOTSUP) {
        test_skip("this system has no locks to protect a snapshot");
    }
    CHECK_EQUAL(failure, 0);
}

#endif
