#include "policy/text.h"
#include "tests/support/harness.h"

#include <inttypes.h>
#include <minibase/buffer.h>

enum { TEXT_SIZE = 128 };

static void write_down(void *text, const char *list, mb_page_id page)
{
    if (page == MB_NO_PAGE) {
        mb_text_append(text, TEXT_SIZE, "[%s]", list);
    } else {
        mb_text_append(text, TEXT_SIZE, " %" PRIu64, page);
    }
}

/* Reads a page for each digit, in a pool of 4 frames. */
static void expect_ghosts(const char *policy, const char *digits, const char *expected)
{
    test_context("%s", policy);
    mb_device *device;
    mb_pool *pool;
    CHECK_OK(mb_null_device_create(0, &device));
    CHECK_OK(mb_pool_create(device, &(mb_pool_options){.frames = 4, .policy = policy}, &pool));
    for (; *digits != '\0'; digits++) {
        mb_page page;
        CHECK_OK(mb_pool_pin(pool, (mb_page_id)(*digits - '0'), 0, &page));
        CHECK_OK(mb_pool_unpin(pool, &page, MB_CLEAN));
    }
    char text[TEXT_SIZE] = "";
    mb_policy_list_ghosts(mb_pool_policy(pool), NULL, write_down, text);
    mb_pool_discard(pool);
    mb_device_close(device);
    CHECK_TEXT(text, expected);
}

TEST(ghosts, are_listed_oldest_first_under_the_names_of_their_lists)
{
    expect_ghosts("arc", "", "[B1][B2]");
    expect_ghosts("arc", "11223456", "[B1] 3 4[B2]");
    expect_ghosts("arc", "1122334456", "[B1] 5[B2] 1");
    expect_ghosts("2q-full", "1234567", "[A1out] 2 3");
    expect_ghosts("s3-fifo", "12345672", "[ghosts] 1 3 4");
    expect_ghosts("lirs", "123456", "[ghosts] 4 5");
    expect_ghosts("lru", "123456", "");
}
