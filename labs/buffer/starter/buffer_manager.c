/* The core of a buffer manager. README.md has the rules, and kit/labs/buffer/pool.h the structures
 * that you work on. You will want helpers of your own, such as one that finds a frame for a page
 * and one that writes a dirty frame. */
#include "labs/buffer/pool.h"

#define NOT_WRITTEN() MB_FAIL(MB_ERR_ARGUMENT, "%s is not written yet", __func__)

/* What an mb_page holds when it holds no pin. */
static const mb_page no_pin = {.id = MB_NO_PAGE, .data = NULL, .frame = MB_NO_FRAME};

mb_status mb_pool_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page)
{
    *page = no_pin;
    /* TODO: a hit (see mb_pool_find_frame) adds a pin. A miss finds a frame, if need be by evicting
     * what mb_policy_pick_victim proposes, and reads the page into it. Either way, count it, tell
     * the policy with mb_policy_state_changed, and fill in `page`. */
    (void)pool, (void)id, (void)flags;
    return NOT_WRITTEN();
}

mb_status mb_pool_unpin(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    /* TODO: check that `page` holds a pin, give it up, and clear `page`. When must the policy hear
     * of it? */
    (void)pool, (void)page, (void)mode;
    return NOT_WRITTEN();
}

mb_status mb_pool_mark_dirty(mb_pool *pool, const mb_page *page)
{
    /* TODO: as a dirty unpin, but the pin is kept. */
    (void)pool, (void)page;
    return NOT_WRITTEN();
}

mb_status mb_pool_flush_page(mb_pool *pool, mb_page_id id)
{
    /* TODO: write the page if it is resident and dirty. It stays where it is, with its pins. */
    (void)pool, (void)id;
    return NOT_WRITTEN();
}

mb_status mb_pool_flush_all(mb_pool *pool)
{
    /* TODO: write every dirty page. mb_pool_destroy calls this, so every test needs it. */
    (void)pool;
    return NOT_WRITTEN();
}

mb_status mb_pool_new_page(mb_pool *pool, uint64_t count, mb_page *first)
{
    *first = no_pin;
    /* TODO: allocate a run, and pin its first page. What if no frame can be had? */
    (void)pool, (void)count;
    return NOT_WRITTEN();
}

mb_status mb_pool_free_page(mb_pool *pool, mb_page_id id)
{
    /* TODO: give an unpinned page back to the device, and forget it without writing it. */
    (void)pool, (void)id;
    return NOT_WRITTEN();
}

mb_status mb_pool_free_pinned(mb_pool *pool, mb_page *page)
{
    /* TODO: the same for a page whose only pin is `page`. */
    (void)pool, (void)page;
    return NOT_WRITTEN();
}
