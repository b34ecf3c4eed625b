/* The containers of base/, each against a plain array. */
#include "base/compiler.h"
#include "base/frame_set.h"
#include "base/page_table.h"
#include "base/random.h"
#include "tests/support/harness.h"

#include <string.h>

TEST(page_table, agrees_with_an_array)
{
    enum { SLOTS = 50, PAGES = 200 };
    mb_page_id pages[SLOTS];
    memset(pages, 0xFF, sizeof pages);
    mb_page_table table;
    CHECK_OK(mb_page_table_init(&table, SLOTS));
    mb_random random = {1};
    for (int step = 0; step < 20000; step++) {
        const mb_page_id page = (mb_page_id)mb_random_below(&random, PAGES) * 0x1000000090;
        uint32_t expected = MB_NO_SLOT;
        for (uint32_t slot = 0; slot < SLOTS; slot++) {
            expected = pages[slot] == page ? slot : expected;
        }
        CHECK_EQUAL(mb_page_table_find(&table, page), expected);
        if (expected == MB_NO_SLOT) {
            const uint32_t slot = mb_random_below(&random, SLOTS);
            if (pages[slot] != MB_NO_PAGE) {
                mb_page_table_remove(&table, slot);
            }
            mb_page_table_insert(&table, page, slot);
            pages[slot] = page;
        }
    }
    mb_page_table_release(&table);
}

static void compare_frame_set(uint32_t frames)
{
    enum { MEMBERS = 6 };
    mb_frame_id members[MEMBERS];
    memset(members, 0xFF, sizeof members);
    mb_frame_set set;
    CHECK_OK(mb_frame_set_init(&set, frames));
    CHECK(mb_frame_set_is_empty(&set));
    mb_random random = {frames};
    for (int step = 0; step < 3000; step++) {
        const uint32_t place = mb_random_below(&random, MEMBERS);
        const mb_frame_id frame = step % 7 == 0 ? frames - 1 : mb_random_below(&random, frames);
        if (members[place] != MB_NO_FRAME) {
            mb_frame_set_remove(&set, members[place]);
            members[place] = MB_NO_FRAME;
        } else if (mb_frame_set_next(&set, frame) != frame) {
            mb_frame_set_add(&set, frame);
            members[place] = frame;
        }
        const mb_frame_id from = step % 5 == 0 ? frames : mb_random_below(&random, frames);
        mb_frame_id expected = MB_NO_FRAME;
        for (size_t i = 0; i < MEMBERS; i++) {
            expected = members[i] >= from ? MB_MIN(expected, members[i]) : expected;
        }
        CHECK_EQUAL(mb_frame_set_next(&set, from), expected);
        CHECK_EQUAL(mb_frame_set_is_empty(&set), mb_frame_set_next(&set, 0) == MB_NO_FRAME);
    }
    mb_frame_set_release(&set);
}

TEST(frame_set, agrees_with_an_array_at_every_level_boundary)
{
    static const uint32_t sizes[] = {1, 63, 64, 65, 4031, 4032, 4095, 4096, 4097, 262144, 300000};
    for (size_t i = 0; i < MB_COUNT_OF(sizes); i++) {
        test_context("%u frames", sizes[i]);
        compare_frame_set(sizes[i]);
    }
}
