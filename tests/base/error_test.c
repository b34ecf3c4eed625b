#include "base/error.h"
#include "tests/support/harness.h"

#include <pthread.h>
#include <string.h>

TEST(errors, context_can_be_added_to_the_last_text)
{
    CHECK_STATUS(MB_FAIL(MB_ERR_IO, "page %d", 7), MB_ERR_IO);
    mb_set_error("file: %s", mb_last_error());
    CHECK_TEXT(mb_last_error(), "file: page 7");
}

TEST(errors, errno_gives_the_status_and_the_cause)
{
    errno = ENOSPC;
    CHECK_STATUS(MB_FAIL_ERRNO("%s: cannot write", "a.db"), MB_ERR_NO_SPACE);
    CHECK_TEXT(mb_last_error(), "a.db: cannot write: No space left on device");
}

TEST(errors, long_text_is_cut)
{
    mb_set_error("%9000d", 1);
    CHECK_EQUAL(strlen(mb_last_error()), MB_ERROR_SIZE - 1);
}

static void *fail_elsewhere(void *unused)
{
    mb_set_error("theirs");
    return unused;
}

TEST(errors, each_thread_has_its_own_text)
{
    pthread_t thread;
    mb_set_error("ours");
    CHECK_EQUAL(pthread_create(&thread, NULL, fail_elsewhere, NULL), 0);
    CHECK_EQUAL(pthread_join(thread, NULL), 0);
    CHECK_TEXT(mb_last_error(), "ours");
}

TEST(errors, every_status_has_its_name)
{
    for (int status = MB_ERR_ARGUMENT; status <= MB_ERR_UNMARKED_CHANGE; status++) {
        CHECK_CONTAINS(mb_status_name((mb_status)status), "MB_ERR_");
    }
    CHECK_TEXT(mb_status_name(MB_ERR_POOL_FULL), "MB_ERR_POOL_FULL");
    CHECK_TEXT(mb_status_name((mb_status)1000), "an unknown status");
}
