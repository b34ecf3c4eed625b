/* The stage for the buffer manager's scenarios: a pool on a real database file. */
#ifndef TESTS_COURSE_BUFFER_FIXTURE_H
#define TESTS_COURSE_BUFFER_FIXTURE_H

#include "tests/support/harness.h"

#include <minibase/buffer.h>

enum { PAGE_SIZE = 1024 };

typedef struct stage {
    mb_disk *disk;
    mb_device device; /* the disk's, but `reads_fail` and `writes_fail` are obeyed */
    mb_pool *pool;
    const char *policy;
    uint32_t frames;
    uint32_t max_pages;
    bool thread_safe;
    bool reads_fail;
    bool writes_fail;
} stage;

/* Runs `scenario` under every policy and in both kinds of pool, with 100 frames over 20,000 pages
 * and with 50 over 70. Checks that it leaves no pin and no allocation behind. */
void on_every_stage(void (*scenario)(stage *));

#define BUFFER_SCENARIO(name)                                                                      \
    static void name(stage *on);                                                                   \
    TEST(buffer, name)                                                                             \
    {                                                                                              \
        on_every_stage(name);                                                                      \
    }                                                                                              \
    static void name(stage *on)

/* Destroys the pool and makes an empty one. */
void rebuild_pool(stage *on);

/* Fills a pinned page with a value derived from its id, or checks that it holds that. */
void stamp(const mb_page *page);
void check_stamp(const mb_page *page);
void check_filled(const void *data, uint8_t value);

/* Makes `count` stamped pages, each unpinned dirty. Their ids are consecutive. */
mb_page_id make_stamped_pages(stage *on, uint32_t count);

/* Pins each page in turn, checks its stamp and unpins it clean. */
void check_stamped_pages(stage *on, mb_page_id first, uint32_t count);
void free_pages(stage *on, mb_page_id first, uint32_t count);

/* Fills `count` frames with new pages and keeps them pinned; then frees them again. */
void pin_new_pages(stage *on, mb_page *pages, uint32_t count);
void free_pinned_pages(stage *on, mb_page *pages, uint32_t count);

/* Pushes every page out of the pool, whatever the policy. */
void evict_everything(stage *on);

mb_disk_counters disk_counters(const stage *on);
mb_pool_counters pool_counters(const stage *on);
mb_frame_info frame_info(const stage *on, mb_frame_id frame);

enum { MOST_FRAMES = 100 };

#endif
