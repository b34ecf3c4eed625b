/* Every page is an array of little-endian 64-bit words:
 *
 *     tag | link | count | values...
 *
 * The anchor holds no values, and links to the top page. Each other page holds at least one, and
 * links to the page below. A link of 0 is null. */
#include "stack.h"

#include <inttypes.h>

enum { WORD_TAG, WORD_LINK, WORD_COUNT, WORD_VALUES };

static const uint64_t STACK_TAG = UINT64_C(0x316B63617473); /* "stack1": the kind and the version */

static uint64_t get_word(const mb_page *page, uint64_t word)
{
    const uint8_t *const bytes = (const uint8_t *)page->data + 8 * word;
    uint64_t value = 0;
    for (unsigned i = 0; i < 8; i++) {
        value |= (uint64_t)bytes[i] << 8 * i;
    }
    return value;
}

static void set_word(const mb_page *page, uint64_t word, uint64_t value)
{
    uint8_t *const bytes = (uint8_t *)page->data + 8 * word;
    for (unsigned i = 0; i < 8; i++) {
        bytes[i] = (uint8_t)(value >> 8 * i);
    }
}

static uint64_t capacity(const stack *self)
{
    return mb_pool_page_size(self->pool) / 8 - WORD_VALUES;
}

/* Unpins the page if it is pinned, and returns the first failure. */
static mb_status release(const stack *self, mb_page *page, mb_unpin_mode mode, mb_status status)
{
    const mb_status unpinned = page->data == NULL ? MB_OK : mb_pool_unpin(self->pool, page, mode);
    return status != MB_OK ? status : unpinned;
}

static mb_status pin_checked(const stack *self, mb_page_id id, mb_page *page)
{
    const mb_status status = mb_pool_pin(self->pool, id, 0, page);
    if (status != MB_OK) {
        return status;
    }
    const uint64_t count = get_word(page, WORD_COUNT);
    if (get_word(page, WORD_TAG) != STACK_TAG || count > capacity(self) ||
        (count == 0) != (id == self->anchor)) {
        return release(self, page, MB_CLEAN,
                       MB_FAIL(MB_ERR_CORRUPT, "page %" PRIu64 " is not part of a stack", id));
    }
    return MB_OK;
}

/* Leaves `top` unpinned if the stack is empty. */
static mb_status pin_top(const stack *self, mb_page *anchor, mb_page *top)
{
    const mb_status status = pin_checked(self, self->anchor, anchor);
    const mb_page_id id = status == MB_OK ? get_word(anchor, WORD_LINK) : 0;
    return id == 0 ? status : pin_checked(self, id, top);
}

mb_status stack_open(mb_disk *disk, mb_pool *pool, const char *name, stack *opened)
{
    opened->pool = pool;
    mb_status status = mb_disk_find_entry(disk, name, &opened->anchor);
    if (status != MB_ERR_NOT_FOUND) {
        return status;
    }
    mb_page anchor;
    status = mb_pool_new_page(pool, 1, &anchor);
    if (status != MB_OK) {
        return status;
    }
    opened->anchor = anchor.id;
    set_word(&anchor, WORD_TAG, STACK_TAG);
    status = release(opened, &anchor, MB_DIRTY, mb_disk_add_entry(disk, name, opened->anchor));
    if (status != MB_OK) {
        (void)mb_pool_free_page(pool, opened->anchor);
    }
    return status;
}

mb_status stack_push(const stack *self, uint64_t value)
{
    mb_page anchor = {0};
    mb_page top = {0};
    mb_status status = pin_top(self, &anchor, &top);
    const bool grows =
        status == MB_OK && (top.data == NULL || get_word(&top, WORD_COUNT) == capacity(self));
    if (grows) {
        status = release(self, &top, MB_CLEAN, MB_OK);
    }
    if (grows && status == MB_OK) {
        status = mb_pool_new_page(self->pool, 1, &top);
    }
    if (status != MB_OK) {
        return release(self, &anchor, MB_CLEAN, status);
    }

    /* Every page is pinned, so from here on nothing can fail. */
    if (grows) {
        set_word(&top, WORD_TAG, STACK_TAG);
        set_word(&top, WORD_LINK, get_word(&anchor, WORD_LINK));
        set_word(&anchor, WORD_LINK, top.id);
    }
    const uint64_t count = get_word(&top, WORD_COUNT);
    set_word(&top, WORD_VALUES + count, value);
    set_word(&top, WORD_COUNT, count + 1);
    status = release(self, &top, MB_DIRTY, MB_OK);
    return release(self, &anchor, grows ? MB_DIRTY : MB_CLEAN, status);
}

mb_status stack_pop(const stack *self, uint64_t *value)
{
    mb_page anchor = {0};
    mb_page top = {0};
    mb_status status = pin_top(self, &anchor, &top);
    if (status == MB_OK && top.data == NULL) {
        status = MB_FAIL(MB_ERR_NOT_FOUND, "the stack is empty");
    }
    if (status != MB_OK) {
        return release(self, &anchor, MB_CLEAN, status);
    }
    const uint64_t count = get_word(&top, WORD_COUNT);
    *value = get_word(&top, WORD_VALUES + count - 1);
    if (count > 1) {
        set_word(&top, WORD_COUNT, count - 1);
        return release(self, &anchor, MB_CLEAN, release(self, &top, MB_DIRTY, MB_OK));
    }

    /* Freeing can fail, so it comes before the change to the anchor. */
    const mb_page_id below = get_word(&top, WORD_LINK);
    status = mb_pool_free_pinned(self->pool, &top);
    if (status != MB_OK) {
        return release(self, &anchor, MB_CLEAN, release(self, &top, MB_CLEAN, status));
    }
    set_word(&anchor, WORD_LINK, below);
    return release(self, &anchor, MB_DIRTY, MB_OK);
}
