/* Rules of the handout that the course scenarios do not reach. The device here stores nothing: it
 * notes which pages are written, and can refuse one. */
#include "policy/text.h"
#include "tests/support/harness.h"

#include <inttypes.h>
#include <minibase/buffer.h>
#include <string.h>

enum { PAGE_BYTES = 512, NOT_ALLOCATED = 99 };

static char written[256];
static mb_page_id unwritable;
static mb_pool *pool;

static mb_status read_page(void *context, mb_page_id id, void *data)
{
    (void)context;
    memset(data, (int)id, PAGE_BYTES);
    return MB_OK;
}

static mb_status write_page(void *context, mb_page_id id, const void *data)
{
    (void)context, (void)data;
    if (id == unwritable) {
        return MB_FAIL(MB_ERR_IO, "the test refuses to write page %" PRIu64, id);
    }
    mb_text_append(written, sizeof written, "page %" PRIu64 "; ", id);
    return MB_OK;
}

static mb_status probe_page(void *context, mb_page_id id)
{
    (void)context;
    return id == NOT_ALLOCATED ? MB_FAIL(MB_ERR_NOT_ALLOCATED, "no page %" PRIu64, id) : MB_OK;
}

static mb_status deallocate_pages(void *context, mb_page_id first, uint64_t count)
{
    (void)count;
    return probe_page(context, first);
}

static void start(uint32_t frames)
{
    static mb_device device = {.page_size = PAGE_BYTES,
                               .read = read_page,
                               .write = write_page,
                               .deallocate = deallocate_pages,
                               .probe = probe_page};
    written[0] = '\0';
    unwritable = MB_NO_PAGE;
    CHECK_OK(mb_pool_create(&device, &(mb_pool_options){.frames = frames}, &pool));
}

static void change(mb_page_id id)
{
    mb_page page;
    CHECK_OK(mb_pool_pin(pool, id, 0, &page));
    CHECK_OK(mb_pool_unpin(pool, &page, MB_DIRTY));
}

#define CHECK_WRITTEN(pages) test_check_text(__FILE__, __LINE__, "what was written", written, pages)

static void check_holds_no_pin(mb_page page)
{
    CHECK_STATUS(mb_pool_mark_dirty(pool, &page), MB_ERR_NOT_PINNED);
    CHECK_STATUS(mb_pool_free_pinned(pool, &page), MB_ERR_NOT_PINNED);
    CHECK_STATUS(mb_pool_unpin(pool, &page, MB_DIRTY), MB_ERR_NOT_PINNED);
}

TEST(edges, every_call_refuses_an_mb_page_without_a_pin)
{
    start(1);
    mb_page page;
    CHECK_OK(mb_pool_pin(pool, 11, 0, &page));
    const mb_page copy = page;
    CHECK_OK(mb_pool_unpin(pool, &page, MB_CLEAN));
    test_context("the mb_page was cleared");
    check_holds_no_pin(page);
    test_context("the mb_page is a copy, and its page is no longer pinned");
    check_holds_no_pin(copy);
    test_context("the mb_page is a copy, and another page is now pinned in its frame");
    CHECK_OK(mb_pool_pin(pool, 12, 0, &page));
    check_holds_no_pin(copy);
    CHECK_OK(mb_pool_unpin(pool, &page, MB_CLEAN));
    CHECK_OK(mb_pool_destroy(pool));
    CHECK_WRITTEN("");
}

TEST(edges, a_blank_pin_that_hits_keeps_the_bytes)
{
    start(1);
    change(11);
    mb_page page;
    CHECK_OK(mb_pool_pin(pool, 11, MB_PIN_BLANK, &page));
    CHECK_THAT(*(const uint8_t *)page.data == 11, "expected a hit to keep the page's bytes");
    CHECK_OK(mb_pool_unpin(pool, &page, MB_CLEAN));
    CHECK_OK(mb_pool_destroy(pool));
}

TEST(edges, freeing_a_dirty_page_causes_no_write)
{
    start(1);
    change(11);
    CHECK_OK(mb_pool_free_page(pool, 11));
    CHECK_WRITTEN("");
    test_context("a clean page took the frame of a dirty page that was freed");
    mb_page page;
    CHECK_OK(mb_pool_pin(pool, 12, 0, &page));
    CHECK_OK(mb_pool_unpin(pool, &page, MB_CLEAN));
    CHECK_OK(mb_pool_destroy(pool));
    CHECK_WRITTEN("");
}

TEST(edges, flushing_a_page_that_is_not_resident_writes_nothing)
{
    start(1);
    CHECK_OK(mb_pool_flush_page(pool, 11));
    CHECK_STATUS(mb_pool_flush_page(pool, NOT_ALLOCATED), MB_ERR_NOT_ALLOCATED);
    CHECK_OK(mb_pool_destroy(pool));
    CHECK_WRITTEN("");
}

TEST(edges, flush_all_goes_on_after_a_failed_write)
{
    start(3);
    change(11);
    change(12);
    change(13);
    unwritable = 12;
    CHECK_STATUS(mb_pool_flush_all(pool), MB_ERR_IO);
    test_context("only the write of page 12 failed");
    CHECK_CONTAINS(written, "page 11");
    CHECK_CONTAINS(written, "page 13");
    unwritable = MB_NO_PAGE;
    CHECK_OK(mb_pool_destroy(pool));
    CHECK_CONTAINS(written, "page 12");
}
